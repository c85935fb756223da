"""What holds in an incident at one point of its log. It never changes, so any thread may read it."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cached_property, lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from larrey.environment.geometry import Point, point_of
from larrey.environment.live.area import Area
from larrey.environment.live.casualty import Casualty, Fix
from larrey.environment.live.deliveries import Delivery, deliveries_of
from larrey.environment.live.events import Event
from larrey.environment.live.holds import Holds
from larrey.environment.live.reports import (
    AlertMessage,
    Estimate,
    Heading,
    Opening,
    Order,
    Removal,
    Shipment,
    Subject,
    SupplyPin,
)
from larrey.environment.live.tracks import Track
from larrey.ontology.chart import Stage
from larrey.ontology.records import Depot, Hospital, Place, Request, Responder, Site, Vehicle


@lru_cache(64)
def zone_named(name: str) -> tzinfo:
    """From the time zone database, or an offset such as +02:00."""
    if name[:1] in ("+", "-"):
        return timezone(datetime.strptime(name, "%z").utcoffset() or timedelta())
    return ZoneInfo(name)


def _less(stock: Mapping[str, int], gone: Counter[str]) -> dict[str, int]:
    return {resource: max(0, units - gone[resource]) for resource, units in stock.items()}


class Sighting(NamedTuple):
    at: datetime
    #: A place or a position.
    stop: str | Fix
    #: It is only where the vehicle was listed as standing.
    is_listed: bool = False


@dataclass(frozen=True, eq=False)
class Facts:
    id: str
    #: The last event that it takes account of.
    seq: int
    #: By kind and by what it is about, the report that holds.
    latest: Mapping[str, Mapping[str, Event[Any]]]
    casualties: Mapping[str, Casualty]
    #: The last believable position of each responder and vehicle that has sent one.
    fixes: Mapping[str, Fix]
    signed_off: frozenset[str]
    #: Active tags, as the readers place them.
    located: Mapping[str, Fix]
    area: Area
    #: The units' last positions that are not believed.
    doubted_fixes: Mapping[str, Fix]
    #: For each hospital, depot, vehicle and supply, its reports from its last removal on.
    histories: Mapping[Subject, tuple[Event[Any], ...]]

    def with_positions(self, seq: int, tracks: Mapping[str, Track]) -> "Facts":
        """After those units have moved. No cached property may rest on a position, since they are all kept."""
        fixes, doubted = dict(self.fixes), dict(self.doubted_fixes)
        for name, track in tracks.items():
            fixes.pop(name, None)
            doubted.pop(name, None)
            if fix := track.last_believed(self.area.believes):
                fixes[name] = fix
            if fix is not track.last:
                doubted[name] = track.last
        signed_off = self.signed_off.difference(tracks) | {name for name, each in tracks.items() if each.has_signed_off}
        moved = copy(self)
        vars(moved).update(seq=seq, fixes=fixes, doubted_fixes=doubted, signed_off=signed_off)
        return moved

    def event(self, kind: str, about: str = "") -> Event[Any] | None:
        return self.latest.get(kind, {}).get(about)

    def reports(self, kind: str) -> dict[str, Any]:
        return {about: event.report for about, event in self.latest.get(kind, {}).items()}

    def records(self, kind: str) -> dict[str, Any]:
        return {about: event.report.record for about, event in self.latest.get(kind, {}).items()}

    @property
    def opening(self) -> Opening:
        opening: Opening = self.latest["opening"][""].report
        return opening

    @cached_property
    def alerts(self) -> list[AlertMessage]:
        """The CAP messages that were followed, the one in force last."""
        events = sorted(self.latest.get("alert", {}).values(), key=lambda each: each.seq)
        return [each.report for each in events if not each.report.is_outdated]

    @property
    def name(self) -> str:
        headlines = (each.headline for each in reversed(self.alerts) if each.type == "update")
        return next(filter(None, headlines), self.opening.name)

    @property
    def is_open(self) -> bool:
        return self.event("closing") is None

    @property
    def is_erased(self) -> bool:
        """Format 1 let an erased incident be opened again. What it has taken in since is still there."""
        erasure, closing = self.event("erasure"), self.event("closing")
        return erasure is not None and closing is not None and erasure.seq > closing.seq

    @cached_property
    def holds(self) -> Holds:
        events = self.latest.get("hold", {}).values()
        return Holds(each for each in events if each.report.site in (None, *self.sites))

    @property
    def is_held(self) -> bool:
        """For every colour at every site."""
        return self.holds.are_total

    @property
    def is_grounded(self) -> bool:
        return any(each.grounded for each in self.reports("grounding").values())

    @property
    def reserves(self) -> dict[str, int]:
        """By type of vehicle."""
        return {kind: each.count for kind, each in self.reports("reserve").items() if each.count}

    @property
    def is_vetted(self) -> bool:
        return any(each.required for each in self.reports("vetting").values())

    @property
    def priority(self) -> str:
        chosen = self.event("priority")
        return str(chosen.report.priority if chosen else self.opening.frame["settings"].get("priority", "urgency"))

    def minute(self, moment: datetime) -> float:
        return (moment - self.opening.start).total_seconds() / 60

    def moment(self, minute: float) -> datetime:
        return self.opening.start + timedelta(minutes=minute)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(zone_named(self.opening.zone))

    @cached_property
    def sites(self) -> dict[str, Site]:
        return self.records("site")

    @cached_property
    def hospitals(self) -> dict[str, Hospital]:
        return self.records("hospital")

    @cached_property
    def places(self) -> dict[str, Place]:
        return self.hospitals | self.records("depot") | self.sites

    @cached_property
    def responders(self) -> dict[str, Responder]:
        return self.records("responder")

    @property
    def posted_responders(self) -> tuple[Responder, ...]:
        """Those whose place still exists."""
        return tuple(each for each in self.responders.values() if each.at in self.places)

    def figure(self, kind: str, about: str) -> tuple[Event[Any], bool]:
        """The entry that last stated a record's beds, stock or position, and whether it is the record's first."""
        entries = [each for each in self.histories[kind, about] if not isinstance(each.report, Removal)]
        stated = next((each for each in reversed(entries) if not each.report.details_only), entries[0])
        return stated, stated is entries[0]

    def _is_removed(self, kind: str, about: str) -> bool:
        history = self.histories.get((kind, about))
        return bool(history and isinstance(history[-1].report, Removal))

    @cached_property
    def vehicles(self) -> dict[str, Vehicle]:
        """With those that were only a figure in a depot's stock until they were sent."""
        sent = {
            name: Vehicle.model_construct(id=name, type=each.vehicle_type, at=each.depot)
            for each in self.shipments
            if each.vehicle_type
            for name in each.vehicles
            if not self._is_removed("vehicle", name)
        }
        return sent | self.records("vehicle")

    @cached_property
    def estimates(self) -> dict[str, tuple[datetime, Estimate]]:
        """By site. Any report outranks the `expected` of the site's record."""
        estimates = {}
        for name, entry in self.latest.get("site", {}).items():
            if event := self.event("estimate", name):
                estimates[name] = event.at, event.report
            elif expected := entry.report.record.expected:
                estimates[name] = entry.at, Estimate(site=name, **dict(expected))
        return estimates

    @cached_property
    def _loaded(self) -> list[Casualty]:
        return [each for each in self.casualties.values() if each.stage is Stage.LOADED]

    @cached_property
    def _deliveries(self) -> dict[str, list[Delivery]]:
        return deliveries_of(self.casualties.values())

    @cached_property
    def at_the_door(self) -> dict[str, Delivery]:
        """By tag, those who are reported only as loaded, with the last arrival of another patient of their trip."""
        pairs = ((each, trip) for each in self._loaded for trip in self._deliveries.get(each.vehicle or "", []))
        return {each.id: trip for each, trip in pairs if trip.had_aboard(each.boarded)}

    @cached_property
    def brought_in(self) -> dict[str, Delivery]:
        """Those of them who must have got out there, since their vehicle has begun another trip."""
        loadings = [(each.vehicle, each.boarded) for each in self._loaded] if self.at_the_door else []
        loadings += [(name, each.loaded) for name, some in self._deliveries.items() for each in some if each.loaded]
        last = dict(sorted(loadings, key=lambda pair: pair[1]))
        return {tag: trip for tag, trip in self.at_the_door.items() if last[self.casualties[tag].vehicle] > trip.at}

    @cached_property
    def aboard(self) -> dict[str, list[Casualty]]:
        """By vehicle, in order of loading."""
        aboard: dict[str, list[Casualty]] = {}
        loaded = (each for each in self._loaded if each.id not in self.brought_in)
        for casualty in sorted(loaded, key=lambda each: each.boarded):
            aboard.setdefault(casualty.vehicle or "", []).append(casualty)
        return aboard

    @cached_property
    def deliveries(self) -> dict[str, tuple[datetime, str]]:
        """When and where each vehicle last brought a patient in."""
        return {vehicle: (some[-1].at, some[-1].hospital) for vehicle, some in self._deliveries.items()}

    @cached_property
    def headings(self) -> dict[str, Event[Heading]]:
        """Of the vehicles that have been sent to a site, and have taken nobody since."""
        return {
            name: event
            for name, event in self.latest.get("heading", {}).items()
            if event.report.site
            and name not in self.aboard
            and not (name in self.deliveries and self.deliveries[name][0] > event.at)
        }

    @cached_property
    def fetching(self) -> dict[str, list[Order]]:
        """By vehicle, the orders in force of the patients who are underway."""
        fetching: dict[str, list[Order]] = {}
        for each in self.casualties.values():
            if (
                each.is_underway
                and each.id not in self.brought_in
                and each.order
                and (vehicle := each.order.report.vehicle)
            ):
                fetching.setdefault(vehicle, []).append(each.order.report)
        return fetching

    @property
    def standing_by(self) -> dict[str, Event[Heading]]:
        return {name: event for name, event in self.headings.items() if name not in self.fetching}

    @cached_property
    def shipments(self) -> tuple[Shipment, ...]:
        return issued.report.shipments if (issued := self.event("supply", "issued")) else ()

    @cached_property
    def proposed_supply(self) -> Event[Any] | None:
        issued, proposed = self.event("supply", "issued"), self.event("supply", "proposed")
        return proposed if proposed and not (issued and issued.seq > proposed.seq) else None

    @cached_property
    def requests(self) -> list[Request]:
        return [each for each in self.records("request").values() if each.quantity and each.site in self.sites]

    @cached_property
    def supply_pins(self) -> tuple[SupplyPin, ...]:
        pins = (each for each in self.reports("supply_pin").values() if each.quantity is not None)
        return tuple(each for each in pins if each.site in self.sites and self.event("depot", each.depot))

    def depots(self, shipments: tuple[Shipment, ...]) -> dict[str, Depot]:
        """Each with what is left after the shipments. One that is called back returns, also after a new count."""
        depots = {}
        for name, entry in self.latest.get("depot", {}).items():
            (listed, _), report = self.figure("depot", name), self.event("stock", name)
            if report is not None and report.order > listed.order:
                stated, stock, available = report, report.report.stock, {}
            else:
                stated, stock, available = listed, listed.report.record.stock, listed.report.record.available
            gone = Counter[str]()
            for sign, some in ((1, shipments), (-1, self._sent_before(stated))):
                for each in some:
                    gone[each.resource] += sign * each.quantity * (each.depot == name)
            stock = dict.fromkeys(-gone, 0) | stock
            left = {"stock": _less(stock, gone), "available": _less(available, gone)}
            depots[name] = entry.report.record.model_copy(update=left)
        return depots

    def _sent_before(self, count: Event[Any]) -> list[Shipment]:
        """The shipments that were in force when a stock was counted, and so are not in it."""
        issued = (each for each in reversed(self.histories.get(("supply", "issued"), ())) if each.at <= count.at)
        shipments = next((each.report.shipments for each in issued), ())
        return [each for each in shipments if each.minute < self.minute(count.at)]

    def tagged_at(self, casualty: Casualty) -> tuple[str | None, Fix | None]:
        """The site and the position that were last stated, passing over positions that cannot be believed."""
        site, fix = casualty.record.site, casualty.fix
        if fix is None or self.area.believes(fix.point):
            return site, fix
        for event in () if site else reversed(casualty.taggings):
            report = event.report
            if report.lat is not None and report.lon is not None and self.area.believes((report.lat, report.lon)):
                return report.site, Fix(event.at, (report.lat, report.lon), report.accuracy_m)
            if report.site:
                return report.site, None
        return site, None

    def site_of(self, casualty: Casualty) -> str | None:
        """Of one who is being transferred, it is the hospital."""
        return casualty.leaves or self.tagged_at(casualty)[0]

    def fix_of(self, casualty: Casualty) -> Fix | None:
        return None if casualty.leaves else self.fix_on_scene(casualty)

    def fix_on_scene(self, casualty: Casualty) -> Fix | None:
        """The later of a responder's position and the readers'."""
        stated, located = self.tagged_at(casualty)[1], self.located.get(casualty.id) if self.located else None
        is_later = located and not (stated and stated.at >= located.at) and self.area.believes(located.point)
        return located if is_later else stated

    def point_of(self, casualty: Casualty) -> Point | None:
        if fix := self.fix_of(casualty):
            return fix.point
        return point_of(site) if (site := self.places.get(self.site_of(casualty) or "")) else None

    def point_at(self, stop: str | Fix) -> Point:
        return stop.point if isinstance(stop, Fix) else point_of(self.places[stop])

    def sightings(self, moment: datetime) -> dict[str, Sighting]:
        """Where each vehicle was last known to be, by this incident's reports."""
        known: dict[str, list[Sighting]] = {name: [] for name in self.vehicles}
        for name in self.latest.get("vehicle", {}):
            entry, is_first = self.figure("vehicle", name)
            vehicle = entry.report.record
            known[name].append(Sighting(entry.at, vehicle.at or Fix(entry.at, vehicle.point, 0), is_first))
        for each in self.shipments:
            due = self.moment(each.eta)
            sighting = Sighting(due, each.site) if due <= moment else Sighting(self.opening.start, each.depot, True)
            for name in known.keys() & set(each.vehicles):
                known[name].append(sighting)
        for name in known.keys() & self.deliveries.keys():
            known[name].append(Sighting(*self.deliveries[name]))
        for name in known.keys() & self.fixes.keys():
            known[name].append(Sighting(self.fixes[name].at, self.fixes[name]))
        usable = {
            name: [each for each in some if isinstance(each.stop, Fix) or each.stop in self.places]
            for name, some in known.items()
        }
        return {name: max(reversed(some), key=lambda each: each.at) for name, some in usable.items() if some}
