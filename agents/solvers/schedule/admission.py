"""Which vehicles and hospitals may take each patient of a schedule, and a first bed for each who can have one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY
from larrey.agents.solvers.schedule.beds import share_out
from larrey.environment.agenda import ScheduleSituation, Trip
from larrey.environment.geometry import Flags, Floats, Ints
from larrey.matchmaking.problem import TransportProblem
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING


class AdmittedPatients(NamedTuple):
    """Its fields are those of a `Job`."""

    vehicle_toll: Floats
    hospital_toll: Floats
    ward: Ints
    is_pinned: Flags
    first_hospital: Ints
    beds: Ints

    def obstacle(self, patient: int) -> str:
        if not self.vehicle_toll[patient].any():
            return "no vehicle suits and can get through"
        return (
            "every bed that suits is taken"
            if self.hospital_toll[patient].any()
            else "no hospital that suits can be reached"
        )


def admission(
    problem: TransportProblem, patients: Sequence[PatientProfile], onward: Floats, situation: ScheduleSituation
) -> AdmittedPatients:
    """`onward` has the minutes from each patient to each hospital, by road and then by air.

    The aims know only time, so they would put an adult in a children's hospital, or a green in a helicopter, to gain a
    minute. What is meant for others is therefore ruled out, unless a patient would be left behind for that.
    """
    world, count = problem.world, len(patients)
    kinds = [(id(problem.matching(each.id)), each.pinned_vehicle, each.pinned_hospital) for each in patients]
    examples = dict(zip(kinds, patients, strict=True))
    tolls_of = {kind: [np.array(part) for part in _tolls(problem, patient)] for kind, patient in examples.items()}
    rows = [tolls_of[kind] for kind in kinds]
    sizes = len(world.vehicles), len(world.vehicles), len(world.hospitals), len(world.hospitals)
    vehicles, usual_vehicles, hospitals, usual_hospitals = (
        np.array([row[part] for row in rows], float).reshape(count, size) for part, size in enumerate(sizes)
    )
    by_air = np.array([world.flies(each) for each in world.vehicles], int)
    can_deliver = np.asarray(((onward < NEVER) & (hospitals > 0)).any(axis=2))[by_air].T
    vehicles, usual_vehicles = vehicles * can_deliver, usual_vehicles * can_deliver
    vehicles = np.ascontiguousarray(np.where(usual_vehicles.any(axis=1, keepdims=True), usual_vehicles, vehicles))
    has_means = np.array([(vehicles[:, by_air == mode] > 0).any(axis=1) for mode in (0, 1)])
    minutes = np.where(has_means[:, :, None], onward, NEVER).min(axis=0)
    hospitals, usual_hospitals = hospitals * (minutes < NEVER), usual_hospitals * (minutes < NEVER)

    is_pinned = np.array([bool(each.pinned_vehicle or each.pinned_hospital) for each in patients], bool)
    for number, patient in enumerate(patients):
        # A negotiated bed is given, unless none of the vehicles could bring the patient there.
        negotiated = hospitals[number] * [name == situation.beds.get(patient.id) for name in world.hospitals]
        if negotiated.any():
            hospitals[number], usual_hospitals[number], is_pinned[number] = negotiated, negotiated, True

    ward, beds = _wards(problem, patients, [each for each in situation.begun if isinstance(each, Trip)])
    turns = sorted(range(count), key=lambda number: (not is_pinned[number], LIVING.index(patients[number].triage)))

    def housed(tolls: Floats) -> Ints:
        ranked = np.argsort(np.where(tolls > 0, minutes * tolls, np.inf), axis=1, kind="stable")
        choices = [row[: np.count_nonzero(toll)] for row, toll in zip(ranked, tolls, strict=True)]
        wards = share_out(turns, [ward[number, row].tolist() for number, row in enumerate(choices)], beds.tolist())
        return np.array(
            [(ward[each] == wards[each]).argmax() if each in wards else NOBODY for each in range(count)], np.int64
        )

    tolls, first = usual_hospitals, housed(usual_hospitals)
    # Last resorts are opened first to those who are left without, and only then to all.
    for wider in (np.where((first == NOBODY)[:, None], hospitals, usual_hospitals), hospitals):
        if (first == NOBODY).any() and (wider != tolls).any():
            other = housed(wider)
            if ((other == NOBODY) != (first == NOBODY)).any():
                tolls, first = wider, other
    return AdmittedPatients(vehicles, tolls, ward, is_pinned, first, beds)


def _tolls(problem: TransportProblem, patient: PatientProfile) -> Iterator[list[float]]:
    """For the vehicles and then the hospitals: the tolls of all, and those without the last resorts."""
    world, matching = problem.world, problem.matching(patient.id)
    vehicles = {name: matching.fleets[problem.directory.fleet_of[name]] for name in world.vehicles}
    hospitals = {name: matching.hospitals[name] for name in world.hospitals}
    for fits, pinned in ((vehicles, patient.pinned_vehicle), (hospitals, patient.pinned_hospital)):
        tolls = [1 / fit.score if fit.score and pinned in (None, name) else 0 for name, fit in fits.items()]
        yield tolls
        yield [toll * (bool(pinned) or not fit.is_last_resort) for toll, fit in zip(tolls, fits.values(), strict=True)]


def _wards(problem: TransportProblem, patients: Sequence[PatientProfile], gone: Sequence[Trip]) -> tuple[Ints, Ints]:
    world = problem.world
    beds = Counter(
        {(name, ward): count for name, each in world.hospitals.items() for ward, count in each.capacity.wards.items()}
    )
    for trip in gone:
        for colour in (world.patients[each].triage for each in trip.patients):
            if colour in LIVING:
                beds[trip.hospital, world.hospitals[trip.hospital].capacity.ward(colour)] -= 1
    numbers = {key: number for number, key in enumerate(beds)}
    by_colour = {
        colour: [numbers[name, each.capacity.ward(colour)] for name, each in world.hospitals.items()]
        for colour in LIVING
    }
    ward = np.array([by_colour[each.triage] for each in patients], np.int64).reshape(
        len(patients), len(world.hospitals)
    )
    return ward, np.array(list(beds.values()), np.int64).clip(0)
