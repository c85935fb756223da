"""A patient's orders in a live incident, as the assignment that plans and exports are made of."""

from typing import Any

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Order
from larrey.matchmaking.evacuation.result import CareAssignment
from larrey.matchmaking.plan import Assignment
from larrey.ontology.chart import Stage

_ORDERED = ("vehicle", "hospital", "eta", "reason", "estimated", "needs_air")


class LiveAssignment(CareAssignment):
    """`vehicle` and `eta` are only of a trip that is ordered or under way."""

    stage: Stage
    #: False while the order is held or waits for approval.
    issued: bool


def proposed(facts: Facts, casualty: Casualty, planned: CareAssignment | None) -> LiveAssignment:
    """What the agents last agreed, whether or not it has gone out."""
    fields = _fields(facts, casualty, casualty.proposal)
    if planned and casualty.is_underway:
        fields |= planned.model_dump(include={"care", "chance", "second", "late"})
    if casualty.stage is Stage.HANDED_OVER:
        fields["care"] = round(facts.minute(casualty.since), 2)
    if casualty.arrived:
        fields["reason"] = "In hospital."
    elif not fields["reason"]:
        fields["reason"] = "Erased." if casualty.proposal else "Not planned for yet."
    is_issued = casualty.order is not None and casualty.proposal is casualty.order
    return LiveAssignment(**fields, stage=casualty.stage, issued=is_issued)


def in_force(facts: Facts, casualty: Casualty) -> Assignment:
    """What crews and hospitals have been told, with the vehicle that the patient is really in."""
    fields = _fields(facts, casualty, casualty.order if casualty.is_underway else None)
    if casualty.stage is Stage.LOADED:
        fields["vehicle"] = casualty.vehicle
    return Assignment(**fields)


def _fields(facts: Facts, casualty: Casualty, order: Event[Order] | None) -> dict[str, Any]:
    """For one who is in hospital, what happened outranks what was ordered."""
    fields: dict[str, Any] = {"patient": casualty.id, "triage": casualty.record.colour, "reason": ""}
    if order:
        fields |= {name: getattr(order.report, name) for name in _ORDERED}
    if arrived := casualty.arrived:
        fields |= {"vehicle": casualty.vehicle, "hospital": casualty.hospital, "eta": round(facts.minute(arrived), 2)}
    return fields
