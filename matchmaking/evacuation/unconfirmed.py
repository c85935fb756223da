"""When a red or yellow patient may go to a place that is not known to take emergencies."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from larrey.environment.planning_state import PatientState
from larrey.environment.wards import beds_left
from larrey.ontology.triage import SERIOUS, Triage

if TYPE_CHECKING:
    from larrey.matchmaking.evacuation.problem import EvacuationProblem

#: A known hospital is no alternative if it is more than this much farther than the nearest unconfirmed one.
LONGEST_DETOUR = 120


def known_alternatives(problem: "EvacuationProblem", patient: PatientState) -> list[str]:
    """The hospitals that are known to take emergencies, and are open to the patient but for beds. Nearest first."""
    suiting = problem.terms(avoiding(patient, False)).hospitals
    by_air = bool(problem.aircraft) and len(problem.aircraft) == len(problem.classes)
    vehicle = min(problem.aircraft) if by_air else None
    rides = {name: problem.ride(patient.profile.position, name, vehicle) for name in suiting}
    farthest = LONGEST_DETOUR + min((rides[name] for name in problem.unconfirmed & rides.keys()), default=math.inf)
    return [
        name
        for name in sorted(rides.keys() - problem.unconfirmed, key=lambda name: (rides[name], name))
        if rides[name] < farthest
        and problem.hospitals[name].teams_free[patient.triage]
        and not problem.hospitals[name].is_diverting
    ]


def with_a_known_bed(problem: "EvacuationProblem") -> Iterator[str]:
    """The red and yellow patients who need no last resort, since a known hospital has a bed for them.

    The beds go first to those who are bound for them, and then by colour. A pin or a trip under way is left alone.
    """
    loads = (each.load for each in problem.vehicles.values() if each.load)
    bound = {patient.id: load.hospital for load in loads for patient in load.patients}
    for patient in problem.everybody.values():
        if pin := patient.profile.pinned_hospital:
            bound |= {each.id: pin for each in problem.party_of(patient)}

    def turn(patient: PatientState) -> tuple[bool, bool, int, bool, float]:
        is_promised_one = patient.promised in problem.unconfirmed
        colour = SERIOUS.index(patient.triage)
        return not bound.get(patient.id), patient.likelihood < 1, colour, is_promised_one, patient.ready

    booked, alternatives = defaultdict[str, Counter[Triage]](Counter), dict[object, list[str]]()
    for patient in sorted((each for each in problem.everybody.values() if each.triage in SERIOUS), key=turn):
        if (hospital := bound.get(patient.id)) in problem.unconfirmed:
            continue
        if (alike := (patient.profile.position, problem.rules.likeness(patient.profile))) not in alternatives:
            alternatives[alike] = known_alternatives(problem, patient)
        with_bed = (
            name
            for name in alternatives[alike]
            if beds_left(problem.hospitals[name].profile.capacity.wards, booked[name])[patient.triage] > 0
        )
        if hospital := hospital if hospital in alternatives[alike] else next(with_bed, None):
            booked[hospital][patient.triage] += 1
            yield patient.id


def avoiding(patient: PatientState, avoids: bool) -> PatientState:
    if patient.profile.avoids_unconfirmed == avoids:
        return patient
    return replace(patient, profile=replace(patient.profile, avoids_unconfirmed=avoids))
