"""What a patient learns from the offers of one turn, and what a deal among those vehicles would gain.

A gain is in expected survivors, summed over everybody whom the deal moves or delays. Rules that may bend are costs
in the same unit, each greater than all that the next could ever buy.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    AdvertisedTrip,
    Arrival,
    BookedTrip,
    QueueOffer,
    Rider,
    TripOffer,
    TripTurn,
)
from larrey.agents.protocols.peer.precedence import minutes_passed_over
from larrey.agents.protocols.peer.queues import LongQueue, Queue
from larrey.agents.protocols.peer.trip_timer import Stop, TripTimer
from larrey.environment.wards import beds_left, overbooked
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.triage import SERIOUS, Triage

_UNSUITABLE, _NO_TEAM, _DIVERTING, OVERBOOKED = 1e6, 1e5, 1e4, 1e3
#: For each minute by which a plan would pass someone over.
PASSED_OVER = 0.05
#: For each minute beyond the margin that one waits who has been passed over. After some minutes of grace it is far
#: more, as long as the rule can still be kept.
_OVERDUE, _NEARLY_TOO_LATE, _GRACE_MINUTES = 0.005, 0.1, 3
_KEPT_ORDER = 0.2
#: What changes of an order must gain, as multiples of what another patient must: another hospital, the same with the
#: patient aboard, waiting for someone not yet found, another site while the crew is driving, and any change while the
#: crew is still busy with its last patient.
_OTHER_HOSPITAL, _REDIRECTED, _STOOD_BY, _TURNED_ON_THE_ROAD, _NOT_SET_OFF = 0.75, 2, 2, 3, 0.05
#: The same, for calling a crew that stands by to a patient who is ready elsewhere, and one away from greens.
_FOR_ONE_WHO_WAITS, _FOR_GREENS, _TO_BREAK_A_TIE = 0.1, 0.25, 0.01
#: A family is parted only where that saves more survivors than this.
_PARTED = 0.01
#: Preferences only break ties.
_DISLIKE = 2e-4
#: Stands in for the teams of a hospital that was not asked: nobody is taken to wait there.
_UNKNOWN_TEAMS = (0.0,) * 32

Ward: TypeAlias = tuple[str, Triage]
#: The new rides of one or two vehicles.
Deal: TypeAlias = Mapping[str, tuple[BookedTrip, ...]]


class TimedTrips(NamedTuple):
    driver: TripTimer
    rides: tuple[BookedTrip, ...]
    stops: list[Stop]
    arrivals: dict[str, tuple[Ward, Arrival]]
    reds: list[AdvertisedTrip]
    yellows: list[AdvertisedTrip]
    cost: float

    @property
    def first_open(self) -> int:
        """No other ride may go before one that is loaded or pinned."""
        fixed = (each.is_loaded or each.is_pinned for each in self.rides[:2])
        return sum(fixed)


class Neighbourhood:
    def __init__(
        self,
        briefing: Briefing,
        turn: TripTurn,
        vehicles: Mapping[str, TripOffer],
        hospitals: Mapping[str, QueueOffer],
        own_terms: Mapping[int, Terms],
    ) -> None:
        self.briefing, self.turn, self.offers, self.hospitals = briefing, turn, vehicles, hospitals
        self.terms = {kind: terms for each in vehicles.values() for kind, terms in each.terms.items()} | dict(own_terms)
        self._order_gain = max(briefing.order_gain, _KEPT_ORDER * turn.keeps_orders)
        self._fares: dict[tuple[str, str, str], float] = {}
        self._queues: dict[Ward, Queue | LongQueue] = {}
        self._overbooking: dict[tuple[str, tuple[tuple[Triage, int], ...]], float] = {}
        self.routes = {
            name: self.route(TripTimer(offer.crew, briefing, turn.now), offer.rides) for name, offer in vehicles.items()
        }
        self.arrivals = {name: each for route in self.routes.values() for name, each in route.arrivals.items()}
        self.reds, self.yellows = self._departures(self.routes.values())

    def after(self, deal: Deal) -> "Neighbourhood":
        """As it would be once the deal is made."""
        offers = {name: replace(each, rides=deal.get(name, each.rides)) for name, each in self.offers.items()}
        hospitals = dict(self.hospitals)
        for (name, colour), more in _more_beds([self.routes[each].rides for each in deal], deal.values()).items():
            if offer := hospitals.get(name):
                hospitals[name] = replace(offer, booked=offer.booked | {colour: offer.booked[colour] + more})
        return Neighbourhood(self.briefing, self.turn, offers, hospitals, self.terms)

    def route(self, driver: TripTimer, rides: tuple[BookedTrip, ...]) -> TimedTrips:
        stops, arrivals, terms = driver.timed(rides), dict[str, tuple[Ward, Arrival]](), self.terms
        reds: list[AdvertisedTrip] = []
        yellows: list[AdvertisedTrip] = []
        cost = self.order_cost(driver, rides[0] if rides else None) + self.turn.minute_price * self.end(driver, stops)
        cost += self._idling(stops)
        for stop in stops:
            riders = stop.ride.riders
            for rider in riders:
                cost += self.stop_cost(driver, stop, rider)
                if rider.triage is not Triage.GREEN:
                    ward = stop.ride.hospital, rider.triage
                    arrivals[rider.id] = ward, driver.arrival(stop, rider, terms[rider.kind])
            if not stop.ride.is_loaded and self.is_ranked(riders[0]):
                (reds if riders[0].triage is Triage.RED else yellows).append(driver.departure(stop, terms))
        return TimedTrips(driver, rides, stops, arrivals, reds, yellows, math.inf if math.isnan(cost) else cost)

    def _idling(self, stops: Sequence[Stop]) -> float:
        """For standing by for someone whose time is only a guess, while as urgent a patient waits for this vehicle."""
        if not stops or stops[0].ride.is_loaded or (lead := stops[0].ride.riders[0]).ready <= stops[0].there:
            return 0
        later = (each.ride.riders[0] for each in stops[1:])
        is_kept_waiting = any(self._waits(each) and each.triage in (lead.triage, Triage.RED) for each in later)
        return self.briefing.margins.idling * is_kept_waiting

    def _waits(self, rider: Rider) -> bool:
        return rider.likelihood == 1 and rider.ready <= self.turn.now

    def is_ranked(self, rider: Rider) -> bool:
        return self.briefing.reds_go_first and rider.triage in SERIOUS and rider.likelihood == 1

    def end(self, driver: TripTimer, stops: Sequence[Stop]) -> float:
        return stops[-1].free if stops else max(self.turn.now, driver.crew.vehicle.free)

    def queue(self, ward: Ward) -> Queue | LongQueue:
        if ward not in self._queues:
            (hospital, colour), settings = ward, self.briefing.settings
            offer = self.hospitals.get(hospital)
            told = [each for each in offer.arrivals[colour] if each.patient not in self.arrivals] if offer else []
            known = [arrival for where, arrival in self.arrivals.values() if where == ward]
            teams = offer.teams_free[colour] if offer else _UNKNOWN_TEAMS
            curve, care = getattr(settings.simulation.survival, colour), settings.care_minutes[colour]
            if offer and teams and (backlog := offer.backlogs.get(colour)):
                unknown = max(0, backlog.patients + len(offer.arrivals[colour]) - len(told) - len(known))
                self._queues[ward] = LongQueue(teams, care, curve, told + known, backlog._replace(patients=unknown))
            else:
                self._queues[ward] = Queue(teams, care, curve, told + known)
        return self._queues[ward]

    def gain(self, deal: Deal) -> float:
        old = [self.routes[name] for name in deal]
        new = [self.route(route.driver, deal[route.driver.name]) for route in old]
        if (cost := sum(each.cost for each in new)) == math.inf:
            return -math.inf
        gain = sum(each.cost for each in old) - cost + self._survivors_gained(old, new) - self._beds_cost(old, new)
        if self.reds or any(each.reds for each in new):
            others = self._departures(route for name, route in self.routes.items() if name not in deal)
            gain += PASSED_OVER * (self._passed_over(old, *others) - self._passed_over(new, *others))
        return gain

    def stop_cost(self, driver: TripTimer, stop: Stop, rider: Rider) -> float:
        """All that counts for one rider besides its chance and its bed. Without end if the ride is forbidden."""
        key, margins = (rider.id, driver.name, stop.ride.hospital), self.briefing.margins
        if (cost := self._fares.get(key)) is None:
            cost = self._fares[key] = self._fare(driver, stop.ride, rider)
        if rider.passed_over is not None and not stop.ride.is_loaded:
            overdue = driver.safe_start(stop) - rider.passed_over - margins.passed_over
            cost += _OVERDUE * max(0, overdue)
            if self.turn.now + driver.times.load <= rider.passed_over + LONGEST_PASSED_OVER:
                cost += _NEARLY_TOO_LATE * max(0, overdue - _GRACE_MINUTES)
        return cost + margins.early_gain * rider.likelihood * stop.arrival

    def order_cost(self, driver: TripTimer, first: BookedTrip | None) -> float:
        """For making `first` the vehicle's next trip, given the order that it has."""
        vehicle, gain = driver.crew.vehicle, self._order_gain
        if vehicle.load:
            return _REDIRECTED * gain if first and vehicle.load.hospital not in (None, first.hospital) else 0
        if not (order := vehicle.order) or not order.site:
            return 0
        turns_away = first is not None and first.riders[0].place != order.site
        share: float
        if self.offers[driver.name].is_fetching_greens:
            # Greens may not leave before one who waits there, so their order would not stand anyway.
            is_due = first and self._waits(first.riders[0]) and not turns_away
            share = (_TO_BREAK_A_TIE if is_due else _FOR_GREENS) * (first is not None)
        elif not order.patients:
            share = turns_away * (_FOR_ONE_WHO_WAITS if first and self._waits(first.riders[0]) else 1)
        elif first is None or all(each.id not in order.patients for each in first.riders):
            share = 1
        else:
            reunites = not self.turn.keeps_orders and any(each.family_at == first.hospital for each in first.riders)
            share = _OTHER_HOSPITAL * (first.hospital != order.hospital and not reunites)
        if order.patients and first and first.riders[0].likelihood < 1:
            share = _STOOD_BY
        if driver.driving_to and turns_away:
            share = _TURNED_ON_THE_ROAD
        return gain * share * (_NOT_SET_OFF if vehicle.free > driver.now and not self.turn.keeps_orders else 1)

    def overbooking(self, hospital: str, change: tuple[tuple[Triage, int], ...]) -> float:
        """The cost of so many more patients of each colour there. Greens who wait give way to the others."""
        if (hospital, change) not in self._overbooking:
            cost = 0.0
            if offer := self.hospitals.get(hospital):
                after = dict(offer.booked) | {colour: offer.booked[colour] + more for colour, more in change}
                cost = overbooked(offer.wards, after) - overbooked(offer.wards, offer.booked)
                if any(colour is Triage.GREEN for colour, _ in change):
                    before, now = (min(0, beds_left(offer.wards, each)[Triage.GREEN]) for each in (offer.booked, after))
                    cost += (before - now) / 100
            self._overbooking[hospital, change] = OVERBOOKED * cost
        return self._overbooking[hospital, change]

    def _fare(self, driver: TripTimer, ride: BookedTrip, rider: Rider) -> float:
        terms, hospital, margins = self.terms[rider.kind], ride.hospital, self.briefing.margins
        cost = _DISLIKE * (terms.dislikes.get(driver.fleet, 0) + terms.dislikes.get(hospital, 0))
        if ride.is_loaded:
            if not (hospital == rider.pinned_hospital if rider.pinned_hospital else driver.lands_at(hospital)):
                return math.inf
            cost += _UNSUITABLE * (hospital not in terms.hospitals)
        elif not (driver.takes(rider, terms) and driver.delivers(rider, terms, hospital)):
            return math.inf
        else:
            cost += driver.fare * rider.likelihood
        cost += _PARTED * (rider.family_at not in (None, hospital))
        if rider.triage is Triage.GREEN:
            cost += margins.early_gain * terms.hospitals.get(hospital, 0)
        if offer := self.hospitals.get(hospital):
            cost += _DIVERTING * offer.vacancy.is_diverting
            cost += _NO_TEAM * (rider.triage in SERIOUS and not offer.teams_free[rider.triage])
        return cost + margins.promise_gain * (rider.promised not in (None, hospital))

    def _survivors_gained(self, old: Iterable[TimedTrips], new: Iterable[TimedTrips]) -> float:
        before, after = ({name: each for route in side for name, each in route.arrivals.items()} for side in (old, new))
        changes: dict[Ward, list[Arrival]] = {}
        gone = set()
        for name, each in before.items():
            if after.get(name) != each:
                changes[each[0]] = []
                gone.add(name)
        for name, each in after.items():
            if before.get(name) != each:
                changes.setdefault(each[0], []).append(each[1])
                gone.add(name)
        queues = ((self.queue(ward), come) for ward, come in changes.items())
        return sum(queue.changed(gone, come).survivors - queue.survivors for queue, come in queues)

    def _beds_cost(self, old: Iterable[TimedTrips], new: Iterable[TimedTrips]) -> float:
        changes = defaultdict(list)
        for (hospital, colour), count in _more_beds((e.rides for e in old), (e.rides for e in new)).items():
            changes[hospital].append((colour, count))
        return sum(self.overbooking(hospital, tuple(change)) for hospital, change in changes.items())

    def _departures(self, routes: Iterable[TimedTrips]) -> tuple[list[AdvertisedTrip], list[AdvertisedTrip]]:
        """The red and the yellow ones, of those routes and of the vehicles that were not asked."""
        reds = [each for each in self.turn.departures if each.triage is Triage.RED]
        yellows = [each for each in self.turn.departures if each.triage is Triage.YELLOW]
        for route in routes:
            reds += route.reds
            yellows += route.yellows
        return reds, yellows

    def _passed_over(
        self, routes: Sequence[TimedTrips], reds: list[AdvertisedTrip], yellows: list[AdvertisedTrip]
    ) -> float:
        own_reds = [each for route in routes for each in route.reds]
        own_yellows = [each for route in routes for each in route.yellows]
        allowed = self.briefing.margins.passed_over
        passing = minutes_passed_over(reds, own_yellows, allowed) if own_yellows else 0
        return passing + minutes_passed_over(own_reds, yellows + own_yellows, allowed)


def _more_beds(old: Iterable[Iterable[BookedTrip]], new: Iterable[Iterable[BookedTrip]]) -> dict[Ward, int]:
    more = Counter[Ward]()
    for sign, lists in ((-1, old), (1, new)):
        for ride in (ride for rides in lists for ride in rides):
            for rider in ride.riders:
                more[ride.hospital, rider.triage] += sign * (rider.likelihood == 1)
    return {ward: count for ward, count in more.items() if count}
