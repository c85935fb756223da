"""A vehicle's agent. It owns its list of trips, makes offers from it, and tells those whom a change concerns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    UPDATE,
    BookingAnswer,
    BookingCancellation,
    BookingChange,
    Crew,
    Expected,
    PreAlert,
    Precedence,
    RiderDetails,
    SeatBooking,
    SeatCall,
    SeatOffer,
    TripBooking,
    TripCall,
    TripOffer,
    VehicleAdvert,
)
from larrey.agents.protocols.peer.seating import best_seat
from larrey.agents.protocols.peer.trip_list import TripList
from larrey.agents.protocols.peer.trip_timer import Stop, TripTimer
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Withdrawal
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.messages import Message, Topic, address, id_of
from larrey.matchmaking.evacuation.orders import PlannedTrip
from larrey.ontology.triage import SERIOUS

#: An expected victim's likelihood must change by this much before the hospital is told.
_NOTICEABLE_LIKELIHOOD = 0.1


class VehicleNews(NamedTuple):
    now: float
    crew: Crew
    aboard: tuple[str, ...]
    #: Those that there are.
    hospitals: tuple[str, ...]


class VehicleAgent(Agent):
    """It perceives `VehicleNews`, or None when it is out of service."""

    def __init__(self, name: str, briefing: Briefing) -> None:
        super().__init__(address("vehicle", name))
        self._briefing = briefing
        self._list: TripList | None = None
        #: All its trips, beginning with the one that it is on.
        self.stops: list[Stop] = []
        self._commitment: Commitment | None = None
        self._version, self._has_news = 0, False
        # What it last told the matchmaker, each hospital and each patient.
        self._advert: VehicleAdvert | None = None
        self._alerts: dict[str, tuple[Expected, ...]] = {}
        self._told: dict[str, str] = {}

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, VehicleNews | None)
        for name in set(self._list.aboard if self._list else ()).difference(news.aboard if news else ()):
            self._told.pop(name, None)
        if news:
            driver = TripTimer(replace(news.crew, was_turned=self._was_turned(news)), self._briefing, news.now)
            self._list = self._list or TripList(driver)
            self._list.update(driver, news.hospitals, news.aboard)
        else:
            self._list = None
        self._has_news = True
        return ()

    def handle(self, message: Message) -> Iterable[Message]:
        if (trips := self._list) is None:
            return ()
        match message.content:
            case TripCall():
                return [*self._catch_up(message.topic), self.reply(message, self._trip_offer(trips))]
            case SeatCall() as call:
                self._has_news, trips.bars = self._has_news or trips.bars != call.bars, call.bars
                said, seat = self._catch_up(message.topic), best_seat(trips.driver, trips.rides, trips.seats, call)
                return [*said, self.reply(message, SeatOffer(self._version, *seat or ()))]
            case TripBooking() | SeatBooking() as booking:
                return self._book(message, booking, trips)
            case Precedence(bars):
                trips.give_way(bars)
            case RiderDetails(rider, terms):
                trips.terms[rider.kind] = terms
                trips.amend(rider)
            case BookingCancellation():
                trips.cancel(id_of(message.sender))
                self._told.pop(id_of(message.sender), None)
            case _:
                self.not_understood(message)
        self._has_news = True
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.UPDATING if self._has_news else None

    def on_quiet(self) -> Iterable[Message]:
        return self._catch_up(UPDATE)

    @property
    def commitment(self) -> Commitment:
        if self._commitment is None:
            self._commitment = self._trips_agreed()
        return self._commitment

    def _trips_agreed(self) -> Commitment:
        rides = [each.ride for each in self.stops]
        destination = rides.pop(0).hospital if rides and rides[0].is_loaded else None
        trips = (
            PlannedTrip(riders[0].place, hospital, tuple(each.id for each in riders), not_before)
            for hospital, riders, not_before, _ in rides
        )
        return Commitment(destination, tuple(trips))

    def _was_turned(self, news: VehicleNews) -> bool:
        old, heading = self._list and self._list.driver, news.crew.vehicle.driving_to(news.now)
        return bool(old and heading and (old.crew.was_turned or old.driving_to not in (None, heading)))

    def _trip_offer(self, trips: TripList) -> TripOffer:
        terms = {each.kind: trips.terms[each.kind] for ride in trips.rides for each in ride.riders}
        order, lead = trips.driver.crew.vehicle.order, self.stops[0].ride.riders[0] if self.stops else None
        is_fetching_greens = bool(order and lead and lead.id in trips.seats and lead.id in order.patients)
        return TripOffer(self._version, trips.driver.crew, trips.rides, terms, is_fetching_greens)

    def _book(self, message: Message, booking: TripBooking | SeatBooking, trips: TripList) -> list[Message]:
        patient, is_accepted = id_of(message.sender), booking.version == self._version and not self._has_news
        if is_accepted and isinstance(booking, TripBooking):
            trips.terms |= booking.terms
            trips.book(booking.rides)
        elif is_accepted and isinstance(booking, SeatBooking):
            trips.terms[booking.rider.kind] = booking.terms
            trips.seat(booking.rider, booking.hospital)
        self._has_news |= is_accepted
        said = [each for each in self._catch_up(message.topic) if each.receiver != message.sender]
        return [*said, self.reply(message, BookingAnswer(is_accepted, self._told.get(patient)))]

    def _catch_up(self, topic: Topic) -> list[Message]:
        """Brings the list up to date with the news, which ends all offers, and says what has changed."""
        if not self._has_news:
            return []
        self._has_news, self._version, trips = False, self._version + 1, self._list
        if trips and not trips.knows_its_load:
            # Those aboard introduce themselves once they are matched, and for that the vehicle must be known.
            return list(self._advertise(trips, ())) if self._advert is None else []
        self.stops, self._commitment = trips.tidied() if trips else [], None
        return [*self._advertise(trips, self.stops), *self._alert_hospitals(topic), *self._tell_patients(topic)]

    def _advertise(self, trips: TripList | None, stops: Sequence[Stop]) -> Iterator[Message]:
        advert = None
        if trips:
            driver, end = trips.driver, (stops[-1].ride.hospital, round(stops[-1].free, 6)) if stops else None
            departures = tuple(driver.departure(each, trips.terms) for each in stops if not each.ride.is_loaded)
            advert = VehicleAdvert(driver.crew, trips.aboard, trips.needs_destination, departures, end)
        if _gist(advert) != _gist(self._advert):
            self._advert = advert
            yield self.tell(MATCHMAKER, MATCHMAKING, advert or Withdrawal())

    def _alert_hospitals(self, topic: Topic) -> Iterator[Message]:
        coming = defaultdict(list)
        for stop in self.stops:
            assert self._list
            for rider in stop.ride.riders:
                terms, is_pinned = self._list.terms[rider.kind], rider.pinned_hospital is not None
                arrival = self._list.driver.arrival(stop, rider, terms) if rider.triage in SERIOUS else None
                is_committed = stop.ride.is_loaded or rider.pinned_vehicle is not None
                expected = Expected(rider.id, rider.triage, arrival, is_pinned, is_committed, rider.likelihood == 1)
                coming[stop.ride.hospital].append(expected)
        for hospital in sorted({*coming, *self._alerts}):
            patients, told = tuple(sorted(coming.get(hospital, ()))), self._alerts.get(hospital, ())
            if len(patients) != len(told) or any(map(self._differs, patients, told)):
                self._alerts[hospital] = patients
                yield self.tell(address("hospital", hospital), topic, PreAlert(patients))

    def _differs(self, new: Expected, old: Expected) -> bool:
        if not (new.arrival and old.arrival) or new._replace(arrival=old.arrival) != old:
            return new != old
        minutes = max(abs(new.arrival.minute - old.arrival.minute), abs(new.arrival.offset - old.arrival.offset))
        is_likelier = abs(new.arrival.likelihood - old.arrival.likelihood) > _NOTICEABLE_LIKELIHOOD
        return is_likelier or minutes > self._briefing.margins.noticeable

    def _tell_patients(self, topic: Topic) -> Iterator[Message]:
        told, self._told = self._told, {each.id: stop.ride.hospital for stop in self.stops for each in stop.ride.riders}
        for name in told | self._told:
            if told.get(name) != self._told.get(name):
                yield self.tell(address("patient", name), topic, BookingChange(self._told.get(name)))


def _gist(advert: VehicleAdvert | None) -> object:
    """Where a busy vehicle is on its way is no news to the matchmaker."""
    if advert is None or advert.end is None:
        return advert
    crew, vehicle = advert.crew, advert.crew.vehicle
    departures = [each._replace(there=0, start=round(each.start, 6)) for each in advert.departures]
    return crew.fleet, crew.helipads, vehicle.cabin, advert.aboard, advert.needs_destination, departures, advert.end
