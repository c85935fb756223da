"""Which trips one vehicle can make, and when. The vehicle, the patients and the matchmaker all reckon with this."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import AdvertisedTrip, Arrival, BookedTrip, Crew, Rider
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.capacities import Space
from larrey.ontology.triage import Triage


class Stop(NamedTuple):
    """A ride with its times. They are without end if there is no way."""

    ride: BookedTrip
    there: float
    start: float
    arrival: float
    free: float


class TripTimer:
    def __init__(self, crew: Crew, briefing: Briefing, now: float) -> None:
        self.crew, self.times, self.now, self._turning = crew, briefing.times, now, briefing.margins.turning
        self.name, self.fleet, self.flies = crew.vehicle.profile.id, crew.fleet, crew.helipads is not None
        #: The survivors that a trip in it must gain to be worth making.
        self.fare = briefing.settings.flight_gain * self.flies
        self.driving_to = crew.vehicle.driving_to(now)
        self._reaches_first: dict[str, float] = {}

    def lands_at(self, hospital: str) -> bool:
        return self.crew.helipads is None or hospital in self.crew.helipads

    def takes(self, rider: Rider, terms: Terms) -> bool:
        is_barred = self.flies and not rider.landing
        return self.fleet in terms.vehicles and rider.pinned_vehicle in (None, self.name) and not is_barred

    def delivers(self, rider: Rider, terms: Terms, hospital: str) -> bool:
        return hospital in terms.hospitals and rider.pinned_hospital in (None, hospital) and self.lands_at(hospital)

    def holds(self, riders: tuple[Rider, ...]) -> bool:
        if len(riders) == 1:
            return True
        first, names = riders[0], [each.id for each in riders]
        are_alike = all((each.place, each.is_contaminated) == (first.place, first.is_contaminated) for each in riders)
        escorts = sum(each.escorts in names for each in riders)
        return are_alike and self.crew.vehicle.cabin.holds([each.space for each in riders], escorts)

    def spare_seats(self, riders: tuple[Rider, ...]) -> int:
        return 0 if riders[0].space is Space.WHOLE else self.crew.vehicle.cabin.seats - len(riders)

    def reaches(self, last: Stop | None, place: str) -> float:
        if last:
            return last.free + self.times.between(last.ride.hospital, place, self.flies)
        if place not in self._reaches_first:
            self._reaches_first[place] = self.times.reaches(self.crew.vehicle, place, self.flies, self.now)
        return self._reaches_first[place]

    def stop(self, last: Stop | None, ride: BookedTrip) -> Stop:
        times, vehicle = self.times, self.crew.vehicle
        if ride.is_loaded and vehicle.load:
            left, arrival = vehicle.load.left, times.delivers(vehicle, ride.hospital, self.flies, self.now)
            return Stop(ride, left - times.load, left, arrival, arrival + times.handover)
        place = ride.riders[0].place
        there = self.reaches(last, place)
        loading = there if there > ride.not_before else ride.not_before
        for rider in ride.riders:
            if rider.ready > loading:
                loading = rider.ready
        start = loading + times.load
        arrival = start + times.between(place, ride.hospital, self.flies)
        return Stop(ride, there, start, arrival, arrival + times.handover)

    def timed(self, rides: Iterable[BookedTrip]) -> list[Stop]:
        stops, last = [], None
        for ride in rides:
            stops.append(last := self.stop(last, ride))
        return stops

    def arrival(self, stop: Stop, rider: Rider, terms: Terms) -> Arrival:
        steadied = terms.vehicles.get(self.fleet, 0) * (stop.arrival - stop.start)
        return Arrival(stop.arrival, rider.id, terms.hospitals.get(stop.ride.hospital, 0) - steadied, rider.likelihood)

    def safe_start(self, stop: Stop) -> float:
        """The departure that the rule of urgency counts on. Word to turn round may not reach a crew that is driving."""
        place = stop.ride.riders[0].place
        is_turned = self.driving_to not in (None, place) and stop.there == self.reaches(None, place)
        return stop.start + self._turning * (is_turned or self.crew.was_turned)

    def departure(self, stop: Stop, terms: Mapping[int, Terms]) -> AdvertisedTrip:
        riders = stop.ride.riders
        lead = riders[0]
        ready, likelihood, is_pinned = lead.ready, lead.likelihood, lead.pinned_vehicle is not None
        patients, carriers = tuple([each.id for each in riders]), () if is_pinned else tuple(terms[lead.kind].vehicles)
        if len(riders) > 1:
            peers = [each for each in riders if each.triage is lead.triage and not each.pinned_vehicle]
            is_pinned = stop.ride.is_pinned
            ready = min((each.ready for each in peers), default=ready)
            carriers = tuple(dict.fromkeys(fleet for each in peers for fleet in terms[each.kind].vehicles))
        return AdvertisedTrip(
            patients,
            lead.triage,
            ready,
            carriers,
            lead.place,
            stop.ride.hospital,
            self.fleet,
            stop.there,
            self.safe_start(stop) if lead.triage is Triage.RED else stop.start,
            self.spare_seats(riders),
            likelihood,
            is_pinned,
            stop.ride.not_before > stop.there,
        )
