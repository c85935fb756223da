"""What holds in an incident at one point of its log. It never changes, so any thread may read it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cached_property, lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from larrey.environment.geometry import Point, point_of
from larrey.environment.live.casualty import Casualty, Fix
from larrey.environment.live.events import Event
from larrey.environment.live.reports import Estimate, Heading, Opening, Order, Shipment, SupplyPin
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


@dataclass(frozen=True, eq=False)
class Facts:
    id: str
    #: The last event that it takes account of.
    seq: int
    #: By kind and by what it is about, the report that holds.
    latest: Mapping[str, Mapping[str, Event[Any]]]
    casualties: Mapping[str, Casualty]
    #: The last position of each responder and vehicle that has sent one.
    fixes: Mapping[str, Fix]
    signed_off: frozenset[str]
    #: Active tags, as the readers place them.
    located: Mapping[str, Fix]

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

    @property
    def is_open(self) -> bool:
        return self.event("closing") is None

    @property
    def is_held(self) -> bool:
        return any(each.held for each in self.reports("hold").values())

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

    @cached_property
    def assumed_beds(self) -> frozenset[str]:
        """The hospitals whose free beds come from the surge rule, and have not been reported since."""
        assumed = (name for name, entry in self.reports("hospital").items() if entry.beds_assumed)
        return frozenset(name for name in assumed if not self.event("beds", name))

    @cached_property
    def vehicles(self) -> dict[str, Vehicle]:
        """With those that were only a figure in a depot's stock until they were sent."""
        sent = {
            name: Vehicle.model_construct(id=name, type=each.vehicle_type, at=each.depot)
            for each in self.shipments
            if each.vehicle_type
            for name in each.vehicles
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
    def aboard(self) -> dict[str, list[Casualty]]:
        """By vehicle, in order of loading."""
        aboard: dict[str, list[Casualty]] = {}
        loaded = (each for each in self.casualties.values() if each.stage is Stage.LOADED)
        for casualty in sorted(loaded, key=lambda each: each.since):
            aboard.setdefault(casualty.vehicle or "", []).append(casualty)
        return aboard

    @cached_property
    def deliveries(self) -> dict[str, tuple[datetime, str]]:
        """When and where each vehicle last brought a patient in."""
        deliveries: dict[str, tuple[datetime, str]] = {}
        for each in self.casualties.values():
            if each.vehicle and each.hospital and (at := each.arrived):
                deliveries[each.vehicle] = max((at, each.hospital), deliveries.get(each.vehicle, (at, "")))
        return deliveries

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
            if each.is_underway and each.order and (vehicle := each.order.report.vehicle):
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
        """Each with what is left after those of the shipments that were ordered since its stock was stated."""
        depots = {}
        for name, entry in self.latest.get("depot", {}).items():
            depot, report = entry.report.record, self.event("stock", name)
            is_restated = report is not None and report.order > entry.order
            stated = report if report and is_restated else entry
            gone = Counter[str]()
            for each in shipments:
                if each.depot == name and each.minute >= self.minute(stated.at):
                    gone[each.resource] += each.quantity
            stock, available = (stated.report.stock, {}) if is_restated else (depot.stock, depot.available)
            depots[name] = depot.model_copy(update={"stock": _less(stock, gone), "available": _less(available, gone)})
        return depots

    def fix_of(self, casualty: Casualty) -> Fix | None:
        """The later of a responder's position and the readers'."""
        stated, located = casualty.fix, self.located.get(casualty.id) if self.located else None
        return located if located and not (stated and stated.at >= located.at) else stated

    def point_of(self, casualty: Casualty) -> Point | None:
        if fix := self.fix_of(casualty):
            return fix.point
        return point_of(site) if (site := self.places.get(casualty.record.site or "")) else None

    def vehicle_stops(self, moment: datetime) -> dict[str, str | Fix]:
        """The place or the position at which each vehicle was last known to be."""
        return {name: stop for name, (_, stop) in self.sightings(moment).items()}

    def sightings(self, moment: datetime) -> dict[str, tuple[datetime, str | Fix]]:
        """Each vehicle's stop, with the time at which it was there."""
        known: dict[str, list[tuple[datetime, str | Fix]]] = {name: [] for name in self.vehicles}
        for name, entry in self.latest.get("vehicle", {}).items():
            vehicle = entry.report.record
            known[name].append((entry.at, vehicle.at or Fix(entry.at, vehicle.point, 0)))
        for each in self.shipments:
            due = self.moment(each.eta)
            for name in known.keys() & set(each.vehicles):
                known[name].append((due, each.site) if due <= moment else (self.opening.start, each.depot))
        for name in known.keys() & self.deliveries.keys():
            known[name].append(self.deliveries[name])
        for name in known.keys() & self.fixes.keys():
            known[name].append((self.fixes[name].at, self.fixes[name]))
        usable = {
            name: [pair for pair in pairs if isinstance(pair[1], Fix) or pair[1] in self.places]
            for name, pairs in known.items()
        }
        return {name: max(reversed(pairs), key=lambda pair: pair[0]) for name, pairs in usable.items() if pairs}
