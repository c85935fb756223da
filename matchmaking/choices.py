"""Every hospital and vehicle as one patient weighs it, for a commander who asks why, and what came second."""

import math
from collections.abc import Iterator

from larrey.environment.planning_state import PatientState
from larrey.environment.wards import beds_left
from larrey.matchmaking.evacuation import choice
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.results import Part
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.triage import SERIOUS


class Choice(Part):
    id: str
    chosen: bool
    suitability: float
    why: str
    #: From the scene to the hospital, or for the vehicle to the scene.
    minutes: float | None
    #: For a hospital, the patient's clock there if all else stayed as planned. For a vehicle, the minute at which it
    #: could be on scene if it came next. None if it is ruled out.
    cost: float | None
    #: Whether there is a bed left for this colour, or the vehicle has nobody.
    free: bool


class Choices(Part):
    """The cheapest first."""

    hospitals: list[Choice]
    vehicles: list[Choice]


def choices(timetable: Timetable, name: str) -> Choices:
    patient = timetable.problem.everybody[name]
    return Choices(
        hospitals=sorted(_hospitals(timetable, patient), key=_merit),
        vehicles=sorted(_vehicles(timetable, patient), key=_merit),
    )


def _hospitals(timetable: Timetable, patient: PatientState) -> Iterator[Choice]:
    problem, trip, clocks = timetable.problem, timetable.trip_of.get(patient.id), {}
    if trip:
        clocks = {each.hospital: each.clock for each in choice.HospitalComparison(timetable, {}).options(patient, trip)}
        added = problem.terms(patient).hospitals.get(trip.hospital, 0)
        clocks[trip.hospital] = timetable.clock(patient.id) if patient.triage in SERIOUS else trip.end + added
    for name, hospital in problem.hospitals.items():
        suitability, why = _fit(timetable, patient, hospital.profile)
        left = beds_left(hospital.profile.capacity.wards, timetable.bound_for[name])[patient.triage]
        yield Choice(
            id=name,
            chosen=name == timetable.hospital_of(patient.id),
            suitability=suitability,
            why=why,
            minutes=_finite(problem.ride(patient.profile.position, name, trip.vehicle if trip else None)),
            cost=_finite(clocks.get(name, math.inf)),
            free=left > 0 and not hospital.is_diverting,
        )


def _vehicles(timetable: Timetable, patient: PatientState) -> Iterator[Choice]:
    problem, trip = timetable.problem, timetable.trip_of.get(patient.id)
    for name, vehicle in problem.vehicles.items():
        suitability, why = _fit(timetable, patient, vehicle.profile)
        flies = name in problem.aircraft
        if vehicle.load is None:
            there = problem.reaches(name, patient.place)
        else:
            under_way = timetable.trips[name][:1]
            ends = (each.free + problem.times.between(each.hospital, patient.place, flies) for each in under_way)
            there = next(ends, math.inf)
        may_carry = problem.may_carry(name, patient)
        yield Choice(
            id=name,
            chosen=trip is not None and name == trip.vehicle,
            suitability=suitability if problem.classes[name] in problem.terms(patient).vehicles else 0,
            why=why,
            minutes=_finite(there - problem.now),
            cost=_finite(there) if may_carry else None,
            free=vehicle.load is None and not timetable.orders[name].patients,
        )


def _fit(timetable: Timetable, patient: PatientState, resource: ServiceProfile) -> tuple[float, str]:
    judge, stated = timetable.problem.rules.judge, timetable.problem.state.world.scenario.suitability
    if (score := stated.get(patient.id, {}).get(resource.id)) is not None:
        return score, f"has a stated suitability of {score:g}"
    fit = judge.fit(judge.demand(patient.profile), judge.offer(resource))
    return fit.score, fit.phrase


def _finite(minutes: float) -> float | None:
    return round(minutes, 2) if minutes < math.inf else None


def _merit(choice: Choice) -> tuple[float, bool, float]:
    return math.inf if choice.cost is None else choice.cost, not choice.chosen, -choice.suitability
