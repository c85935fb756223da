"""Times trips fast enough for a search, and holds them back as little as the rule of urgency takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from larrey.agents.solvers.evacuation.instance import EvacuationInstance, VehicleGroup
from larrey.environment.wards import care_begins
from larrey.matchmaking.evacuation.checker import TOLERANCE
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: One hold can call for another. After so many rounds they are taken to chase each other for ever.
_MOST_ROUNDS = 30


class _Rider(NamedTuple):
    id: str
    colour: Triage
    #: Its clock less the minute at which care begins.
    offset: float


class _Facts(NamedTuple):
    """What is true of a trip whenever it is made."""

    fleet: int
    ride: float
    ready: float
    riders: Sequence[_Rider]
    #: It has to let those of a lower rank go first.
    rank: int
    #: For each aboard whom others may have to let go first: its rank, when it is ready, and the fleets that suit it.
    claims: Sequence[tuple[int, float, frozenset[int]]]


class TimedTrip(NamedTuple):
    loading: float
    end: float
    trip: PlannedTrip
    facts: _Facts


class Timing:
    """Holds are minutes before which loading may not begin, by the trip's first patient. `not_before` is ignored."""

    def __init__(self, instance: EvacuationInstance) -> None:
        self._instance, self._problem, self._times = instance, instance.problem, instance.times
        self._numbers: dict[VehicleGroup, int] = {fleet: number for number, fleet in enumerate(instance.fleets)}
        self._facts, self._reaches = lru_cache(1 << 16)(self._facts_of), lru_cache(None)(self._problem.reaches)
        self._unloading = lru_cache(None)(self._unloading_of)

    def held(self, decisions: Decisions, precedences: Sequence[tuple[str, str]] = ()) -> Timetable | None:
        """Of each pair in `precedences`, the first patient is to arrive before the second."""
        holds: dict[str, float] = {}
        for _ in range(_MOST_ROUNDS):
            runs = self.runs(decisions, holds)
            if not (more := dict(sorted(chain(self.for_urgency(runs), _for_order(runs, precedences))))):
                trips = {
                    name: [each._replace(not_before=holds.get(each.patients[0], 0)) for each in planned]
                    for name, planned in decisions.trips.items()
                }
                return Timetable(self._problem, replace(decisions, trips=trips))
            holds |= more
        return None

    def runs(self, decisions: Decisions, holds: Mapping[str, float]) -> list[TimedTrip]:
        times, runs = self._times, []
        for vehicle, trips in decisions.trips.items():
            at, flies = decisions.destinations.get(vehicle), vehicle in self._problem.aircraft
            end = self._unloading(vehicle, at)[0] if at else 0
            for trip in trips:
                place, facts = trip.place, self._facts(vehicle, trip)
                there = end + times.handover + times.between(at, place, flies) if at else self._reaches(vehicle, place)
                loading = max(there, facts.ready, holds.get(trip.patients[0], 0))
                at, end = trip.hospital, loading + times.load + facts.ride
                runs.append(TimedTrip(loading, end, trip, facts))
        return runs

    def for_urgency(self, runs: Sequence[TimedTrip]) -> Iterator[tuple[str, float]]:
        """The holds for the trips that leave too early."""
        claims = defaultdict(list)
        for loading, _, trip, facts in runs:
            for claim in facts.claims:
                claims[trip.place].append((loading, claim))
        for each in claims.values():
            each.sort(key=lambda pair: -pair[0])
        for loading, _, trip, facts in runs:
            for leaves, (rank, ready, fleets) in claims[trip.place] if facts.rank else ():
                if leaves <= loading + LONGEST_PASSED_OVER + TOLERANCE / 2:
                    break
                if rank < facts.rank and ready <= loading + self._times.load - TOLERANCE and facts.fleet in fleets:
                    yield trip.patients[0], leaves - LONGEST_PASSED_OVER
                    break

    def queues(
        self, runs: Iterable[TimedTrip], destinations: Mapping[str, str]
    ) -> dict[tuple[str, Triage], list[tuple[float, _Rider]]]:
        """By hospital and serious colour, who arrives when."""
        queues = defaultdict(list)
        for _, end, trip, facts in runs:
            for rider in facts.riders:
                queues[trip.hospital, rider.colour].append((end, rider))
        for vehicle, hospital in destinations.items():
            end, riders = self._unloading(vehicle, hospital)
            for rider in riders:
                queues[hospital, rider.colour].append((end, rider))
        return queues

    def survivors(self, queues: Mapping[tuple[str, Triage], list[tuple[float, _Rider]]]) -> float:
        problem, total = self._problem, 0.0
        for (hospital, colour), queue in queues.items():
            queue.sort()
            curve, teams = self._instance.curves[colour], problem.hospitals[hospital].teams_free[colour]
            begins = care_begins(teams, [end for end, _ in queue], problem.settings.care_minutes[colour])
            for care, (_, rider) in zip(begins, queue, strict=True):
                total += curve.at(max(0, care + rider.offset))
        return total

    def _facts_of(self, vehicle: str, trip: PlannedTrip) -> _Facts:
        instance, problem = self._instance, self._problem
        fleet, aboard = instance.fleet_of[vehicle].unpinned, [problem.patients[each] for each in trip.patients]
        ride, riders, claims = instance.ride(trip.place, trip.hospital, fleet.flies), [], []
        for each in (each for each in aboard if each.triage in SERIOUS):
            group = instance.group_of[each.id]
            riders.append(_Rider(each.id, each.triage, instance.offset(group.terms, fleet, trip.hospital, ride)))
            if not group.is_pinned_to_a_vehicle:
                claims.append((LIVING.index(each.triage), each.ready, frozenset(self._numbers[f] for f in group.rides)))
        rank = min(LIVING.index(each.triage) for each in aboard)
        if rank <= (problem.settings.priority == "survival") or any(each.profile.pinned_vehicle for each in aboard):
            rank = 0
        return _Facts(self._numbers[fleet], ride, max(each.ready for each in aboard), riders, rank, claims)

    def _unloading_of(self, vehicle: str, hospital: str) -> tuple[float, list[_Rider]]:
        instance, load = self._instance, self._problem.vehicles[vehicle].load
        assert load
        end, fleet = instance.unloads(vehicle, hospital), instance.fleet_of[vehicle]
        return end, [
            _Rider(each.id, each.triage, instance.offset(self._problem.terms(each), fleet, hospital, end - load.left))
            for each in load.patients
            if each.triage in SERIOUS
        ]


def _for_order(runs: Sequence[TimedTrip], precedences: Sequence[tuple[str, str]]) -> Iterator[tuple[str, float]]:
    run_of = {name: run for run in runs for name in run.trip.patients}
    for first, second in precedences:
        ahead, behind = run_of.get(first), run_of.get(second)
        if ahead and behind and ahead is not behind and (round(behind.end, 6), second) < (round(ahead.end, 6), first):
            yield behind.trip.patients[0], behind.loading + ahead.end - behind.end + TOLERANCE
