"""The published search's view of the scene: a list of tasks for each responder, done in that order."""

from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import NOBODY, Job, ScheduleArrays
from larrey.agents.solvers.schedule.compiling import entry
from larrey.agents.solvers.schedule.routes import time_routes, travel
from larrey.agents.solvers.schedule.scene import EVERYWHERE
from larrey.environment.geometry import Floats, Ints

_NOT_YET = -1.0


class Lists(NamedTuple):
    tasks: Ints
    length: Ints
    #: For each task: whose it is, and its turn if patients were seen to one after another.
    patient: Ints
    priority: Ints
    #: Responders of one kind have the same skills.
    kind: Ints
    #: Who may work at each site.
    staff: Ints
    staff_count: Ints
    # Room to work in, for each responder.
    cursor: Ints
    place: Ints
    free: Floats
    stack: Ints


def empty_lists(job: Job) -> Lists:
    responders, tasks = len(job.crew), len(job.task_skill)
    return Lists(
        tasks=np.zeros((responders, tasks + 1), np.int64),
        length=np.zeros(responders, np.int64),
        patient=np.repeat(np.arange(len(job.colour)), np.diff(job.first_task)),
        priority=np.zeros(tasks, np.int64),
        kind=np.unique(job.slowness, axis=0, return_inverse=True)[1].ravel()
        if tasks
        else np.zeros(responders, np.int64),
        staff=np.zeros((len(job.needs), responders), np.int64),
        staff_count=np.zeros(len(job.needs), np.int64),
        cursor=np.zeros(responders, np.int64),
        place=np.zeros(responders, np.int64),
        free=np.zeros(responders),
        stack=np.zeros(responders + tasks, np.int64),
    )


@entry
def lay_out(job: Job, draft: ScheduleArrays, lists: Lists) -> None:
    """Fills the lists and routes from who does what and who carries whom, in the order of the patients."""
    for site in range(len(lists.staff_count)):
        lists.staff_count[site] = 0
        for responder in range(len(job.crew)):
            lists.length[responder] = 0
            if job.roams[job.crew[responder]] or draft.crew_site[job.crew[responder]] == site:
                lists.staff[site, lists.staff_count[site]] = responder
                lists.staff_count[site] += 1
    for vehicle in range(len(draft.length)):
        draft.length[vehicle] = 0
    turn = 0
    for patient in draft.order:
        for task in range(job.first_task[patient], job.first_task[patient + 1]):
            lists.tasks[draft.by[task], lists.length[draft.by[task]]], lists.priority[task] = task, turn
            lists.length[draft.by[task]] += 1
            turn += 1
        vehicle = draft.vehicle[patient]
        if vehicle != NOBODY:
            draft.route[vehicle, draft.length[vehicle]] = patient
            draft.length[vehicle] += 1
    time_lists(job, draft, lists, EVERYWHERE)
    time_routes(job, draft)


@entry
def time_lists(job: Job, draft: ScheduleArrays, lists: Lists, site: int) -> bool:
    """Times one site's tasks, or all. False if the lists wait for each other in a circle."""
    for crew in range(len(job.roams)):
        site = EVERYWHERE if job.roams[crew] else site
    depth = undone = 0
    for responder in range(len(job.crew)):
        if site == EVERYWHERE or draft.crew_site[job.crew[responder]] == site:
            lists.cursor[responder], lists.place[responder] = 0, job.responder_place[responder]
            lists.free[responder], lists.stack[depth] = job.responder_free[responder], responder
            depth, undone = depth + 1, undone + lists.length[responder]
            for position in range(lists.length[responder]):
                draft.task_end[lists.tasks[responder, position]] = _NOT_YET
    while depth:
        depth -= 1
        responder = lists.stack[depth]
        while lists.cursor[responder] < lists.length[responder]:
            task = lists.tasks[responder, lists.cursor[responder]]
            patient = lists.patient[task]
            ready = job.release[patient] if task == job.first_task[patient] else draft.task_end[task - 1]
            if ready == _NOT_YET:
                break
            free, place = lists.free[responder], lists.place[responder]
            if place != job.site[patient]:
                free += travel(job, job.responder_flies[responder], place, job.site[patient], free)
            draft.task_start[task] = max(ready, free)
            end = draft.task_start[task] + job.task_minutes[task] * job.slowness[responder, job.task_skill[task]]
            draft.task_end[task] = lists.free[responder] = end
            lists.place[responder], lists.cursor[responder], undone = (
                job.site[patient],
                lists.cursor[responder] + 1,
                undone - 1,
            )
            if task + 1 == job.first_task[patient + 1]:
                draft.ready[patient] = end
            elif lists.tasks[draft.by[task + 1], lists.cursor[draft.by[task + 1]]] == task + 1:
                lists.stack[depth], depth = draft.by[task + 1], depth + 1
    return undone == 0
