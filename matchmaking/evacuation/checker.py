"""Checks an evacuation against the rules that hold under every protocol.

It works out every time afresh, but for the vehicles of which nothing has changed since they were last checked.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from larrey.environment.agenda import Trip
from larrey.environment.planning_state import PatientState, VehicleOrder
from larrey.environment.wards import NEVER, beds_left
from larrey.matchmaking.evacuation.orders import NAMING_MINUTES
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.matchmaking.evacuation.terms import Terms
from larrey.matchmaking.evacuation.timetable import PlannedTrip, Timetable
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: In minutes.
TOLERANCE = 1e-4
_RANK = {colour: rank for rank, colour in enumerate(LIVING)}


def violations(timetable: Timetable) -> list[str]:
    """One sentence for each broken rule. A plan that makes no sense is not searched for subtler faults."""
    checker = _Checker(timetable)
    return (
        list(checker.names())
        or [*checker.trips(), *checker.loads(), *checker.hospitals()]
        or [*checker.times(), *checker.orders()]
        or [*checker.care(), *checker.beds(), *checker.left_behind(), *checker.urgency()]
    )


class _Checker:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self._problem, self._decisions = timetable, timetable.problem, timetable.decisions
        self._patients, self._between = self._problem.patients, self._problem.times.between
        self._still_searched = {each.place for each in self._patients.values() if each.likelihood < 1}
        self._planned = [(name, trip) for name, trips in self._decisions.trips.items() for trip in trips]
        self._to_check = [each for each in self._planned if each[0] not in timetable.unchanged]
        self._bookings = [(name, trip.hospital, by) for by, trip in self._planned for name in trip.patients]

    def names(self) -> Iterator[str]:
        problem, decisions = self._problem, self._decisions
        for name, count in Counter([*(each[0] for each in self._bookings), *decisions.beds]).items():
            if name not in self._patients:
                yield f"{name} is not a waiting patient"
            elif count > 1:
                yield f"{name} is booked {count} times"
        for name in sorted({*decisions.trips, *decisions.destinations} - problem.vehicles.keys()):
            yield f"{name} is not a vehicle in service"
        named = {*(trip.hospital for _, trip in self._planned), *decisions.destinations.values()}
        for name in sorted({*named, *decisions.beds.values()} - problem.hospitals.keys()):
            yield f"{name} is not a hospital"

    def trips(self) -> Iterator[str]:
        problem = self._problem
        for vehicle, (place, hospital, names, _) in self._to_check:
            if not names:
                yield f"{vehicle} has a trip with no patient"
            elif not problem.holds(vehicle, [self._patients[each] for each in names]):
                yield f"{vehicle} has no room for {', '.join(names)}"
            if vehicle in problem.aircraft and hospital not in problem.helipads:
                yield f"{vehicle} cannot land at {hospital}"
            for name in names:
                if self._patients[name].place != place:
                    yield f"{name} is not at {place}"
                if not self._suits(vehicle, name):
                    yield f"{vehicle} may not carry {name}"
        for name, patient in self._patients.items():
            if (vehicle := patient.profile.pinned_vehicle or "") and self._can_set_off(vehicle, patient.place):
                trips = self._decisions.trips.get(vehicle)
                if not (trips and name in trips[0].patients):
                    yield f"{name} is not in the next trip of {vehicle}, as its pin says"

    def loads(self) -> Iterator[str]:
        problem = self._problem
        for name, vehicle in problem.vehicles.items():
            hospital, position = self._decisions.destinations.get(name), vehicle.profile.position
            if vehicle.load is None:
                if hospital:
                    yield f"{name} has a destination and no load"
            elif hospital:
                if problem.onward(name, hospital) == math.inf:
                    yield f"{name} has no way to {hospital}"
                for patient in vehicle.load.patients:
                    if patient.profile.pinned_hospital not in {None, hospital}:
                        yield f"{patient.id} does not go to {patient.profile.pinned_hospital}, as its pin says"
            elif any(problem.ride(position, each, name) < math.inf for each in problem.hospitals):
                yield f"{name} is loaded and has no destination"
            elif self._decisions.trips.get(name):
                yield f"{name} has further trips though it cannot unload"

    def hospitals(self) -> Iterator[str]:
        hospitals, beds = self._problem.hospitals, self._decisions.beds
        bookings = ((name, trip.hospital, by) for by, trip in self._to_check for name in trip.patients)
        for name, hospital, vehicle in (*bookings, *((*pair, None) for pair in beds.items())):
            patient, suitable = self._patients[name], self._terms(name).hospitals
            if hospital not in suitable:
                yield f"{hospital} does not suit {name}"
            elif pinned := patient.profile.pinned_hospital:
                if hospital != pinned:
                    yield f"{name} does not go to {pinned}, as its pin says"
            elif hospitals[hospital].is_diverting:
                party = self._problem.party_of(patient) if vehicle else [patient]
                others = (
                    other
                    for other in self._problem.hospitals_for(party)
                    if not hospitals[other].is_diverting
                    and all(hospitals[other].teams_free.get(each.triage, True) for each in party)
                )
                if _needs_a_bed(patient) or self._first_reached(patient.place, others, vehicle):
                    yield f"{name} goes to {hospital}, which is diverting"
        for name in beds:
            if self._patients[name].likelihood < 1:
                yield f"{name} has a bed before being found"

    def times(self) -> Iterator[str]:
        changed = [name for name in self._problem.vehicles if name not in self._timetable.unchanged]
        for name in changed:
            timed, due = self._timetable.trips.get(name, ()), list(self._trips_due(name))
            if [(each.patients, each.hospital) for each in timed] != [each[:2] for each in due]:
                yield f"the timetable of {name} does not show the trips that were decided"
                continue
            for trip, (_, _, loading, end) in zip(timed, due, strict=True):
                if fault := self._mistimed(trip, loading, end):
                    yield f"{name}, with {', '.join(trip.patients)}, {fault}"
        for vehicle in changed:
            at, flies = self._decisions.destinations.get(vehicle), vehicle in self._problem.aircraft
            for place, hospital, _, not_before in self._decisions.trips.get(vehicle, ()):
                approach = self._approach(vehicle, at, place)
                if not math.isfinite(approach + not_before + self._between(place, hospital, flies)):
                    yield f"{vehicle} never gets by {place} to {hospital}"
                at = hospital

    def orders(self) -> Iterator[str]:
        orders = self._timetable.orders
        for name, vehicle in self._problem.vehicles.items():
            trips = self._decisions.trips.get(name)
            if vehicle.load:
                is_right = name not in orders
            else:
                idle = VehicleOrder(name), VehicleOrder(name, vehicle.driving_to(self._problem.now))
                is_right = orders.get(name) in (self._orders_for(name, trips[0]) if trips else idle)
            if not is_right:
                yield f"the order for {name} does not match its first trip"

    def care(self) -> Iterator[str]:
        problem, care, queues = self._problem, self._timetable.care, defaultdict(list)
        for trips in self._timetable.trips.values():
            for trip in trips:
                for name in trip.patients:
                    if (colour := problem.everybody[name].triage) in SERIOUS:
                        queues[trip.hospital, colour].append((trip.end, care[name], name))
        for (hospital, colour), queue in queues.items():
            teams, minutes = problem.hospitals[hospital].teams_free[colour], problem.settings.care_minutes[colour]
            # The n-th to arrive is seen when a team has become free for the n-th time.
            freed = sorted([*teams, *(begins + minutes for _, begins, _ in queue)])
            for (arrival, begins, name), free in zip(sorted(queue), freed, strict=False):
                due = max(arrival, free) if teams else NEVER
                if abs(begins - due) > TOLERANCE:
                    yield f"care of {name} at {hospital} begins at {begins:g}, though its turn comes at {due:g}"

    def beds(self) -> Iterator[str]:
        held = (*(each[:2] for each in self._bookings), *self._decisions.beds.items())
        hospitals = {hospital for name, hospital in held if _needs_a_bed(self._patients[name])}
        for hospital, left in self._green_beds_left().items():
            if left < 0 and hospital in hospitals:
                yield f"{hospital} has no bed for {-left} of its green patients"

    def left_behind(self) -> Iterator[str]:
        problem, beds, carried = self._problem, self._decisions.beds, self._timetable.trip_of
        waiting = [each for name, each in self._patients.items() if name not in carried and each.likelihood == 1]
        if not waiting:
            return
        left = self._green_beds_left()
        with_room = {name for name, each in problem.hospitals.items() if left[name] > 0 and not each.is_diverting}
        ways: dict[object, tuple[str | None, str | None]] = {}
        for patient in waiting:
            profile, terms, bed = patient.profile, self._terms(patient.id), beds.get(patient.id)
            likeness = id(terms), patient.place, profile.triage, profile.landing, profile.pinned_hospital, bed
            if likeness not in ways:
                hospitals = self._hospitals_for(patient)
                if _needs_a_bed(patient):
                    hospitals = [each for each in hospitals if each in with_room or each == bed]
                by_road = profile.pinned_hospital or self._first_reached(patient.place, hospitals, None)
                ways[likeness] = self._vehicle_to_spare(patient, hospitals), by_road
            vehicle, hospital = ways[likeness]
            if vehicle and not profile.pinned_vehicle:
                yield f"{patient.id} is left behind though {vehicle} could fetch it"
            elif hospital and not bed:
                yield f"{patient.id} has no bed though {hospital} would take it"

    def urgency(self) -> Iterator[str]:
        problem, leaving, departures = self._problem, defaultdict(list), defaultdict(list)
        for vehicle, trips in self._timetable.trips.items():
            kind = problem.classes[vehicle], problem.vehicles[vehicle].cabin
            for trip in trips[bool(problem.vehicles[vehicle].load) :]:
                patients = [self._patients[each] for each in trip.patients]
                free = [each for each in patients if not each.profile.pinned_vehicle]
                for each in free:
                    leaving[trip.site].append((each.ready, trip.start, _RANK[each.triage], each.id))
                rank = min(_RANK[each.triage] for each in patients)
                if len(free) == len(patients) and rank > (problem.settings.priority == "survival"):
                    departures[trip.site, kind, rank].append(trip)
        for (place, _, rank), trips in departures.items():
            yield from self._passed_over(trips, sorted(each for each in leaving[place] if each[2] < rank))

    def _passed_over(self, trips: Sequence[Trip], urgent: Iterable[tuple[float, float, int, str]]) -> Iterator[str]:
        """The trips are of like vehicles from one place, and the more urgent patients are in order of readiness."""
        vehicle, soonest = trips[0].vehicle, min(each.start for each in trips) + LONGEST_PASSED_OVER
        rivals = [each for each in urgent if each[1] > soonest and self._could_take(vehicle, self._patients[each[3]])]
        ready = [each[0] for each in rivals]
        last_to_leave = list(accumulate(((leaves, name) for _, leaves, _, name in rivals), max))
        for trip in trips:
            if count := bisect_right(ready, trip.start - TOLERANCE):
                leaves, name = last_to_leave[count - 1]
                if (wait := leaves - trip.start) > LONGEST_PASSED_OVER + TOLERANCE:
                    yield f"{name} waits {wait:g} minutes after {trip.vehicle} has left with someone less urgent"

    def _trips_due(self, name: str) -> Iterator[tuple[tuple[str, ...], str, float, float]]:
        """Who is carried where, with the minutes of loading and of arrival."""
        problem, times = self._problem, self._problem.times
        vehicle, flies, at = problem.vehicles[name], name in problem.aircraft, self._decisions.destinations.get(name)
        end = -times.handover
        if vehicle.load and at:
            end = times.delivers(vehicle, at, flies, problem.now)
            yield tuple(each.id for each in vehicle.load.patients), at, vehicle.load.left - times.load, end
        for trip in self._decisions.trips.get(name, ()):
            patients = [self._patients[each] for each in trip.patients]
            there = end + times.handover + self._approach(name, at, trip.place)
            loading = max(there, trip.not_before, max(each.ready for each in patients))
            at, end = trip.hospital, loading + times.load + self._between(trip.place, trip.hospital, flies)
            if found := tuple(each.id for each in patients if each.likelihood == 1):
                yield found, at, loading, end

    def _mistimed(self, trip: Trip, loading: float, end: float) -> str | None:
        times = self._problem.times
        if trip.loading < loading - TOLERANCE:
            return f"loads at {trip.loading:g}, before it is there with everybody ready at {loading:g}"
        if abs(trip.start - loading - times.load) > TOLERANCE:
            return f"leaves at {trip.start:g} and not at {loading + times.load:g}"
        if abs(trip.end - end) > TOLERANCE:
            return f"arrives at {trip.end:g} and not at {end:g}"
        if abs(trip.free - end - times.handover) > TOLERANCE:
            return f"is free at {trip.free:g} and not at {end + times.handover:g}"
        return None

    def _orders_for(self, vehicle: str, trip: PlannedTrip) -> list[VehicleOrder]:
        """It may stand by only if there is something to wait for, and is never told to load one who is not found."""
        patients, problem = [self._patients[each] for each in trip.patients], self._problem
        fetch = VehicleOrder(vehicle, trip.place, trip.patients, trip.hospital)
        stand_by = VehicleOrder(vehicle, trip.place)
        if any(each.likelihood < 1 for each in patients):
            return [stand_by]
        is_held = trip.not_before > problem.reaches(vehicle, trip.place)
        is_far = problem.reaches(vehicle, trip.place) > problem.now + NAMING_MINUTES
        is_open = is_far and trip.place in self._still_searched
        return (
            [fetch, stand_by] if is_held or is_open or any(each.ready > problem.now for each in patients) else [fetch]
        )

    def _green_beds_left(self) -> dict[str, int]:
        problem, counts = self._problem, defaultdict[str, Counter[Triage]](Counter)
        for trips in self._timetable.trips.values():
            for trip in trips:
                for name in trip.patients:
                    counts[trip.hospital][problem.everybody[name].triage] += 1
        for name, hospital in self._decisions.beds.items():
            counts[hospital][self._patients[name].triage] += 1
        return {
            name: beds_left(each.profile.capacity.wards, counts[name])[Triage.GREEN]
            for name, each in problem.hospitals.items()
        }

    def _vehicle_to_spare(self, patient: PatientState, hospitals: Sequence[str]) -> str | None:
        """One that could fetch the patient after all its other trips."""
        for name, vehicle in self._problem.vehicles.items() if hospitals else ():
            trips = self._decisions.trips.get(name)
            at = trips[-1].hospital if trips else self._decisions.destinations.get(name)
            is_stuck = vehicle.load and not at
            if is_stuck or not self._could_take(name, patient, hospitals):
                continue
            if self._approach(name, at, patient.place) < math.inf:
                return name
        return None

    def _could_take(self, vehicle: str, patient: PatientState, hospitals: Sequence[str] = ()) -> bool:
        return (
            self._suits(vehicle, patient.id)
            and self._problem.vehicles[vehicle].cabin.holds([self._terms(patient.id).space])
            and self._first_reached(patient.place, hospitals or self._hospitals_for(patient), vehicle) is not None
        )

    def _can_set_off(self, vehicle: str, place: str) -> bool:
        """A loaded vehicle can be cut off from a place by where it unloads."""
        if self._problem.vehicles[vehicle].load is None:
            return True
        at = self._decisions.destinations.get(vehicle)
        return at is not None and self._approach(vehicle, at, place) < math.inf

    def _approach(self, vehicle: str, at: str | None, place: str) -> float:
        """The minutes from a hospital, or else the minute of arrival from where the vehicle stands."""
        problem = self._problem
        return self._between(at, place, vehicle in problem.aircraft) if at else problem.reaches(vehicle, place)

    def _terms(self, patient: str) -> Terms:
        return self._problem.terms(self._patients[patient])

    def _suits(self, vehicle: str, patient: str) -> bool:
        can_land = vehicle not in self._problem.aircraft or self._patients[patient].profile.landing
        return can_land and self._problem.classes[vehicle] in self._terms(patient).vehicles

    def _hospitals_for(self, patient: PatientState) -> list[str]:
        pinned = patient.profile.pinned_hospital
        return [pinned] if pinned else list(self._terms(patient.id).hospitals)

    def _first_reached(self, place: str, hospitals: Iterable[str], vehicle: str | None) -> str | None:
        """By road if no vehicle is named."""
        flies = vehicle in self._problem.aircraft
        usable = (each for each in hospitals if not flies or each in self._problem.helipads)
        return next((each for each in usable if self._between(place, each, flies) < math.inf), None)


def _needs_a_bed(patient: PatientState) -> bool:
    """Whether the patient may go only where a bed is free. Any pin may overbook."""
    profile = patient.profile
    is_pinned = profile.pinned_hospital or profile.pinned_vehicle
    return profile.triage is Triage.GREEN and patient.likelihood == 1 and not is_pinned
