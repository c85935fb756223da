"""The engine's plan for everybody who is counted, tagged or not. It is a forecast, and orders nothing."""

from larrey.agents.ledger import Ledger
from larrey.agents.planning.engine import Engine
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.planning_state import PlanningState
from larrey.matchmaking.evacuation.expected import with_counts_filled_in
from larrey.matchmaking.evacuation.timetable import Timetable


async def whole_plan(state: PlanningState, ledger: Ledger | None = None) -> Timetable:
    return await Engine(ledger, is_live=False).replan(with_counts_filled_in(state), MemoryTransport())
