"""What an incident may use of the hospitals and vehicles that others use too. The same id means the same thing.

Drills share only with drills. A closed incident holds only the vehicles and beds of those who are still on the way. Its
patients still lie in their beds, and what was reported in it holds for the incidents that were open at the same time.

Of a hospital's beds and a vehicle's position, the last report in any of the incidents holds in all. It outranks the
figure with which another incident lists that hospital or vehicle, however late that was loaded.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property
from typing import Any

from larrey.environment.geometry import Point
from larrey.environment.live.beds import bed_of, colour_for_care, less, wards_of
from larrey.environment.live.casualty import Casualty, Fix, Stay
from larrey.environment.live.events import Event
from larrey.environment.live.facts import Facts, Sighting
from larrey.environment.live.reports import FreeBeds, HospitalEntry
from larrey.ontology.chart import Stage
from larrey.ontology.records import Beds, Hospital, Teams
from larrey.ontology.triage import Triage


class Sharing:
    def __init__(self, facts: Facts, everything: Iterable[Facts]) -> None:
        self.facts = facts
        alike = [each for each in everything if each.id != facts.id and each.opening.drill == facts.opening.drill]
        since = min(each.latest["opening"][""].seq for each in (facts, *alike) if each.is_open or each is facts)
        self._others = [each for each in alike if not (closing := each.event("closing")) or closing.seq > since]
        self._all = [facts, *self._others]
        #: This one, and the others that are open.
        self.incidents = [each for each in self._all if each.is_open or each is facts]
        self._sightings: dict[datetime, dict[str, Sighting]] = {}

    def free_beds(self, hospital: str) -> Beds:
        """What is empty: the figure that holds, less those who arrived since."""
        return self._left_of(self._bed_count(hospital), hospital)

    @cached_property
    def assumed_beds(self) -> frozenset[str]:
        """The hospitals whose free beds come from the surge rule, and have not been reported since."""
        counts = ((name, self._bed_count(name).report) for name in self.facts.hospitals)
        return frozenset(name for name, each in counts if isinstance(each, HospitalEntry) and each.beds_assumed)

    def _bed_count(self, hospital: str) -> Event[Any]:
        """The last that a person stated, or else the lowest that is listed."""
        stated, listed = [], []
        for facts in (each for each in self._all if hospital in each.hospitals):
            (entry, is_first), report = facts.figure("hospital", hospital), facts.event("beds", hospital)
            if report and report.order > entry.order:
                stated.append(report)
            elif not (is_first or entry.report.beds_assumed):
                stated.append(entry)
            elif facts.is_open or facts is self.facts:
                listed.append(entry)
        if stated:
            return max(stated, key=lambda each: each.order)
        if len(listed) == 1:
            return listed[0]
        return min(listed, key=lambda each: (sum(wards_of(self._left_of(each, hospital)).values()), each.seq))

    def _left_of(self, count: Event[Any], hospital: str) -> Beds:
        beds = count.report.free if isinstance(count.report, FreeBeds) else count.report.record.beds
        since = ((each, stay) for each, stay in self.stays[hospital] if stay.arrived > count.at and not stay.left)
        return less(beds, (colour_for_care(each, stay.arrived) for each, stay in since))

    def bookable_beds(self, hospital: str) -> Beds:
        """What is empty, and neither promised to another incident nor kept for one who must have arrived."""
        brought = (
            self.facts.casualties[tag] for tag, trip in self.facts.brought_in.items() if trip.hospital == hospital
        )
        return less(self.free_beds(hospital), (*self.promised_elsewhere[hospital], *map(bed_of, brought)))

    def with_teams(self, hospital: str) -> Hospital:
        """Its record, with the teams that it last reported, but for those that this incident has entered since."""
        entry = self.facts.latest["hospital"][hospital]
        record: Hospital = entry.report.record
        if not (event := self._last("teams", hospital)):
            return record
        entered = record.teams.model_dump(exclude_none=True) if record.teams else {}
        reported = event.report.model_dump(include=set(Teams.model_fields), exclude_none=True)
        is_outdated = event.incident == entry.incident and event.order < entry.order
        return record.model_copy(update={"teams": Teams(**(reported | entered if is_outdated else entered | reported))})

    def as_reported(self, hospital: str) -> Hospital:
        """With its teams, and whether it takes nobody."""
        record, takes_nobody = self.with_teams(hospital), self.takes_nobody(hospital)
        return (
            record if record.takes_nobody == takes_nobody else record.model_copy(update={"takes_nobody": takes_nobody})
        )

    def takes_nobody(self, hospital: str) -> bool:
        event = self._last("diversion", hospital)
        return bool(event and event.report.diverting and event.report.takes_nobody)

    def arrived(self, hospital: str) -> int:
        return sum(not stay.left for _, stay in self.stays[hospital])

    def is_diverting(self, hospital: str) -> bool:
        return self.diverting_since(hospital) is not None

    def diverting_since(self, hospital: str) -> datetime | None:
        return event.at if (event := self._last("diversion", hospital)) and event.report.diverting else None

    def is_in_service(self, vehicle: str) -> bool:
        return not (event := self._last("service", vehicle)) or bool(event.report.in_service)

    def sightings(self, moment: datetime) -> dict[str, Sighting]:
        """Where each of this incident's vehicles was last known to be."""
        if moment not in self._sightings:
            sightings = self._sightings[moment] = self.facts.sightings(moment)
            for other in (each for each in self._others if not sightings.keys().isdisjoint(each.vehicles)):
                for name, theirs in other.sightings(moment).items():
                    if (own := sightings.get(name)) and (other.is_open or not theirs.is_listed):
                        is_later = (not theirs.is_listed, theirs.at) > (not own.is_listed, own.at)
                        sightings[name] = self._taken_over(theirs, other, own) if is_later else own
        return self._sightings[moment]

    def _taken_over(self, theirs: Sighting, other: Facts, own: Sighting) -> Sighting:
        """Another incident's place may be unknown here, and a later listing at the same point is no news."""
        point = other.point_at(theirs.stop)
        if not self.facts.area.believes(point) or (theirs.is_listed and point == self.facts.point_at(own.stop)):
            return own
        is_known = isinstance(theirs.stop, Fix) or (
            theirs.stop in self.facts.places and self.facts.point_at(theirs.stop) == point
        )
        return theirs if is_known else theirs._replace(stop=Fix(theirs.at, point, 0))

    def vehicle_stops(self, moment: datetime) -> dict[str, str | Fix]:
        return {name: each.stop for name, each in self.sightings(moment).items()}

    def last_delivery(self, vehicle: str) -> datetime | None:
        return max((facts.deliveries[vehicle][0] for facts in self._all if vehicle in facts.deliveries), default=None)

    def silent_since(self, unit: str) -> datetime | None:
        """Its last position, believed or not. None if it has sent none to this incident, or has signed off."""
        heard = [
            (fix.at, unit in facts.signed_off)
            for facts in self._all
            if (fix := facts.doubted_fixes.get(unit) or facts.fixes.get(unit))
        ]
        is_heard_here = unit in self.facts.fixes or unit in self.facts.doubted_fixes
        return max(heard)[0] if is_heard_here and not max(heard)[1] else None

    def is_stranded(self, casualty: Casualty) -> bool:
        """In a vehicle that has broken down, or has been removed."""
        vehicle = casualty.vehicle or ""
        is_aboard = casualty.stage is Stage.LOADED and casualty.id not in self.facts.brought_in
        return is_aboard and not (vehicle in self.facts.vehicles and self.is_in_service(vehicle))

    def left_at(self, casualty: Casualty, moment: datetime) -> Point | None:
        """Where a loaded patient's vehicle has stopped, or handed over to another, if it was seen after loading."""
        stops = [(casualty.vehicle or "", casualty.boarded)] if self.is_stranded(casualty) else []
        stops += [(casualty.reloading.out_of, casualty.since)] if casualty.reloading else []
        for vehicle, loaded in stops:
            seen, fix = self.sightings(moment).get(vehicle), self.facts.fixes.get(vehicle)
            if seen and seen.at > loaded and not seen.is_listed:
                return self.facts.point_at(seen.stop)
            if fix and fix.at > loaded:
                return fix.point
        return None

    def pick_up(self, casualty: Casualty, moment: datetime) -> tuple[str | None, Point | None]:
        """The site, if any, and the point to which a crew is sent."""
        if self.is_stranded(casualty) and (point := self.left_at(casualty, moment)):
            return None, point
        return self.facts.site_of(casualty), self.facts.point_of(casualty)

    @cached_property
    def carrying_for_closed(self) -> dict[str, list[Casualty]]:
        """By vehicle. One that has been put in service since the closing is taken to be empty."""
        carrying = {}
        for facts in self._others:
            closing = facts.event("closing")
            for name, people in facts.aboard.items() if closing else ():
                service = self._last("service", name)
                if not (closing and service and service.report.in_service and service.order > closing.order):
                    carrying[name] = people
        return carrying

    @cached_property
    def vehicles_elsewhere(self) -> set[str]:
        others = [facts for facts in self._others if facts.is_open]
        people = (each for facts in others for each in facts.casualties.values() if each.id not in facts.brought_in)
        promises = (promise for each in people for promise in each.promises)
        busy = {name for facts in others for name in (*facts.aboard, *facts.headings)}
        return busy | {each.vehicle for each in promises if each.vehicle} | self.carrying_for_closed.keys()

    @cached_property
    def expected_elsewhere(self) -> defaultdict[str, list[Triage]]:
        """By hospital, the beds of the other incidents' patients whom it has been told to expect."""
        expected = defaultdict(list)
        for casualty, bed in self._underway_elsewhere():
            if casualty.destination:
                expected[casualty.destination].append(bed)
        return expected

    @cached_property
    def promised_elsewhere(self) -> defaultdict[str, list[Triage]]:
        """With those that are set aside for orders that wait."""
        promised = defaultdict(list)
        for casualty, bed in self._underway_elsewhere():
            for hospital in filter(None, {casualty.destination, *(each.hospital for each in casualty.promises)}):
                promised[hospital].append(bed)
        return promised

    def _underway_elsewhere(self) -> Iterator[tuple[Casualty, Triage]]:
        groups = (
            *(each.casualties.values() for each in self._others if each.is_open),
            *self.carrying_for_closed.values(),
        )
        return ((each, bed) for group in groups for each in group if each.is_underway and (bed := bed_of(each)))

    @cached_property
    def stays(self) -> defaultdict[str, list[tuple[Casualty, Stay]]]:
        """By hospital, of all the incidents, however they came. Also of those who have been transferred."""
        stays = defaultdict(list)
        for casualty in (each for facts in self._all for each in facts.casualties.values()):
            for stay in casualty.stays:
                stays[stay.hospital].append((casualty, stay))
        return stays

    def _last(self, kind: str, about: str) -> Event[Any] | None:
        events = (event for facts in self._all if (event := facts.event(kind, about)))
        return max(events, key=lambda event: event.order, default=None)
