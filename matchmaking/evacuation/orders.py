"""What each empty vehicle is told: its next trip, or only where to go while that trip is still open to change."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from larrey.environment.planning_state import PatientState, VehicleOrder
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.ontology.triage import LIVING, SERIOUS

#: A crew learns whom it takes at the latest so many minutes before it gets to the site.
NAMING_MINUTES = 1.5


class PlannedTrip(NamedTuple):
    place: str
    hospital: str
    patients: tuple[str, ...]
    #: Loading begins when the vehicle is there and everybody is ready, but no earlier than this.
    not_before: float = 0


def orders_for(problem: EvacuationProblem, trips: Mapping[str, Sequence[PlannedTrip]]) -> dict[str, VehicleOrder]:
    empty = [name for name, each in problem.vehicles.items() if each.load is None]
    orders = _Orders(problem, {name: trips[name][0] for name in empty if trips.get(name)})
    return {name: orders.order(name) for name in empty}


class _Orders:
    def __init__(self, problem: EvacuationProblem, next_trips: Mapping[str, PlannedTrip]) -> None:
        self._problem, self._trips = problem, next_trips
        self._there = {name: problem.reaches(name, trip.place) for name, trip in next_trips.items()}
        #: By place: the red and yellow victims who are expected, and when the first ambulance gets there.
        self._expected, self._first = defaultdict[str, list[PatientState]](list), dict[str, float]()
        for patient in problem.patients.values():
            if patient.likelihood < 1 and patient.triage in SERIOUS:
                self._expected[patient.place].append(patient)
        for name, trip in next_trips.items():
            if problem.vehicles[name].cabin.stretchers:
                self._first[trip.place] = min(self._there[name], self._first.get(trip.place, self._there[name]))
        self._fetched_at = {each: self._there[name] for name, trip in next_trips.items() for each in trip.patients}
        #: A crew that has set off is not called back from where anybody is expected, or waits for a later trip.
        self._still_needy = {
            each.place for name, each in problem.patients.items() if each.likelihood < 1 or name not in self._fetched_at
        }

    def order(self, vehicle: str) -> VehicleOrder:
        problem = self._problem
        if (trip := self._trips.get(vehicle)) is None:
            site = problem.vehicles[vehicle].driving_to(problem.now)
            return VehicleOrder(vehicle, site if site in self._still_needy else None)
        patients = [problem.patients[each] for each in trip.patients]
        is_pinned = any(each.profile.pinned_vehicle for each in patients)
        is_ready = all(each.likelihood == 1 and each.ready <= problem.now for each in patients)
        if is_pinned or (is_ready and trip.not_before <= self._there[vehicle] and not self._is_open(vehicle, trip)):
            return VehicleOrder(vehicle, trip.place, trip.patients, trip.hospital)
        return VehicleOrder(vehicle, trip.place)

    def _is_open(self, vehicle: str, trip: PlannedTrip) -> bool:
        """Whether those who will be found before the crew gets there are likely to change whom it takes.

        They are if other ambulances get there well before it, or if someone more urgent is expected and has none.
        """
        problem, there = self._problem, self._there[vehicle]
        state, expected = problem.vehicles[vehicle], self._expected.get(trip.place)
        is_named = state.order is not None and not set(state.order.patients).isdisjoint(trip.patients)
        is_near = there <= problem.now + NAMING_MINUTES
        if is_named or is_near or problem.state.is_vetted or not (expected and state.cabin.stretchers):
            return False
        rank = min(LIVING.index(problem.patients[each].triage) for each in trip.patients)
        fetched = (self._fetched_at.get(each.id) for each in expected if LIVING.index(each.triage) < rank)
        lacks_one = any(minute is None or minute > there + NAMING_MINUTES for minute in fetched)
        return lacks_one or there > self._first[trip.place] + NAMING_MINUTES
