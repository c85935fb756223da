"""Matches the depots' stock with the sites' requests, by meaning and by travel."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from larrey.environment.geometry import Flags, Floats, Ints
from larrey.environment.travel import Travel
from larrey.matchmaking.supply.network import NONE, Network
from larrey.ontology.profiles import DepotProfile, Lot, Need, SiteProfile
from larrey.ontology.records import Consignment, DispatchPin
from larrey.ontology.resources import Resources


@dataclass(frozen=True)
class SupplyBriefing:
    """What the coordinator knows before any depot or site has spoken."""

    resources: Resources
    travel: Travel
    pins: Sequence[DispatchPin]
    under_way: Sequence[Consignment]
    #: When this round's units set off.
    minute: float


class StockSource(NamedTuple):
    """A lot in a depot, or one that is under way."""

    depot: int
    lot: Lot
    sent: Consignment | None = None


class DispatchProblem:
    def __init__(self, briefing: SupplyBriefing, depots: Iterable[DepotProfile], sites: Iterable[SiteProfile]) -> None:
        self.briefing, self._resources = briefing, briefing.resources
        self.depots, self.sites = list(depots), list(sites)
        self.depot_number = {depot.id: number for number, depot in enumerate(self.depots)}
        self.site_number = {site.id: number for number, site in enumerate(self.sites)}
        self.sources = [StockSource(number, lot) for number, depot in enumerate(self.depots) for lot in depot.lots] + [
            StockSource(self.depot_number[each.depot], Lot(each.resource, each.quantity, each.vehicles), each)
            for each in briefing.under_way
        ]
        #: Each request with the number of its site.
        self.requests: list[tuple[int, Need]] = [
            (number, need) for number, site in enumerate(self.sites) for need in site.needs
        ]
        self._tables: dict[bool, Floats] = {}

    def minutes(self, resource: str) -> Floats:
        """From each depot to each site."""
        by_air = self._resources.flies(resource)
        if by_air not in self._tables:
            starts, ends = ([each.position for each in places] for places in (self.depots, self.sites))
            table = self.briefing.travel.table(starts, ends, self.briefing.minute, by_air)
            self._tables[by_air] = np.where([by_air and not site.landing for site in self.sites], np.inf, table)
        return self._tables[by_air]

    @cached_property
    def network(self) -> Network:
        sites = _ints(site for site, _ in self.requests)
        blocks = [(_ints(()), _ints(()), np.empty(0), np.empty(0, bool)), *self._arcs(sites)]
        lot, request, minutes, is_substitute = (np.concatenate(part) for part in zip(*blocks, strict=True))
        depots = _ints(NONE if source.sent else source.depot for source in self.sources)
        return Network(
            stock=_ints(source.lot.units for source in self.sources),
            depot=depots,
            asked=_ints(need.quantity for _, need in self.requests),
            priority=_ints(need.priority for _, need in self.requests),
            site=sites,
            carriers=_ints(NONE if depot.carriers is None else depot.carriers for depot in self.depots),
            per_carrier=_ints(depot.per_carrier or 1 for depot in self.depots),
            pinned=_ints(self._still_to_send()),
            lot=lot,
            request=request,
            minutes=minutes,
            is_substitute=is_substitute,
            pin=self._pins_of_arcs(lot, request, depots[lot], sites[request]),
        )

    def pin_key(self, pin: DispatchPin) -> tuple[str, str, str]:
        return pin.depot, pin.site, self._resources.kind(pin.resource)

    def _arcs(self, sites: Ints) -> Iterator[tuple[Ints, Ints, Floats, Flags]]:
        """For each kind of stock and each kind of request that it fills: lots, requests, minutes, substitutes."""
        kind, lots, requests = (
            self._resources.kind,
            defaultdict[str, list[int]](list),
            defaultdict[str, list[int]](list),
        )
        for number, source in enumerate(self.sources):
            lots[kind(source.lot.resource)] += [number] if source.lot.units else []
        for number, (_, need) in enumerate(self.requests):
            requests[kind(need.resource)] += [number] if need.quantity else []
        depots = _ints(source.depot for source in self.sources)
        bound_for = _ints(self.site_number[each.sent.site] if each.sent else NONE for each in self.sources)
        for supplied in lots:
            for wanted in (each for each in requests if self._resources.fills(supplied, each)):
                lot, request = (each.ravel() for each in np.meshgrid(_ints(lots[supplied]), _ints(requests[wanted])))
                under_way = np.where(bound_for[lot] == sites[request], 0, np.inf)
                minutes = np.where(
                    bound_for[lot] == NONE, self.minutes(supplied)[depots[lot], sites[request]], under_way
                )
                usable = np.isfinite(minutes)
                yield lot[usable], request[usable], minutes[usable], np.full(usable.sum(), supplied != wanted)

    def _still_to_send(self) -> Iterator[int]:
        """A pin's quantity includes what earlier rounds sent. Of pins that repeat each other, the first counts."""
        sent, seen = Counter[tuple[str, str, str]](), set()
        for each in self.briefing.under_way:
            sent[self.pin_key(each)] += each.quantity
        for pin in self.briefing.pins:
            yield NONE if (key := self.pin_key(pin)) in seen else max(0, pin.quantity - sent[key])
            seen.add(key)

    def _pins_of_arcs(self, lots: Ints, requests: Ints, depots: Ints, sites: Ints) -> Ints:
        """A pin covers its resource, and whatever stands in for it unless that has a pin of its own."""
        kind, pins = self._resources.kind, np.full(len(lots), NONE)
        numbers = {self.pin_key(pin): number for number, pin in reversed(list(enumerate(self.briefing.pins)))}
        for depot, site in {key[:2] for key in numbers}:
            for arc in np.flatnonzero((depots == self.depot_number[depot]) & (sites == self.site_number[site])):
                words = self.sources[lots[arc]].lot.resource, self.requests[requests[arc]][1].resource
                own, stood_in_for = (numbers.get((depot, site, kind(word)), NONE) for word in words)
                pins[arc] = stood_in_for if own == NONE else own
        return pins


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
