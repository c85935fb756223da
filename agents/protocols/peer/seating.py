"""How a vehicle fits green patients around its red and yellow ones, whom they never delay, and what a seat costs.

Greens take spare seats, then gaps, and then trips at the end of the list. Only their hospitals are booked, so their
trips follow by themselves whenever the rest of the list changes.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import Bar, BookedTrip, Rider, SeatCall
from larrey.agents.protocols.peer.precedence import first_allowed
from larrey.agents.protocols.peer.trip_timer import Stop, TripTimer
from larrey.ontology.triage import Triage

#: A vehicle with spare seats waits for greens who are still expected until the first has waited so many minutes.
_MINUTES_TO_FILL = 12
#: In minutes: what a seat must gain to be worth changing, and the more if the crew has been told of the patient.
_TO_CHANGE, _TO_CHANGE_AN_ORDER = 5, 15
#: The same, for joining an order that another engine gave.
_TO_KEEP_AN_ORDER = 600
#: In minutes: what it costs to go where no other green could come along, and to miss a preference or a promise.
_FOR_TOO_FEW_BEDS, _FOR_A_DISLIKE, _FOR_A_PROMISE = 30, 1, 3
#: The same, for another hospital than the family's, for another trip than one's child's, and for going by air,
#: which saves no green patient and is so the last resort.
_FOR_PARTING, _FOR_LEAVING_A_CHILD, FOR_A_FLIGHT = 180, 90, 1000
_ROUNDING = 1e-9


class Seat(NamedTuple):
    rider: Rider
    hospital: str


class _Party(NamedTuple):
    """Greens who may share a trip."""

    place: str
    hospital: str
    is_contaminated: bool


def with_greens(
    driver: TripTimer, rides: Sequence[BookedTrip], seats: Iterable[Seat], bars: Sequence[Bar]
) -> list[Stop]:
    """All trips in order. Yellows with no red behind them wait as the bars say. Greens out of reach are left out."""
    greens, stops = _Greens(driver, rides, seats, bars), list[Stop]()
    last_red = max((index for index, each in enumerate(rides) if is_found_red(each)), default=-1)
    for index, ride in enumerate(rides):
        stop = driver.stop(stops[-1] if stops else None, ride)
        if not ride.is_loaded:
            if not ride.is_pinned:
                stop = _held(driver, stop, bars) if index > last_red else stop
                stop = greens.fill_gap(stops, stop)
            stop = greens.fill_seats(stop)
        stops.append(stop)
    while trip := greens.next_trip(stops[-1] if stops else None):
        stops.append(greens.take(trip))
    return stops


def best_seat(
    driver: TripTimer, rides: Sequence[BookedTrip], seats: Mapping[str, Seat], call: SeatCall
) -> tuple[str, float] | None:
    """The hospital, and the patient's minute of arrival plus the minutes that the other greens would lose."""
    rider, terms, order = call.rider, call.terms, driver.crew.vehicle.order
    if not driver.takes(rider, terms):
        return None
    # Waiting for expected greens is the vehicle's own choice, and no reason to call another from afar.
    others = [each for name, each in seats.items() if name != rider.id and each.rider.likelihood == 1]
    held = seats[rider.id].hospital if rider.id in seats else None
    keeping = _TO_CHANGE_AN_ORDER if order and rider.id in order.patients else _TO_CHANGE
    without = with_greens(driver, rides, others, call.bars)
    before, offers = _minutes_of_greens(without), []
    for hospital in _hospitals_to_try(driver, rides, seats.values(), call):
        stops = with_greens(driver, rides, [*others, Seat(rider, hospital)], call.bars)
        if (after := _minutes_of_greens(stops)).keys() > before.keys():
            minutes = sum(after.values()) - sum(before.values()) + terms.hospitals[hospital]
            minutes += _FOR_A_DISLIKE * (terms.dislikes.get(driver.fleet, 0) + terms.dislikes.get(hospital, 0))
            minutes += _FOR_A_PROMISE * (rider.promised not in (None, hospital)) - keeping * (hospital == held)
            minutes += _for_family(rider, hospital, stops) + FOR_A_FLIGHT * bool(driver.fare)
            is_turned = _turns_away(driver, stops[0]) and not (without and _turns_away(driver, without[0]))
            minutes += _TO_CHANGE_AN_ORDER * is_turned
            if call.keeps_orders and order and order.patients and rider.id not in order.patients:
                minutes += _TO_KEEP_AN_ORDER * (rider in stops[0].ride.riders)
            offers.append((hospital, round(minutes, 6)))
    return min(offers, key=lambda each: each[1], default=None)


