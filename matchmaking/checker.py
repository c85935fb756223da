"""Checks a plan against the rules that hold under every protocol."""

from collections import Counter
from collections.abc import Iterator

from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.ontology.triage import LIVING


def violations(problem: TransportProblem, holdings: Holdings) -> list[str]:
    """One sentence for each broken rule."""
    if strays := holdings.keys() ^ problem.patients.keys():
        return [
            f"{patient} is {'not a living patient' if patient in holdings else 'missing'}" for patient in sorted(strays)
        ]
    return list(_unsuitable(problem, holdings)) or [
        *double_bookings(problem, holdings),
        *_neglected(problem, holdings),
    ]


def double_bookings(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    for vehicle, count in Counter(holding.vehicle for holding in holdings.values()).items():
        if vehicle is not None and count > 1:
            yield f"{vehicle} is booked {count} times"
    for (hospital, ward), free in free_beds(problem, holdings).items():
        if free < 0:
            yield f"{hospital} is overbooked by {-free} in its {ward} beds"


def free_beds(problem: TransportProblem, holdings: Holdings) -> dict[tuple[str, str], int]:
    hospitals = problem.world.hospitals
    free = {(each.id, ward): beds for each in hospitals.values() for ward, beds in each.capacity.wards.items()}
    taken = Counter((held.hospital, problem.patients[patient].triage) for patient, held in holdings.items())
    for (hospital, colour), count in taken.items():
        if hospital is not None:
            free[hospital, hospitals[hospital].capacity.ward(colour)] -= count
    return free


def _unsuitable(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    for patient in problem.patients.values():
        holding, pinned = holdings[patient.id], Holding(patient.pinned_vehicle, patient.pinned_hospital)
        # With no bed to be had, only a patient who is already loaded keeps a pinned vehicle.
        binding = list(Kind) if holding.hospital or patient.loaded else [Kind.HOSPITAL]
        if any(pinned.of(kind) not in {None, holding.of(kind)} for kind in binding):
            yield f"{patient.id} is not where its pin says"
        elif problem.valuations[patient.id].score(holding) is None:
            yield f"{patient.id} may not have vehicle {holding.vehicle} with hospital {holding.hospital}"


def _neglected(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    free = free_beds(problem, holdings)
    ranks = {holding.vehicle: LIVING.index(problem.patients[patient].triage) for patient, holding in holdings.items()}
    # For each fleet, the vehicle that is easiest to claim: a free one, or else the one with the least urgent patient.
    spare = {
        name: max((ranks.get(vehicle, len(LIVING)), vehicle) for vehicle in fleet.vehicles)
        for name, fleet in problem.directory.fleets.items()
    }
    for patient in problem.patients.values():
        (vehicle, hospital), valuation = holdings[patient.id], problem.valuations[patient.id]
        if hospital is None:
            for other in valuation.hospitals:
                if free[other, problem.world.hospitals[other].capacity.ward(patient.triage)] > 0:
                    yield f"{patient.id} has no bed though {other} has one free"
        elif vehicle is None:
            for fleet in valuation.fleets:
                rank, other = spare[fleet]
                if rank > LIVING.index(patient.triage) and valuation.cost(fleet, hospital) is not None:
                    yield f"{patient.id} waits though {other} is free or carries someone less urgent"
