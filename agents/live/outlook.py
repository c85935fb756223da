"""What follows the orders: later trips, and the tasks on scene. It is advice, and is worked out anew, not logged."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from larrey.environment import timeline
from larrey.environment.agenda import Activity, Move, Situation, Task, Trip
from larrey.environment.live.facts import Facts
from larrey.environment.world import World
from larrey.matchmaking.problem import Holdings
from larrey.ontology.chart import Stage
from larrey.ontology.records import TransportPin

_ITERATIONS = 20_000


def outlook(facts: Facts, world: World, holdings: Holdings, now: datetime) -> list[Activity]:
    """Its times are minutes from the incident's start. A tagged patient has been located and sieved."""
    from larrey.agents.scheduling.planner import Planner
    from larrey.agents.solvers.schedule.budget import Budget

    if not (world.patients and world.vehicles and world.hospitals):
        return []
    pins = (
        TransportPin.model_construct(patient=name, vehicle=held.vehicle)
        for name, held in holdings.items()
        if held.vehicle and name not in world.loaded
    )
    sections = {
        "start": facts.local(now),
        "pins": tuple(pins),
        "durations": world.scenario.durations | {"locate": 0, "sieve": 0},
        "responders": tuple(each.model_copy(update={"vehicle": None}) for each in world.scenario.responders),
    }
    minute, loaded = facts.minute(now), world.loaded
    world = timeline.altered(world, sections, loaded={})
    begun: list[Activity] = [*_tasks_done(facts, world), *_under_way(facts, world, holdings, loaded.keys(), minute)]
    beds = {name: held.hospital for name, held in holdings.items() if held.hospital}
    planned = Planner("tuned", Budget(iterations=_ITERATIONS), "weighted").activities(
        0, Situation(world, 0, begun, {}, beds)
    )
    return [_later(each, minute) for each in (*(each for each in begun if isinstance(each, Trip)), *planned)]


def _tasks_done(facts: Facts, world: World) -> Iterator[Task]:
    """A task that is done implies those before it."""
    for patient in world.scenario.patients:
        casualty = facts.casualties[patient.id]
        done = casualty.tasks_done | ({"treat"} if Stage.TREATED in casualty.chart.stages else set())
        kinds = [duty.kind for duty in world.duties.chain(patient)] if done else []
        for kind in kinds[: max((number + 1 for number, kind in enumerate(kinds) if kind in done), default=0)]:
            yield Task(patient.id, kind, "", 0, 0, world.pickups[patient.id].id, None)


def _under_way(facts: Facts, world: World, holdings: Holdings, loaded: Iterable[str], minute: float) -> Iterator[Trip]:
    for name in loaded:
        casualty, (vehicle, hospital) = facts.casualties[name], holdings[name]
        if vehicle and hospital:
            eta = casualty.proposal.report.eta if casualty.proposal else None
            left, due = facts.minute(casualty.since) - minute, max(0, (eta or 0) - minute)
            free = due + world.duties.minutes["handover"]
            yield Trip(vehicle, (name,), world.pickups[name].id, hospital, left, due, left, free)


def _later(activity: Activity, minutes: float) -> Activity:
    names = ("start", "end") if isinstance(activity, Task | Move) else ("start", "end", "loading", "free")
    return replace(activity, **{name: round(getattr(activity, name) + minutes, 2) for name in names})
