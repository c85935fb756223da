"""Says of a finished plan when each patient arrives, and why they go where they go."""

from collections import Counter
from collections.abc import Iterator, Mapping

from larrey.matchmaking.checker import free_beds
from larrey.matchmaking.degree import Degree
from larrey.matchmaking.plan import Assignment, HospitalLoad
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.shortlist import NO_FLEET, Kind
from larrey.matchmaking.suitability import Fit, phrase_of
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, Triage

#: A hospital is named as the better one only if it is better by more than this share.
_NOTICEABLE = 0.02


class Explanation:
    """`set_off` gives the minute at which each patient's vehicle was ordered or, once loaded, left the scene."""

    def __init__(self, problem: TransportProblem, holdings: Holdings, set_off: Mapping[str, float]) -> None:
        self._set_off = set_off
        self._problem, self._holdings, self._world = problem, holdings, problem.world
        self._free = free_beds(problem, holdings)
        self._titles = {hospital.id: hospital.title for hospital in self._world.scenario.hospitals}

    def assignments(self) -> list[Assignment]:
        return [self.assignment(patient) for patient in self._world.patients.values()]

    def left_without(self, kind: Kind) -> dict[Triage, int]:
        patients = self._problem.patients
        counts = Counter(patients[patient].triage for patient, held in self._holdings.items() if held.of(kind) is None)
        return {colour: counts[colour] for colour in LIVING}

    def loads(self) -> list[HospitalLoad]:
        patients = self._problem.patients
        counts = Counter((held.hospital, patients[patient].triage) for patient, held in self._holdings.items())
        return [
            HospitalLoad(
                hospital=hospital.id,
                patients={colour: counts[hospital.id, colour] for colour in LIVING},
                beds=hospital.capacity.wards,
                comfortable=hospital.capacity.comfortable,
                beds_assumed=hospital.id in self._world.assumed_beds,
            )
            for hospital in self._world.hospitals.values()
        ]

    def assignment(self, patient: PatientProfile) -> Assignment:
        if patient.triage not in LIVING:
            return Assignment(patient=patient.id, triage=patient.triage, reason=no_transport(patient.triage))
        vehicle, hospital = self._holdings[patient.id]
        matching, valuation = self._problem.matching(patient.id), self._problem.valuation(patient.id)
        fleet = valuation.fleets.get(valuation.fleet_of.get(vehicle or "", NO_FLEET))
        leg = None if hospital is None else valuation.hospitals[hospital].leg(fleet)
        loading = 0 if patient.loaded else self._problem.matchmaking.load_minutes
        eta = round(self._set_off[patient.id] + fleet.minutes + loading + leg.minutes, 2) if fleet and leg else None

        sentences = [*self._why_this_bed(patient, hospital)]
        if hospital is not None:
            sentences[:0] = self._why_no_vehicle(patient, hospital) if fleet is None else ()
        if fleet is not None:
            sentences += self._why_this_vehicle(patient, matching.fleets[fleet.id])
        if matching.needs_air and not (fleet and fleet.flies):
            sentences.append(f"Needs air transport: no road vehicle can meet the {matching.time_limit:g} min limit.")
        elif eta is not None and eta - patient.found > matching.time_limit:
            sentences.append(f"Arrives after the {matching.time_limit:g} min limit.")
        return Assignment(
            patient=patient.id,
            triage=patient.triage,
            vehicle=vehicle,
            hospital=hospital,
            eta=eta,
            reason=" ".join(sentences),
            estimated=leg is not None and leg.estimated,
            needs_air=matching.needs_air,
        )

    def _why_this_bed(self, patient: PatientProfile, hospital: str | None) -> Iterator[str]:
        matching, valuation = self._problem.matching(patient.id), self._problem.valuation(patient.id)
        if hospital is None:
            if valuation.hospitals:
                yield "No bed: every bed that suits is taken."
            elif matching.cut_off:
                yield "No bed: cut off, with no open road to any hospital."
            else:
                obstacles = sorted({fit.phrase for fit in matching.hospitals.values()})
                yield f"No bed: every hospital {' or '.join(obstacles)}."
            return
        if patient.pinned_hospital:
            yield "On the way to this hospital." if patient.loaded else "Hospital pinned by the commander."
            return
        vehicle = self._holdings[patient.id].vehicle
        fleet = NO_FLEET if vehicle is None else valuation.fleet_of[vehicle]
        costs = {other: cost for other in valuation.hospitals if (cost := valuation.cost(fleet, other)) is not None}
        best = min(costs, key=costs.__getitem__)
        if costs[best] >= costs[hospital] * (1 - _NOTICEABLE):
            verdict = "Best for time and care"
        elif self._free[best, self._world.hospitals[best].capacity.ward(patient.triage)] > 0:
            verdict = f"Spares a queue at {self._titles[best]}"
        else:
            verdict = f"No {patient.triage} bed left at {self._titles[best]}"
        yield f"{verdict}. This hospital {_notable(matching.hospitals[hospital])}."

    def _why_no_vehicle(self, patient: PatientProfile, hospital: str) -> Iterator[str]:
        valuation = self._problem.valuation(patient.id)
        if not self._world.vehicles:
            yield "Waits: there are no vehicles."
        elif self._problem.matching(patient.id).finds_no_stretcher:
            yield "Waits: no vehicle has a stretcher."
        elif any(valuation.cost(fleet, hospital) is not None for fleet in valuation.fleets):
            yield "Waits: every vehicle that suits carries someone at least as urgent."
        else:
            yield "Waits: no vehicle suits, can get through and is free of pins."

    def _why_this_vehicle(self, patient: PatientProfile, fit: Fit) -> Iterator[str]:
        if patient.loaded:
            yield "Already loaded."
        elif patient.pinned_vehicle:
            yield "Vehicle pinned by the commander."
        elif shortcomings := [factor for factor in fit.factors if factor.value < Degree.MORE_SPECIFIC.value]:
            yield f"The vehicle {phrase_of(shortcomings)}."


def no_transport(triage: Triage) -> str:
    until = {Triage.BLACK: "", Triage.UNTRIAGED: " until then"}.get(triage, " until triaged again")
    return f"{triage.as_state.capitalize()}: no transport{until}."


def _notable(fit: Fit) -> str:
    """Leaves out the care that every patient calls for, unless there is nothing else to say."""
    particular = (factor for factor in fit.factors if (factor.verb, factor.what) != ("offers", "emergency care"))
    return phrase_of(particular, asides=False) or fit.phrase
