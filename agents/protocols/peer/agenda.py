"""The order of a round: whose turn it is, in which stage, and when there has been enough.

The matchmaker only invites. It proposes no trip and no hospital, and sees no patient's chance.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import Bar, Departure
from larrey.agents.protocols.peer.directory import Directory, Listing
from larrey.agents.protocols.peer.invitations import Breadth, Invitation, Invitations, takes_seat_turns
from larrey.agents.protocols.peer.news import News
from larrey.agents.protocols.peer.precedence import bars_from, concerns, is_barred
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.ontology.triage import LIVING, Triage

CONCESSION, EXCHANGE, PRECEDENCE, SEATS = "concession", "exchange", "precedence", "seats"

_NARROW, _LIVE, _SEAT = Breadth(3, 4), Breadth(5, 6, 1), Breadth(2, 0)
#: For one whose turn has left it without what it must have: the second and the last attempt.
_RETRIES = Breadth(12, 1000), Breadth(100_000, 1000)
#: In messages: kept back for each green without a seat, and what a turn of exchange costs at the least.
_FOR_A_GREEN, _FOR_A_TURN = 13, 24
#: Live, so many patients have a turn of exchange each minute, and so many more for each who has had to have one.
_LIVE_TURNS, _LIVE_TURNS_FOR_NEWS = 4, 1
#: In minutes: how soon a departure is imminent, and how much earlier an opening must be to be worth a turn.
_IMMINENT, _WORTH_A_TURN = 1.5, 8
#: The exchange has settled once everybody has had so many turns since the last deal.
_QUIET_TURNS = 2
#: Where there are only so few red and yellow patients, there is time in the first turns to look ahead.
_FEW, _FIRST_TURNS, _LOOKS_AHEAD = 30, 300, 3
_MOST_MINUTES_OWED, _MOST_WAVES = 3, 100


class Wave(NamedTuple):
    """Turns, of which those that share no vehicle or hospital run side by side; or else bars, by vehicle."""

    stage: str
    invitations: Iterable[Invitation] = ()
    bars: dict[str, tuple[Bar, ...]] = {}  # noqa: RUF012 - never changed


class Agenda:
    def __init__(self, directory: Directory) -> None:
        self._directory, self._shortlists = directory, Shortlists(directory)
        self.invitations, self._news = Invitations(directory, self._shortlists), News(directory)
        #: The messages that the round may still use for turns that are not needed. None in a live round.
        self.credit: float | None = None
        self._turns = self._last_deal = 0
        #: By patient, the numbers of its latest turns.
        self._turned: dict[str, list[int]] = {}
        #: By patient who is not as it must be: in what circumstances it has tried, and how often.
        self._attempts: dict[str, tuple[object, int]] = {}
        self._bars_told: dict[str, tuple[Bar, ...]] = {}
        #: Openings that were tried, with the minute.
        self._tried: dict[object, float] = {}
        #: The minute up to which the live exchange has had its turns.
        self._exchanged = -math.inf

    def round(self) -> Iterator[Wave]:
        """The network is quiet, and so the adverts are true, before each wave is drawn up."""
        began = self._turns
        self._turned = {name: each for name, each in self._turned.items() if name in self._directory.patients}
        self._tried = {key: at for key, at in self._tried.items() if at > self._directory.now - _WORTH_A_TURN}
        for wave in self._waves(began):
            yield wave
            self._directory.forget_hearsay()
            self._shortlists.refresh()

    def begin_round(self, credit: float | None, keeps_orders: bool) -> None:
        self.credit, self.invitations.keeps_orders = credit, keeps_orders
        self._shortlists.refresh()

    def turn_begins(self, invitation: Invitation, vehicles: Sequence[str]) -> None:
        patient, self._turns = self._directory.patients[invitation.patient], self._turns + 1
        if takes_seat_turns(self._directory, patient):
            self._bars_told |= dict.fromkeys(vehicles, self.invitations.bars)
        self.invitations.count_off(invitation)
        self._turned[patient.id] = [*self._turned.get(patient.id, ()), self._turns][-_QUIET_TURNS:]
        patient.has_changed = False

    def deal_made(self) -> None:
        self._last_deal = self._turns

    def spend(self, messages: float) -> None:
        if self.credit is not None:
            self.credit -= messages

    def _waves(self, began: int) -> Iterator[Wave]:
        concerned = self._news.concerned()
        yield from self._needed(are_seats=False)
        yield Wave(EXCHANGE, [Invitation(each, _LIVE) for each in concerned if self._has_had_no_turn(each, began)])
        if self.credit is None:
            yield Wave(EXCHANGE, self._oldest(_LIVE_TURNS_FOR_NEWS * (self._turns - began)))
            yield Wave(EXCHANGE, self._for_idle_vehicles())
            yield Wave(EXCHANGE, self._imminent())
        elif self._turns > began:
            yield Wave(EXCHANGE, self._while_credit_lasts())
        yield Wave(PRECEDENCE, self._passed_over())
        yield from self._needed(are_seats=False)
        yield from self._bars()
        yield from self._needed(are_seats=True)
        yield Wave(SEATS, self._for_earlier_seats())
        yield from self._needed(are_seats=True)
        yield from self._bars()
        self._news.take_stock()

    def _has_had_no_turn(self, patient: str, since: int) -> bool:
        return self._turned.get(patient, [0])[-1] <= since

    # Those who must have a turn

    def _needed(self, are_seats: bool) -> Iterator[Wave]:
        for _ in range(_MOST_WAVES):
            if not (invitations := self._in_need(are_seats)):
                return
            yield Wave(SEATS if are_seats else CONCESSION, invitations)

    def _in_need(self, are_seats: bool) -> list[Invitation]:
        directory = self._directory
        patients = [each for each in directory.patients.values() if takes_seat_turns(directory, each) == are_seats]
        unwelcome = {name: hospital for hospital, each in directory.hospitals.items() for name in each.unwelcome}
        lost = {each.aboard[0] for each in directory.vehicles.values() if each.needs_destination}
        invitations = []
        for patient in sorted(patients, key=self._precedence):
            lack = self._lack(patient, unwelcome.get(patient.id), patient.id in lost)
            is_to_review = patient.has_changed and not are_seats and directory.departure_of(patient.id) is not None
            if breadth := self._next_attempt(patient, lack, are_seats) or (is_to_review and self._usual_breadth()):
                invitations.append(Invitation(patient.id, breadth, must_leave=patient.id in unwelcome))
        waiting = [directory.patients[each.patient] for each in invitations if not directory.vehicle_of(each.patient)]
        self.invitations.backlog = 0 if are_seats else sum(each.enrolment.likelihood for each in waiting)
        self.invitations.crowds = Counter(each.enrolment.place for each in waiting)
        return invitations

    def _precedence(self, patient: Listing) -> tuple[bool, bool, bool, int, float, str]:
        profile, is_aboard = patient.profile, self._directory.is_aboard(patient.id)
        rank = LIVING.index(profile.triage)
        return (
            not is_aboard,
            not profile.pinned_vehicle,
            not patient.is_found,
            rank,
            patient.enrolment.ready,
            profile.id,
        )

    def _lack(self, patient: Listing, unwanted_by: str | None, is_lost: bool) -> object:
        """None if the patient is as it must be, or nothing can help. Else what a turn's success would depend on."""
        directory, profile = self._directory, patient.profile
        is_seated = takes_seat_turns(directory, patient)
        if is_lost:
            return "a destination", directory.now
        if unwanted_by and is_seated:
            return "to leave", unwanted_by, self._turns
        if unwanted_by and (better := self._shortlists.better_hospitals(patient, unwanted_by)):
            return "to leave", unwanted_by, better
        if directory.vehicle_of(patient.id):
            return None
        with_beds = list(self._shortlists.green_beds(patient)) if is_seated else None
        if with_beds == [] and not patient.has_reservation:
            return None
        able = self._shortlists.able(patient)
        if able or (patient.is_found and not patient.has_reservation):
            return "a trip", patient.match, profile, patient.enrolment.place, able, with_beds
        return None

    def _next_attempt(self, patient: Listing, lack: object, is_seat: bool) -> Breadth | None:
        tried, count = self._attempts.pop(patient.id, (None, 0))
        if lack is None:
            return None
        count = count if tried == lack else 0
        self._attempts[patient.id] = lack, count + 1
        breadths = (_SEAT if is_seat else self._usual_breadth(), *_RETRIES)
        return breadths[count] if count < len(breadths) else None

    def _usual_breadth(self) -> Breadth:
        return _LIVE if self.credit is None else _NARROW

    # Exchange

    def _dealers(self) -> list[str]:
        """The red and yellow patients who have a trip that can still change, those longest without a turn first."""
        directory = self._directory
        names = [
            name
            for name, each in directory.patients.items()
            if each.profile.triage is not Triage.GREEN
            and directory.vehicle_of(name)
            and not (directory.is_aboard(name) and each.profile.pinned_hospital)
        ]
        return sorted(names, key=lambda name: (self._turned.get(name, [0])[-1], name))

    def _oldest(self, count: int) -> list[Invitation]:
        now = self._directory.now
        since = max(self._exchanged, now - _MOST_MINUTES_OWED)
        owed = int((now - since) * _LIVE_TURNS)
        self._exchanged = since + owed / _LIVE_TURNS
        return [Invitation(name, _LIVE) for name in self._dealers()[: count + owed]]

    def _while_credit_lasts(self) -> Iterator[Invitation]:
        directory = self._directory
        greens = sum(
            takes_seat_turns(directory, each) and not directory.vehicle_of(name)
            for name, each in directory.patients.items()
        )
        looks_ahead = _LOOKS_AHEAD if len(self._dealers()) <= _FEW and self._turns < _FIRST_TURNS else 0
        while names := [each for each in self._dealers() if not self._has_settled(each)]:
            for name in names:
                if (spare := (self.credit or 0) - _FOR_A_GREEN * greens) < _FOR_A_TURN:
                    return
                more = int(min(6, spare / len(names) / _FOR_A_TURN / 3))
                yield Invitation(name, Breadth(4 + more, 5 + more, 1 + more // 2, looks_ahead))

    def _has_settled(self, patient: str) -> bool:
        turns = self._turned.get(patient, [])
        return len(turns) == _QUIET_TURNS and turns[0] > self._last_deal

    def _for_idle_vehicles(self) -> Iterator[Invitation]:
        """For each empty vehicle that no red or yellow has booked next, the one who would gain most time by it."""
        directory = self._directory
        for name in sorted(directory.vehicles):
            advert, driver = directory.vehicles[name], directory.driver(name)
            first = advert.departures[0] if advert.departures else None
            if advert.aboard or (first and (first.is_pinned or self._is_busy_with(first))):
                continue
            gains = [
                (each.start - max(each.ready, driver.reaches(None, each.place)), each.patients[0])
                for other, each in directory.departures()
                if other != name and each.triage is not Triage.GREEN and each.likelihood == 1
                if driver.fleet in each.carriers and (name, each.patients[0]) not in self._tried
            ]
            if gains and (best := max(gains))[0] > _WORTH_A_TURN:
                self._tried[name, best[1]] = directory.now
                yield Invitation(best[1], _LIVE, (name,))

    def _is_busy_with(self, departure: Departure) -> bool:
        is_waiting = departure.start > max(departure.there, self._directory.now) + _WORTH_A_TURN
        return departure.triage is not Triage.GREEN and departure.likelihood == 1 and not is_waiting

    def _imminent(self) -> Iterator[Invitation]:
        """Those for whom a vehicle is about to load or to set off."""
        directory = self._directory
        soon = directory.now + _IMMINENT
        for name in sorted(directory.vehicles):
            advert = directory.vehicles[name]
            if advert.aboard or not advert.departures or advert.departures[0].triage is Triage.GREEN:
                continue
            first, free = advert.departures[0], advert.crew.vehicle.free
            is_loading = first.start - directory.briefing.times.load <= soon
            is_due = is_loading or directory.now - _IMMINENT < free <= soon
            if is_due and (key := (name, first.patients[0], math.floor(directory.now))) not in self._tried:
                self._tried[key] = directory.now
                yield Invitation(first.patients[0], _LIVE)

    # The most urgent first

    def _passed_over(self) -> Iterator[Invitation]:
        """Each red who would be passed over asks the vehicle that would do so, before that is made to wait."""
        directory, asked = self._directory, Counter[str]()
        allowed = directory.briefing.margins.passed_over
        while directory.briefing.reds_go_first and (self.credit is None or self.credit > 0):
            found = [pair for pair in directory.departures() if pair[1].likelihood == 1]
            yellows = sorted((each.start, name, each) for name, each in found if each.triage is Triage.YELLOW)
            reds = [each for _, each in found if each.triage is Triage.RED and asked[each.patients[0]] < 1]
            passing = (
                (red.patients[0], name)
                for red in sorted(reds, key=lambda each: -each.start)
                for start, name, yellow in yellows
                if red.ready <= start < red.start - allowed - 1e-5 and concerns(red, yellow)
                if (name, red.patients[0], PRECEDENCE) not in self._tried
            )
            if not (pair := next(passing, None)):
                return
            asked[pair[0]] += 1
            self._tried[pair[1], pair[0], PRECEDENCE] = directory.now
            yield Invitation(pair[0], self._usual_breadth(), (pair[1],))

    def _bars(self) -> Iterator[Wave]:
        directory = self._directory
        for _ in range(_MOST_WAVES):
            bars = bars_from((each for _, each in directory.departures()), directory.briefing, directory.now)
            self.invitations.bars, due = bars, {}
            for name, advert in sorted(directory.vehicles.items()):
                own, told = (_for_fleet(each, advert.crew.fleet) for each in (bars, self._bars_told.get(name, ())))
                if any(is_barred(own, each) or (each.is_held and own != told) for each in advert.departures):
                    due[name] = self._bars_told[name] = own
            if not due:
                return
            yield Wave(PRECEDENCE, bars=due)

    # Greens

    def _for_earlier_seats(self) -> Iterator[Invitation]:
        """At each place, the green who would leave last asks the vehicle with the first opening, while that pays."""
        directory = self._directory
        for place in sorted({each.place for _, each in directory.departures() if each.triage is Triage.GREEN}):
            while (self.credit is None or self.credit > 0) and (invitation := self._earlier_seat(place)):
                yield invitation

    def _earlier_seat(self, place: str) -> Invitation | None:
        directory, shortlists, bars = self._directory, self._shortlists, self.invitations.bars
        greens = (
            (each.start, name, vehicle, each.hospital)
            for vehicle, each in directory.departures()
            if each.place == place and each.likelihood == 1
            for name in each.patients[-1:]
            if takes_seat_turns(directory, directory.patients[name])
        )
        if not (last := max(greens, default=None)):
            return None
        start, patient = last[0], directory.patients[last[1]]
        hospitals = {*shortlists.green_beds(patient), last[3]}
        able = shortlists.able(patient)
        openings = sorted((shortlists.seat_opening(each, patient, bars, hospitals), each) for each in able)
        for minute, vehicle in openings:
            key = vehicle, place, math.floor(minute / _WORTH_A_TURN), patient.id
            if minute < start - _WORTH_A_TURN and vehicle != last[2] and key not in self._tried:
                self._tried[key] = directory.now
                return Invitation(patient.id, _SEAT, (vehicle,))
        return None


def _for_fleet(bars: Iterable[Bar], fleet: str) -> tuple[Bar, ...]:
    return tuple(each for each in bars if each.fleet == fleet)
