"""A first schedule: crews shared out by workload, and the urgent and quickly helped first, by the soonest vehicle."""

import numpy as np

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY, WEIGHTED, Job, ScheduleArrays, empty_draft
from larrey.agents.solvers.schedule.compiling import entry
from larrey.agents.solvers.schedule.routes import put_in, set_hospital, take_out, time_route, time_routes
from larrey.agents.solvers.schedule.scene import EVERYWHERE, Diary, plan_scene
from larrey.environment.geometry import Floats, Ints


def posted(job: Job) -> ScheduleArrays:
    """A draft with its crews at their sites and its patients in order, but no routes yet."""
    draft = empty_draft(job)
    owner = np.repeat(np.arange(len(job.colour)), np.diff(job.first_task))
    chain_minutes = np.bincount(owner, job.task_minutes, len(job.colour))
    draft.order[:] = np.lexsort((job.release + chain_minutes, job.first_hospital == NOBODY, job.colour))
    if len(job.crew):
        work = np.zeros(job.needs.shape)
        np.add.at(work, (job.site[owner], job.task_skill), job.task_minutes * job.weight[owner] / job.weight.mean())
        _post_crews(job, draft, work)
    return draft


def crew_journeys(job: Job) -> Floats:
    """For each crew and site, the minutes until the last of the crew is there, in the traffic of the start."""
    tables = np.where(job.responder_flies, 0, job.table_of_hour[0])
    journeys = np.zeros((len(job.roams), len(job.needs)))
    np.maximum.at(journeys, job.crew, job.minutes[tables, job.responder_place, : len(job.needs)])
    return journeys


def _post_crews(job: Job, draft: ScheduleArrays, work: Floats) -> None:
    """Each crew goes where it most shortens the work for each skill, less the time that it takes to get there."""
    pace = np.zeros((len(job.roams), work.shape[1]))
    np.add.at(pace, job.crew, np.divide(1, job.slowness, out=np.zeros_like(job.slowness), where=job.slowness > 0))
    journeys, hands = crew_journeys(job), np.full(work.shape, 0.1)
    # A crew that is at a site with work to do stays, until the search finds a reason.
    is_there = (journeys == 0) & job.needs.any(axis=1) & (job.release.min() > 0)
    stays = is_there.any(axis=1) & (draft.crew_site == NOBODY)
    draft.crew_site[stays] = is_there[stays].argmax(axis=1)
    is_posted = draft.crew_site != NOBODY
    np.add.at(hands, draft.crew_site[is_posted], pace[is_posted])
    for crew in np.flatnonzero(~is_posted).tolist():
        relief = (work / hands - work / (hands + pace[crew])).sum(axis=1)
        draft.crew_site[crew] = site = (relief - journeys[crew]).argmax()
        hands[site] += pace[crew]


def with_colour(job: Job, draft: ScheduleArrays, diary: Diary, colour: int) -> int:
    """Adds one colour's tasks and trips to those of the more urgent. Returns how many of the order are now planned."""
    first, planned = int((job.colour < colour).sum()), int((job.colour <= colour).sum())
    plan_scene(job, draft, diary, EVERYWHERE, planned)
    time_routes(job, draft)
    added = draft.order[first:planned]
    _append_trips(job, draft, added[draft.ready[added].argsort(kind="stable")])
    return planned


@entry
def _append_trips(job: Job, draft: ScheduleArrays, patients: Ints) -> None:
    for patient in patients:
        if draft.hospital[patient] == NOBODY:
            continue
        chosen, least = NOBODY, NEVER
        for vehicle in range(len(job.seats)):
            if job.vehicle_toll[patient, vehicle] > 0:
                before = draft.outcome[vehicle, WEIGHTED]
                put_in(draft, vehicle, draft.length[vehicle], patient)
                time_route(job, draft, vehicle)
                # The soonest arrival wins, and the better suited vehicle a tie.
                cost = draft.arrives[patient] + 1e-9 * (draft.outcome[vehicle, WEIGHTED] - before)
                draft.outcome[vehicle, WEIGHTED] = before
                take_out(draft, vehicle, draft.length[vehicle] - 1)
                if cost < least:
                    chosen, least = vehicle, cost
        if chosen == NOBODY:
            set_hospital(job, draft, patient, NOBODY)
            draft.vehicle[patient] = NOBODY
        else:
            put_in(draft, chosen, draft.length[chosen], patient)
            time_route(job, draft, chosen)
    time_routes(job, draft)
