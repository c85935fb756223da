"""Narrows a register of hospitals, which may cover a country, to those that could receive from the incident."""

from collections import Counter
from collections.abc import Collection

from larrey.environment.geometry import metres_between, point_of
from larrey.environment.scenario import Scenario, ids_in
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.records import Hospital
from larrey.ontology.triage import LIVING, SERIOUS


def within_catchment(scenario: Scenario, registered: Collection[str], ontology: Ontology) -> list[Hospital]:
    """Keeps a hospital of the register if it is near a patient or the scenario names it.

    Farther ones are kept too, nearest first, while they add beds that are short or a service that a
    patient needs and no nearer one has. Up to twice as far, red and yellow beds count only where a hospital is known
    to take emergencies. Until there are patients, the sites stand in for them.
    """
    living = [patient for patient in scenario.patients if patient.colour in LIVING]
    places = scenario.places
    placed = (patient for patient in living if patient.site or patient.lat is not None)
    scenes = {point_of(places[patient.site]) if patient.site else patient.point for patient in placed}
    scenes = scenes or set(map(point_of, scenario.sites))
    if not scenes:
        return list(scenario.hospitals)
    metres = {
        hospital.id: min(metres_between(scene, point_of(hospital)) for scene in scenes)
        for hospital in scenario.hospitals
    }
    unconfirmed = {each.id for each in scenario.hospitals if ontology.is_a(each.type, "UnconfirmedHospital")}
    named = _named(scenario)
    short = Counter(patient.colour.value for patient in living)
    unmet = {need for patient in living for need in patient.needs}
    kept, radius = set(), 1000 * scenario.settings.catchment_km
    short_of_known = Counter({colour.value: max(1, short[colour.value]) for colour in SERIOUS if unconfirmed})
    for hospital in sorted(scenario.hospitals, key=lambda hospital: metres[hospital.id]):
        description = ServiceProfile(hospital.id, hospital.type, hospital.offers).description
        provided = (hospital.type, *ontology.related(description, "offers"))
        met = {need for need in unmet if any(ontology.is_a(service, need) for service in provided)}
        near = metres[hospital.id] <= radius
        is_known = hospital.id not in unconfirmed
        wanted = short | short_of_known if is_known and metres[hospital.id] <= 2 * radius else short
        relieves = any(beds and wanted[ward] > 0 for ward, beds in hospital.wards.items())
        if near or met or relieves or hospital.id in named or hospital.id not in registered:
            kept.add(hospital.id)
            short.subtract(hospital.wards)
            short_of_known.subtract(hospital.wards if is_known else {})
            unmet -= met
    return [hospital for hospital in scenario.hospitals if hospital.id in kept]


def _named(scenario: Scenario) -> set[str | None]:
    return {
        *(pin.hospital for pin in scenario.transport_pins),
        *(change.hospital for change in scenario.changes),
        *(patient.site for patient in scenario.patients),
        *(vehicle.at for vehicle in scenario.vehicles),
        *(responder.at for responder in scenario.responders),
        *ids_in(scenario.minutes, scenario.km, scenario.suitability),
    }
