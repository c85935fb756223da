"""The things of an incident as plain values for clients. Times carry the incident's offset."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, TypeAlias

from larrey.environment.agenda import Activity, Task, Trip
from larrey.environment.geometry import point_of
from larrey.environment.live.casualty import ON_SCENE, Casualty, Fix, Stay
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Heading, Order, Shipment, StageReport
from larrey.environment.live.sharing import Sharing
from larrey.environment.wards import beds_after, beds_left
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import Triage

View: TypeAlias = dict[str, Any]

#: What a viewer is not shown of a patient. A reason may tell of injuries, and a triage names who made it.
PERSONAL = frozenset(
    {
        "name",
        "age",
        "age_at_most",
        "disputed",
        "reports",
        "sex",
        "address",
        "note",
        "injuries",
        "needs",
        "vitals",
        "drugs",
        "decontamination",
        "group",
        "referral",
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
        "name": facts.name,
        "drill": opening.drill,
        "start": stamp(facts, opening.start),
        "zone": opening.zone,
        "closed": closing and stamp(facts, closing.at),
        "erased": facts.is_erased,
        "held": facts.is_held,
        "holds": [{"site": site, "colours": colours} for site, colours in facts.holds.by_site.items()],
        "reserves": facts.reserves,
        "grounded": facts.is_grounded,
        "vetted": facts.is_vetted,
        "priority": facts.priority,
        "map": road_map and road_map.id,
        "triage_system": opening.frame["settings"]["triage_system"],
    }


def is_called_off(facts: Facts, casualty: Casualty) -> bool:
    """The closing ends the order of whoever is not aboard."""
    return not facts.is_open and casualty.stage in ON_SCENE


def patient_view(facts: Facts, casualty: Casualty) -> View:
    """What is unknown or empty is left out."""
    record, chart, fix = casualty.record, casualty.chart, facts.fix_of(casualty)
    is_waiting = casualty.proposal is not casualty.order
    view = {
        "id": casualty.id,
        "triage": record.triage,
        "stage": casualty.stage,
        "stages": {stage: stamp(facts, at) for stage, at in chart.stages.items()},
        "site": facts.site_of(casualty),
        "at": facts.point_of(casualty),
        "radius": fix and fix.radius,
        "doubted_arrival": _arrival_view(facts, casualty.doubted_arrival),
        "trapped": record.trapped or None,
        "freed": (record.trapped and not casualty.is_trapped) or None,
        **_order_view(facts, casualty.order),
        "proposal": _order_view(facts, casualty.proposal) if is_waiting else None,
        "reason": casualty.proposal and casualty.proposal.report.reason,
        "pin": casualty.pin and casualty.pin.model_dump(include={"vehicle", "hospital"}),
        "calls": {party: call._asdict() | {"at": stamp(facts, call.at)} for party, call in casualty.calls.items()},
        "triages": [each._asdict() | {"at": stamp(facts, each.at)} for each in casualty.triages],
        "reports": [each.id for each in casualty.taggings],
        "doubts": casualty.doubts,
        "disputed": casualty.findings.disputed,
        "age_at_most": casualty.findings.value("age_at_most"),
        **{name: getattr(record, name) for name in ("name", "age", "injuries", "needs", "group", "decontamination")},
        "stays": [_stay_view(facts, each) for each in casualty.earlier_stays],
        **{name: getattr(chart, name) for name in ("sex", "address", "note")},
        "vitals": [each.model_dump(exclude_none=True) | {"at": stamp(facts, at)} for at, each in chart.vitals],
        "drugs": [dict(each) | {"at": stamp(facts, at)} for at, each in chart.drugs],
    }
    view |= {
        name: actual for name, actual in (("vehicle", casualty.vehicle), ("hospital", casualty.hospital)) if actual
    }
    if is_called_off(facts, casualty):
        view |= dict.fromkeys(("order", "vehicle", "hospital", "eta", "proposal", "reason", "calls"))
    return {key: value for key, value in view.items() if value not in (None, "", [], (), {})}


def triaged_view(facts: Facts, casualty: Casualty) -> View:
    """What a phone must know of a tag before it triages it again."""
    at = casualty.triages[-1].at if casualty.triages else casualty.found
    view = {"triage": casualty.record.colour, "at": stamp(facts, at), "reports": casualty.urgency.reports}
    return view if casualty.is_underway else view | {"stage": casualty.stage}


def with_trip(view: View, sharing: Sharing, casualty: Casualty, now: datetime) -> View:
    """A patient in a vehicle that is out of service is where that stands. `vehicle` stays the one they are in."""
    if casualty.id in sharing.facts.brought_in:
        return view | {"brought_in": True}
    if not sharing.is_stranded(casualty):
        return view
    ordered, point = casualty.order and casualty.order.report.vehicle, sharing.left_at(casualty, now)
    stranded = {"relief": None if ordered == casualty.vehicle else ordered, "is_located": point is not None}
    if point:
        view = {key: value for key, value in view.items() if key not in ("site", "radius")} | {"at": point}
    return view | {"stranded": stranded}


def _stay_view(facts: Facts, stay: Stay) -> View:
    times = {
        name: stamp(facts, at) if (at := getattr(stay, name)) else None
        for name in ("loaded", "arrived", "handed_over", "left")
    }
    return {"hospital": stay.hospital, "vehicle": stay.vehicle, **times, "transfer": stay.transfer and stay.transfer.id}


def _arrival_view(facts: Facts, event: Event[StageReport] | None) -> View | None:
    return {"report": event.id, "hospital": event.report.hospital, "at": stamp(facts, event.at)} if event else None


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
        "retractable": bool(event.report.roles) and event.report.kind != "retraction" and not facts.is_erased,
        "report": event.report.model_dump(mode="json", exclude_none=True),
    }
