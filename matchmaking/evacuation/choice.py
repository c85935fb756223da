"""Why a patient goes to its hospital: how the best of the others compares, and what going there would cost the rest."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from heapq import heapreplace
from typing import NamedTuple

from larrey.environment.agenda import Trip
from larrey.environment.planning_state import PatientState
from larrey.environment.wards import beds_left, care_begins
from larrey.matchmaking.degree import Degree
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.suitability import phrase_of
from larrey.ontology.errors import listing, some
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.triage import SERIOUS, Triage

#: A difference of fewer minutes is not worth a word.
NOTICEABLE = 0.5
_NO_SECOND, _DIVERTING = "No second choice", "This hospital is diverting."


class HospitalChoice(NamedTuple):
    second: str | None
    why: str


class HospitalAlternative(NamedTuple):
    """A hospital as it would be for one patient, if all else stayed as planned."""

    clock: float
    hospital: str
    ride: float
    arrival: float
    wait: float


class _Queue:
    """The planned patients of one colour at one hospital."""

    def __init__(self, teams: tuple[float, ...], arrivals: list[tuple[float, str]], care_minutes: float) -> None:
        self._arrivals, self._care_minutes, free = arrivals, care_minutes, list(teams)
        #: When each team is free, before each arrival and after the last.
        self._teams = [teams]
        for minute, _ in arrivals:
            heapreplace(free, max(minute, free[0]) + care_minutes)
            self._teams.append(tuple(sorted(free)))

    def wait(self, arrival: float, patient: str) -> float:
        return max(0, self._teams[bisect_left(self._arrivals, (arrival, patient))][0] - arrival)

    def delays(self, arrival: float, patient: str) -> list[float]:
        """How much longer those would wait who come after one more patient."""
        place = bisect_left(self._arrivals, (arrival, patient))
        later = [minute for minute, _ in self._arrivals[place:]]
        begins = care_begins(self._teams[place], [arrival, *later], self._care_minutes)[1:]
        delays = (new - max(old, teams[0]) for new, old, teams in zip(begins, later, self._teams[place:], strict=False))
        return [each for each in delays if each >= NOTICEABLE]


class HospitalComparison:
    """Better and worse are in minutes on the patient's clock. A hospital that is diverting never comes second."""

    def __init__(self, timetable: Timetable, titles: Mapping[str, str]) -> None:
        self._timetable, self._problem, self._titles = timetable, timetable.problem, titles
        self._queues: dict[tuple[str, Triage], _Queue] = {}

    def of(self, name: str) -> HospitalChoice:
        """For a patient who is carried."""
        problem, patient, trip = self._problem, self._problem.everybody[name], self._timetable.trip_of[name]
        second = min(self.options(patient, trip), default=None)
        sentences = [f"The pin has lapsed: {problem.lapsed[name]}."] if name in problem.lapsed else []
        if patient.profile.pinned_vehicle and name in problem.patients:
            sentences.append("Vehicle pinned by the commander.")
        if patient.profile.pinned_hospital:
            sentences.append("Hospital pinned by the commander.")
        elif second is None:
            sentences.append(f"{_NO_SECOND}: {self._why_no_other(patient, trip)}.")
        else:
            sentences.append(self._compared(patient, trip, second))
        if problem.hospitals[trip.hospital].is_diverting:
            sentences.append(_DIVERTING)
        return HospitalChoice(second.hospital if second else None, " ".join(sentences))

    def is_outdated(self, name: str, reason: str) -> bool:
        """Whether an earlier reason for the same trip says that hospitals are closed, and that has changed."""
        says_closed = _NO_SECOND in reason or _DIVERTING in reason
        if not says_closed or (trip := self._timetable.trip_of.get(name)) is None:
            return False
        if _DIVERTING in reason and not self._problem.hospitals[trip.hospital].is_diverting:
            return True
        return _NO_SECOND in reason and self.of(name).why not in reason

    def shortfall(self, patient: PatientState, resource: ServiceProfile) -> str:
        """What a vehicle or hospital lacks for the patient, as a phrase about it, or nothing."""
        stated = self._problem.state.world.scenario.suitability.get(patient.id, {})
        if resource.id in stated:
            return f"has a stated suitability of {stated[resource.id]:g}" if stated[resource.id] < 1 else ""
        judge = self._problem.rules.judge
        factors = judge.fit(judge.demand(patient.profile), judge.offer(resource)).factors
        return phrase_of((each for each in factors if each.value < Degree.MORE_SPECIFIC.value), asides=False)

    def lack(self, patient: PatientState, hospital: str) -> str:
        """A hospital's shortfall, with what that adds to the patient's clock."""
        phrase = self.shortfall(patient, self._problem.hospitals[hospital].profile)
        minutes = self._problem.terms(patient).hospitals.get(hospital, 0)
        return (
            f"{phrase}, which delays the right care by an assumed {minutes:.0f} min" if phrase and minutes else phrase
        )

    def options(self, patient: PatientState, trip: Trip) -> Iterator[HospitalAlternative]:
        problem, terms, is_serious = self._problem, self._problem.terms(patient), patient.triage in SERIOUS
        steadied, flies = terms.vehicles.get(problem.classes[trip.vehicle], 0), trip.vehicle in problem.aircraft
        for name, added in terms.hospitals.items():
            hospital = problem.hospitals[name]
            if name == trip.hospital or hospital.is_diverting or (flies and name not in problem.helipads):
                continue
            if patient.id in problem.patients:
                arrival = round(trip.start + problem.times.between(trip.site, name, flies), 6)
            else:
                arrival = problem.times.delivers(problem.vehicles[trip.vehicle], name, flies, problem.now)
            ride = arrival - trip.start
            if arrival < math.inf and not is_serious:
                yield HospitalAlternative(arrival + added, name, ride, arrival, 0)
            elif arrival < math.inf and hospital.teams_free[patient.triage]:
                wait = self._queue(name, patient.triage).wait(arrival, patient.id)
                yield HospitalAlternative(arrival + wait - steadied * ride + added, name, ride, arrival, wait)

    def _why_no_other(self, patient: PatientState, trip: Trip) -> str:
        problem, causes = self._problem, defaultdict(list)
        for name in (each for each in problem.terms(patient).hospitals if each != trip.hospital):
            if problem.hospitals[name].is_diverting:
                cause = "diversion at"
            else:
                cause = (
                    f"no way for {trip.vehicle} to" if self._has_team(patient, name) else f"no {patient.triage} team at"
                )
            causes[cause].append(self._title(name))
        return "; ".join(f"{cause} {some(titles)}" for cause, titles in causes.items()) or "no other hospital suits"

    def _compared(self, patient: PatientState, trip: Trip, second: HospitalAlternative) -> str:
        if patient.triage in SERIOUS:
            own, facts = self._timetable.clock(patient.id), ride_and_wait(second.ride, second.wait)
        else:
            own = trip.end + self._problem.terms(patient).hospitals.get(trip.hospital, 0)
            facts = f"{second.ride:.0f} min ride"
        facts = "; ".join(filter(None, (facts, self.lack(patient, second.hospital))))
        named, worse = f"Second: {self._title(second.hospital)} ({facts})", second.clock - own
        if worse > -NOTICEABLE:
            return f"{named}, {f'{worse:.0f} min worse' if worse > NOTICEABLE else 'as good'}."
        costs = listing(list(self._costs(patient, trip, second)))
        margin = f"{max(1, -worse):.0f} min " if self._has_team(patient, trip.hospital) else ""
        return f"{named}, {margin}better for this patient, {f'but {costs}' if costs else 'and was not taken'}."

    def _costs(self, patient: PatientState, trip: Trip, second: HospitalAlternative) -> Iterator[str]:
        problem, there, colour = self._problem, second.hospital, patient.triage
        if patient.id not in problem.patients:
            yield "the vehicle is on its way"
        elif patient.promised == trip.hospital:
            yield "the order has been given"
        if companions := [each for each in trip.patients if each != patient.id]:
            yield f"the trip is shared with {some(companions)}"
        wards, bound = problem.hospitals[there].profile.capacity.wards, self._timetable.bound_for[there]
        before, after = beds_left(wards, bound), beds_left(wards, bound + Counter([colour]))
        if after[colour] < 0:
            yield "it has no bed left"
        elif any(after[each] < min(0, before[each]) for each in after):
            yield "its beds are all given to others"
        if colour in SERIOUS and (delays := self._queue(there, colour).delays(second.arrival, patient.id)):
            who = f"{len(delays)} others there would wait up to" if delays[1:] else "another there would wait"
            yield f"{who} {max(1, *delays):.0f} min longer"
        trips, flies = self._timetable.decisions.trips.get(trip.vehicle, ()), trip.vehicle in problem.aircraft
        done = next((number + 1 for number, each in enumerate(trips) if patient.id in each.patients), 0)
        if later := trips[done:]:
            ways = [problem.times.between(each, later[0].place, flies) for each in (there, trip.hospital)]
            if (delay := second.arrival + ways[0] - trip.end - ways[1]) == math.inf:
                yield f"{trip.vehicle} could not get back"
            elif delay >= NOTICEABLE:
                yield f"{trip.vehicle} would be back {max(1, delay):.0f} min later for its next trip"
        dislikes = problem.terms(patient).dislikes
        if dislikes.get(there, 0) > dislikes.get(trip.hospital, 0):
            yield "it meets less of what is preferred"

    def _has_team(self, patient: PatientState, hospital: str) -> bool:
        return patient.triage not in SERIOUS or bool(self._problem.hospitals[hospital].teams_free[patient.triage])

    def _queue(self, hospital: str, colour: Triage) -> _Queue:
        if (hospital, colour) not in self._queues:
            problem, timetable = self._problem, self._timetable
            arrivals = [(timetable.trip_of[each].end, each) for each in timetable.queues.get((hospital, colour), ())]
            teams = problem.hospitals[hospital].teams_free[colour]
            self._queues[hospital, colour] = _Queue(teams, arrivals, problem.settings.care_minutes[colour])
        return self._queues[hospital, colour]

    def _title(self, hospital: str) -> str:
        return self._titles.get(hospital, hospital)


def ride_and_wait(ride: float, wait: float) -> str:
    return f"{ride:.0f} min ride, {f'{wait:.0f} min' if wait > NOTICEABLE else 'no'} wait"
