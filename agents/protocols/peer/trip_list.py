"""A vehicle's list of trips: what is booked on it, and how it stays possible as news comes in."""

import math
from collections.abc import Iterator, Sequence

from larrey.agents.protocols.peer.contents import Bar, BookedTrip, Rider, by_urgency
from larrey.agents.protocols.peer.precedence import is_barred
from larrey.agents.protocols.peer.seating import Seat, is_found_red, with_greens
from larrey.agents.protocols.peer.trip_timer import Stop, TripTimer
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.triage import Triage


class TripList:
    def __init__(self, driver: TripTimer) -> None:
        self.driver, self.hospitals, self.aboard = driver, tuple[str, ...](), tuple[str, ...]()
        #: The trip that it is on, and those of red, yellow and pinned patients.
        self.rides: tuple[BookedTrip, ...] = ()
        #: The other green patients.
        self.seats: dict[str, Seat] = {}
        self.terms: dict[int, Terms] = {}
        self.bars: tuple[Bar, ...] = ()
        #: Whether the load's hospital is only the nearest, for want of a better choice.
        self.needs_destination = False
        self._riders: dict[str, Rider] = {}
        self._destination: str | None = None

    def update(self, driver: TripTimer, hospitals: tuple[str, ...], aboard: tuple[str, ...]) -> None:
        before, after = self.driver.crew.vehicle.load, driver.crew.vehicle.load
        if (self.aboard, before and before.hospital) != (aboard, after and after.hospital):
            self._destination = after.hospital if after else None
        for name in set(self.aboard).difference(aboard):
            self._riders.pop(name, None)
        self.driver, self.hospitals, self.aboard = driver, hospitals, aboard

    def book(self, rides: tuple[BookedTrip, ...]) -> None:
        self.rides = rides
        self._riders |= {each.id: each for ride in rides for each in ride.riders}
        if rides and rides[0].is_loaded:
            self._destination = rides[0].hospital

    def seat(self, rider: Rider, hospital: str) -> None:
        self.seats[rider.id], self._riders[rider.id] = Seat(rider, hospital), rider

    def cancel(self, patient: str) -> None:
        self._riders.pop(patient, None)

    def amend(self, rider: Rider) -> None:
        """One who is not booked is taken if it is aboard, or if the order in force names it."""
        order = self.driver.crew.vehicle.order
        if rider.id not in self._riders and rider.id not in self.aboard:
            if not (order and order.hospital and rider.id in order.patients):
                return
            rides = [each for each in self.rides if not each.is_loaded]
            if _takes_a_seat(rider):
                self.seat(rider, order.hospital)
            else:
                fellows = rides.pop(0).riders if rides and rides[0].riders[0].id in order.patients else ()
                self.rides = (BookedTrip(order.hospital, tuple(sorted((*fellows, rider)))), *rides)
        self._riders[rider.id] = rider

    def give_way(self, bars: tuple[Bar, ...]) -> None:
        """Yellows who would leave at a barred time go behind the last red."""
        self.bars, driver = bars, self.driver
        while True:
            last_red = max((index for index, each in enumerate(self.rides) if is_found_red(each)), default=0)
            stops = (each for each in driver.timed(self.rides[:last_red]) if not each.ride.is_loaded)
            barred = next((each.ride for each in stops if is_barred(bars, driver.departure(each, self.terms))), None)
            if barred is None:
                return
            ahead = (each for each in self.rides[: last_red + 1] if each is not barred)
            self.rides = (*ahead, barred, *self.rides[last_red + 1 :])

    @property
    def knows_its_load(self) -> bool:
        return all(each in self._riders for each in self.aboard)

    def tidied(self) -> list[Stop]:
        """Drops whoever can no longer go as booked, and gives all the trips."""
        loaded = self._loaded_ride()
        if self.aboard and not loaded:
            self.rides, self.seats = (), {}
        later = sorted(self._possible_rides(), key=lambda each: not each.is_pinned)
        self.rides = tuple(self._reachable([*filter(None, [loaded]), *later]))
        self.seats = {
            name: Seat(rider, hospital)
            for name, (_, hospital) in self.seats.items()
            if (rider := self._waiting(name, hospital)) and _takes_a_seat(rider)
        }
        stops = with_greens(self.driver, self.rides, self.seats.values(), self.bars)
        kept = {*self.aboard, *(each.id for stop in stops for each in stop.ride.riders)}
        self.seats = {name: each for name, each in self.seats.items() if name in kept}
        self._riders = {name: each for name, each in self._riders.items() if name in kept}
        return stops

    def _loaded_ride(self) -> BookedTrip | None:
        driver, self.needs_destination = self.driver, False
        if not (riders := by_urgency(self._riders[each] for each in self.aboard)):
            return None

        def arrival(hospital: str | None) -> float:
            is_there = hospital is not None and hospital in self.hospitals and driver.lands_at(hospital)
            return (
                driver.stop(None, BookedTrip(hospital or "", riders, is_loaded=True)).arrival if is_there else math.inf
            )

        def is_unsuitable(hospital: str) -> bool:
            return any(hospital not in self.terms[each.kind].hospitals for each in riders)

        if pin := next((each.pinned_hospital for each in riders if each.pinned_hospital), None):
            return BookedTrip(pin, riders, is_loaded=True)
        hospital = self._destination
        if hospital is None or arrival(hospital) == math.inf:
            reachable = [(is_unsuitable(each), arrival(each), each) for each in self.hospitals]
            if not (reachable := [each for each in reachable if each[1] < math.inf]):
                return None
            hospital = min(reachable)[2]
        self.needs_destination = hospital != self._destination or is_unsuitable(hospital)
        return BookedTrip(hospital, riders, is_loaded=True)

    def _possible_rides(self) -> Iterator[BookedTrip]:
        """Those who are pinned to the vehicle keep only the first trip that has any of them, and have room first."""
        has_pinned_trip = False
        for ride in (each for each in self.rides if not each.is_loaded):
            waiting = filter(None, (self._waiting(each.id, ride.hospital) for each in ride.riders))
            riders: tuple[Rider, ...] = ()
            for rider in sorted(by_urgency(waiting), key=lambda each: not each.pinned_vehicle):
                belongs = not (_takes_a_seat(rider) or (has_pinned_trip and rider.pinned_vehicle))
                if belongs and self.driver.holds((*riders, rider)):
                    riders += (rider,)
            if riders:
                has_pinned_trip |= riders[0].pinned_vehicle is not None
                yield BookedTrip(ride.hospital, by_urgency(riders))

    def _waiting(self, patient: str, hospital: str) -> Rider | None:
        """None unless the vehicle may still take the patient there."""
        if (rider := self._riders.get(patient)) is None or patient in self.aboard or hospital not in self.hospitals:
            return None
        driver, terms = self.driver, self.terms[rider.kind]
        fits = driver.crew.vehicle.cabin.holds([rider.space])
        return rider if fits and driver.takes(rider, terms) and driver.delivers(rider, terms, hospital) else None

    def _reachable(self, rides: Sequence[BookedTrip]) -> Iterator[BookedTrip]:
        last = None
        for ride in rides:
            if (stop := self.driver.stop(last, ride)).free < math.inf:
                last = stop
                yield ride


def _takes_a_seat(rider: Rider) -> bool:
    return rider.triage is Triage.GREEN and not rider.pinned_vehicle
