"""What the engine plans from when an incident is given as a scenario."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from larrey.environment import timeline
from larrey.environment.planning_state import FirstCount, HospitalState, PatientState, PlanningState, VehicleState
from larrey.environment.world import World
from larrey.ontology.capacities import cabin_of, teams_of
from larrey.ontology.contamination import takes_the_contaminated
from larrey.ontology.families import family_ids
from larrey.ontology.profiles import Position
from larrey.ontology.triage import LIVING


def starting_state(world: World, foresight: bool = False) -> PlanningState:
    """At minute 0. With `foresight` it has those who are found or come later too, and so needs no first counts."""
    everybody, vehicles = patient_states(world), vehicle_states(world)
    living = (each for each in everybody.values() if each.triage in LIVING)
    patients = {each.id: each for each in living if foresight or not each.profile.found}
    absent = () if foresight else timeline.at_start(world).absent
    places = {name: Position.of(place) for name, place in world.pickup_places.items()}
    return PlanningState(
        world,
        0,
        places | {each.place: each.profile.position for each in everybody.values()},
        patients,
        {name: each for name, each in vehicles.items() if name not in absent},
        hospital_states(world),
        () if foresight else first_counts(world, patients.values()),
    )


def patient_states(world: World) -> dict[str, PatientState]:
    """Of all, whatever their colour. One whom the travel tables name is fetched from a place of its own."""
    states, no_landing = {}, {site.id for site in world.scenario.sites if not site.landing}
    records, minutes = {each.id: each for each in world.scenario.hospitals}, world.duties.minutes
    families = family_ids(world.scenario.patients)
    for patient in world.scenario.patients:
        profile, pickup = world.patients[patient.id], world.pickups[patient.id]
        is_tabled = patient.id in profile.position.keys
        place, position = (patient.id, profile.position) if is_tabled else (pickup.id, Position.of(pickup))
        hospital = records.get(profile.pinned_hospital or "")
        goes_as_is = patient.is_contaminated and takes_the_contaminated(world.ontology, hospital)
        ready = patient.found + minutes["free"] * patient.trapped
        ready += minutes["decontaminate"] * (patient.is_contaminated and not goes_as_is)
        profile = replace(profile, position=position, landing=pickup.id not in no_landing)
        states[patient.id] = PatientState(
            profile, place, ready, family=families.get(patient.id), goes_contaminated=goes_as_is
        )
    return states


def vehicle_states(world: World) -> dict[str, VehicleState]:
    """One that a depot has sent is at its site, from the minute at which it is due."""
    records = {each.id: each for each in world.scenario.vehicles}
    return {
        name: VehicleState(profile, cabin_of(world.ontology, records[name]), profile.due)
        for name, profile in world.vehicles.items()
    }


def hospital_states(world: World) -> dict[str, HospitalState]:
    """Before anybody has arrived."""
    return {
        each.id: HospitalState(
            world.hospitals[each.id],
            {colour: (0.0,) * teams for colour, teams in teams_of(world.ontology, each).items()},
        )
        for each in world.scenario.hospitals
    }


def first_counts(world: World, tagged: Iterable[PatientState]) -> tuple[FirstCount, ...]:
    """Each site's `expected`, as made at minute 0."""
    counts, tagged = [], list(tagged)
    for site in world.scenario.sites:
        if site.expected:
            there = [each for each in tagged if world.pickups[each.id].id == site.id]
            counted = {colour: getattr(site.expected, colour) for colour in LIVING}
            last = max((each.profile.found for each in there), default=None)
            counts.append(
                FirstCount(site.id, 0, counted, Counter(each.triage for each in there), {}, last, site.landing)
            )
    return tuple(counts)
