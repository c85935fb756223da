"""Turns a scenario, or some records of one, into the reports that bring it into a live incident."""

import secrets
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfoNotFoundError

from larrey.environment.live import reports as r
from larrey.environment.live.facts import zone_named
from larrey.environment.live.names import is_known_by_name, tag_of_name
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.validation import validated
from larrey.environment.reading.vocabulary import resolve_terms
from larrey.environment.scenario import Scenario
from larrey.environment.stock import Stores
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Hospital, Patient, Request

_FRAME = {"minutes", "km", "suitability", "durations", "settings"}


def opening_of(
    scenario: Scenario, drill: bool, zone: str | None, now: datetime, ontologies: list[str], salt: str | None = None
) -> r.Opening:
    """A start within the last day is this incident's. Any other belongs to a file that was written for any day."""
    stated = scenario.start
    zone = zone or f"{stated or now.astimezone():%z}"
    try:
        zone_named(zone)
    except (ValueError, ZoneInfoNotFoundError, OSError):
        cause = f"'{zone}' is not a time zone such as Europe/Zurich, or an offset such as +02:00"
        raise refusal("zone", cause) from None
    frame, tags = scenario.model_dump(mode="json", include=_FRAME), _tags(scenario, salt)
    for table in ("minutes", "km", "suitability"):
        frame[table] = {
            tags.get(row, row): {tags.get(column, column): value for column, value in cells.items()}
            for row, cells in frame[table].items()
        }
    return r.Opening(
        name=(scenario.name or "Incident")[:200],
        drill=drill,
        start=stated if stated and timedelta() <= now - stated < timedelta(days=1) else now,
        zone=zone,
        frame=frame,
        ontologies=tuple(ontologies),
        salt=salt,
    )


def _tags(scenario: Scenario, salt: str | None) -> dict[str, str]:
    """By id. With no salt nothing is stored or shown, so names may stay."""
    return {
        each.id: tag_of_name(salt, each.id) if salt and is_known_by_name(each) else each.id
        for each in scenario.patients
    }


def reports_of(world: World, minute: float, salt: str | None = None) -> Iterator[r.LogReport]:
    """Every patient counts as found now, and the scenario's `changes` are left to those who see them happen."""
    scenario = world.scenario
    named = {each.site for each in scenario.requests}
    named |= {each.site for each in (*scenario.dispatch_pins, *scenario.dispatched)}
    found = (world.scenes[name].site for name in sorted(named.difference(site.id for site in scenario.sites)))
    yield from (r.SiteEntry(record=each) for each in (*scenario.sites, *found))
    for hospital in scenario.hospitals:
        yield from reports_of_hospital(hospital, hospital.id in world.assumed_beds)
    yield from (r.DepotEntry(record=each) for each in scenario.depots)
    yield from (r.VehicleEntry(record=each) for each in scenario.vehicles)
    yield from (r.ResponderEntry(record=each) for each in scenario.responders)
    for number, closure in enumerate(scenario.closures, start=1):
        yield r.ClosureEntry(record=r.NamedClosure(id=f"closure-{number}", **dict(closure)))
    yield from (r.RequestEntry(record=each) for each in _summed(scenario))
    yield from (r.SupplyPin(**each.model_dump(exclude={"name"})) for each in scenario.dispatch_pins)
    tags = _tags(scenario, salt)
    yield from (tagging_of(each, tags[each.id]) for each in scenario.patients)
    pins: dict[str, dict[str, str]] = {}
    for pin in scenario.transport_pins:
        pinned = pin.model_dump(include={"vehicle", "hospital"}, exclude_none=True)
        pins.setdefault(tags[pin.patient], {}).update(pinned)
    yield from (r.Pin.model_validate({"patient": tag, **fields}) for tag, fields in pins.items())
    if scenario.dispatched:
        yield r.Supply(issued=True, shipments=tuple(_sent_earlier(world, minute)))


def reports_of_hospital(hospital: Hospital, beds_assumed: bool) -> Iterator[r.LogReport]:
    """That it takes nobody is a diversion, which the hospital or a commander can end."""
    yield r.HospitalEntry(record=hospital.model_copy(update={"takes_nobody": False}), beds_assumed=beds_assumed)
    if hospital.takes_nobody:
        yield r.Diversion(hospital=hospital.id, diverting=True, takes_nobody=True)


def _summed(scenario: Scenario) -> list[Request]:
    requests: dict[r.Subject, Request] = {}
    for each in scenario.requests:
        earlier = requests.get(key := r.RequestEntry(record=each).subject)
        requests[key] = each.model_copy(update={"quantity": each.quantity + (earlier.quantity if earlier else 0)})
    return list(requests.values())


def _sent_earlier(world: World, minute: float) -> Iterator[r.Shipment]:
    wanted = sorted(_summed(world.scenario), key=lambda each: -each.priority)
    open_units = [each.quantity for each in wanted]
    for sent in Stores(world).under_way:
        fills, left = [], sent.quantity
        for number, request in enumerate(wanted):
            suits = request.site == sent.site and world.resources.fills(sent.resource, request.resource)
            if suits and (units := min(left, open_units[number])):
                fills.append(r.Fill(resource=request.resource, quantity=units, priority=request.priority))
                left, open_units[number] = left - units, open_units[number] - units
        fields = sent.model_dump(include={"depot", "site", "resource", "quantity", "vehicles"})
        yield r.Shipment(**fields, minute=minute, eta=sent.eta or 0, fills=tuple(fills))


def fresh_tags(taken: Iterable[str]) -> Iterator[str]:
    """For patients who have none. Two with one tag would be taken for one person."""
    used = set(taken)
    while True:
        if (tag := f"T-{secrets.token_hex(4)}") not in used:
            used.add(tag)
            yield tag


def tagging_of(patient: Patient, tag: str) -> r.Tagging:
    if tag != patient.id and not patient.name and is_known_by_name(patient):
        patient = patient.model_copy(update={"name": patient.id})
    fields = patient.model_dump(exclude={"id", "found"}, exclude_none=True)
    return r.Tagging(patient=tag, whole=True, rules=2, **fields)


def stated_tagging(tag: str, fields: dict[str, Any], ontology: Ontology) -> r.Tagging:
    """From a patient in scenario form, which may have the tag's other fields too."""
    findings, draft = Findings(), Draft("patient", tag, {key: fields[key] for key in fields.keys() - {"id", "found"}})
    if str(fields.get("id") or tag).strip() != tag:
        findings.object_to(draft.where, "id", f"is '{fields['id']}', but the address names '{tag}'")
    resolve_terms("patients", [draft], ontology, findings)
    findings.stop_if_wrong()
    report = validated(r.Tagging, draft.fields | {"kind": "tag", "patient": tag, "whole": True}, draft.where, findings)
    if report and report.site is None and report.lat is None:
        findings.object_to(draft.where, "", "give 'site', or lat and lon")
    findings.stop_if_wrong()
    assert report is not None
    return report
