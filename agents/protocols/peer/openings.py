"""Turns that the adverts suggest would pay. Each is drawn up only when the one before it is over."""

import math
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence

from larrey.agents.protocols.peer.contents import AdvertisedTrip, Bar
from larrey.agents.protocols.peer.directory import AdvertDirectory
from larrey.agents.protocols.peer.invitations import FOR_A_SEAT, USUAL, Breadth, Invitation, takes_seat_turns
from larrey.agents.protocols.peer.precedence import IMMINENT_MINUTES, minutes_passed_over
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.agents.protocols.peer.trip_timer import TripTimer
from larrey.ontology.triage import Triage

#: By how many minutes an opening must be earlier. One that was tried in vain is left alone for as long.
_WORTH_A_TURN = 8


class Openings:
    def __init__(self, directory: AdvertDirectory, shortlists: Shortlists) -> None:
        self._directory, self._shortlists = directory, shortlists
        #: Those that were tried, with the minute.
        self._tried: dict[object, float] = {}

    def forget_old(self) -> None:
        self._tried = {key: at for key, at in self._tried.items() if at > self._directory.now - _WORTH_A_TURN}

    def for_idle_vehicles(self, vehicles: Iterable[str]) -> Iterator[Invitation]:
        """For each empty vehicle that no red or yellow has booked next, the one who would gain most time by it."""
        directory = self._directory
        for name in sorted(vehicles):
            advert, driver = directory.vehicles[name], directory.driver(name)
            first = advert.departures[0] if advert.departures else None
            if advert.aboard or (first and (first.is_pinned or self._is_busy_with(first))):
                continue
            if patient := self._gains_most(driver, first is None):
                self._tried[name, patient, first is None] = directory.now
                yield Invitation(patient, USUAL, (name,))

    def _gains_most(self, driver: TripTimer, has_no_trip: bool) -> str | None:
        directory, best = self._directory, (float(_WORTH_A_TURN), "")
        for place, trips in directory.last_first().items():
            there = driver.reaches(None, place)
            for other, each in trips:
                if each.start - there < best[0]:
                    break
                if other == driver.name or other in directory.batch.vehicles or driver.fleet not in each.carriers:
                    continue
                if (driver.name, each.patients[0], has_no_trip) not in self._tried:
                    best = max(best, (each.start - max(each.ready, there), each.patients[0]))
        return best[1] if best[0] > _WORTH_A_TURN else None

    def _is_busy_with(self, departure: AdvertisedTrip) -> bool:
        is_waiting = departure.start > max(departure.there, self._directory.now) + _WORTH_A_TURN
        return departure.triage is not Triage.GREEN and departure.likelihood == 1 and not is_waiting

    def imminent(self) -> Iterator[Invitation]:
        """Those for whom a vehicle is about to load or to set off."""
        directory = self._directory
        soon = directory.now + IMMINENT_MINUTES
        for name in sorted(directory.vehicles):
            advert = directory.vehicles[name]
            if advert.aboard or not advert.departures or advert.departures[0].triage is Triage.GREEN:
                continue
            first, free = advert.departures[0], advert.crew.vehicle.free
            is_loading = first.start - directory.briefing.times.load <= soon
            is_due = is_loading or directory.now - IMMINENT_MINUTES < free <= soon
            if is_due and (key := ("imminent", name, first.patients[0], math.floor(directory.now))) not in self._tried:
                self._tried[key] = directory.now
                yield Invitation(first.patients[0], USUAL)

    def passed_over(self, vehicles: Iterable[str], breadth: Breadth) -> Iterator[Invitation]:
        """Each red who would be passed over asks the vehicle that would do so, before that is made to wait."""
        directory, asked = self._directory, set[str]()
        allowed = directory.briefing.margins.passed_over
        while directory.briefing.reds_go_first:
            leaving = (e for name in sorted(vehicles) for e in directory.vehicles[name].departures if e.likelihood == 1)
            reds = [each for each in leaving if each.triage is Triage.RED and each.patients[0] not in asked]
            latest = max((each.start - allowed for each in reds), default=-math.inf)
            sooner = (pair for pair in directory.departures() if pair[1].start <= latest and pair[1].likelihood == 1)
            yellows = sorted((each.start, name, each) for name, each in sooner if each.triage is Triage.YELLOW)
            starts = [each[0] for each in yellows]
            passing = (
                (red.patients[0], name)
                for red in sorted(reds, key=lambda each: -each.start)
                for _, name, yellow in yellows[: bisect(starts, red.start - allowed)]
                if red.place == yellow.place and minutes_passed_over([red], [yellow], allowed)
                if ("passing", name, red.patients[0]) not in self._tried
            )
            if not (pair := next(passing, None)):
                return
            asked.add(pair[0])
            self._tried["passing", pair[1], pair[0]] = directory.now
            yield Invitation(pair[0], breadth, (pair[1],))

    def for_earlier_seats(self, bars: Sequence[Bar]) -> Iterator[Invitation]:
        """At each place, the green who would leave last asks the vehicles with the first openings, while that pays."""
        directory = self._directory
        for place in sorted({each.place for _, each in directory.departures() if each.triage is Triage.GREEN}):
            while invitation := self._earlier_seat(place, bars):
                yield invitation

    def _earlier_seat(self, place: str, bars: Sequence[Bar]) -> Invitation | None:
        directory, shortlists = self._directory, self._shortlists
        greens = (
            (each.start, name, vehicle, each.hospital)
            for vehicle, each in directory.departures()
            if each.place == place and each.likelihood == 1 and vehicle not in directory.batch.vehicles
            for name in each.patients[-1:]
            if takes_seat_turns(directory, directory.patients[name])
        )
        if not (last := max(greens, default=None)):
            return None
        start, name, vehicle, hospital = last
        if (key := ("seat", name, vehicle, round(start / _WORTH_A_TURN))) in self._tried:
            return None
        patient = directory.patients[name]
        hospitals, others = {*shortlists.green_beds(patient), hospital}, set(shortlists.able(patient)) - {vehicle}
        others -= directory.batch.vehicles
        openings = sorted((shortlists.seat_opening(each, patient, bars, hospitals), each) for each in others)
        if not (earlier := tuple(each for minute, each in openings[:2] if minute < start - _WORTH_A_TURN)):
            return None
        self._tried[key] = directory.now
        return Invitation(name, FOR_A_SEAT, earlier)
