"""Simulated annealing on the trips of the red and yellow patients. It finds good plans sooner than the programme."""

import math
import random
import time
from collections import Counter
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from larrey.agents.solvers.evacuation.instance import EvacuationInstance
from larrey.agents.solvers.evacuation.timing import Timing
from larrey.environment.wards import overbooked
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip
from larrey.ontology.triage import Triage

#: In survivors.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.04, 0.0005
_MOVES_PER_PAIR = 40
#: A move is given up if its holds are not settled after so many rounds.
_MOST_ROUNDS = 4


class _Cost(NamedTuple):
    """The least is the best."""

    overbooked: float
    less_survivors: float


_WORST = _Cost(math.inf, 0)


class Annealer:
    def __init__(self, instance: EvacuationInstance, timing: Timing, overbooked: int) -> None:
        """To overbook less than `overbooked` is no gain."""
        self._instance, self._timing, self._overbooked, self._rng = instance, timing, overbooked, random.Random(0)
        self._moves, self._over = _Moves(instance, self._rng), cache(self._overbooked_at)

    def improved(self, decisions: Decisions, deadline: float) -> Decisions:
        """The result has no holds yet, and leaves out the greens."""
        best = decisions = _placed_only(self._instance, decisions)
        least = cost = self._cost(decisions, _WORST)
        size = len(decisions.destinations) + sum(len(each.patients) for own in decisions.trips.values() for each in own)
        began, count = time.monotonic(), _MOVES_PER_PAIR * size**2
        for number in range(count):
            if (now := time.monotonic()) >= deadline:
                break
            if changed := self._moves.neighbour(decisions):
                progress = max(number / count, (now - began) / (deadline - began))
                temperature = _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** progress
                limit = _Cost(cost.overbooked, cost.less_survivors + temperature * self._rng.expovariate(1))
                if (new := self._cost(changed, limit)) < limit:
                    decisions, cost = changed, new
                    if cost < least:
                        best, least = decisions, cost
        return best

    def _cost(self, decisions: Decisions, limit: _Cost) -> _Cost:
        """Gives up as soon as the limit is reached, since a further hold seldom helps."""
        timing, holds, over = self._timing, dict[str, float](), None
        for _ in range(_MOST_ROUNDS):
            runs = timing.runs(decisions, holds)
            queues = timing.queues(runs, decisions.destinations)
            if over is None:
                if any(each.end == math.inf for each in runs):
                    break
                over = self._overbooking(decisions, {spot: len(queue) for spot, queue in queues.items()})
            if (cost := _Cost(over, -timing.survivors(queues))) >= limit:
                break
            if not (more := dict(timing.for_urgency(runs))):
                return cost
            holds |= more
        return _WORST

    def _overbooking(self, decisions: Decisions, carried: dict[tuple[str, Triage], int]) -> int:
        problem, counts = self._instance.problem, Counter(carried)
        counts.update((hospital, problem.patients[name].triage) for name, hospital in decisions.beds.items())
        used = {hospital for hospital, _ in counts}
        total = sum(self._over(each, counts[each, Triage.RED], counts[each, Triage.YELLOW]) for each in used)
        return max(self._overbooked, total)

    def _overbooked_at(self, hospital: str, reds: int, yellows: int) -> int:
        wards = self._instance.problem.hospitals[hospital].profile.capacity.wards
        return overbooked(wards, {Triage.RED: reds, Triage.YELLOW: yellows})


def _placed_only(instance: EvacuationInstance, decisions: Decisions) -> Decisions:
    """Without those whom the programme does not place."""
    placed = {each.id for group in instance.groups for each in group.patients}
    trips = {
        vehicle: [
            PlannedTrip(place, hospital, kept)
            for place, hospital, names, _ in planned
            if (kept := tuple(each for each in names if each in placed))
        ]
        for vehicle, planned in decisions.trips.items()
        if vehicle in instance.fleet_of
    }
    return Decisions(trips, decisions.destinations, {name: at for name, at in decisions.beds.items() if name in placed})


class _Moves:
    def __init__(self, instance: EvacuationInstance, rng: random.Random) -> None:
        self._instance, self._rng, self._vehicles = instance, rng, list(instance.fleet_of)
        self._allows = lru_cache(1 << 16)(self._is_allowed)

    def neighbour(self, decisions: Decisions) -> Decisions | None:
        """None if the move that was drawn puts somebody where they may not be."""
        rng, loaded = self._rng, self._instance.destinations
        busy = [name for name, trips in decisions.trips.items() for _ in trips]
        if rng.randrange(len(loaded) + 3 * len(busy)) < len(loaded):
            vehicle = rng.choice(list(loaded))
            return replace(decisions, destinations={**decisions.destinations, vehicle: rng.choice(loaded[vehicle])})
        one, other = rng.choice(busy), rng.choice(self._vehicles)
        lists = {name: list(decisions.trips.get(name, ())) for name in (one, other)}
        move = rng.choice([self._redirect, self._swap, self._swap, self._relocate, self._relocate, self._swap_tails])
        move(lists[one], rng.randrange(len(lists[one])), lists[other])
        is_allowed = all(self._allows(name, *each) for name, trips in lists.items() for each in enumerate(trips))
        return Decisions({**decisions.trips, **lists}, decisions.destinations, decisions.beds) if is_allowed else None

    def _redirect(self, trips: list[PlannedTrip], at: int, _: list[PlannedTrip]) -> None:
        hospitals = self._instance.group_of[trips[at].patients[0]].rides.values()
        trips[at] = trips[at]._replace(hospital=self._rng.choice(self._rng.choice(list(hospitals))))

    def _swap(self, trips: list[PlannedTrip], at: int, others: list[PlannedTrip]) -> None:
        """Two trips exchange their patients, their hospitals or both."""
        if others:
            pair = trips[at], others[to := self._rng.randrange(len(others))]
            first, second = self._rng.choice([(1, 0), (0, 1), (1, 1)])
            trips[at] = pair[first]._replace(hospital=pair[second].hospital)
            others[to] = pair[1 - first]._replace(hospital=pair[1 - second].hospital)

    def _relocate(self, trips: list[PlannedTrip], at: int, others: list[PlannedTrip]) -> None:
        """One patient joins another trip, or gets one of its own."""
        rng, trip = self._rng, trips[at]
        name = rng.choice(trip.patients)
        rest = tuple(each for each in trip.patients if each != name)
        trips[at : at + 1] = [trip._replace(patients=rest)] if rest else []
        to = rng.randint(0, len(others))
        if to < len(others) and others[to].place == trip.place and rng.random() < 1 / 3:
            others[to] = others[to]._replace(patients=(*others[to].patients, name))
        else:
            others.insert(to, trip._replace(patients=(name,)))
            if rng.random() < 1 / 2:
                self._redirect(others, to, trips)

    def _swap_tails(self, trips: list[PlannedTrip], at: int, others: list[PlannedTrip]) -> None:
        if others is not trips:
            to = self._rng.randint(0, len(others))
            trips[at:], others[to:] = others[to:], trips[at:]

    def _is_allowed(self, vehicle: str, number: int, trip: PlannedTrip) -> bool:
        fleet, groups = self._instance.fleet_of[vehicle], [self._instance.group_of[each] for each in trip.patients]
        if number or not set(fleet.pinned).issubset(trip.patients):
            fleet = fleet.unpinned
        is_suited = all(trip.hospital in each.rides.get(fleet, ()) for each in groups)
        return is_suited and fleet.cabin.holds([each.terms.space for each in groups])
