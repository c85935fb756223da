"""An evacuation in the solver's terms: groups of like patients, fleets of like vehicles, and where each may go."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from larrey.environment.geometry import Floats
from larrey.environment.planning_state import PatientState
from larrey.environment.wards import beds_left
from larrey.matchmaking.evacuation.problem import REACH_MINUTES, EvacuationProblem
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.capacities import Cabin
from larrey.ontology.triage import SERIOUS, Triage


@dataclass(frozen=True)
class VehicleGroup:
    """A vehicle that patients are pinned to is a fleet of its own for that one trip."""

    vehicle_class: str
    cabin: Cabin
    flies: bool
    pinned: tuple[str, ...] = ()

    @property
    def unpinned(self) -> "VehicleGroup":
        return VehicleGroup(self.vehicle_class, self.cabin, self.flies)


@dataclass(frozen=True, eq=False)
class Group:
    """Waiting patients who differ only in when they are ready."""

    #: In order of readiness.
    patients: Sequence[PatientState]
    place: str
    colour: Triage
    terms: Terms
    #: The hospitals to which each fleet may take them.
    rides: Mapping[VehicleGroup, Sequence[str]]
    #: The hospitals where they may have a bed if no vehicle takes them, the nearest first.
    beds: Sequence[str]
    #: Whether some vehicle can fetch them wherever it has been before.
    is_sure_of_a_ride: bool

    @property
    def is_pinned_to_a_vehicle(self) -> bool:
        return self.patients[0].profile.pinned_vehicle is not None

    @property
    def needs_a_bed(self) -> bool:
        return _needs_a_bed(self.patients[0])


class EvacuationInstance:
    def __init__(self, problem: EvacuationProblem, known_destinations: Mapping[str, str]) -> None:
        """A loaded vehicle may always go where a known plan sends it, so that the bound covers that plan."""
        self.problem, self.times = problem, problem.times
        survival = problem.settings.simulation.survival
        self.curves = {Triage.RED: survival.red, Triage.YELLOW: survival.yellow}
        self.places = sorted({each.place for each in problem.patients.values()})
        #: Where each loaded vehicle may go. One that can reach no hospital takes no part.
        self.destinations = {
            name: hospitals
            for name, each in problem.vehicles.items()
            if each.load and (hospitals := self._destinations(name, known_destinations.get(name)))
        }
        pins = {name: tuple(each.id for each in party) for name, party in problem.parties.items()}
        self.fleet_of = {
            name: VehicleGroup(problem.classes[name], each.cabin, name in problem.aircraft, pins.get(name, ()))
            for name, each in problem.vehicles.items()
            if name in self.destinations or (not each.load and any(self._gets_to(name, at) for at in self.places))
        }
        self.fleets = list(dict.fromkeys(each for own in self.fleet_of.values() for each in (own, own.unpinned)))
        self._detours, self._leads_back = cache(self._detour_table), cache(self._always_leads_back)
        self.everybody = list(self._groups())
        self.group_of = {each.id: group for group in self.everybody for each in group.patients}
        #: Those that the programme places. A green who is pinned to a vehicle holds it up.
        self.groups = [each for each in self.everybody if each.colour in SERIOUS or each.is_pinned_to_a_vehicle]

    def ride(self, place: str, hospital: str, flies: bool) -> float:
        is_barred = flies and hospital not in self.problem.helipads
        return math.inf if is_barred else self.times.between(place, hospital, flies)

    def unloads(self, vehicle: str, hospital: str) -> float:
        """The minute at which a loaded vehicle gets there."""
        problem = self.problem
        return self.times.delivers(problem.vehicles[vehicle], hospital, vehicle in problem.aircraft, problem.now)

    def offset(self, terms: Terms, fleet: VehicleGroup, hospital: str, ride: float) -> float:
        """A patient's clock less the minute at which care begins."""
        lack = terms.hospitals.get(hospital, self.problem.settings.simulation.transfer_minutes)
        return round(lack - terms.vehicles.get(fleet.vehicle_class, 0) * ride, 6)

    def chance(self, colour: Triage, clock: float) -> float:
        """What a patient adds to the survivors."""
        return self.curves[colour].at(max(0, clock)) if colour in SERIOUS else 0

    def soonest_from_start(self, vehicle: str) -> dict[str, float]:
        """The minute before which a vehicle without a load cannot be at each place."""
        direct = [self.problem.reaches(vehicle, place) for place in self.places]
        return self._with_detours(direct, vehicle in self.problem.aircraft)

    def least_from(self, hospital: str, flies: bool) -> dict[str, float]:
        """The least minutes from a hospital to each place."""
        return self._with_detours([self.times.between(hospital, place, flies) for place in self.places], flies)

    def _with_detours(self, direct: Sequence[float], flies: bool) -> dict[str, float]:
        """With stated travel times, a trip that the programme leaves out can be a short cut."""
        minutes, detours = np.array(direct, float), self._detours(flies)
        while (shorter := (minutes[:, None] + detours).min(axis=0, initial=math.inf) < minutes).any():
            minutes[shorter] = (minutes[:, None] + detours).min(axis=0)[shorter]
        return dict(zip(self.places, minutes.tolist(), strict=True))

    def _detour_table(self, flies: bool) -> Floats:
        """From one place to another, by way of a trip with a green or expected patient."""
        times, patients = self.times, self.problem.patients.values()
        starts = {each.place for each in patients if each.triage not in SERIOUS or each.likelihood < 1}
        table = np.full((len(self.places),) * 2, math.inf)
        for hospital in self.problem.hospitals if starts else ():
            out = [self.ride(each, hospital, flies) if each in starts else math.inf for each in self.places]
            back = [times.between(hospital, each, flies) for each in self.places]
            table = np.minimum(table, np.add.outer(out, back) + times.load + times.handover)
        return table

    def _groups(self) -> Iterator[Group]:
        alike = defaultdict(list)
        for each in sorted(self.problem.patients.values(), key=lambda each: (each.ready, each.id)):
            if each.likelihood == 1:
                profile, terms = each.profile, self.problem.terms(each)
                pins = profile.pinned_vehicle, profile.pinned_hospital
                suits = terms.space, *terms.vehicles.items(), None, *terms.hospitals.items()
                alike[each.place, each.triage, profile.landing, pins, suits].append(each)
        for patients in alike.values():
            first = patients[0]
            rides = {
                fleet: hospitals
                for fleet in self.fleets
                if self._may_board(first, fleet)
                and (hospitals := self._hospitals(self.problem.party_of(first), fleet.flies))
            }
            is_sure = any(
                (fleet if first.profile.pinned_vehicle else fleet.unpinned) in rides
                and self._leads_back(first.place, fleet.flies)
                and self._gets_to(name, first.place)
                for name, fleet in self.fleet_of.items()
            )
            terms = self.problem.terms(first)
            yield Group(patients, first.place, first.triage, terms, rides, self._beds(first), is_sure)

    def _beds(self, patient: PatientState) -> list[str]:
        if pinned := patient.profile.pinned_hospital:
            return [pinned]
        minutes = {each: self.ride(patient.place, each, False) for each in self._hospitals([patient], False)}
        return sorted(within_reach(minutes) if patient.triage in SERIOUS else minutes, key=minutes.__getitem__)

    def _may_board(self, patient: PatientState, fleet: VehicleGroup) -> bool:
        terms = self.problem.terms(patient)
        if patient.profile.pinned_vehicle:
            return patient.id in fleet.pinned
        spaces = [terms.space]
        for other in (self.problem.patients[each] for each in fleet.pinned):
            if other.place != patient.place:
                return False
            spaces.append(self.problem.terms(other).space)
        can_land = patient.profile.landing or not fleet.flies
        return can_land and fleet.vehicle_class in terms.vehicles and fleet.cabin.holds(spaces)

    def _hospitals(self, party: Sequence[PatientState], flies: bool) -> list[str]:
        """For all together. One without a team is the last resort, and one that is diverting the last but one."""
        patient, suitable = party[0], sorted(self.problem.hospitals_for(party))
        reached = [each for each in suitable if self.ride(patient.place, each, flies) < math.inf]
        treating = [each for each in reached if self._treats(each, party)] or reached
        accepting = [each for each in treating if not self.problem.hospitals[each].is_diverting]
        return accepting if accepting or _needs_a_bed(patient) else treating

    def _treats(self, hospital: str, patients: Sequence[PatientState]) -> bool:
        teams = self.problem.hospitals[hospital].teams_free
        return all(teams[each.triage] for each in patients if each.triage in SERIOUS)

    def _destinations(self, vehicle: str, known: str | None) -> list[str]:
        problem, state = self.problem, self.problem.vehicles[vehicle]
        assert state.load
        aboard, heading, hospitals = state.load.patients, state.load.hospital, problem.hospitals
        choice = [each for each in sorted(hospitals) if problem.ride(state.profile.position, each, vehicle) < math.inf]
        choice = [name for name in choice if any(each.profile.pinned_hospital == name for each in aboard)] or choice
        choice = [name for name in choice if all(name in problem.terms(each).hospitals for each in aboard)] or choice
        choice = [name for name in choice if self._treats(name, aboard)] or choice
        choice = [name for name in choice if name == heading or not hospitals[name].is_diverting] or choice
        if not any(each.triage in SERIOUS for each in aboard):
            beds = {name: beds_left(hospitals[name].profile.capacity.wards, {})[Triage.GREEN] for name in choice}
            choice = [name for name in choice if beds[name] >= len(aboard)] or choice
        return [*choice, known] if known and known not in choice else choice

    def _gets_to(self, vehicle: str, place: str) -> bool:
        if vehicle not in self.destinations:
            return self.problem.reaches(vehicle, place) < math.inf
        flies = vehicle in self.problem.aircraft
        return all(self.times.between(each, place, flies) < math.inf for each in self.destinations[vehicle])

    def _always_leads_back(self, place: str, flies: bool) -> bool:
        cut_off = (each for each in self.problem.hospitals if self.times.between(each, place, flies) == math.inf)
        return all(self.ride(start, each, flies) == math.inf for each in cut_off for start in self.places)


def within_reach(minutes: Mapping[str, float]) -> dict[str, float]:
    """Of the hospitals and the minutes to each, those to which a patient may be sent for a bed alone."""
    farthest = min(minutes.values(), default=0) + REACH_MINUTES
    return {name: each for name, each in minutes.items() if each <= farthest}


def _needs_a_bed(patient: PatientState) -> bool:
    return patient.triage not in SERIOUS and not (patient.profile.pinned_hospital or patient.profile.pinned_vehicle)
