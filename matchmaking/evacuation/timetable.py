"""What was decided for an evacuation, and all the times that follow from it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from larrey.environment.agenda import Trip
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.wards import care_begins
from larrey.matchmaking.evacuation.orders import PlannedTrip, orders_for
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.ontology.triage import SERIOUS, Triage

__all__ = ["Decisions", "PlannedTrip", "Timetable"]


@dataclass(frozen=True)
class Decisions:
    #: Each vehicle's trips that are not loaded yet, in order. They include the victims who are expected.
    trips: Mapping[str, Sequence[PlannedTrip]] = field(default_factory=dict)
    #: Where each loaded vehicle goes. One that can reach no hospital is left out.
    destinations: Mapping[str, str] = field(default_factory=dict)
    #: The hospital of each patient who has a bed, and whom no vehicle can take.
    beds: Mapping[str, str] = field(default_factory=dict)


class Timetable:
    """Of those who have been found. The time that is kept for expected victims shows only in the orders."""

    def __init__(self, problem: EvacuationProblem, decisions: Decisions, earlier: "Timetable | None" = None) -> None:
        """An `earlier` one must have passed the checker."""
        self.problem, self.decisions = problem, decisions
        #: The vehicles for whose trips nothing has changed since then.
        self.unchanged = (
            set(self._as_in(earlier)) if earlier and problem.has_same_surroundings(earlier.problem) else set()
        )
        #: By vehicle, in order, beginning with the trip that it is on.
        self.trips: dict[str, list[Trip]] = {
            name: earlier.trips[name] if earlier and name in self.unchanged else self._timed(name)
            for name in problem.vehicles
        }
        self.trip_of = {name: trip for trips in self.trips.values() for trip in trips for name in trip.patients}

    def hospital_of(self, patient: str) -> str | None:
        return trip.hospital if (trip := self.trip_of.get(patient)) else self.decisions.beds.get(patient)

    @cached_property
    def queues(self) -> dict[tuple[str, Triage], list[str]]:
        """By hospital and serious colour, in order of arrival; those who arrive together, in order of id."""
        queues = defaultdict(list)
        for name, trip in sorted(self.trip_of.items(), key=lambda pair: (pair[1].end, pair[0])):
            if (colour := self.problem.everybody[name].triage) in SERIOUS:
                queues[trip.hospital, colour].append(name)
        return dict(queues)

    @cached_property
    def care(self) -> dict[str, float]:
        """When care begins for each who is carried. A green patient waits for no team."""
        care, problem = {name: trip.end for name, trip in self.trip_of.items()}, self.problem
        for (hospital, colour), names in self.queues.items():
            teams, arrivals = problem.hospitals[hospital].teams_free[colour], [care[each] for each in names]
            care |= zip(names, care_begins(teams, arrivals, problem.settings.care_minutes[colour]), strict=True)
        return care

    def clock(self, patient: str) -> float:
        """The minutes that count against one who is carried."""
        problem, trip = self.problem, self.trip_of[patient]
        terms = problem.terms(problem.everybody[patient])
        steadied = terms.vehicles.get(problem.classes[trip.vehicle], 0) * (trip.end - trip.start)
        return (
            self.care[patient]
            - steadied
            + terms.hospitals.get(trip.hospital, problem.settings.simulation.transfer_minutes)
        )

    def chance(self, patient: str) -> float:
        """Of one who is carried."""
        curves = self.problem.settings.simulation.survival
        return curves.chance(self.problem.everybody[patient].triage, max(0, self.clock(patient)))

    @cached_property
    def chances(self) -> dict[str, float]:
        """Of the red and yellow patients who are carried."""
        return {name: self.chance(name) for queue in self.queues.values() for name in queue}

    @property
    def survivors(self) -> float:
        return sum(self.chances.values())

    @cached_property
    def bound_for(self) -> dict[str, Counter[Triage]]:
        """For each hospital, how many of each colour are to have a bed there."""
        counts = {name: Counter[Triage]() for name in self.problem.hospitals}
        for name in (*self.trip_of, *self.decisions.beds):
            counts[self.hospital_of(name) or ""][self.problem.everybody[name].triage] += 1
        return counts

    @cached_property
    def orders(self) -> dict[str, VehicleOrder]:
        """For each vehicle without a load."""
        return orders_for(self.problem, self.decisions.trips)

    def _as_in(self, earlier: "Timetable") -> Iterator[str]:
        decided, before = self.decisions, earlier.decisions
        patients, known = self.problem.patients, earlier.problem.patients
        for name, vehicle in self.problem.vehicles.items():
            if (
                (trips := decided.trips.get(name, ())) == before.trips.get(name, ())
                and decided.destinations.get(name) == before.destinations.get(name)
                and vehicle == earlier.problem.vehicles.get(name)
                and all(patients.get(each) is known[each] for trip in trips for each in trip.patients)
            ):
                yield name

    def _timed(self, name: str) -> list[Trip]:
        problem, times = self.problem, self.problem.times
        vehicle, flies, trips = problem.vehicles[name], name in problem.aircraft, []
        at, free = None, 0.0
        if (load := vehicle.load) and (at := self.decisions.destinations.get(name)):
            end = times.delivers(vehicle, at, flies, problem.now)
            free, aboard = end + times.handover, tuple(each.id for each in load.patients)
            trips.append(Trip(name, aboard, load.patients[0].place, at, load.left, end, load.left - times.load, free))
        for place, hospital, names, not_before in self.decisions.trips.get(name, ()):
            there = free + times.between(at, place, flies) if at else problem.reaches(name, place)
            loading = max(there, not_before, *(problem.patients[each].ready for each in names))
            end = loading + times.load + times.between(place, hospital, flies)
            at, free = hospital, end + times.handover
            if found := tuple(each for each in names if problem.patients[each].likelihood == 1):
                minutes = (round(each, 6) for each in (loading + times.load, end, loading, free))
                trips.append(Trip(name, found, place, hospital, *minutes))
        return trips
