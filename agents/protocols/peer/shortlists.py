"""Whom a patient should ask: a few vehicles and hospitals, picked from the adverts by rules of thumb."""

import math
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

from larrey.agents.protocols.peer.batch import TurnBatch
from larrey.agents.protocols.peer.contents import AdvertisedTrip, Bar
from larrey.agents.protocols.peer.directory import AdvertDirectory, PatientListing
from larrey.agents.protocols.peer.precedence import first_allowed
from larrey.agents.protocols.peer.seating import FOR_A_FLIGHT, is_full_enough
from larrey.agents.protocols.peer.trip_timer import TripTimer
from larrey.matchmaking.evacuation.problem import REACH_MINUTES
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.capacities import Space
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: A trip is taken to keep its vehicle for so many minutes, of which so many are the ride.
_USUAL_TRIP, _USUAL_RIDE = 30, 12
#: What delaying a trip counts for, if its patient is less urgent than the one who asks, or is not yet found.
_LESS_URGENT, _NOT_FOUND = 0.25, 0.3
#: In minutes.
_FOR_TURNING_ROUND = 25
#: A survivor is taken to be worth so many minutes of a red patient's wait.
_MINUTES_A_SURVIVOR = 200
#: In a batch, a patient with no trip makes do with openings that are so many minutes later than the best, and later
#: by such a share of the wait for that. Otherwise it waits for the next batch.
_AS_GOOD_MINUTES, _AS_GOOD_SHARE = 10, 0.25


class _Asker(NamedTuple):
    """All of a patient that an opening depends on."""

    place: str
    colour: Triage
    ready: float
    may_share: bool


