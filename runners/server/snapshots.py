"""A live incident as a scenario, and as the snapshot that exports are made from."""

import asyncio
from datetime import datetime

from larrey.environment.live.casualty import IN_HOSPITAL, Casualty, Fix
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.matchmaking.plan import Assignment
from larrey.ontology.chart import Stage
from larrey.ontology.records import Patient, Vehicle
from larrey.runners.exports.snapshot import Snapshot
from larrey.runners.server.library import Library
from larrey.runners.server.service import Service


async def live_snapshot(service: Service, incident: str) -> Snapshot:
    """It holds the orders in force. A proposal that waits for approval is told to no other system."""
    sharing = Sharing(service.facts(incident), service.journal.everything())
    return await asyncio.to_thread(_snapshot, sharing, service.journal.now(), service.library)


def live_scenario(sharing: Sharing, moment: datetime) -> Scenario:
    """Unlike the world that the agents plan in, it has everybody, under their names and where they really are."""
    facts = sharing.facts
    stops = facts.vehicle_stops(moment)
    hospitals = (each.model_copy(update={"beds": sharing.free_beds(name)}) for name, each in facts.hospitals.items())
    sections = {
        "name": facts.opening.name,
        "start": facts.local(facts.opening.start),
        "sites": tuple(facts.sites.values()),
        "hospitals": tuple(hospitals),
        "depots": tuple(facts.depots(facts.shipments).values()),
        "vehicles": tuple(_vehicle(facts.vehicles[name], stop) for name, stop in stops.items()),
        "responders": tuple(each for each in facts.responders.values() if each.at in facts.places),
        "patients": tuple(_patient(facts, each) for each in facts.casualties.values()),
        "requests": tuple(facts.requests),
        "closures": tuple(facts.records("closure").values()),
    }
    return Scenario.model_validate(facts.opening.frame).model_copy(update=sections)


def _snapshot(sharing: Sharing, moment: datetime, library: Library) -> Snapshot:
    facts = sharing.facts
    entries = facts.reports("hospital")
    assumed = frozenset(name for name in entries if entries[name].beds_assumed and not facts.event("beds", name))
    world = World(live_scenario(sharing, moment), library.ontology(facts), library.roads(facts), (), assumed, facts.id)
    return Snapshot(
        world,
        [_assignment(facts, each) for each in facts.casualties.values()],
        facts.local(moment).replace(microsecond=0),
        {tag: each.chart for tag, each in facts.casualties.items()},
        {name: fix.point for name, fix in facts.fixes.items() if name in facts.responders},
        frozenset(filter(sharing.is_diverting, facts.hospitals)),
        facts.opening.drill,
    )


def _vehicle(vehicle: Vehicle, stop: str | Fix) -> Vehicle:
    at, (lat, lon) = (stop, (None, None)) if isinstance(stop, str) else (None, stop.point)
    return vehicle.model_copy(update={"at": at, "lat": lat, "lon": lon})


def _patient(facts: Facts, casualty: Casualty) -> Patient:
    record, fix, vitals = casualty.record, facts.fix_of(casualty), casualty.chart.vitals
    lat, lon = fix.point if fix else (None, None)
    latest = {name: value for _, each in vitals for name, value in each if value is not None}
    fields = {
        "site": record.site if record.site in facts.places else None,
        "lat": lat,
        "lon": lon,
        "found": round(max(0, facts.minute(casualty.found)), 2),
        "vitals": vitals[-1][1].model_copy(update=latest) if vitals else None,
    }
    return record.model_copy(update=fields)


def _assignment(facts: Facts, casualty: Casualty) -> Assignment:
    order = casualty.order.report if casualty.order and casualty.is_underway else None
    fields = order.model_dump(include={"vehicle", "eta", "reason", "estimated", "needs_air"}) if order else {}
    if casualty.stage in (Stage.LOADED, *IN_HOSPITAL):
        fields["vehicle"] = casualty.vehicle
    if casualty.stage in IN_HOSPITAL:
        fields["eta"] = round(facts.minute(casualty.chart.stages.get(Stage.ARRIVED, casualty.since)), 2)
    known = {"patient": casualty.id, "triage": casualty.record.colour, "hospital": casualty.destination, "reason": ""}
    return Assignment.model_validate(known | fields)