def is_full_enough(riders: int, seats: int) -> bool:
    """To leave without waiting for greens who are expected."""
    return riders >= seats / 2


def is_found_red(ride: BookedTrip) -> bool:
    return ride.riders[0].triage is Triage.RED and ride.riders[0].likelihood == 1


def _for_family(rider: Rider, hospital: str, stops: Iterable[Stop]) -> float:
    minutes = _FOR_PARTING * (rider.family_at not in (None, hospital))
    if rider.escorts is None:
        return minutes
    is_with_child = any({rider.id, rider.escorts} <= {each.id for each in stop.ride.riders} for stop in stops)
    return minutes + _FOR_LEAVING_A_CHILD * (not is_with_child)


def _party(rider: Rider, hospital: str) -> _Party:
    return _Party(rider.place, hospital, rider.is_contaminated)


def _hospitals_to_try(
    driver: TripTimer, rides: Sequence[BookedTrip], seats: Iterable[Seat], call: SeatCall
) -> list[str]:
    """Those that the vehicle goes to from there anyway, and the best for a new trip."""
    rider, terms, wanted = call.rider, call.terms, min(call.crowd + 1, driver.crew.vehicle.cabin.seats)
    minutes = {
        name: driver.times.between(rider.place, name, driver.flies)
        + terms.hospitals[name]
        + _FOR_A_DISLIKE * terms.dislikes.get(name, 0)
        + _FOR_A_PROMISE * (rider.promised not in (None, name))
        + _FOR_TOO_FEW_BEDS * max(0, 1 - beds / wanted)
        for name, beds in sorted(call.beds.items())
        if beds > 0 and driver.delivers(rider, terms, name)
    }
    visited = [each.hospital for each in seats if each.rider.place == rider.place and each.rider.likelihood == 1]
    visited += [
        each.hospital
        for each in rides
        if not each.is_loaded and each.riders[0].place == rider.place and driver.spare_seats(each.riders)
    ]
    best = sorted(minutes, key=minutes.__getitem__)[: 1 + call.keeps_orders]
    visited += filter(None, [rider.family_at])
    return [each for each in dict.fromkeys((*best, *visited)) if minutes.get(each, math.inf) < math.inf]


def _minutes_of_greens(stops: Iterable[Stop]) -> dict[str, float]:
    return {
        each.id: each.likelihood * stop.arrival
        for stop in stops
        for each in stop.ride.riders
        if each.triage is Triage.GREEN
    }


def _turns_away(driver: TripTimer, first: Stop) -> bool:
    return driver.driving_to not in (None, first.ride.riders[0].place)


def _held(driver: TripTimer, stop: Stop, bars: Sequence[Bar]) -> Stop:
    lead = stop.ride.riders[0]
    start = first_allowed(bars, lead.place, driver.fleet, lead.triage, stop.start)
    if start == stop.start or lead.likelihood < 1:
        return stop
    wait, ride = start - stop.start, stop.ride._replace(not_before=start - driver.times.load)
    return Stop(ride, stop.there, start, stop.arrival + wait, stop.free + wait)


