"""Keeps the depots' shipments in step with the requests.

What is ordered stays, unless a commander overrides it or a more urgent request can be met in no other way.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Set
from itertools import count, islice
from typing import TYPE_CHECKING, NamedTuple

from larrey.agents.planning.supply.round import dispatch_round
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment import timeline
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Fill, Shipment, Supply
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import Allocation, Dispatch
from larrey.matchmaking.supply.network import DispatchRules
from larrey.ontology.errors import InputError
from larrey.ontology.records import Depot, DispatchPin, Request

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts

_SECONDS = 2
#: Of a larger shipment of vehicles, only this many are given ids and take patients.
_MOST_NAMED = 500


class _Plan(NamedTuple):
    shipments: tuple[Shipment, ...]
    conflicts: list[str]


class Supplying:
    def __init__(self, counter: MessageCounter) -> None:
        self._counter = counter
        self._asked: object = None
        self._shipments: tuple[Shipment, ...] = ()
        #: Why the commander's pins cannot be kept.
        self.conflicts: list[str] = []
        #: Where the depots' agents run in this round.
        self.hosts: Hosts | None = None

    async def supply(self, facts: Facts, world: World, minute: float, absent: Set[str]) -> Supply | None:
        """None if the log says it already. The `absent` vehicles cannot be sent."""
        issued, proposed = facts.event("supply", "issued"), facts.proposed_supply
        shipments = [(each, _can_be_called_back(facts, each, minute)) for each in facts.shipments]
        refusing = self.hosts.refusing if self.hosts else None
        asked = facts.requests, facts.supply_pins, facts.depots(facts.shipments), shipments, world.travel, refusing
        if asked != self._asked:
            self._shipments, self.conflicts = await self._worked_out(facts, world, minute, absent)
            self._asked = asked
        pins, in_force = facts.supply_pins, issued.report.pins if issued else ()
        if _gist(self._shipments) == _gist(facts.shipments):
            return Supply(issued=True, shipments=facts.shipments, pins=pins) if proposed or pins != in_force else None
        is_proposed = proposed is not None and _gist(proposed.report.shipments) == _gist(self._shipments)
        if (
            facts.is_vetted
            and pins == in_force
            and not (proposed and is_proposed and facts.event("approval", proposed.id))
        ):
            return None if is_proposed else Supply(issued=False, shipments=self._shipments, pins=pins)
        under_way = {(each.depot, each.site, each.resource, each.minute) for each in facts.shipments}
        setting_off = (
            each
            if (each.depot, each.site, each.resource, each.minute) in under_way
            else each.model_copy(update={"minute": minute, "eta": each.eta - each.minute + minute})
            for each in self._shipments
        )
        return Supply(issued=True, shipments=tuple(setting_off), pins=pins)

    async def _worked_out(self, facts: Facts, world: World, minute: float, absent: Set[str]) -> _Plan:
        """If a request is left unmet, what is on the road for less urgent ones is shared out again."""
        kept = _kept(facts, minute)
        plan = await self._completed(facts, world, minute, absent, kept)
        outranked = {each for _, rivals in shortages(facts, world, plan.shipments) for each in rivals}
        if not (turned := [each for each in kept if each in outranked and _can_be_called_back(facts, each, minute)]):
            return plan
        other = await self._completed(facts, world, minute, absent, tuple(each for each in kept if each not in turned))
        if _worth(other.shipments) <= _worth(plan.shipments):
            return plan
        return other._replace(shipments=tuple(_redirected(facts, other.shipments, turned, minute)))

    async def _completed(
        self, facts: Facts, world: World, minute: float, absent: Set[str], kept: tuple[Shipment, ...]
    ) -> _Plan:
        requests, conflicts = tuple(each for each in _still_needed(facts, kept) if each.quantity > 0), []
        if not (requests and facts.latest.get("depot")):
            conflicts = [
                f"{pin.site} has no open request for the {pin.quantity} {pin.resource} that are pinned from {pin.depot}"
                for pin in _still_pinned(facts, kept)
                if pin.quantity
            ]
            return _Plan(kept, conflicts)
        round_world = _world_of_round(facts, world, kept, requests, absent)
        try:
            allocation = await self._dispatched(round_world)
        except InputError as error:
            conflicts = [problem.cause for problem in error.problems]
            unpinned = timeline.altered(round_world, {"pins": ()})
            allocation = await self._dispatched(unpinned)
        reopened = {_gist([each])[0]: each for each in facts.shipments if each not in kept}
        # One that has been removed keeps its id.
        taken = {*facts.vehicles, *(name for kind, name in facts.histories if kind == "vehicle")}
        fresh = (_shipment(each, world, minute, taken) for each in allocation.dispatches)
        return _Plan((*kept, *(reopened.pop(_gist([each])[0], each) for each in fresh)), conflicts)

    async def _dispatched(self, world: World) -> Allocation:
        return await dispatch_round(
            world, DispatchRules.within(_SECONDS), MemoryTransport(), self._counter, hosts=self.hosts
        )


def shortages(facts: Facts, world: World, shipments: Collection[Shipment]) -> Iterator[tuple[Request, list[Shipment]]]:
    """What is unmet of each request, with the shipments that could meet it and serve a less urgent one elsewhere."""
    for lack in (each for each in _still_needed(facts, shipments) if each.quantity > 0):
        rivals = [
            each
            for each in shipments
            if each.site != lack.site
            and world.resources.fills(each.resource, lack.resource)
            and any(fill.priority < lack.priority for fill in each.fills)
        ]
        if rivals:
            yield lack, rivals


def _worth(shipments: Collection[Shipment]) -> int:
    return sum(fill.priority * fill.quantity for each in shipments for fill in each.fills)


def _redirected(
    facts: Facts, shipments: Collection[Shipment], turned: Collection[Shipment], minute: float
) -> Iterator[Shipment]:
    """What is left of a shipment drives on. Where the rest is, nobody knows, so it is timed by way of its depot."""
    cut = [each for each in turned if each not in shipments]
    for each in shipments:
        alike = [old for old in cut if (old.depot, old.resource) == (each.depot, each.resource)]
        whole = next((old for old in alike if old.site == each.site and old.quantity >= each.quantity), None)
        if each in facts.shipments or not alike:
            yield each
        elif whole:
            listed = [name for name in each.vehicles if name in facts.records("vehicle")]
            unlisted = [name for name in whole.vehicles if name not in facts.records("vehicle")]
            vehicles = (*listed, *unlisted[: len(each.vehicles) - len(listed)]) if whole.vehicles else ()
            yield whole.model_copy(update={"quantity": each.quantity, "fills": each.fills, "vehicles": vehicles})
        else:
            back, sites = minute - min(old.minute for old in alike), {old.site for old in alike} - {each.site}
            yield each.model_copy(update={"eta": round(each.eta + back, 2), "taken_from": tuple(sorted(sites))})


def _gist(shipments: Collection[Shipment]) -> list[str]:
    return sorted(
        each.model_dump_json(include={"depot", "site", "resource", "quantity", "fills"}) for each in shipments
    )


def _kept(facts: Facts, minute: float) -> tuple[Shipment, ...]:
    """A changed pin or a lowered request opens again what has not yet arrived."""
    issued = facts.event("supply", "issued")
    is_overridden = issued is not None and issued.report.pins != facts.supply_pins
    if not (is_overridden or any(each.quantity < 0 for each in _still_needed(facts, facts.shipments))):
        return facts.shipments
    return tuple(each for each in facts.shipments if not _can_be_called_back(facts, each, minute))


def _can_be_called_back(facts: Facts, shipment: Shipment, minute: float) -> bool:
    return shipment.eta > minute and facts.aboard.keys().isdisjoint(shipment.vehicles)


def _still_needed(facts: Facts, shipments: Collection[Shipment]) -> Iterator[Request]:
    """Below 0 where more has been sent than is now requested."""
    needed = Counter({(each.site, each.resource, each.priority): each.quantity for each in facts.requests})
    for shipment in shipments:
        for fill in shipment.fills:
            needed[shipment.site, fill.resource, fill.priority] -= fill.quantity
    for (site, resource, priority), quantity in needed.items():
        yield Request.model_construct(site=site, resource=resource, quantity=quantity, priority=priority)


def _still_pinned(facts: Facts, shipments: Collection[Shipment]) -> Iterator[DispatchPin]:
    for pin in facts.supply_pins:
        same = (
            each for each in shipments if (each.depot, each.site, each.resource) == (pin.depot, pin.site, pin.resource)
        )
        quantity = max(0, (pin.quantity or 0) - sum(each.quantity for each in same))
        yield DispatchPin(depot=pin.depot, site=pin.site, resource=pin.resource, quantity=quantity)


def _world_of_round(
    facts: Facts, world: World, kept: tuple[Shipment, ...], requests: tuple[Request, ...], absent: Set[str]
) -> World:
    sent = {name for each in kept for name in each.vehicles}
    vehicles = tuple(each for each in facts.records("vehicle").values() if each.id not in sent)
    busy = {promise.vehicle for each in facts.casualties.values() for promise in each.promises if promise.vehicle}
    depots = tuple(_with_carriers_left(each, kept) for each in facts.depots(kept).values())
    pins = tuple(_still_pinned(facts, kept))
    sections = {"depots": depots, "vehicles": vehicles, "requests": requests, "pins": pins, "patients": ()}
    origins = [f"pin {number}" for number in range(1, len(pins) + 1)]
    return timeline.altered(world, sections, absent=frozenset(absent | busy), dispatch_pin_origins=origins)


def _with_carriers_left(depot: Depot, shipments: Collection[Shipment]) -> Depot:
    if depot.carriers is None:
        return depot
    loads = Counter[tuple[str, float]]()
    for each in shipments:
        loads[each.site, each.minute] += each.quantity * (each.depot == depot.id)
    away = sum(-(-units // (depot.per_carrier or 1)) for units in loads.values())
    return depot.model_copy(update={"carriers": max(0, depot.carriers - away)})


def _shipment(dispatch: Dispatch, world: World, minute: float, taken: set[str]) -> Shipment:
    vehicles, kind = dispatch.vehicles, None
    if world.resources.is_vehicle(dispatch.resource):
        kind = world.resources.kind(dispatch.resource)
        free_ids = (name for n in count(1) if (name := f"{dispatch.depot}-{kind}-{n}") not in taken)
        vehicles += tuple(islice(free_ids, min(_MOST_NAMED, dispatch.quantity - len(vehicles))))
        taken.update(vehicles)
    return Shipment(
        **dispatch.model_dump(include={"depot", "site", "resource", "quantity", "via"}),
        minute=minute,
        eta=round(minute + dispatch.eta, 2),
        fills=tuple(Fill(**dict(each)) for each in dispatch.fills),
        vehicle_type=kind,
        vehicles=vehicles,
    )
