"""The beds and teams that the lists of all sites have taken so far."""

import math
from collections import Counter
from collections.abc import Collection
from heapq import heapreplace
from typing import NamedTuple

from larrey.environment.planning_state import PatientState
from larrey.environment.wards import NEVER, beds_left
from larrey.matchmaking.evacuation.problem import REACH_MINUTES, EvacuationProblem
from larrey.matchmaking.evacuation.unconfirmed import known_alternatives
from larrey.ontology.triage import SERIOUS, Triage


class FallbackOption(NamedTuple):
    """The least is the best."""

    no_bed: bool
    #: The patient's clock there, in a vehicle with the care that is called for.
    clock: float
    minutes: float
    hospital: str


class Bookings:
    def __init__(self, problem: EvacuationProblem) -> None:
        self._problem = problem
        self._beds = {name: Counter[Triage]() for name in problem.hospitals}
        self._has_bed: dict[str, dict[Triage, bool]] = {name: {} for name in problem.hospitals}
        #: Heaps of the minutes at which the teams are free.
        self._teams = {
            (name, colour): list(each.teams_free[colour])
            for name, each in problem.hospitals.items()
            for colour in SERIOUS
        }

    def best(self, patient: PatientState, among: Collection[str] | None = None) -> FallbackOption | None:
        """By road, for one who leaves when ready. Only a red or yellow patient goes where there is no bed."""
        problem, terms, is_serious = self._problem, self._problem.terms(patient), patient.triage in SERIOUS
        rides = {name: problem.times.between(patient.place, name, False) for name in problem.hospitals_for([patient])}
        names = [name for name, minutes in rides.items() if minutes < math.inf]
        names = [name for name in names if not problem.hospitals[name].is_diverting] or (names if is_serious else [])
        last_resorts = terms.last_resorts - problem.unconfirmed
        if is_serious and problem.unconfirmed:
            known = (name for name in known_alternatives(problem, patient) if self.has_bed(name, patient.triage))
            names = [name for name in known if name in names] or names
        farthest = min((rides[name] for name in names), default=0) + REACH_MINUTES if is_serious else math.inf
        near = [name for name in names if rides[name] <= farthest]
        meant = [name for name in near if name not in last_resorts] or near
        options = (self._option(patient, name, rides[name]) for name in meant if among is None or name in among)
        return min((each for each in options if is_serious or not each.no_bed), default=None)

    def has_bed(self, hospital: str, colour: Triage) -> bool:
        """One that leaves nobody who is booked already without."""
        if colour not in (known := self._has_bed[hospital]):
            wards, booked = self._problem.hospitals[hospital].profile.capacity.wards, self._beds[hospital]
            before, after = beds_left(wards, booked), beds_left(wards, booked + Counter([colour]))
            known[colour] = all(left >= min(0, before[each]) for each, left in after.items())
        return known[colour]

    def book(self, hospital: str, colour: Triage, arrival: float) -> None:
        self._beds[hospital][colour] += 1
        self._has_bed[hospital].clear()
        if teams := self._teams.get((hospital, colour)):
            heapreplace(teams, max(arrival, teams[0]) + self._problem.settings.care_minutes[colour])

    def arrival(self, patient: PatientState, minutes: float) -> float:
        return max(self._problem.now, patient.ready) + self._problem.times.load + minutes

    def _option(self, patient: PatientState, hospital: str, minutes: float) -> FallbackOption:
        problem, clock = self._problem, self.arrival(patient, minutes)
        if patient.triage in SERIOUS:
            care = max(clock, next(iter(self._teams[hospital, patient.triage]), NEVER))
            clock = care - (1 - problem.settings.simulation.steadied) * minutes
        clock += problem.terms(patient).hospitals[hospital]
        return FallbackOption(not self.has_bed(hospital, patient.triage), clock, minutes, hospital)
