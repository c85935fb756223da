"""A quick estimate of what a place in a vehicle's list is worth, so that only the likeliest deals are worked out.

It takes each of the vehicle's later patients to keep its place in its queue.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import AdvertisedTrip, Arrival, BookedTrip, Rider
from larrey.agents.protocols.peer.neighbourhood import PASSED_OVER, Neighbourhood, TimedTrips, Ward
from larrey.agents.protocols.peer.precedence import concerns, minutes_passed_over
from larrey.agents.protocols.peer.queues import LongQueue, Queue
from larrey.agents.protocols.peer.trip_timer import Stop
from larrey.ontology.triage import Triage


class Slot(NamedTuple):
    """The place of `route.rides[first:end]`: a gap if that is empty."""

    route: TimedTrips
    first: int
    end: int

    def filled(self, ride: BookedTrip) -> tuple[BookedTrip, ...]:
        return (*self.route.rides[: self.first], ride, *self.route.rides[self.end :])


class EstimatedOption(NamedTuple):
    worth: float
    hospital: str
    #: For the most urgent rider, when care begins.
    begins: float
    clock: float


class _Stake(NamedTuple):
    """What a stop stands to lose if it is shifted. The first four are minutes, counted from its present time."""

    idle: float
    soonest: float
    #: Beyond these it passes someone over, or is passed over.
    earliest: float
    latest: float
    #: For each rider: its queue, its arrival, when its team is free, and its chance.
    riders: list[tuple[Queue | LongQueue, Arrival, float, float]]


class Estimator:
    def __init__(self, neighbourhood: Neighbourhood) -> None:
        self._near, self._margins = neighbourhood, neighbourhood.briefing.margins
        self._queues: dict[tuple[Ward, tuple[str, ...]], Queue | LongQueue] = {}
        self._stakes: dict[tuple[str, int], list[_Stake]] = {}

    def options(
        self, riders: tuple[Rider, ...], slot: Slot, hospitals: Iterable[str], moving: tuple[Rider, ...]
    ) -> list[EstimatedOption]:
        """For each hospital that is allowed. Those who are `moving` count as having left their present places."""
        near, (route, first, end) = self._near, slot
        driver, lead = route.driver, riders[0]
        last, options, passing = route.stops[first - 1] if first else None, [], None
        for hospital in hospitals:
            stop = driver.stop(last, BookedTrip(hospital, riders))
            cost = sum([near.stop_cost(driver, stop, each) for each in riders])
            if not cost < math.inf:
                continue
            if passing is None:
                passing = self._passing(driver.departure(stop, near.terms), moving) if near.is_ranked(lead) else 0
            cost += passing + self._delay(route, end, stop)
            if not first:
                cost += near.order_cost(driver, stop.ride) - near.order_cost(driver, next(iter(route.rides), None))
            begins = clock = stop.arrival
            for rider in reversed(riders):
                if rider.triage is not Triage.GREEN:
                    queue = self._queue((hospital, rider.triage), moving)
                    arrival = driver.arrival(stop, rider, near.terms[rider.kind])
                    begins, loss = queue.joining(stop.arrival)
                    cost, clock = cost + loss - queue.chance(arrival, begins), begins + arrival.offset
            options.append(EstimatedOption(-cost - self._beds(hospital, riders, moving), hospital, begins, clock))
        return options

    def _queue(self, ward: Ward, moving: tuple[Rider, ...]) -> Queue | LongQueue:
        arrivals = self._near.arrivals
        gone = tuple([each.id for each in moving if each.id in arrivals and arrivals[each.id][0] == ward])
        if not gone:
            return self._near.queue(ward)
        if (ward, gone) not in self._queues:
            self._queues[ward, gone] = self._near.queue(ward).changed(gone)
        return self._queues[ward, gone]

    def _beds(self, hospital: str, riders: tuple[Rider, ...], moving: tuple[Rider, ...]) -> float:
        colour, arrivals = riders[0].triage, self._near.arrivals
        if riders[0].likelihood < 1 or not (cost := self._near.overbooking(hospital, ((colour, len(riders)),))):
            return 0
        freed = sum(
            each.likelihood == 1 and each.id in arrivals and arrivals[each.id][0][0] == hospital for each in moving
        )
        if not freed:
            return cost
        change = (self._near.overbooking(hospital, ((colour, more - freed),)) for more in (len(riders), 0))
        return next(change) - next(change)

    def _passing(self, departure: AdvertisedTrip, moving: tuple[Rider, ...]) -> float:
        near, names = self._near, [each.id for each in moving]
        is_red = departure.triage is Triage.RED
        others = [each for each in (near.yellows if is_red else near.reds) if each.patients[0] not in names]
        pair = ([departure], others) if is_red else (others, [departure])
        return PASSED_OVER * minutes_passed_over(*pair, self._margins.passed_over)

    def _delay(self, route: TimedTrips, index: int, last: Stop) -> float:
        """What the rides from `index` on lose if they follow `last`, and what is lost by those still to be booked."""
        price, stops, loss = self._near.turn.minute_price, route.stops, 0.0
        if index == len(stops):
            return price * (last.free - self._near.end(route.driver, stops))
        shift = route.driver.reaches(last, stops[index].ride.riders[0].place) - stops[index].there
        if shift == math.inf:
            return shift
        for idle, soonest, earliest, latest, riders in self._stakes_of(route)[index:]:
            shift = shift - idle if shift - idle > soonest else soonest
            if -1e-9 < shift < 1e-9:
                return loss
            if shift > latest or latest < 0:
                loss += PASSED_OVER * (max(0, shift - latest) - max(0, -latest))
            if shift < earliest or earliest > 0:
                loss += PASSED_OVER * (max(0, earliest - shift) - max(0, earliest))
            for queue, arrival, team_free, chance in riders:
                minute = arrival.minute + shift
                loss += chance - queue.chance(arrival, minute if minute > team_free else team_free)
            loss += self._margins.early_gain * shift
        return loss + price * shift

    def _stakes_of(self, route: TimedTrips) -> list[_Stake]:
        key = route.driver.name, len(route.arrivals)
        if key not in self._stakes:
            departures = {each.patients[0]: each for each in (*route.reds, *route.yellows)}
            self._stakes[key] = [
                self._stake(route, stop, departures.get(stop.ride.riders[0].id)) for stop in route.stops
            ]
        return self._stakes[key]

    def _stake(self, route: TimedTrips, stop: Stop, departure: AdvertisedTrip | None) -> _Stake:
        near, allowed, riders = self._near, self._margins.passed_over, []
        for rider in stop.ride.riders:
            if rider.id in route.arrivals:
                ward, arrival = route.arrivals[rider.id]
                queue = near.queue(ward)
                team_free = queue.team_free.get(rider.id, 0)
                riders.append((queue, arrival, team_free, queue.chance(arrival, max(arrival.minute, team_free))))
        earliest, latest = -math.inf, math.inf
        if departure and departure.triage is Triage.RED:
            starts = [
                each.start for each in near.yellows if each.start >= departure.ready and concerns(departure, each)
            ]
            latest = min(starts, default=latest) + allowed - departure.start
        elif departure:
            starts = [each.start for each in near.reds if each.ready <= stop.start and concerns(each, departure)]
            earliest = max(starts, default=earliest) - allowed - stop.start
        loading = stop.start - route.driver.times.load
        ready = max(stop.ride.not_before, *(each.ready for each in stop.ride.riders))
        return _Stake(loading - stop.there, ready - loading, earliest, latest, riders)
