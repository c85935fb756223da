"""Turns an order of patients into tasks: each goes to the responder who can finish it first, in any gap it fits."""

from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY, TICK, Job, ScheduleArrays
from larrey.agents.solvers.schedule.compiling import compiled, entry
from larrey.agents.solvers.schedule.routes import travel
from larrey.environment.geometry import Floats, Ints

EVERYWHERE = -1


class Diary(NamedTuple):
    """Room to work in: each responder's tasks so far in order of time, and who at a site has each skill."""

    starts: Floats
    ends: Floats
    length: Ints
    place: Ints
    able: Ints
    able_count: Ints


def diary_for(job: Job) -> Diary:
    (responders, skills), sites = job.slowness.shape, len(job.needs)
    tasks = np.bincount(job.site, np.diff(job.first_task), sites)
    times = np.zeros((responders, int(tasks.sum() if job.roams.any() else tasks.max(initial=0)) + 1))
    per_responder, able = np.zeros(responders, np.int64), np.zeros((sites, skills, responders), np.int64)
    return Diary(times, times.copy(), per_responder, per_responder.copy(), able, np.zeros((sites, skills), np.int64))


@entry
def plan_scene(job: Job, draft: ScheduleArrays, diary: Diary, site: int, patients: int) -> None:
    """For the first `patients` of the order who are at `site`. Crews that roam tie all sites together."""
    for crew in range(len(job.roams)):
        site = EVERYWHERE if job.roams[crew] else site
    _open_diaries(job, draft, diary, site)
    for rank in range(patients):
        patient = draft.order[rank]
        if site == EVERYWHERE or job.site[patient] == site:
            now = job.release[patient]
            for task in range(job.first_task[patient], job.first_task[patient + 1]):
                now = _book(job, draft, diary, job.site[patient], task, now)
            draft.ready[patient] = now


@compiled
def _open_diaries(job: Job, draft: ScheduleArrays, diary: Diary, only: int) -> None:
    """A responder who stays at one site is busy until it gets there."""
    sites, skills = job.needs.shape
    for site in range(sites):
        for skill in range(skills):
            diary.able_count[site, skill] = 0
    for responder in range(len(job.crew)):
        roams, post = job.roams[job.crew[responder]], draft.crew_site[job.crew[responder]]
        if not roams and only != EVERYWHERE and post != only:
            continue
        place, free = job.responder_place[responder], job.responder_free[responder]
        if not roams:
            free += travel(job, job.responder_flies[responder], place, post, free)
        diary.place[responder], diary.length[responder] = place if roams else post, 1
        diary.starts[responder, 0], diary.ends[responder, 0] = 0, free
        for site in range(0 if roams else post, sites if roams else post + 1):
            for skill in range(skills):
                if job.slowness[responder, skill] > 0:
                    diary.able[site, skill, diary.able_count[site, skill]] = responder
                    diary.able_count[site, skill] += 1


@compiled
def _book(job: Job, draft: ScheduleArrays, diary: Diary, site: int, task: int, ready: float) -> float:
    skill = job.task_skill[task]
    chosen, chosen_slot, begins, ends = NOBODY, 0, NEVER, 4 * NEVER
    for number in range(diary.able_count[site, skill]):
        responder = diary.able[site, skill, number]
        minutes, count = job.task_minutes[task] * job.slowness[responder, skill], diary.length[responder]
        if ready + minutes > ends - TICK:
            continue
        slot, start = count, diary.ends[responder, count - 1]
        if job.roams[job.crew[responder]]:
            start += travel(job, False, diary.place[responder], site, start)
        else:
            gap = count - 1
            while gap > 0 and diary.starts[responder, gap] >= ready + minutes - TICK:
                if diary.starts[responder, gap] - diary.ends[responder, gap - 1] >= minutes - TICK:
                    slot, start = gap, diary.ends[responder, gap - 1]
                gap -= 1
        start = max(start, ready)
        if start + minutes < ends - TICK:
            chosen, chosen_slot, begins, ends = responder, slot, start, start + minutes
            if ends <= ready + job.task_minutes[task]:
                break
    draft.by[task], draft.task_start[task], draft.task_end[task] = chosen, begins, ends
    if chosen != NOBODY:
        _enter(diary, chosen, chosen_slot, begins, ends)
        diary.place[chosen] = site
    return ends


@compiled
def _enter(diary: Diary, responder: int, slot: int, start: float, end: float) -> None:
    """Tasks that follow each other without a break share an entry, which keeps the search for gaps short."""
    if start <= diary.ends[responder, slot - 1] + TICK:
        diary.ends[responder, slot - 1] = end
        return
    for later in range(diary.length[responder], slot, -1):
        diary.starts[responder, later] = diary.starts[responder, later - 1]
        diary.ends[responder, later] = diary.ends[responder, later - 1]
    diary.starts[responder, slot], diary.ends[responder, slot] = start, end
    diary.length[responder] += 1


@compiled
def is_covered(job: Job, draft: ScheduleArrays, site: int) -> bool:
    """Whether every skill that the site needs can get there."""
    for skill in range(job.needs.shape[1]):
        is_missing = job.needs[site, skill]
        for responder in range(len(job.crew)):
            if not is_missing:
                break
            crew = job.crew[responder]
            if job.slowness[responder, skill] > 0 and (job.roams[crew] or draft.crew_site[crew] == site):
                is_missing = (
                    travel(job, job.responder_flies[responder], job.responder_place[responder], site, 0.0) >= NEVER
                )
        if is_missing:
            return False
    return True
