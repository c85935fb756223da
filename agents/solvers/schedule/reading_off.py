"""Turns a draft back into tasks, moves and trips."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY, ScheduleArrays
from larrey.agents.solvers.schedule.routes import travel
from larrey.agents.solvers.schedule.workload import Workload
from larrey.environment.agenda import Activity, Move, Task, Trip

_travel = travel.py_func  # type: ignore[attr-defined]


def activities(workload: Workload, draft: ScheduleArrays, hospitals: list[str]) -> list[Activity]:
    """A crew with nothing to do stays where it is, unless its ambulance takes it along."""
    return [*_on_scene(workload, draft), *_on_the_road(workload, draft, hospitals)]


def _move(workload: Workload, name: str, flies: bool, place: int, site: int, start: float) -> Iterator[Move]:
    if place != site and (minutes := _travel(workload.job, flies, place, site, start)) < NEVER:
        yield Move(name, workload.sites[site].id, _minute(start), _minute(start + minutes))


def _on_scene(workload: Workload, draft: ScheduleArrays) -> Iterator[Activity]:
    job, lists = workload.job, defaultdict(list)
    steps = ((number, name, duty) for number, (name, chain) in enumerate(workload.chains.items()) for duty in chain)
    for (patient, name, duty), by, start, end in zip(
        steps, draft.by.tolist(), draft.task_start, draft.task_end, strict=True
    ):
        if end < NEVER:
            lists[by].append((start, end, job.site[patient], name, duty))
    going = {job.carries[vehicle] for vehicle in _setting_out(workload, draft)} | _working(workload, draft)
    for number, responder in enumerate(workload.responders):
        place, free, flies = job.responder_place[number], job.responder_free[number], job.responder_flies[number]
        if not lists[number] and job.crew[number] in going and not job.roams[job.crew[number]]:
            yield from _move(workload, responder.id, flies, place, draft.crew_site[job.crew[number]], free)
        for start, end, site, name, duty in sorted(lists[number]):
            yield from _move(workload, responder.id, flies, place, site, free)
            yield Task(
                name, duty.kind, responder.id, _minute(start), _minute(end), workload.sites[site].id, duty.zone.value
            )
            place, free = site, end


def _working(workload: Workload, draft: ScheduleArrays) -> set[int]:
    return set(workload.job.crew[draft.by[draft.by != NOBODY]].tolist())


def _setting_out(workload: Workload, draft: ScheduleArrays) -> list[int]:
    """The vehicles that bring a crew: because it has work, or they have."""
    job, working = workload.job, _working(workload, draft)
    return [
        vehicle
        for vehicle, crew in enumerate(job.carries.tolist())
        if crew != NOBODY and (crew in working or draft.length[vehicle])
    ]


def _on_the_road(workload: Workload, draft: ScheduleArrays, hospitals: list[str]) -> Iterator[Activity]:
    job, with_crew = workload.job, _setting_out(workload, draft)
    leaders: list[int] = draft.leader.tolist()
    for number, vehicle in enumerate(workload.vehicles):
        place, free, flies = job.vehicle_place[number], job.vehicle_free[number], job.flies[number]
        if number in with_crew:
            post = draft.crew_site[job.carries[number]]
            yield from _move(workload, vehicle.id, flies, place, post, free)
            place, free = post, free + _travel(job, flies, place, post, free)
        for leader, riders in groupby(draft.route[number, : draft.length[number]].tolist(), leaders.__getitem__):
            names, site, hospital = (
                tuple(workload.patients[each].id for each in riders),
                job.site[leader],
                draft.hospital[leader],
            )
            yield from _move(workload, vehicle.id, flies, place, site, free)
            start, end = draft.leaves[leader], draft.arrives[leader]
            place, free = len(workload.sites) + hospital, end + len(names) * job.handover
            times = map(_minute, (start, end, start - len(names) * job.load, free))
            yield Trip(vehicle.id, names, workload.sites[site].id, hospitals[hospital], *times)


def _minute(minute: float) -> float:
    return round(float(minute), 6)