class _Greens:
    """Those who have no trip yet, by party."""

    def __init__(
        self, driver: TripTimer, rides: Sequence[BookedTrip], seats: Iterable[Seat], bars: Sequence[Bar]
    ) -> None:
        self._driver, self._bars, order = driver, bars, driver.crew.vehicle.order
        self._ordered = set(order.patients if order else ())
        self._found: dict[_Party, list[Rider]] = {}
        self._expected: dict[_Party, list[Rider]] = {}
        #: By child, the adult who waits for its trip.
        self._escorts: dict[str, Rider] = {}
        seats = sorted(seats, key=lambda each: self._precedence(each.rider))
        for rider, hospital in seats:
            if not rider.escorts:
                groups = self._found if rider.likelihood == 1 else self._expected
                groups.setdefault(_party(rider, hospital), []).append(rider)
        for rider, hospital in (each for each in seats if each.rider.escorts):
            trips = (each for each in rides if each.hospital == hospital and not each.is_loaded)
            if rider.escorts and any(each.id == rider.escorts for trip in trips for each in trip.riders):
                self._escorts[rider.escorts] = rider
            else:
                party = self._found.setdefault(_party(rider, hospital), [])
                child = next((index for index, each in enumerate(party) if each.id == rider.escorts), len(party))
                party.insert(child + 1, rider)

    def fill_gap(self, stops: list[Stop], following: Stop) -> Stop:
        """Adds the trips that fit before the following one, and gives that with its new time of being there."""
        while self._found and following.there < following.start - self._driver.times.load - _ROUNDING:
            trip = self.next_trip(stops[-1] if stops else None)
            if not trip or (not stops and _turns_away(self._driver, trip)):
                break
            if (later := self._driver.stop(trip, following.ride)).start > following.start + _ROUNDING:
                break
            stops.append(self.take(trip))
            following = later
        return following

    def fill_seats(self, stop: Stop) -> Stop:
        riders, loading = stop.ride.riders, stop.start - self._driver.times.load + _ROUNDING
        for escort in filter(None, [self._escorts.pop(each.id, None) for each in riders] if self._escorts else ()):
            if escort.ready <= loading and self._driver.holds((*riders, escort)):
                stop = stop._replace(ride=stop.ride._replace(riders=(riders := (*riders, escort))))
            else:
                self._found.setdefault(_party(escort, stop.ride.hospital), []).append(escort)
        waiting = self._found.get(key := _party(riders[0], stop.ride.hospital))
        if not waiting or riders[0].likelihood < 1:
            return stop
        joining = [each for each in waiting if each.ready <= loading][: self._driver.spare_seats(riders)]
        self._remove(self._found, key, joining)
        return stop._replace(ride=stop.ride._replace(riders=(*riders, *joining)))

    def next_trip(self, last: Stop | None) -> Stop | None:
        """The one that the crew has been told of, or else the one that moves most patients a minute."""
        driver = self._driver
        since = last.free if last else max(driver.now, driver.crew.vehicle.free)

        def rank(trip: Stop) -> tuple[bool, bool, float]:
            riders, is_next = trip.ride.riders, last is None
            is_ordered = riders[0].id in self._ordered
            return (
                is_next and _turns_away(driver, trip),
                not (is_next and is_ordered),
                (trip.free - since) / len(riders),
            )

        trips = (
            self._trip(last, key.place, key.hospital, riders) for key, riders in (self._found or self._expected).items()
        )
        return min((each for each in trips if each.free < math.inf), key=rank, default=None)

    def take(self, trip: Stop) -> Stop:
        riders = trip.ride.riders
        groups = self._found if riders[0].likelihood == 1 else self._expected
        self._remove(groups, _party(riders[0], trip.ride.hospital), riders)
        return trip

    def _trip(self, last: Stop | None, place: str, hospital: str, waiting: Sequence[Rider]) -> Stop:
        driver, seats = self._driver, self._driver.crew.vehicle.cabin.seats
        first = min(each.ready for each in waiting)
        loading = max(driver.reaches(last, place), first)
        riders = tuple(each for each in waiting if each.ready <= loading + driver.times.load)[:seats]
        is_filling = not is_full_enough(len(riders), seats) and any(each.place == place for each in self._expected)
        may_wait = riders[0].likelihood == 1 and riders[0].id not in self._ordered
        not_before = first + _MINUTES_TO_FILL if is_filling and may_wait else 0
        return _held(driver, driver.stop(last, BookedTrip(hospital, riders, not_before)), self._bars)

    def _precedence(self, rider: Rider) -> tuple[bool, float, str]:
        return rider.id not in self._ordered, rider.ready, rider.id

    @staticmethod
    def _remove(groups: dict[_Party, list[Rider]], key: _Party, riders: Iterable[Rider]) -> None:
        names = {each.id for each in riders}
        groups[key] = [each for each in groups[key] if each.id not in names]
        if not groups[key]:
            del groups[key]
