"""A live incident's plan, in the form that `larrey evacuate` gives."""

from collections import Counter

from larrey.agents.planning.live.planner import Round
from larrey.environment.live.facts import Facts
from larrey.matchmaking.evacuation.explanation import EvacuationExplanation
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.results import MessageCounts
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING
from larrey.runners.server.assignments import LiveAssignment, proposed


class LivePlan(Evacuation):
    """`cost`, `survivors`, `trips` and `hospitals` are of those who have not arrived yet."""

    assignments: list[LiveAssignment]
    held: bool


def live_plan(
    facts: Facts, outcome: Round | None, messages: MessageCounts, protocol: str, transport: str, failure: str | None
) -> LivePlan:
    whole = (
        EvacuationExplanation(outcome.timetable, outcome.world).evacuation(protocol, transport, messages)
        if outcome
        else None
    )
    planned = {each.patient: each for each in whole.assignments} if whole else {}
    people = (each for each in facts.casualties.values() if each.stage is not Stage.MERGED)
    assignments = [proposed(facts, each, planned.get(each.id)) for each in people]
    underway = [each for each in assignments if facts.casualties[each.patient].is_underway]
    bedless, waiting = (
        Counter(each.triage for each in underway if not getattr(each, what)) for what in ("hospital", "vehicle")
    )
    warnings = [failure] if failure else []
    warnings += ["Transport is held: these are proposals."] if facts.is_held else []
    warnings += (
        [] if facts.is_open else ["The incident is closed, and holds only the vehicles and beds of those aboard."]
    )
    return LivePlan(
        assignments=assignments,
        cost=whole.cost if whole else 0,
        survivors=whole.survivors if whole else 0,
        trips=whole.trips if whole else [],
        priority=facts.priority,
        objective="survivors",
        protocol=protocol,
        transport=transport,
        without_bed={colour: bedless[colour] for colour in LIVING},
        without_vehicle={colour: waiting[colour] for colour in LIVING},
        hospitals=whole.hospitals if whole else [],
        messages=messages,
        joins=[],
        changes=[],
        warnings=[*warnings, *(whole.warnings if whole else ())],
        held=facts.is_held,
    )


def without_personal_data(plan: LivePlan) -> LivePlan:
    """Reasons and warnings may tell of injuries."""
    assignments = [each.model_copy(update={"reason": "Not shown to this role."}) for each in plan.assignments]
    return plan.model_copy(update={"assignments": assignments, "warnings": []})


def of_hospital(plan: LivePlan, facts: Facts, hospital: str | None) -> LivePlan:
    own = [
        each
        for each in plan.assignments
        if hospital and each.hospital == hospital == facts.casualties[each.patient].destination
    ]
    loads = [each for each in plan.hospitals if each.hospital == hospital]
    tags = {each.patient for each in own}
    trips = [each for each in plan.trips if tags.issuperset(each.patients)]
    return plan.model_copy(update={"assignments": own, "hospitals": loads, "trips": trips, "warnings": []})
