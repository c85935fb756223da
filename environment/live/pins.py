"""What the log alone says against pinning a patient to a vehicle. The engine judges the rest, and lets a pin lapse."""

from collections.abc import Iterator

from larrey.environment.live.beds import bed_of
from larrey.environment.live.casualty import Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Pin
from larrey.ontology.capacities import Space, cabin_of, space_for
from larrey.ontology.chart import Stage
from larrey.ontology.errors import some
from larrey.ontology.families import FamilyMember, escorts_among, family_ids
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import patient_description
from larrey.ontology.triage import Triage


def against_vehicle(pin: Pin, casualty: Casualty, facts: Facts, ontology: Ontology) -> Iterator[str]:
    if (vehicle := facts.vehicles.get(pin.vehicle or "")) is None or casualty.stage is Stage.LOADED:
        return
    others = [each for each in facts.casualties.values() if each.is_underway and each is not casualty]
    if aboard := [each.id for each in facts.aboard.get(vehicle.id, ())]:
        yield f"{vehicle.id} carries {some(aboard)}"
        return
    waiting = (each for each in others if each.stage is not Stage.LOADED and bed_of(each))
    if not (party := [each for each in waiting if each.pin and each.pin.vehicle == vehicle.id]):
        return
    taken = f"{vehicle.id} is pinned to {some(each.id for each in party)}"
    sites, riders = set(filter(None, map(facts.site_of, party))), [*party, casualty]
    hospitals = {each.pin.hospital for each in party if each.pin and each.pin.hospital in facts.hospitals}
    if sites and facts.site_of(casualty) not in {None, *sites}:
        yield f"{taken}, and {casualty.id} is at another place"
    elif not cabin_of(ontology, vehicle).holds([_space(each, ontology) for each in riders], _escorts(riders, ontology)):
        yield f"{taken}, and has no room for {casualty.id} too"
    elif hospitals and pin.hospital not in {None, *hospitals}:
        yield f"{taken}, for a trip to {some(sorted(facts.hospitals[each].title for each in hospitals))}"


def _space(casualty: Casualty, ontology: Ontology) -> Space:
    record, colour = casualty.record, bed_of(casualty) or Triage.RED
    return space_for(ontology.types(patient_description(colour, record.age, filter(ontology.find, record.injuries))))


def _escorts(riders: list[Casualty], ontology: Ontology) -> int:
    ids = family_ids(each.record for each in riders)
    members = (
        FamilyMember(each.id, ids.get(each.id), bed_of(each) or Triage.RED, each.findings.age) for each in riders
    )
    return len(escorts_among(members, ontology))
