"""What the matchmaker knows: who there is, who suits whom, and what vehicles and hospitals have advertised."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from larrey.agents.protocols.peer.batch import TurnBatch
from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    AdvertisedTrip,
    Bar,
    Enrolment,
    HospitalAdvert,
    Matched,
    TurnOver,
    Vacancy,
    VehicleAdvert,
)
from larrey.agents.protocols.peer.precedence import bars_from
from larrey.agents.protocols.peer.trip_timer import TripTimer
from larrey.matchmaking.evacuation.terms import CareRules, Terms
from larrey.ontology.profiles import PatientProfile, VehicleProfile
from larrey.ontology.triage import Triage

#: With more patients than this, turns run in batches.
_LARGE = 400


@dataclass
class PatientListing:
    """One patient."""

    enrolment: Enrolment
    match: Matched | None = None
    #: Whether it has changed since its last turn, so that its booking may no longer be a good one.
    has_changed: bool = False
    has_reservation: bool = False
    #: If it is not as it must be: in what circumstances it has tried to mend that, and how often.
    lack: object = None
    attempts: int = 0

    @property
    def id(self) -> str:
        return self.enrolment.profile.id

    @property
    def profile(self) -> PatientProfile:
        return self.enrolment.profile

    @property
    def terms(self) -> Terms:
        assert self.match
        return self.match.terms

    @property
    def is_found(self) -> bool:
        return self.enrolment.likelihood == 1


class AdvertDirectory:
    def __init__(self, briefing: Briefing, rules: CareRules) -> None:
        self.briefing, self.now, self._rules = briefing, 0.0, rules
        self.patients: dict[str, PatientListing] = {}
        self.vehicles: dict[str, VehicleAdvert] = {}
        self.hospitals: dict[str, HospitalAdvert] = {}
        self.vacancies: dict[str, Vacancy] = {}
        #: Green beds given up since the hospitals last had the word.
        self._green_beds = Counter[str]()
        #: By patient and vehicle. One who is aboard has no departure.
        self._bookings = defaultdict[str, dict[str, AdvertisedTrip | None]](dict)
        self._drivers: dict[str, TripTimer] = {}
        #: All who may need a turn: whoever was not booked and content when last looked at, or has had news since.
        self.unsettled: set[str] = set()
        #: The vehicles that have advertised since the last round.
        self.advertisers: set[str] = set()
        self._departures: list[tuple[str, AdvertisedTrip]] | None = None
        self._last_first: dict[str, list[tuple[str, AdvertisedTrip]]] | None = None
        self._bars: tuple[Bar, ...] | None = None
        self._unmatched: set[str] = set()
        self._fleets: dict[str, VehicleProfile] = {}
        self._kinds: list[Terms] = []
        self._matches: dict[object, Matched] = {}
        self._must_match_all = False
        #: The turns of a large incident that are being drawn up.
        self.batch = TurnBatch()

    @property
    def is_large(self) -> bool:
        return len(self.patients) > _LARGE

    def set_clock(self, now: float) -> None:
        if now != self.now:
            self.now, self._drivers, self._bars = now, {}, None

    def enrol(self, enrolment: Enrolment) -> None:
        name = enrolment.profile.id
        listing = self.patients.get(name)
        self.unsettled.add(name)
        if listing and (listing.profile, listing.enrolment.place) == (enrolment.profile, enrolment.place):
            listing.has_changed |= enrolment.ready < listing.enrolment.ready
            listing.has_changed |= enrolment.family != listing.enrolment.family
            listing.enrolment = enrolment
        else:
            self.patients[name] = PatientListing(enrolment, has_changed=True)
            self._unmatched.add(name)

    def remove_patient(self, name: str) -> None:
        self.patients.pop(name, None)
        self._unmatched.discard(name)

    def list_vehicle(self, name: str, advert: VehicleAdvert | None) -> None:
        self._drivers.pop(name, None)
        self.advertisers.discard(name)
        self._departures = self._bars = self._last_first = None
        if old := self.vehicles.pop(name, None):
            for patient, _ in _bookings_in(old):
                del self._bookings[patient][name]
                self.unsettled.add(patient)
        if advert:
            self.vehicles[name] = advert
            self.advertisers.add(name)
            for patient, departure in _bookings_in(advert):
                self._bookings[patient][name] = departure
                if patient in self.patients:
                    self.patients[patient].has_reservation = False
            if advert.crew.fleet not in self._fleets:
                self._fleets[advert.crew.fleet], self._must_match_all = advert.crew.vehicle.profile, True

    def list_hospital(self, name: str, advert: HospitalAdvert | None) -> None:
        old = self.hospitals.pop(name, None)
        self.vacancies.pop(name, None)
        self._must_match_all |= (old and old.profile.description) != (advert and advert.profile.description)
        if advert:
            self.hospitals[name], self.vacancies[name] = advert, advert.vacancy

    def hear(self, patient: str, over: TurnOver) -> None:
        self.patients[patient].has_reservation = over.has_reservation
        self.vacancies |= over.vacancies
        self._green_beds.update(over.green_beds)

    def forget_hearsay(self) -> None:
        """Once the network has been quiet, every hospital has spoken for itself."""
        self._green_beds.clear()

    @property
    def has_matches_to_make(self) -> bool:
        return bool(self._unmatched) or self._must_match_all

    def new_matches(self) -> Iterator[PatientListing]:
        """Matches those who are new or changed, and everybody if a new kind of vehicle or a hospital has come."""
        if self._must_match_all:
            self._matches = {}
        names = sorted(self.patients if self._must_match_all else self._unmatched)
        self._unmatched, self._must_match_all = set(), False
        for listing in (self.patients[each] for each in names):
            if (match := self._match_for(listing.profile)) != listing.match:
                listing.match, listing.has_reservation = match, False
                yield listing

    def driver(self, vehicle: str) -> TripTimer:
        if vehicle not in self._drivers:
            self._drivers[vehicle] = TripTimer(self.vehicles[vehicle].crew, self.briefing, self.now)
        return self._drivers[vehicle]

    def vehicle_of(self, patient: str) -> str | None:
        return max(self._bookings.get(patient, ()), default=None)

    def departure_of(self, patient: str) -> AdvertisedTrip | None:
        return self._bookings[patient][vehicle] if (vehicle := self.vehicle_of(patient)) else None

    def is_parted(self, patient: PatientListing) -> bool:
        """Whether it is booked otherwise than the member of its family whom it follows."""
        family, departure = patient.enrolment.family, self.departure_of(patient.id)
        if not (family and family.hospital and departure):
            return False
        return family.hospital != departure.hospital or family.vehicle not in (None, self.vehicle_of(patient.id))

    def is_aboard(self, patient: str) -> bool:
        return None in self._bookings.get(patient, {}).values()

    def departures(self) -> Sequence[tuple[str, AdvertisedTrip]]:
        if self._departures is None:
            adverts = sorted(self.vehicles.items())
            self._departures = [(name, each) for name, advert in adverts for each in advert.departures]
        return self._departures

    def last_first(self) -> dict[str, list[tuple[str, AdvertisedTrip]]]:
        """By place, the departures of the red and yellow patients who have been found."""
        if self._last_first is None:
            self._last_first = {}
            for vehicle, each in sorted(self.departures(), key=lambda pair: -pair[1].start):
                if each.triage is not Triage.GREEN and each.likelihood == 1:
                    self._last_first.setdefault(each.place, []).append((vehicle, each))
        return self._last_first

    def bars(self) -> tuple[Bar, ...]:
        if self._bars is None:
            self._bars = bars_from([each for _, each in self.departures()], self.briefing, self.now, self.is_large)
        return self._bars

    def green_beds(self) -> dict[str, int]:
        """Where any are left, and patients are taken."""
        left = {
            name: each.beds[Triage.GREEN] + self._green_beds[name]
            for name, each in sorted(self.vacancies.items())
            if not each.is_diverting
        }
        return {name: beds for name, beds in left.items() if beds > 0}

    def _match_for(self, profile: PatientProfile) -> Matched:
        if (likeness := self._rules.likeness(profile)) not in self._matches:
            hospitals = (each.profile for _, each in sorted(self.hospitals.items()))
            terms = self._rules.terms(profile, (each for _, each in sorted(self._fleets.items())), hospitals)
            if terms not in self._kinds:
                self._kinds.append(terms)
            self._matches[likeness] = Matched(kind := self._kinds.index(terms), self._kinds[kind])
        return self._matches[likeness]


def _bookings_in(advert: VehicleAdvert) -> Iterator[tuple[str, AdvertisedTrip | None]]:
    yield from ((name, None) for name in advert.aboard)
    yield from ((name, each) for each in advert.departures for name in each.patients)