class Shortlists:
    def __init__(self, directory: AdvertDirectory) -> None:
        self._directory, self._times, self._random = directory, directory.briefing.times, Random(0)
        self._able: dict[object, tuple[str, ...]] = {}
        #: By vehicle. They hold as long as its driver does, which is until its next advert or the next minute.
        self._openings: dict[str, tuple[TripTimer, dict[_Asker, float]]] = {}

    def refresh(self) -> None:
        self._able = {}

    def able(self, patient: PatientListing) -> tuple[str, ...]:
        """The vehicles that suit, can get to the patient, and can take it to a hospital that suits."""
        profile, place = patient.profile, patient.enrolment.place
        key = id(patient.terms), place, profile.landing, profile.pinned_vehicle, profile.pinned_hospital
        if key not in self._able:
            names = [profile.pinned_vehicle] if profile.pinned_vehicle else sorted(self._directory.vehicles)
            self._able[key] = tuple(each for each in names if self._is_able(self._directory.driver(each), patient))
        return self._able[key]

    def vehicles(
        self, patient: PatientListing, count: int, wanted: Iterable[str], by_lot: int, batch: TurnBatch
    ) -> tuple[str, ...] | None:
        """Its own, those that are `wanted`, those with the best openings, and some by lot from the next best.

        None if the batch has taken those that it should ask.
        """
        own = self._directory.vehicle_of(patient.id)
        chosen = dict.fromkeys(filter(None, (own, *wanted)))
        if not batch.vehicles.isdisjoint(chosen):
            return None
        if self._directory.is_aboard(patient.id):
            return tuple(chosen)
        booked, terms = None if patient.is_found else self._directory.departure_of(patient.id), patient.terms
        ready = max(self._directory.now, (booked or patient.enrolment).ready)
        asker = _Asker(patient.enrolment.place, patient.profile.triage, ready, terms.space is not Space.WHOLE)
        able, alike = self.able(patient), (asker, tuple(terms.vehicles.items()))
        ranked = self._in_order(able, alike, lambda each: self._opening_for(each, asker, terms), batch)
        best = max(0, count - len(chosen) - by_lot)
        if (others := self._free(ranked, chosen, best + 4 * count, batch, batch.is_half_full)) is None:
            return None
        rest = others[best:]
        return (*chosen, *others[:best], *self._random.sample(rest, min(len(rest), by_lot)))

    def seats(
        self,
        patient: PatientListing,
        count: int,
        wanted: Iterable[str],
        bars: Sequence[Bar],
        beds: Iterable[str],
        crowd: int,
        batch: TurnBatch,
    ) -> tuple[str, ...] | None:
        """As `vehicles`, for a green patient. It asks one more if it follows a member of its family."""
        directory, able, hospitals = self._directory, self.able(patient), tuple(beds)
        chosen = dict.fromkeys(filter(None, (directory.vehicle_of(patient.id), *wanted)))
        if (family := patient.enrolment.family) and family.vehicle and family.vehicle in able:
            chosen[family.vehicle] = None
        if not batch.vehicles.isdisjoint(chosen):
            return None
        if not patient.is_found:
            others = tuple(each for each in able if each not in chosen)
            able = tuple(e for e in others if not directory.driver(e).crew.vehicle.cabin.stretchers) or others
        alike = patient.enrolment.place, max(directory.now, patient.enrolment.ready), hospitals
        ranked = self._in_order(able, alike, lambda e: self.seat_opening(e, patient, bars, hospitals, crowd), batch)
        free = self._free(ranked, chosen, max(0, count + bool(family) - len(chosen)), batch, True)
        return None if free is None else (*chosen, *free)

    @staticmethod
    def _in_order(
        vehicles: tuple[str, ...], alike: Hashable, opening: Callable[[str], float], batch: TurnBatch
    ) -> list[tuple[float, str]]:
        return batch.once((alike, vehicles), lambda: sorted([(opening(each), each) for each in vehicles]))

    def _free(
        self, ranked: Sequence[tuple[float, str]], chosen: Container[str], count: int, batch: TurnBatch, is_choosy: bool
    ) -> list[str] | None:
        free = list(islice((each for each in ranked if each[1] not in batch.vehicles and each[1] not in chosen), count))
        if ranked and not chosen:
            as_good = ranked[0][0] + _AS_GOOD_MINUTES + _AS_GOOD_SHARE * max(0, ranked[0][0] - self._directory.now)
            if not free or (is_choosy and free[0][0] > as_good):
                return None
        return [name for _, name in free]

    def _opening_for(self, vehicle: str, asker: _Asker, terms: Terms) -> float:
        """The minute at which the vehicle could load the patient, plus a rough price for those who would give way."""
        driver, known = self._openings.get(vehicle) or (None, {})
        if driver is not self._directory.driver(vehicle):
            driver, known = self._openings[vehicle] = self._directory.driver(vehicle), {}
        if asker not in known:
            known[asker] = self._opening(driver, *asker)
        return known[asker] - _USUAL_RIDE * terms.vehicles[driver.fleet] + _MINUTES_A_SURVIVOR * driver.fare

    def _opening(self, driver: TripTimer, place: str, colour: Triage, ready: float, may_share: bool) -> float:
        advert, rank = self._directory.vehicles[driver.name], LIVING.index(colour)
        turning = _FOR_TURNING_ROUND * (driver.driving_to not in (None, place))
        best, behind = max(ready, self._after_all(driver, place)) + turning * (advert.end is None), 0.0
        shares = may_share and driver.crew.vehicle.cabin.stretchers > 1
        for each in reversed(advert.departures):
            loading = each.start - self._times.load
            if shares and each.spare_seats and each.place == place and each.likelihood == 1:
                best = min(best, max(ready, loading))
            if each.is_pinned:
                continue
            if each.triage is not Triage.GREEN:
                weight = _LESS_URGENT if LIVING.index(each.triage) > rank else 1
                behind += weight if each.likelihood == 1 else weight * each.likelihood * _NOT_FOUND
            minute = max(ready, self._instead_of(driver, each, place))
            price = behind * max(0, minute + _USUAL_TRIP - loading) + turning * (each is advert.departures[0])
            best = min(best, minute + price)
        return best

    def seat_opening(
        self, vehicle: str, patient: PatientListing, bars: Sequence[Bar], hospitals: Container[str], crowd: int = 0
    ) -> float:
        """The minute at which a green patient could leave in the vehicle for one of the hospitals.

        A vehicle that waits to fill would not, if the `crowd` who have no seat yet are enough for that.
        """
        driver, place, ready = self._directory.driver(vehicle), patient.enrolment.place, patient.enrolment.ready
        start = max(ready, self._after_all(driver, place)) + self._times.load
        best = first_allowed(bars, place, driver.fleet, Triage.GREEN, start)
        for each in self._directory.vehicles[vehicle].departures:
            if each.triage is Triage.GREEN and each.likelihood < 1:
                start = max(ready, self._instead_of(driver, each, place)) + self._times.load
                best = min(best, first_allowed(bars, place, driver.fleet, Triage.GREEN, start))
            elif each.spare_seats and each.place == place and each.start >= ready and each.likelihood == 1:
                start, aboard = each.start, len(each.patients)
                if (
                    each.triage is Triage.GREEN
                    and each.is_held
                    and is_full_enough(aboard + crowd, aboard + each.spare_seats)
                ):
                    start = first_allowed(
                        bars, place, driver.fleet, Triage.GREEN, max(ready, each.there) + self._times.load
                    )
                best = min(best, start if each.hospital in hospitals else best)
        return best + FOR_A_FLIGHT * bool(driver.fare)

    def green_beds(self, patient: PatientListing) -> dict[str, int]:
        """Those that are left for the patient. A pin may overbook."""
        if pin := patient.profile.pinned_hospital:
            return {pin: len(self._directory.patients)}
        return {name: left for name, left in self._directory.green_beds().items() if name in patient.terms.hospitals}

    def hospitals(
        self, patient: PatientListing, vehicles: Sequence[str], count: int, by_lot: int, batch: TurnBatch
    ) -> tuple[str, ...]:
        """The best, the nearest, some by lot, and for each vehicle at least one that it can get to."""
        if pin := patient.profile.pinned_hospital:
            return (pin,)
        drivers = {each.flies: each for each in map(self._directory.driver, vehicles)}
        chosen: dict[str, None] = {}
        for index, driver in enumerate(list(drivers.values()) or [None]):
            rides = self._rides(patient, driver)
            ranked = self._ranked(patient, rides, batch)
            nearest = min((each for each in rides if self._is_open(patient, each)), key=rides.__getitem__, default=None)
            chosen |= dict.fromkeys(filter(None, (*ranked[:1], nearest)))
            if index == 0:
                rest = [each for each in ranked if each not in chosen]
                best = max(0, count - len(chosen) - by_lot)
                pool = rest[best : best + count]
                chosen |= dict.fromkeys((*rest[:best], *self._random.sample(pool, min(len(pool), by_lot))))
        return tuple(chosen)

    def better_hospitals(self, patient: PatientListing, present: str) -> tuple[str, ...]:
        """For one whom its hospital does not want: those that take patients if it diverts, else those with a bed."""
        vehicle, vacancies = self._directory.vehicle_of(patient.id), self._directory.vacancies
        rides = self._rides(patient, self._directory.driver(vehicle) if vehicle else None)
        rides = {name: minutes for name, minutes in rides.items() if self._is_open(patient, name)}
        if vacancies[present].is_diverting:
            return tuple(rides)
        reach, colour = min(rides.values(), default=0) + REACH_MINUTES, patient.profile.triage
        return tuple(name for name, minutes in rides.items() if minutes <= reach and vacancies[name].beds[colour] > 0)

    def _ranked(self, patient: PatientListing, rides: dict[str, float], batch: TurnBatch) -> list[str]:
        directory, colour, lacks = self._directory, patient.profile.triage, patient.terms.hospitals
        departure = directory.departure_of(patient.id)
        start = departure.start if departure else max(directory.now, patient.enrolment.ready)
        reach = min((rides[each] for each in rides if self._is_open(patient, each)), default=0) + REACH_MINUTES

        def rank(name: str) -> tuple[bool, bool, bool, bool, float]:
            waits, beds, is_diverting, paces = directory.vacancies[name]
            more = batch.more_at(name, colour)
            wait = waits.get(colour, 0) + more * paces.get(colour, 0)
            begins = max(start + rides[name], wait)
            has_bed = not patient.is_found or (beds[colour] > more and rides[name] <= reach)
            has_team = colour in waits or colour not in SERIOUS
            return (
                name not in lacks,
                not has_team,
                is_diverting,
                not has_bed,
                begins + lacks.get(name, 0) + rides[name] / 4,
            )

        return sorted(rides, key=rank)

    def _rides(self, patient: PatientListing, driver: TripTimer | None) -> dict[str, float]:
        """To those that it can get to. One who is aboard may have to make do with a hospital that does not suit."""
        directory, times, flies = self._directory, self._times, bool(driver and driver.flies)
        if driver and directory.is_aboard(patient.id):
            position = driver.crew.vehicle.profile.position
            rides = {name: times.onward(position, name, flies) for name in sorted(directory.hospitals)}
        else:
            rides = {name: times.between(patient.enrolment.place, name, flies) for name in patient.terms.hospitals}
        return {name: each for name, each in rides.items() if each < math.inf and (not driver or driver.lands_at(name))}

    def _is_open(self, patient: PatientListing, hospital: str) -> bool:
        vacancy, colour = self._directory.vacancies[hospital], patient.profile.triage
        has_team = colour in vacancy.waits or colour not in SERIOUS
        return has_team and not vacancy.is_diverting and hospital in patient.terms.hospitals

    def _is_able(self, driver: TripTimer, patient: PatientListing) -> bool:
        profile, terms, place = patient.profile, patient.terms, patient.enrolment.place
        if driver.fleet not in terms.vehicles or (driver.flies and not profile.landing):
            return False
        hospitals = [profile.pinned_hospital] if profile.pinned_hospital else terms.hospitals
        rides = (self._times.between(place, each, driver.flies) for each in hospitals if driver.lands_at(each))
        first = self._directory.vehicles[driver.name].departures[:1]
        reaches = [self._after_all(driver, place), *(self._instead_of(driver, each, place) for each in first)]
        fits = driver.crew.vehicle.cabin.holds([terms.space])
        return fits and min(reaches) < math.inf and any(each < math.inf for each in rides)

    def _after_all(self, driver: TripTimer, place: str) -> float:
        advert = self._directory.vehicles[driver.name]
        if advert.end is None:
            return math.inf if advert.aboard else driver.reaches(None, place)
        return advert.end[1] + self._times.between(advert.end[0], place, driver.flies)

    def _instead_of(self, driver: TripTimer, departure: AdvertisedTrip, place: str) -> float:
        """When the vehicle could be at the place instead of that departure's. Where it comes from is unknown."""
        advert, there = self._directory.vehicles[driver.name], max(departure.there, driver.now)
        if departure.place == place:
            return there
        if departure is advert.departures[0] and not advert.aboard:
            return driver.reaches(None, place)
        return there + self._times.between(departure.place, place, driver.flies) / 2
