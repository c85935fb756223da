"""List scheduling: gives everybody who has no trip yet the next one that serves them best, the most urgent first.

It places the greens after every solution, and makes a first plan from nothing.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heapreplace
from typing import NamedTuple

from larrey.agents.solvers.evacuation.instance import EvacuationInstance, Group, VehicleGroup, within_reach
from larrey.environment.planning_state import PatientState
from larrey.environment.wards import NEVER, beds_left, overbooked
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable
from larrey.ontology.capacities import Space
from larrey.ontology.triage import LIVING, SERIOUS


class _Option(NamedTuple):
    """The least is the best."""

    loss: float
    arrival: float
    #: False for a seat in a trip that is made anyway.
    is_new: bool
    vehicle: str
    hospital: str
    #: The trip's place in the vehicle's list.
    number: int


def completed(instance: EvacuationInstance, decisions: Decisions, hospitals: Mapping[str, str]) -> Decisions:
    """A patient goes to the one of `hospitals` that is named for it, if it can. No trip that is there is delayed."""
    lists = _Lists(instance, decisions)
    for name in decisions.beds:
        lists.find_bed(name)
    waiting = [
        ((not group.is_pinned_to_a_vehicle, LIVING.index(group.colour), group.needs_a_bed, each.ready, each.id), each)
        for group in instance.everybody
        for each in group.patients
        if each.id not in lists.placed
    ]
    for _, patient in sorted(waiting):
        if patient.id not in lists.placed:
            lists.place(patient, hospitals.get(patient.id))
    return Decisions({name: each for name, each in lists.trips.items() if each}, decisions.destinations, lists.beds)


class _Lists:
    def __init__(self, instance: EvacuationInstance, decisions: Decisions) -> None:
        self._instance, problem = instance, instance.problem
        timetable = Timetable(problem, decisions)
        self.trips = {name: list(decisions.trips.get(name, ())) for name in instance.fleet_of}
        self.beds, self.placed = dict(decisions.beds), {*timetable.trip_of, *decisions.beds}
        self._bound_for = timetable.bound_for
        #: Where and when each vehicle that has a trip ends its last.
        self._ends = {name: (each[-1].hospital, each[-1].free) for name, each in timetable.trips.items() if each}
        self._members = defaultdict[VehicleGroup, list[str]](list)
        for name, own in instance.fleet_of.items():
            for fleet in {own, own.unpinned}:
                self._members[fleet].append(name)
        #: By place, when each vehicle can be there after its last trip.
        self._there: dict[str, dict[str, float]] = {}
        #: By place, the trips that may have a seat to spare: vehicle, number, and minutes of loading and arrival.
        self._open = defaultdict[str, list[tuple[str, int, float, float]]](list)
        for name, planned in self.trips.items():
            for number, each in enumerate(planned):
                trip = timetable.trip_of[each.patients[0]]
                self._open[each.place].append((name, number, trip.loading, trip.end))
        self._teams = {
            (name, colour): list(each.teams_free[colour])
            for name, each in problem.hospitals.items()
            for colour in SERIOUS
        }
        for (hospital, _), names in timetable.queues.items():
            for name in names:
                self._take_team(hospital, problem.everybody[name], timetable.trip_of[name].end)

    def place(self, patient: PatientState, wanted: str | None) -> None:
        """With all who are pinned to the same vehicle."""
        instance, group = self._instance, self._instance.group_of[patient.id]
        options = [*self._seats(patient), *self._new_trips(patient)]
        rides = {
            each.hospital: instance.ride(group.place, each.hospital, each.vehicle in instance.problem.aircraft)
            for each in options
        }
        with_room = {
            name for name in (rides if group.needs_a_bed else within_reach(rides)) if self._has_room(name, group)
        }
        if options := [each for each in options if each.hospital in with_room or not group.needs_a_bed]:
            best = min(options, key=lambda each: (each.hospital != wanted, each.hospital not in with_room, each))
            for number, each in enumerate(instance.problem.party_of(patient)):
                self._book(each, best._replace(is_new=False) if number else best)
                self._bound_for[best.hospital][each.triage] += 1
                self.placed.add(each.id)
        else:
            self.find_bed(patient.id, wanted)

    def find_bed(self, patient: str, wanted: str | None = None) -> None:
        """The nearest that is free. One that the patient has is given up for it."""
        group = self._instance.group_of[patient]
        if former := self.beds.pop(patient, None):
            self._bound_for[former][group.colour] -= 1
        beds = [each for each in group.beds if self._has_room(each, group)]
        if beds := beds if group.needs_a_bed else beds or list(group.beds):
            self.beds[patient] = wanted if wanted and wanted in group.beds else beds[0]
            self._bound_for[self.beds[patient]][group.colour] += 1

    def _has_room(self, hospital: str, group: Group) -> bool:
        wards, patients = self._instance.problem.hospitals[hospital].profile.capacity.wards, self._bound_for[hospital]
        if group.colour not in SERIOUS:
            return beds_left(wards, patients)[group.colour] > 0
        return overbooked(wards, {**patients, group.colour: patients[group.colour] + 1}) == overbooked(wards, patients)

    def _seats(self, patient: PatientState) -> Iterator[_Option]:
        instance, group = self._instance, self._instance.group_of[patient.id]
        trips = self._open[group.place]
        trips[:] = [each for each in trips if self._has_a_seat(*each[:2])]
        for vehicle, number, loading, arrival in () if group.is_pinned_to_a_vehicle else trips:
            fleet, (_, hospital, aboard, _) = instance.fleet_of[vehicle].unpinned, self.trips[vehicle][number]
            if patient.ready <= loading and hospital in group.rides.get(fleet, ()):
                riders = [*(instance.problem.patients[each] for each in aboard), patient]
                if instance.problem.holds(vehicle, riders):
                    yield _Option(
                        self._loss(group, vehicle, hospital, arrival), arrival, False, vehicle, hospital, number
                    )

    def _has_a_seat(self, vehicle: str, number: int) -> bool:
        spaces = [self._instance.group_of[each].terms.space for each in self.trips[vehicle][number].patients]
        return self._instance.fleet_of[vehicle].cabin.holds([*spaces, Space.SEAT])

    def _new_trips(self, patient: PatientState) -> Iterator[_Option]:
        instance, group = self._instance, self._instance.group_of[patient.id]
        if group.place not in self._there:
            self._there[group.place] = {name: self._reaches(name, group.place) for name in instance.fleet_of}
        there = self._there[group.place]
        for fleet, hospitals in group.rides.items():
            if fleet.pinned and not group.is_pinned_to_a_vehicle:
                continue
            vehicle = min(self._members[fleet], key=there.__getitem__)
            loading = max(self._ready(patient), there[vehicle])
            for hospital in hospitals if loading < math.inf else ():
                ride = instance.ride(group.place, hospital, fleet.flies)
                arrival = loading + instance.times.load + ride
                loss = self._loss(group, vehicle, hospital, arrival)
                yield _Option(loss, arrival, True, vehicle, hospital, len(self.trips[vehicle]))

    def _book(self, patient: PatientState, option: _Option) -> None:
        trips = self.trips[option.vehicle]
        if option.is_new:
            loading = max(self._ready(patient), self._there[patient.place][option.vehicle])
            self._open[patient.place].append((option.vehicle, option.number, loading, option.arrival))
            self._ends[option.vehicle] = option.hospital, option.arrival + self._instance.times.handover
            for place, there in self._there.items():
                there[option.vehicle] = self._reaches(option.vehicle, place)
            trips.append(PlannedTrip(patient.place, option.hospital, ()))
        trips[option.number] = trips[option.number]._replace(patients=(*trips[option.number].patients, patient.id))
        self._take_team(option.hospital, patient, option.arrival)

    def _ready(self, patient: PatientState) -> float:
        return max(each.ready for each in self._instance.problem.party_of(patient))

    def _reaches(self, vehicle: str, place: str) -> float:
        instance = self._instance
        if vehicle not in self._ends:
            return instance.problem.reaches(vehicle, place)
        hospital, free = self._ends[vehicle]
        return free + instance.times.between(hospital, place, instance.fleet_of[vehicle].flies)

    def _loss(self, group: Group, vehicle: str, hospital: str, arrival: float) -> float:
        """A green is spared a hospital that lacks what it calls for as if that were a delay."""
        instance, fleet = self._instance, self._instance.fleet_of[vehicle]
        if group.colour not in SERIOUS:
            return arrival + group.terms.hospitals[hospital]
        care = max(arrival, min(self._teams[hospital, group.colour], default=NEVER))
        offset = instance.offset(group.terms, fleet, hospital, instance.ride(group.place, hospital, fleet.flies))
        return -instance.chance(group.colour, care + offset)

    def _take_team(self, hospital: str, patient: PatientState, arrival: float) -> None:
        if teams := self._teams.get((hospital, patient.triage)):
            heapreplace(teams, max(arrival, teams[0]) + self._instance.problem.settings.care_minutes[patient.triage])
