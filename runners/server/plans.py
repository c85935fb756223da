"""A live incident's plan, in the form that `larrey plan` gives."""

from collections import Counter

from larrey.agents.live.desk import Round
from larrey.environment.live.facts import Facts
from larrey.matchmaking.explanation import Explanation
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.results import MessageCounts
from larrey.matchmaking.warnings import plan_warnings
from larrey.ontology.chart import Stage
from larrey.ontology.triage import LIVING
from larrey.runners.server.assignments import LiveAssignment, proposed


class LivePlan(Plan):
    """`cost` and `hospitals` are of those who have not arrived yet."""

    assignments: list[LiveAssignment]  # type: ignore[assignment]
    held: bool


def live_plan(
    facts: Facts, outcome: Round | None, messages: MessageCounts, transport: str, failure: str | None
) -> LivePlan:
    assignments = [proposed(facts, each) for each in facts.casualties.values() if each.stage is not Stage.MERGED]
    underway = [each for each in assignments if facts.casualties[each.patient].is_underway]
    bedless, waiting = (
        Counter(each.triage for each in underway if not getattr(each, what)) for what in ("hospital", "vehicle")
    )
    warnings = [failure] if failure else []
    warnings += ["Transport is held: these are proposals."] if facts.is_held else []
    warnings += [] if facts.is_open else ["The incident is closed, and holds no vehicle or bed."]
    if outcome:
        warnings += [f"The pin of {patient} cannot be kept: {cause}." for patient, cause in outcome.lapsed_pins.items()]
        warnings += plan_warnings(outcome.problem, outcome.holdings)
    return LivePlan(
        assignments=assignments,
        cost=round(outcome.problem.cost(outcome.holdings), 6) if outcome else 0,
        objective="time",
        protocol="market",
        transport=transport,
        without_bed={colour: bedless[colour] for colour in LIVING},
        without_vehicle={colour: waiting[colour] for colour in LIVING},
        hospitals=Explanation(outcome.problem, outcome.holdings, {}).loads() if outcome else [],
        messages=messages,
        joins=[],
        changes=[],
        warnings=warnings,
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
    return plan.model_copy(update={"assignments": own, "hospitals": loads, "warnings": []})
