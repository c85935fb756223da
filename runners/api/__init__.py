"""Larrey from Python. The names in `__all__` are the public interface; all other modules may change."""

from larrey.agents.transports.transport import TransportError
from larrey.environment.reading.importing import Imported
from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.fallback.lists import Fallback
from larrey.matchmaking.plan import Assignment, Plan
from larrey.matchmaking.ranking import Match
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.matchmaking.supply.allocation import Allocation
from larrey.matchmaking.supply.readiness import Readiness
from larrey.ontology.errors import InputError, UnsoundPlanError
from larrey.runners.api.evacuation import Live, evacuate, fallback, live, simulate
from larrey.runners.api.papers import match, plan, schedule
from larrey.runners.api.reading import import_table, load
from larrey.runners.api.results import export, query, trace_graph, write_report
from larrey.runners.api.supply import allocate, prepare, sites
from larrey.runners.simulation.summary import Simulation

__all__ = [
    "Allocation",
    "Assignment",
    "Evacuation",
    "Fallback",
    "Imported",
    "InputError",
    "Live",
    "Match",
    "Plan",
    "Readiness",
    "Schedule",
    "Simulation",
    "TransportError",
    "UnsoundPlanError",
    "World",
    "allocate",
    "evacuate",
    "export",
    "fallback",
    "import_table",
    "live",
    "load",
    "match",
    "plan",
    "prepare",
    "query",
    "schedule",
    "simulate",
    "sites",
    "trace_graph",
    "write_report",
]
