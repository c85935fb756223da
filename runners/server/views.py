"""The things of an incident as plain values for clients. Times carry the incident's offset."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, TypeAlias

from larrey.environment.agenda import Activity, Task, Trip
from larrey.environment.geometry import point_of
from larrey.environment.live.casualty import Casualty, Fix
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Heading, Order, Shipment
from larrey.environment.wards import beds_after, beds_left
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import Triage

View: TypeAlias = dict[str, Any]

#: What a viewer is not shown of a patient. A reason may tell of injuries, and a triage names who made it.
PERSONAL = frozenset(
    {
        "name",
        "age",
        "sex",
        "address",
        "note",
        "injuries",
        "needs",
        "vitals",
        "drugs",
        "decontamination",
        "reason",
        "triages",
    }
)


def stamp(facts: Facts, moment: datetime) -> str:
    return facts.local(moment).isoformat(timespec="seconds")


def due(facts: Facts, minute: float | None) -> str | None:
    return None if minute is None else stamp(facts, facts.moment(minute))


def impersonal(patient: View) -> View:
    return {key: value for key, value in patient.items() if key not in PERSONAL}


def incident_view(facts: Facts) -> View:
    opening, closing, road_map = facts.opening, facts.event("closing"), facts.event("map")
    return {
        "id": facts.id,
        "name": opening.name,
        "drill": opening.drill,
        "start": stamp(facts, opening.start),
        "zone": opening.zone,
        "closed": closing and stamp(facts, closing.at),
        "erased": facts.event("erasure") is not None,
        "held": facts.is_held,
        "vetted": facts.is_vetted,
        "priority": facts.priority,
        "map": road_map and road_map.id,
        "triage_system": opening.frame["settings"]["triage_system"],
    }


def patient_view(facts: Facts, casualty: Casualty) -> View:
    """What is unknown or empty is left out."""
    record, chart, fix = casualty.record, casualty.chart, facts.fix_of(casualty)
    is_waiting = casualty.proposal is not casualty.order
    view = {
        "id": casualty.id,
        "triage": record.triage,
        "stage": casualty.stage,
        "stages": {stage: stamp(facts, at) for stage, at in chart.stages.items()},
        "site": record.site,
        "at": facts.point_of(casualty),
        "radius": fix and fix.radius,
        "trapped": record.trapped or None,
        "freed": (record.trapped and not casualty.is_trapped) or None,
        **_order_view(facts, casualty.order),
        "proposal": _order_view(facts, casualty.proposal) if is_waiting else None,
        "reason": casualty.proposal and casualty.proposal.report.reason,
        "pin": casualty.pin and casualty.pin.model_dump(include={"vehicle", "hospital"}),
        "calls": {party: call._asdict() | {"at": stamp(facts, call.at)} for party, call in casualty.calls.items()},
        "triages": [each._asdict() | {"at": stamp(facts, each.at)} for each in casualty.triages],
        **{name: getattr(record, name) for name in ("name", "age", "injuries", "needs")},
        **{name: getattr(chart, name) for name in ("sex", "address", "note", "decontamination")},
        "vitals": [each.model_dump(exclude_none=True) | {"at": stamp(facts, at)} for at, each in chart.vitals],
        "drugs": [dict(each) | {"at": stamp(facts, at)} for at, each in chart.drugs],
    }
    view |= {
        name: actual for name, actual in (("vehicle", casualty.vehicle), ("hospital", casualty.hospital)) if actual
    }
    return {key: value for key, value in view.items() if value not in (None, "", [], (), {})}


def _order_view(facts: Facts, event: Event[Order] | None) -> View:
    if event is None:
        return {}
    order = event.report
    return {"order": event.id, "vehicle": order.vehicle, "hospital": order.hospital, "eta": due(facts, order.eta)}


def heading_view(facts: Facts, event: Event[Heading]) -> View:
    heading = event.report
    return {"order": event.id, "site": heading.site, "point": (heading.lat, heading.lon), "at": stamp(facts, event.at)}


def beds_view(free: Mapping[str, int], coming: Mapping[Triage, int]) -> dict[str, int]:
    """What is left in each ward, where the seriously hurt may take a lower bed. Below 0, so many have none."""
    if SHARED_WARD in free:
        return {SHARED_WARD: free[SHARED_WARD] - sum(coming.values())}
    empty = beds_after(free, coming)
    return {colour.value: min(left, empty[colour]) for colour, left in beds_left(free, coming).items()}


def whereabouts_view(facts: Facts, stop: str | Fix | None) -> View:
    if isinstance(stop, Fix):
        return {"point": stop.point}
    return {"point": point_of(facts.places[stop]), "place": stop} if stop in facts.places else {}


def shipment_view(facts: Facts, shipment: Shipment) -> View:
    fields = shipment.model_dump(exclude={"minute", "vehicle_type"})
    return fields | {"ordered": due(facts, shipment.minute), "eta": due(facts, shipment.eta)}


def activity_view(facts: Facts, activity: Activity) -> View:
    times = {"start": due(facts, activity.start), "end": due(facts, activity.end), "site": activity.site}
    if isinstance(activity, Trip):
        return times | {
            "kind": "trip",
            "by": activity.vehicle,
            "patients": activity.patients,
            "hospital": activity.hospital,
        }
    if isinstance(activity, Task):
        return times | {"kind": activity.kind, "by": activity.by, "patients": [activity.patient], "zone": activity.zone}
    return times | {"kind": "go", "by": activity.by, "patients": []}


def event_view(facts: Facts, event: Event[Any], is_retracted: bool) -> View:
    return {
        "seq": event.seq,
        "id": event.id,
        "at": stamp(facts, event.at),
        "received": stamp(facts, event.received),
        "by": event.author.name,
        "role": event.author.role,
        "device": event.device,
        "retracted": is_retracted,
        "retractable": bool(event.report.roles) and event.report.kind != "retraction",
        "report": event.report.model_dump(mode="json", exclude_none=True),
    }
