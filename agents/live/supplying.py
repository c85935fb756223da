"""Keeps the depots' shipments in step with the requests. What is ordered stays, unless a commander overrides it."""

from collections import Counter
from collections.abc import Collection, Iterator, Set
from itertools import count, islice

from larrey.agents.dispatch.round import dispatch_round
from larrey.agents.ledger import Ledger
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment import timeline
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Fill, Shipment, Supply
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import Dispatch
from larrey.matchmaking.supply.network import Rules
from larrey.ontology.chart import Stage
from larrey.ontology.errors import InputError
from larrey.ontology.records import Depot, DispatchPin, Request

_SECONDS = 2
#: Of a larger shipment of vehicles, only this many are given ids and take patients.
_MOST_NAMED = 500


class Supplying:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._asked: object = None
        self._shipments: tuple[Shipment, ...] = ()
        #: Why the commander's pins cannot be kept.
        self.conflicts: list[str] = []

    async def supply(self, facts: Facts, world: World, minute: float, absent: Set[str]) -> Supply | None:
        """None if the log says it already. The `absent` vehicles cannot be sent."""
        issued, proposed = facts.event("supply", "issued"), facts.proposed_supply
        asked = facts.requests, facts.supply_pins, facts.depots(facts.shipments), facts.shipments, world.travel
        if asked != self._asked:
            self._shipments, self._asked = await self._worked_out(facts, world, minute, absent), asked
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
        setting_off = (
            each
            if each in facts.shipments
            else each.model_copy(update={"minute": minute, "eta": each.eta - each.minute + minute})
            for each in self._shipments
        )
        return Supply(issued=True, shipments=tuple(setting_off), pins=pins)

    async def _worked_out(self, facts: Facts, world: World, minute: float, absent: Set[str]) -> tuple[Shipment, ...]:
        kept, self.conflicts = _kept(facts, minute), []
        requests = tuple(each for each in _still_needed(facts, kept) if each.quantity > 0)
        if not (requests and facts.latest.get("depot")):
            self.conflicts = [
                f"{pin.site} has no open request for the {pin.quantity} {pin.resource} that are pinned from {pin.depot}"
                for pin in _still_pinned(facts, kept)
                if pin.quantity
            ]
            return kept
        round_world = _world_of_round(facts, world, kept, requests, absent)
        try:
            allocation = await dispatch_round(round_world, Rules.within(_SECONDS), MemoryTransport(), self._ledger)
        except InputError as error:
            self.conflicts = [problem.cause for problem in error.problems]
            unpinned = timeline.altered(round_world, {"pins": ()})
            allocation = await dispatch_round(unpinned, Rules.within(_SECONDS), MemoryTransport(), self._ledger)
        reopened = {_gist([each])[0]: each for each in facts.shipments if each not in kept}
        # One that has been removed keeps its id.
        taken = {*facts.vehicles, *(name for kind, name in facts.histories if kind == "vehicle")}
        fresh = (_shipment(each, world, minute, taken) for each in allocation.dispatches)
        return (*kept, *(reopened.get(_gist([each])[0], each) for each in fresh))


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
    carrying = {each.vehicle for each in facts.casualties.values() if each.stage is Stage.LOADED}
    return tuple(each for each in facts.shipments if each.eta <= minute or not carrying.isdisjoint(each.vehicles))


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
