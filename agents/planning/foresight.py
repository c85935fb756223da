"""The engine's plan for everybody who is counted, tagged or not. It is a forecast, and orders nothing."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from larrey.agents.planning.engine import Engine
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Message
from larrey.agents.runtime.society import run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.planning_state import PatientState, PlanningState
from larrey.matchmaking.evacuation.expected import with_counts_filled_in
from larrey.matchmaking.evacuation.nearby import with_hospitals_nearby
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.triage import Triage

#: Called before each message is handled. It may wait for more pressing work, or end the negotiation by raising.
Pause: TypeAlias = Callable[[], None]


class _PausingCounter(MessageCounter):
    def __init__(self, pause: Pause) -> None:
        super().__init__()
        self._pause = pause

    def delivered(self, message: Message, wire: str) -> None:
        self._pause()
        super().delivered(message, wire)


def whole_plan(state: PlanningState, pause: Pause = lambda: None, messages: int | None = None) -> Timetable:
    engine = Engine(_PausingCounter(pause), is_live=False, messages=messages)
    return run_to_end(engine.replan(with_counts_filled_in(state), MemoryTransport()))


def continued(live: Timetable, pause: Pause = lambda: None, messages: int | None = None) -> Timetable:
    """A live plan, carried on for those who are only counted."""
    state = with_orders_kept(live)
    plan = whole_plan(with_hospitals_nearby(state, live), pause, messages)
    return Timetable(
        EvacuationProblem(replace(plan.problem.state, hospitals=state.hospitals), plan.problem), plan.decisions
    )


def with_orders_kept(live: Timetable) -> PlanningState:
    """A live plan's state, with each patient pinned to its hospital, and to the vehicle that is to fetch it now."""
    problem = live.problem
    fetching = {name: order.vehicle for order in live.orders.values() for name in order.patients}

    def pinned(name: str) -> PatientState:
        patient = problem.everybody[name]
        vehicle = fetching.get(name, patient.profile.pinned_vehicle)
        profile = replace(patient.profile, pinned_vehicle=vehicle, pinned_hospital=live.hospital_of(name))
        return replace(patient, profile=profile, promised=None)

    vehicles = {
        name: replace(each, load=replace(each.load, patients=tuple(pinned(one.id) for one in each.load.patients)))
        if each.load
        else each
        for name, each in problem.vehicles.items()
    }
    patients = {name: pinned(name) for name in problem.state.patients}
    return replace(problem.state, places=dict(problem.state.places), patients=patients, vehicles=vehicles)


def departures(plan: Timetable, *colours: Triage) -> list[float | None]:
    """When each who waits on scene leaves it, or None for one who never does. A transfer waits in a hospital."""
    waiting = (each for each in plan.problem.patients.values() if each.place not in plan.problem.hospitals)
    trips = (plan.trip_of.get(each.id) for each in waiting if each.triage in colours)
    return [trip.start if trip else None for trip in trips]


def clear_at(plan: Timetable, *colours: Triage) -> float | None:
    """When the last of those colours leaves the scene. None if nobody waits, or somebody never leaves."""
    minutes = departures(plan, *colours)
    return None if None in minutes else max((each for each in minutes if each is not None), default=None)
