"""How a protocol is run on one case and compared with its optimum, in each of the two models."""

import asyncio
from collections.abc import Callable
from typing import TypeAlias

from larrey.agents.planning import exact
from larrey.agents.planning.assignment.negotiation import negotiate
from larrey.agents.planning.assignment.optimum import optimum_of, with_gap
from larrey.agents.planning.engine import Engine
from larrey.agents.planning.playback.gap import compared
from larrey.agents.planning.playback.rounds import played
from larrey.agents.protocols.catalogue import find_evacuation_protocol, find_protocol, name_of
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.transports.transport import Transport
from larrey.environment.starting_state import starting_state
from larrey.environment.world import World
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.objective import OBJECTIVES
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.problem import TransportProblem

#: The objective of the evacuation model.
SURVIVORS = "survivors"
#: Runs the protocol of a name or file, and gives its plan with the gap.
Measure: TypeAlias = Callable[[str, Transport, MessageCounter], Plan]


def measure_of(world: World, objective: str, seconds: float | None) -> Measure:
    """Solves the case once, for all its runs."""
    return _evacuation(world, seconds) if objective == SURVIVORS else _transport(world, objective, seconds)


def _transport(world: World, objective: str, seconds: float | None) -> Measure:
    problem = TransportProblem(world, OBJECTIVES[objective])
    best = optimum_of(problem, seconds)

    def measure(source: str, transport: Transport, counter: MessageCounter) -> Plan:
        return with_gap(asyncio.run(negotiate(problem, find_protocol(source, seconds), transport, counter)), best)

    return measure


def _evacuation(world: World, seconds: float | None) -> Measure:
    problem = EvacuationProblem(starting_state(world, foresight=True))
    decisions, proof = exact.optimum_of(problem, seconds)
    best = Timetable(problem, decisions)

    def measure(source: str, transport: Transport, counter: MessageCounter) -> Plan:
        protocol = find_evacuation_protocol(source)
        engine = Engine(counter, protocol, seconds, is_live=False, patients=len(world.patients))
        outcome = asyncio.run(played(world, engine, name_of(protocol), lambda: transport, 0))
        plan = compared(outcome.evacuation, best, proof)
        assert plan.optimum is not None
        # The solver counts red and yellow patients only, and may leave out a green one whom a protocol carries.
        carries_as_many = sum(len(trip.patients) for trip in plan.trips) >= len(best.trip_of)
        return plan.model_copy(update={"optimum": plan.optimum.model_copy(update={"same_left_out": carries_as_many})})

    return measure
