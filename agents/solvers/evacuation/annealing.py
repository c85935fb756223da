"""Simulated annealing on the trips of the red and yellow patients. It finds good plans sooner than the programme."""

import math
import random
import time
from dataclasses import replace

from larrey.agents.solvers.evacuation.beds import overbooked_in
from larrey.agents.solvers.evacuation.holding import held
from larrey.agents.solvers.evacuation.instance import Instance
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable

#: In survivors.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.02, 0.0005
_MOVES_PER_PAIR = 20


def annealed(
    instance: Instance, decisions: Decisions, overbooked: int, rng: random.Random, deadline: float
) -> Decisions:
    """The greens are left out. No move overbooks more, unless it stays within `overbooked`."""
    decisions = _placed_only(instance, decisions)
    best = plan = held(instance, decisions) or Timetable(instance.problem, decisions)
    began, count, moves = time.monotonic(), _MOVES_PER_PAIR * len(plan.trip_of) ** 2, _Moves(instance, rng)
    excess = max(overbooked, overbooked_in(plan))
    for number in range(count):
        if (now := time.monotonic()) >= deadline:
            break
        if not (changed := moves.neighbour(plan.decisions)):
            continue
        progress = max(number / count, (now - began) / (deadline - began))
        temperature = _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** progress
        least = plan.survivors - temperature * rng.expovariate(1)
        unheld = Timetable(instance.problem, changed)
        if any(trips[-1].end == math.inf for trips in unheld.trips.values() if trips):
            continue
        over = max(overbooked, overbooked_in(unheld))
        if (over, -unheld.survivors) < (excess, -least) and (sound := held(instance, changed)):
            if over < excess or sound.survivors > best.survivors:
                best = sound
            if over < excess or sound.survivors > least:
                plan, excess = sound, over
    return best.decisions


def _placed_only(instance: Instance, decisions: Decisions) -> Decisions:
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
    def __init__(self, instance: Instance, rng: random.Random) -> None:
        self._instance, self._rng, self._vehicles = instance, rng, list(instance.fleet_of)

    def neighbour(self, decisions: Decisions) -> Decisions | None:
        """None if the move that was drawn puts somebody where they may not be. No trip in it is held back."""
        rng, loaded = self._rng, self._instance.destinations
        lists = {
            name: [each._replace(not_before=0) if each.not_before else each for each in decisions.trips.get(name, ())]
            for name in self._vehicles
        }
        busy = [name for name, trips in lists.items() for _ in trips]
        if rng.randrange(len(loaded) + 3 * len(busy)) < len(loaded):
            vehicle = rng.choice(list(loaded))
            return Decisions(lists, {**decisions.destinations, vehicle: rng.choice(loaded[vehicle])}, decisions.beds)
        one, other = rng.choice(busy), rng.choice(self._vehicles)
        move = rng.choice([self._redirect, self._swap, self._swap, self._relocate, self._relocate, self._swap_tails])
        move(lists[one], rng.randrange(len(lists[one])), lists[other])
        is_allowed = all(self._allows(name, *each) for name in (one, other) for each in enumerate(lists[name]))
        return replace(decisions, trips=lists) if is_allowed else None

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

    def _allows(self, vehicle: str, number: int, trip: PlannedTrip) -> bool:
        fleet, groups = self._instance.fleet_of[vehicle], [self._instance.group_of[each] for each in trip.patients]
        if number or fleet.pinned not in trip.patients:
            fleet = fleet.unpinned
        is_suited = all(trip.hospital in each.rides.get(fleet, ()) for each in groups)
        return is_suited and fleet.cabin.holds([each.terms.space for each in groups])
