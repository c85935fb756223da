"""A live incident as a scenario, and as the snapshot that exports are made from."""

import asyncio
from datetime import datetime

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.spots import standing_at
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.ontology.records import Patient
from larrey.runners.exports.snapshot import Snapshot
from larrey.runners.server.assignments import in_force
from larrey.runners.server.journeys import live_journeys
from larrey.runners.server.library import Library
from larrey.runners.server.service import Service


async def live_snapshot(service: Service, incident: str) -> Snapshot:
    """It holds the orders in force. A proposal that waits for approval is told to no other system."""
    sharing = Sharing(service.facts(incident), service.journal.everything())
    return await asyncio.to_thread(snapshot_at, sharing, service.journal.now(), service.library)


def live_scenario(sharing: Sharing, moment: datetime) -> Scenario:
    """Unlike the world that the agents plan in, it has everybody, under their names and where they really are."""
    facts = sharing.facts
    stops = sharing.vehicle_stops(moment)
    hospitals = (
        sharing.as_reported(name).model_copy(update={"beds": sharing.free_beds(name)}) for name in facts.hospitals
    )
    sections = {
        "name": facts.name,
        "start": facts.local(facts.opening.start),
        "sites": tuple(facts.sites.values()),
        "hospitals": tuple(hospitals),
        "depots": tuple(facts.depots(facts.shipments).values()),
        "vehicles": tuple(standing_at(facts.vehicles[name], stop) for name, stop in stops.items()),
        "responders": facts.posted_responders,
        "patients": tuple(_patient(facts, each) for each in facts.casualties.values()),
        "requests": tuple(facts.requests),
        "closures": tuple(facts.records("closure").values()),
    }
    return Scenario.model_validate(facts.opening.frame).model_copy(update=sections)


def snapshot_at(sharing: Sharing, moment: datetime, library: Library) -> Snapshot:
    facts = sharing.facts
    scenario, ontology, roads = live_scenario(sharing, moment), library.ontology(facts), library.roads(facts)
    return Snapshot(
        World(scenario, ontology, roads, assumed_beds=sharing.assumed_beds, source=facts.id),
        [in_force(facts, each) for each in facts.casualties.values()],
        facts.local(moment).replace(microsecond=0),
        {tag: each.chart for tag, each in facts.casualties.items()},
        {name: fix.point for name, fix in facts.fixes.items() if name in facts.responders},
        frozenset(filter(sharing.is_diverting, facts.hospitals)),
        facts.opening.drill,
        live_journeys(facts),
        frozenset(name for name in facts.vehicles if not sharing.is_in_service(name)),
        facts.opening.name,
    )


def _patient(facts: Facts, casualty: Casualty) -> Patient:
    record, fix, vitals = casualty.record, facts.fix_of(casualty), casualty.chart.vitals
    lat, lon = fix.point if fix else (None, None)
    latest = {name: value for _, each in vitals for name, value in each if value is not None}
    fields = {
        "site": site if (site := facts.site_of(casualty)) in facts.places else None,
        "lat": lat,
        "lon": lon,
        "found": round(max(0, facts.minute(casualty.found)), 2),
        "vitals": vitals[-1][1].model_copy(update=latest) if vitals else None,
    }
    return record.model_copy(update=fields)
