"""Builds a plan ride by ride: which the rules allow next, and the decisions that booked ones come to."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from larrey.environment.planning_state import PatientState
from larrey.environment.wards import beds_left, care_begins
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER, EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip
from larrey.ontology.triage import LIVING, SERIOUS

#: In minutes.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Ride:
    """One patient's place on a trip."""

    patient: str
    vehicle: str
    #: Which of the vehicle's trips it is. Rides with the same number share one.
    trip: int
    hospital: str
    leaves: float
    arrives: float
    #: Of survival, behind those who are known to arrive earlier.
    chance: float
    has_bed: bool
    #: Whether the crew has this order already.
    is_ordered: bool


class RideRules:
    """Loaded vehicles and pins to a vehicle are settled beforehand."""

    def __init__(self, problem: EvacuationProblem) -> None:
        self._problem, self._times = problem, problem.times
        self._settled = list(self._loads())
        #: The hospital of each who will take a bed there in any case, so that no green patient counts on it.
        self._claims = {
            name: hospital for name, each in problem.patients.items() if (hospital := each.profile.pinned_hospital)
        }
        for vehicle, party in problem.parties.items():
            self._settled += self._pinned(vehicle, party)
        carried = {each.patient for each in self._settled}
        for name, patient in problem.patients.items():
            is_sure = patient.triage in SERIOUS or patient.profile.pinned_vehicle
            is_left = is_sure and patient.likelihood == 1 and name not in carried and self._has_no_ride(patient)
            if is_left and (hospitals := self._open_to([patient], None, ())):
                self._claims[name] = hospitals[0]

    def rides(self, patient: str, vehicle: str, booked: Iterable[Ride]) -> list[Ride]:
        problem, known = self._problem, [*self._settled, *booked]
        state, trips = problem.patients[patient], _trips(vehicle, known)
        if not (problem.may_carry(vehicle, state) and problem.holds(vehicle, [state])):
            return []
        hospitals = self._open_to([state], vehicle, known)
        ways = [
            (number, first.hospital, first.leaves)
            for number, (first, *_) in trips.items()
            if first.hospital in hospitals and self._may_join(state, trips[number])
        ]
        leaves = self._after_the_more_urgent(state, vehicle, self._soonest([state], vehicle, trips), known)
        if leaves < math.inf:
            ways += [(max(trips, default=0) + 1, hospital, leaves) for hospital in hospitals]
        return [self._ride(state, vehicle, *way, known) for way in ways]

    def decisions(self, booked: Iterable[Ride]) -> Decisions:
        """Whoever has no ride gets a bed at the nearest hospital that will take them."""
        problem, known = self._problem, [*self._settled, *booked]
        trips, destinations = defaultdict[str, list[PlannedTrip]](list), {}
        for vehicle in dict.fromkeys(each.vehicle for each in known):
            earlier: dict[int, list[Ride]] = {}
            for number, rides in _trips(vehicle, known).items():
                if not number:
                    destinations[vehicle] = rides[0].hospital
                else:
                    patients = [problem.patients[each.patient] for each in rides]
                    waits = rides[0].leaves > self._soonest(patients, vehicle, earlier) + _ROUNDING
                    names, not_before = tuple(each.id for each in patients), rides[0].leaves - self._times.load
                    trips[vehicle].append(PlannedTrip(patients[0].place, rides[0].hospital, names, not_before * waits))
                earlier[number] = rides
        beds, carried = {}, {each.patient for each in known}
        for name, patient in problem.patients.items():
            if name in carried or patient.likelihood < 1:
                continue
            if hospital := self._claims.get(name) or next(iter(self._open_to([patient], None, known)), None):
                beds[name] = hospital
                known.append(Ride(name, "", 0, hospital, math.inf, math.inf, 0, True, False))
        return Decisions(dict(trips), destinations, beds)

    def _loads(self) -> Iterator[Ride]:
        """As trip 0. A crew keeps its hospital unless a pin says otherwise, or that diverts or no longer suits."""
        problem = self._problem
        for name, vehicle in problem.vehicles.items():
            if (load := vehicle.load) is None:
                continue
            suiting = problem.hospitals_for(load.patients)
            pinned = {each.profile.pinned_hospital for each in load.patients}
            ranked = [
                (each not in pinned, each not in suiting, state.is_diverting, each != load.hospital, minutes, each)
                for each, state in problem.hospitals.items()
                if (minutes := problem.ride(vehicle.profile.position, each, name)) < math.inf
            ]
            if ranked:
                hospital = min(ranked)[-1]
                arrives = self._times.delivers(vehicle, hospital, name in problem.aircraft, problem.now)
                yield from (
                    Ride(each.id, name, 0, hospital, load.left, arrives, 0, True, True) for each in load.patients
                )

    def _pinned(self, vehicle: str, party: Sequence[PatientState]) -> list[Ride]:
        known = self._settled
        hospitals, leaves = self._open_to(party, vehicle, known), self._soonest(party, vehicle, _trips(vehicle, known))
        if not hospitals or leaves == math.inf:
            return []
        options = ([self._ride(each, vehicle, 1, name, leaves, known) for each in party] for name in hospitals)
        return max(options, key=lambda rides: (rides[0].is_ordered, sum(each.chance for each in rides)))

    def _has_no_ride(self, patient: PatientState) -> bool:
        vehicles = () if patient.profile.pinned_vehicle else self._problem.vehicles
        return not any(self.rides(patient.id, each, ()) for each in vehicles)

    def _open_to(self, party: Sequence[PatientState], vehicle: str | None, known: Sequence[Ride]) -> list[str]:
        """The nearest first; by road if no vehicle is named. A green who is not pinned needs a bed."""
        problem, first = self._problem, party[0]
        flies, pins = vehicle in problem.aircraft, [each.profile.pinned_hospital for each in party]
        usable = (each for each in problem.hospitals_for(party) if not flies or each in problem.helipads)
        minutes = {each: self._times.between(first.place, each, flies) for each in usable}
        reached = sorted((each for each in minutes if minutes[each] < math.inf), key=minutes.__getitem__)
        if any(pins):
            return reached
        in_use = [each for each in reached if not problem.hospitals[each].is_diverting]
        if first.triage in SERIOUS or first.profile.pinned_vehicle:
            staffed = (
                all(problem.hospitals[name].teams_free.get(each.triage, True) for each in party) for name in in_use
            )
            return in_use if any(staffed) else reached
        return [each for each in in_use if self._has_bed(each, first, known)]

    def _has_bed(self, hospital: str, patient: PatientState, known: Sequence[Ride]) -> bool:
        hospitals = self._claims | {each.patient: each.hospital for each in known} | {patient.id: ""}
        there = (self._problem.everybody[name] for name, each in hospitals.items() if each == hospital)
        taken = Counter(each.triage for each in there if each.likelihood == 1)
        return beds_left(self._problem.hospitals[hospital].profile.capacity.wards, taken)[patient.triage] > 0

    def _may_join(self, patient: PatientState, rides: Sequence[Ride]) -> bool:
        problem, first = self._problem, rides[0]
        party = [patient, *(problem.everybody[each.patient] for each in rides)]
        return (
            first.trip > 0
            and patient.ready <= first.leaves - self._times.load + _ROUNDING
            and len({(each.place, each.likelihood == 1) for each in party}) == 1
            and problem.holds(first.vehicle, party)
        )

    def _soonest(self, party: Sequence[PatientState], vehicle: str, trips: dict[int, list[Ride]]) -> float:
        """When the vehicle can leave with them, after its trips."""
        problem, times, place = self._problem, self._times, party[0].place
        if trips:
            last = trips[max(trips)][0]
            there = last.arrives + times.handover + times.between(last.hospital, place, vehicle in problem.aircraft)
        else:
            there = math.inf if problem.vehicles[vehicle].load else problem.reaches(vehicle, place)
        return max(there, *(each.ready for each in party)) + times.load

    def _after_the_more_urgent(
        self, patient: PatientState, vehicle: str, leaves: float, known: Sequence[Ride]
    ) -> float:
        """The rule of urgency may hold the vehicle back."""
        problem, rank = self._problem, LIVING.index(patient.triage)
        if rank <= (problem.settings.priority == "survival"):
            return leaves
        waiting = ((problem.patients[each.patient], each.leaves) for each in known if each.trip)
        urgent = [pair for pair in waiting if pair[0].place == patient.place and LIVING.index(pair[0].triage) < rank]
        for other, minute in sorted(urgent, key=lambda pair: pair[0].ready):
            if other.likelihood == 1 and other.ready < leaves and problem.may_carry(vehicle, other):
                leaves = max(leaves, minute - LONGEST_PASSED_OVER)
        return leaves

    def _ride(
        self, patient: PatientState, vehicle: str, trip: int, hospital: str, leaves: float, known: Sequence[Ride]
    ) -> Ride:
        problem, colour, terms = self._problem, patient.triage, self._problem.terms(patient)
        minutes = self._times.between(patient.place, hospital, vehicle in problem.aircraft)
        arrives, chance = leaves + minutes, 1.0
        if colour in SERIOUS:
            there = (each for each in known if each.hospital == hospital and each.arrives <= arrives)
            queue = [
                *sorted(each.arrives for each in there if problem.everybody[each.patient].triage is colour),
                arrives,
            ]
            care = care_begins(
                problem.hospitals[hospital].teams_free[colour], queue, problem.settings.care_minutes[colour]
            )
            clock = care[-1] - terms.vehicles[problem.classes[vehicle]] * minutes + terms.hospitals[hospital]
            chance = problem.settings.simulation.survival.chance(colour, max(0, clock))
        order = problem.vehicles[vehicle].order
        is_ordered = trip == 1 and order is not None and patient.id in order.patients and order.hospital == hospital
        has_bed = self._has_bed(hospital, patient, known)
        return Ride(patient.id, vehicle, trip, hospital, leaves, arrives, chance, has_bed, is_ordered)


def _trips(vehicle: str, rides: Iterable[Ride]) -> dict[int, list[Ride]]:
    trips = defaultdict(list)
    for ride in sorted((each for each in rides if each.vehicle == vehicle), key=lambda each: each.trip):
        trips[ride.trip].append(ride)
    return dict(trips)
