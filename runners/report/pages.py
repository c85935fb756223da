"""Shows any result, in the terminal or as a page."""

from dataclasses import replace
from typing import Any, TypeAlias

from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.fallback.lists import Fallback
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.matchmaking.supply.allocation import Allocation
from larrey.matchmaking.supply.readiness import Readiness
from larrey.runners.report.allocation import allocation_document, allocation_map
from larrey.runners.report.document import ReportDocument
from larrey.runners.report.evacuation import evacuation_document
from larrey.runners.report.fallback import fallback_document, fallback_page
from larrey.runners.report.page import page
from larrey.runners.report.plan_map import plan_map
from larrey.runners.report.readiness import readiness_document, readiness_map
from larrey.runners.report.schedule import schedule_document
from larrey.runners.report.simulation import simulation_document
from larrey.runners.report.terminal import print_document, print_plan
from larrey.runners.report.wording import LATER_TRIPS, Wording
from larrey.runners.simulation.summary import Simulation

Result: TypeAlias = Plan | Allocation | Readiness | Schedule | Simulation | Fallback

#: For each kind of result but the plan: what words it, and what gives its map.
_VIEWS: dict[type, tuple[Any, Any]] = {
    Allocation: (allocation_document, allocation_map),
    Evacuation: (evacuation_document, plan_map),
    Fallback: (fallback_document, None),
    Readiness: (readiness_document, readiness_map),
    Schedule: (schedule_document, None),
    Simulation: (simulation_document, None),
}


def print_result(world: World, result: Result) -> None:
    if isinstance(result, Evacuation):
        # What is printed last stays on the screen.
        document = evacuation_document(world, result)
        print_document(replace(document, sections=document.sections[::-1]), hints=True)
    elif isinstance(result, Plan):
        print_plan(world, result)
    else:
        print_document(_VIEWS[type(result)][0](world, result))


def render_page(world: World, result: Result) -> str:
    if type(result) is Plan:
        words, map_ = Wording(world, result), plan_map(world, result)
        context = {"words": words, "plan": result, "later_trips": LATER_TRIPS}
        return page(world, "plan.html", map_, title=words.title, warnings=result.warnings, **context)
    if isinstance(result, Fallback):
        return fallback_page(world, result)
    worded, mapped = _VIEWS[type(result)]
    document: ReportDocument = worded(world, result)
    map_ = mapped and mapped(world, result)
    return page(world, "document.html", map_, title=document.title, warnings=document.warnings, document=document)
