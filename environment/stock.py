"""What each depot can send, with its listed vehicles and its earlier dispatches counted once."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice
from typing import Protocol

from larrey.environment import timeline
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import DepotProfile, Lot, Position, ServiceProfile
from larrey.ontology.records import Consignment, Depot, Vehicle

#: Stock under these words includes the listed vehicles of any special kind.
_COLLECTIVE = ("Ambulance", "RoadVehicle", "Aircraft", "Vehicle")


class Stores:
    """A depot's listed vehicles are part of its stock, not an addition to it. Without a figure, they are its stock."""

    def __init__(self, world: World) -> None:
        self._world, self._resources = world, world.resources
        self._depots = {depot.id: depot for depot in world.scenario.depots}
        parked = defaultdict(list)
        for vehicle in world.scenario.vehicles:
            parked[vehicle.at].append(vehicle)
        self._lots = {depot.id: self._counted(depot, parked[depot.id]) for depot in self._depots.values()}
        self._gone = Counter[tuple[str, str]]()
        #: The earlier dispatches, each with its vehicles.
        self.under_way = [self._taken(each) for each in world.scenario.dispatched if each.quantity]
        self._set_aside()

    def advertised(self) -> list[DepotProfile]:
        loads: defaultdict[str, Counter[tuple[str, float | None]]] = defaultdict(Counter)
        for each in self.under_way:
            loads[each.depot][each.site, each.eta] += each.quantity
        profiles = []
        for depot in self._depots.values():
            lots = tuple(self._lots[depot.id].values())
            profile = DepotProfile(depot.id, Position.of(depot), lots, depot.carriers, depot.per_carrier)
            if depot.carriers is not None:
                away = sum(map(profile.carriers_for, loads[depot.id].values()))
                profile = replace(profile, carriers=max(0, depot.carriers - away))
            profiles.append(profile)
        return profiles

    def really_there(self, advertised: DepotProfile) -> DepotProfile:
        kind = self._resources.kind
        limits = {
            kind(word): max(0, units - self._gone[advertised.id, kind(word)])
            for word, units in self._depots[advertised.id].available.items()
        }
        lots = (
            lot._replace(units=min(lot.units, limits.get(kind(lot.resource), lot.units))) for lot in advertised.lots
        )
        return replace(advertised, lots=tuple(lots))

    def _counted(self, depot: Depot, vehicles: list[Vehicle]) -> dict[str, Lot]:
        lots: dict[str, Lot] = {}
        for word, units in depot.stock.items():
            lot = lots.get(kind := self._resources.kind(word), Lot(word, 0))
            lots[kind] = lot._replace(units=lot.units + units)
        stated, ontology = set(lots), self._world.ontology
        for vehicle in vehicles:
            types = ontology.types(ServiceProfile(vehicle.id, vehicle.type, vehicle.offers).description)
            own = next(each for each in ontology.most_specific(types) if ontology.is_a(each, vehicle.type))
            kind = next((each for each in (own, vehicle.type, *_COLLECTIVE) if each in stated & types), own)
            lot = lots.get(kind, Lot(kind, 0))
            lots[kind] = Lot(lot.resource, lot.units + (kind not in stated), (*lot.vehicles, vehicle.id))
        return lots

    def _taken(self, sent: Consignment) -> Consignment:
        lots, kind = self._lots[sent.depot], self._resources.kind(sent.resource)
        lot = lots.get(kind, Lot(sent.resource, 0))
        if sent.quantity > lot.units:
            cause = (
                f"{sent.depot} cannot have sent {sent.quantity} {sent.resource} to {sent.site}, since only {lot.units} "
                "were left; a depot's stock is what it had before the first round"
            )
            raise refusal(self._world.source, cause, "dispatched")
        if strangers := [each for each in sent.vehicles if each not in lot.vehicles]:
            cause = f"{strangers[0]} is no {sent.resource} at {sent.depot}, or was sent twice"
            raise refusal(self._world.source, cause, "dispatched")
        claimed = {each for other in self._world.scenario.dispatched for each in other.vehicles}
        others = (each for each in lot.vehicles if each not in claimed and each not in self._withheld)
        named = tuple(islice((*sent.vehicles, *others), sent.quantity))
        lots[kind] = Lot(lot.resource, lot.units - sent.quantity, tuple(v for v in lot.vehicles if v not in named))
        self._gone[sent.depot, kind] += sent.quantity
        return sent.model_copy(update={"vehicles": named})

    @property
    def _withheld(self) -> set[str]:
        """The vehicles that are pinned to a patient, or are not there yet."""
        pinned = (pin.vehicle for pin in self._world.scenario.transport_pins if pin.vehicle)
        return {*pinned, *timeline.at_start(self._world).absent}

    def _set_aside(self) -> None:
        withheld = self._withheld
        for lots in self._lots.values():
            for kind, lot in lots.items():
                free = tuple(each for each in lot.vehicles if each not in withheld)
                unnamed = max(0, lot.units - len(lot.vehicles))
                lots[kind] = Lot(lot.resource, min(lot.units, len(free) + unnamed), free)


class StockDelivery(Protocol):
    @property
    def depot(self) -> str: ...
    @property
    def site(self) -> str: ...
    @property
    def resource(self) -> str: ...
    @property
    def quantity(self) -> int: ...
    @property
    def eta(self) -> float: ...
    @property
    def vehicles(self) -> tuple[str, ...]: ...


def mobilised(world: World, deliveries: Iterable[StockDelivery]) -> World:
    """The world in which the vehicles that were sent start from their sites, once they are there.

    Those that were only a figure in a depot's stock are given ids, but no more than could ever be used.
    """
    scenario, vehicles = world.scenario, list(world.scenario.vehicles)
    posted: dict[str, tuple[Position, float]] = {}
    taken = {each.id for each in (*scenario.vehicles, *scenario.patients, *scenario.places.values())}
    for each in deliveries:
        if not world.resources.is_vehicle(each.resource):
            continue
        free_ids = (name for n in count(1) if (name := f"{each.depot}-{each.resource}-{n}") not in taken)
        new = list(islice(free_ids, min(each.quantity - len(each.vehicles), len(scenario.patients))))
        taken.update(new)
        kind = world.resources.kind(each.resource)
        vehicles += [Vehicle.model_construct(id=name, type=kind, at=each.depot) for name in new]
        posted |= dict.fromkeys((*each.vehicles, *new), (Position.of(world.scenes[each.site].site), each.eta))
    return timeline.altered(world, {"vehicles": tuple(vehicles)}, posted=posted) if posted else world
