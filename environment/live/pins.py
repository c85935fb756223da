"""What the log alone says against pinning a patient to a vehicle. The engine judges the rest, and lets a pin lapse."""

from collections.abc import Iterator

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Pin
from larrey.ontology.capacities import Space, cabin_of, space_for
from larrey.ontology.chart import Stage
from larrey.ontology.errors import some
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import patient_description
from larrey.ontology.triage import LIVING


def against_vehicle(pin: Pin, casualty: Casualty, facts: Facts, ontology: Ontology) -> Iterator[str]:
    if (vehicle := facts.vehicles.get(pin.vehicle or "")) is None or casualty.stage is Stage.LOADED:
        return
    others = [each for each in facts.casualties.values() if each.is_underway and each is not casualty]
    if aboard := [each.id for each in facts.aboard.get(vehicle.id, ())]:
        yield f"{vehicle.id} carries {some(aboard)}"
        return
    waiting = (each for each in others if each.stage is not Stage.LOADED and each.record.colour in LIVING)
    if not (party := [each for each in waiting if each.pin and each.pin.vehicle == vehicle.id]):
        return
    taken = f"{vehicle.id} is pinned to {some(each.id for each in party)}"
    sites = {each.record.site for each in party if each.record.site}
    hospitals = {each.pin.hospital for each in party if each.pin and each.pin.hospital in facts.hospitals}
    if sites and casualty.record.site not in {None, *sites}:
        yield f"{taken}, and {casualty.id} is at another place"
    elif not cabin_of(ontology, vehicle).holds([_space(each, ontology) for each in (*party, casualty)]):
        yield f"{taken}, and has no room for {casualty.id} too"
    elif hospitals and pin.hospital not in {None, *hospitals}:
        yield f"{taken}, for a trip to {some(sorted(facts.hospitals[each].title for each in hospitals))}"


def _space(casualty: Casualty, ontology: Ontology) -> Space:
    record = casualty.record
    return space_for(
        ontology.types(patient_description(record.colour, record.age, filter(ontology.find, record.injuries)))
    )
