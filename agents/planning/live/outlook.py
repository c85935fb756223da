"""The responders' tasks on scene, arranged for the engine's trips. It is advice, and is worked out anew, not logged."""

import math
from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import datetime
from heapq import nsmallest
from typing import Any

from larrey.agents.planning.live.planner import Round
from larrey.environment.agenda import Activity, ScheduleSituation, Task, Trip
from larrey.environment.live.facts import Facts
from larrey.environment.world import World
from larrey.ontology.chart import Stage
from larrey.ontology.records import Site, TransportPin

_ITERATIONS = 20_000
#: Of more patients, only so many are scheduled: those who leave first.
_MOST_PATIENTS = 400


def scene_of(outcome: Round, only: Container[str] | None = None, **sections: Any) -> World:
    """The round's world with those who wait on scene, each at the place that it is fetched from."""
    facts, state, world = outcome.facts, outcome.timetable.problem.state, outcome.world
    found = {each.place: each.profile.position for each in state.patients.values() if each.place not in facts.places}
    sites = (Site.model_construct(id=name, lat=at.lat, lon=at.lon, from_victims=True) for name, at in found.items())
    patients = (
        facts.casualties[tag].record.model_copy(
            update={"name": None, "triage": each.triage, "site": each.place, "lat": None, "lon": None}
        )
        for tag, each in state.patients.items()
        if only is None or tag in only
    )
    sections |= {"sites": (*world.scenario.sites, *sites), "patients": tuple(patients)}
    scene = replace(world, scenario=world.scenario.model_copy(update=sections))
    scene.succeed(world)
    return scene


def outlook(outcome: Round, now: datetime) -> list[Activity]:
    """Its times are minutes from the incident's start. A tagged patient has been located and sieved."""
    from larrey.agents.planning.scheduling.planner import Planner
    from larrey.agents.solvers.schedule.budget import Budget

    facts, timetable, state = outcome.facts, outcome.timetable, outcome.timetable.problem.state
    if not (facts.posted_responders and state.patients and state.vehicles and state.hospitals):
        return []
    minute, scenario = facts.minute(now), outcome.world.scenario
    leaving = {tag: trip.start if (trip := timetable.trip_of.get(tag)) else math.inf for tag in state.patients}
    first = set(nsmallest(_MOST_PATIENTS, leaving, key=leaving.__getitem__))
    vehicles, busy, pins = [], {}, []
    for name, vehicle in state.vehicles.items():
        trips, at, free = list(timetable.trips[name]), vehicle.profile.position, vehicle.free
        if vehicle.load and trips:
            under_way = trips.pop(0)
            at, free = state.places[under_way.hospital], under_way.free
        if trips and trips[0].patients[0] not in first:
            continue
        vehicles.append(facts.vehicles[name].model_copy(update={"at": None, "lat": at.lat, "lon": at.lon}))
        busy[name] = free - minute
        pins += [TransportPin.model_construct(patient=each.patients[0], vehicle=name) for each in trips[:1]]
    world = scene_of(
        outcome,
        first,
        start=facts.local(now),
        # A schedule does nothing for a patient who has no bed, and beds are the engine's concern.
        hospitals=tuple(each.model_copy(update={"beds": len(state.patients)}) for each in scenario.hospitals),
        vehicles=tuple(vehicles),
        pins=tuple(pins),
        durations=scenario.durations | {"locate": 0, "sieve": 0},
        responders=tuple(each.model_copy(update={"vehicle": None}) for each in facts.posted_responders),
    )
    beds = {name: hospital for name in state.patients if name in first and (hospital := timetable.hospital_of(name))}
    situation = ScheduleSituation(world, 0, list(_tasks_done(facts, world)), busy, beds)
    planned = Planner("tuned", Budget(iterations=_ITERATIONS), "weighted").activities(0, situation)
    return [
        replace(each, start=round(each.start + minute, 2), end=round(each.end + minute, 2))
        for each in planned
        if not isinstance(each, Trip) and each.by in world.responders
    ]


def _tasks_done(facts: Facts, world: World) -> Iterator[Task]:
    """A task that is done implies those before it."""
    for patient in world.scenario.patients:
        casualty = facts.casualties[patient.id]
        done = casualty.tasks_done.keys() | ({"treat"} if Stage.TREATED in casualty.chart.stages else set())
        done |= {"move_to_loading"} if casualty.leaves else set()
        kinds = [duty.kind for duty in world.duties.chain(patient)] if done else []
        for kind in kinds[: max((number + 1 for number, kind in enumerate(kinds) if kind in done), default=0)]:
            yield Task(patient.id, kind, "", 0, 0, world.pickups[patient.id].id, None)
