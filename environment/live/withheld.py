"""The vehicles in service that an incident is to leave alone. Every incident that lists one comes to the same view."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Literal, NamedTuple, TypeAlias

from larrey.environment.geometry import metres_between, point_of
from larrey.environment.live.beds import bed_of
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing
from larrey.ontology.capacities import cabin_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.records import Vehicle
from larrey.ontology.triage import LIVING, SERIOUS, Triage

Cause: TypeAlias = Literal["grounded", "reserve", "urgency"]

#: How firmly a vehicle is held. Between these come its patients' colours, as in `LIVING`.
_FOR_GOOD, _STANDING_BY, _IDLE = -1, len(LIVING), len(LIVING) + 1


class _Hold(NamedTuple):
    firmness: int = _IDLE
    incident: str | None = None


def withheld(sharing: Sharing, ontology: Ontology) -> dict[str, Cause]:
    """None that is loaded, and none that is pinned unless it is grounded."""
    incidents, causes = sharing.incidents, dict[str, Cause]()
    if len(incidents) == 1 and not (sharing.facts.is_grounded or sharing.facts.reserves):
        return causes
    holds = _holds(sharing)
    for facts in (each for each in incidents if each.is_grounded):
        aircraft = (name for name, each in facts.vehicles.items() if ontology.is_a(each.type, "Aircraft"))
        causes |= {name: "grounded" for name in aircraft if name not in sharing.facts.aboard}
    for facts in sorted(incidents, key=lambda each: each.id):
        for kind, count in sorted(facts.reserves.items()):
            able = {name: hold for name, hold in holds.items() if causes.get(name) != "grounded"}
            causes |= dict.fromkeys(
                _kept_back(sharing, facts, _of_type(facts, kind, ontology), able)[:count], "reserve"
            )
    free = {name: hold for name, hold in holds.items() if name not in causes}
    causes |= dict.fromkeys(_wanted_elsewhere(sharing, free, ontology), "urgency")
    return {name: cause for name, cause in causes.items() if name in sharing.facts.vehicles}


def _holds(sharing: Sharing) -> dict[str, _Hold]:
    """Of those that are in service, and neither loaded nor pinned."""
    holds = {name: _Hold() for facts in sharing.incidents for name in facts.vehicles if sharing.is_in_service(name)}
    claims = [(name, _Hold(_FOR_GOOD)) for name in sharing.carrying_for_closed]
    for facts in sharing.incidents:
        claims += [(name, _Hold(_FOR_GOOD)) for name in facts.aboard]
        claims += [(name, _Hold(_STANDING_BY, facts.id)) for name in facts.headings]
        for casualty, colour in _waiting(facts):
            claims += [(each.vehicle or "", _Hold(LIVING.index(colour), facts.id)) for each in casualty.promises]
            claims += [(casualty.pin.vehicle or "", _Hold(_FOR_GOOD))] if casualty.pin else []
    for name, hold in claims:
        if name in holds and hold.firmness < holds[name].firmness:
            holds[name] = hold
    return {name: hold for name, hold in holds.items() if hold.firmness != _FOR_GOOD}


def _waiting(facts: Facts) -> Iterator[tuple[Casualty, Triage]]:
    on_scene = (each for each in facts.casualties.values() if each.stage in ON_SCENE)
    return ((each, colour) for each in on_scene if (colour := bed_of(each)))


def _of_type(facts: Facts, kind: str, ontology: Ontology) -> list[Vehicle]:
    """An ALS ambulance can do all that a BLS one can, and yet is not meant where the incident has those."""
    vehicles = facts.vehicles.values()
    return [each for each in vehicles if each.type == kind] or [e for e in vehicles if ontology.is_a(e.type, kind)]


def _kept_back(sharing: Sharing, facts: Facts, vehicles: list[Vehicle], holds: Mapping[str, _Hold]) -> list[str]:
    """First those that are least held, then those that have been idle longest, then those based farthest away."""

    def rank(vehicle: Vehicle) -> tuple[int, datetime, float, str]:
        base = (
            point_of(facts.places[vehicle.at]) if vehicle.at in facts.places else (vehicle.lat or 0, vehicle.lon or 0)
        )
        metres = min((metres_between(base, point_of(each)) for each in facts.sites.values()), default=0)
        return (
            -holds[vehicle.id].firmness,
            sharing.last_delivery(vehicle.id) or facts.opening.start,
            -metres,
            vehicle.id,
        )

    return [each.id for each in sorted((each for each in vehicles if each.id in holds), key=rank)]


def _wanted_elsewhere(sharing: Sharing, holds: dict[str, _Hold], ontology: Ontology) -> Iterator[str]:
    """Each red or yellow who has no vehicle, the most urgent first, claims one that is held for less or not at all.

    Among equals this incident's own go first, so that it gives way only to greater urgency.
    """
    own = sharing.facts
    if all(own.vehicles.keys().isdisjoint(each.vehicles) for each in sharing.incidents if each is not own):
        return
    unserved = [
        (LIVING.index(colour), facts is not own, casualty.waits_since, facts, casualty)
        for facts in sharing.incidents
        for casualty, colour in _waiting(facts)
        if colour in SERIOUS and not facts.is_held and _lacks_only_a_vehicle(casualty, facts is own)
    ]
    for rank, is_another, _, facts, casualty in sorted(unserved, key=lambda each: each[:3]):
        options = [
            (hold.incident != facts.id, -hold.firmness, is_another and name in own.vehicles, name)
            for name, hold in holds.items()
            if hold.firmness > rank and name in facts.vehicles and _could_carry(facts, name, casualty, ontology)
        ]
        if options:
            del holds[name := min(options)[-1]]
            yield from [name] if is_another else []


def _lacks_only_a_vehicle(casualty: Casualty, is_about_to_be_planned: bool) -> bool:
    """One who is held, or can get to no hospital, has none named."""
    promises, is_pinned = casualty.promises, casualty.pin and casualty.pin.vehicle
    if casualty.is_trapped or casualty.record.is_contaminated or is_pinned or any(each.vehicle for each in promises):
        return False
    return any(each.hospital for each in promises) or (is_about_to_be_planned and not promises)


def _could_carry(facts: Facts, name: str, casualty: Casualty, ontology: Ontology) -> bool:
    vehicle, site = facts.vehicles[name], facts.sites.get(facts.site_of(casualty) or "")
    if not cabin_of(ontology, vehicle).stretchers or (
        site and not site.landing and ontology.is_a(vehicle.type, "Aircraft")
    ):
        return False
    needs = (each for each in casualty.record.needs if ontology.is_a(each, "Vehicle", "VehicleService"))
    description = ServiceProfile(name, vehicle.type, vehicle.offers).description
    return all(
        any(ontology.is_a(each, need) for each in (vehicle.type, *ontology.related(description, "offers")))
        for need in needs
    )
