"""Larrey as a policy: the server's planning hears what the field would report, and crews do as it orders."""

from typing import Any

from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.agents.policies.reporting import FieldReporter
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.policy import FieldKnowledge
from larrey.environment.world import World
from larrey.matchmaking.fallback.lists import Fallback
from larrey.ontology.errors import InputError
from larrey.ontology.records import Site


class LivePolicy:
    def __init__(self, world: World, protocol: AnyEvacuationProtocol = "peer") -> None:
        self._live, self._reporter = InMemoryIncident(_before_any_report(world), protocol), FieldReporter(world)
        self._orders: dict[str, VehicleOrder] = {}

    def update(self, picture: FieldKnowledge) -> None:
        live, now = self._live, picture.now
        for report in self._reporter.news(picture):
            try:
                live.report(now, report)
            except InputError:
                if report["kind"] != "pin":
                    raise
                self._reporter.send_again(report)
        destinations = live.destinations(now) if picture.loads else {}
        self._orders = {name: VehicleOrder(name, hospital=each) for name, each in destinations.items()}
        if picture.waiting or picture.first_counts or picture.journeys.keys() - picture.loads:
            self._orders |= {each.vehicle: each for each in live.orders(now)}

    def order_for(self, vehicle: str, picture: FieldKnowledge) -> VehicleOrder | None:
        return self._orders.get(vehicle)

    def fallback(self, minute: float) -> Fallback:
        return self._live.fallback(minute)


def _before_any_report(world: World) -> World:
    """The depots have sent their vehicles already. Victims, counts and pins come as reports."""
    scenario = world.scenario
    places = world.pickup_places.values()
    sites = (each.model_copy(update={"expected": None}) for each in places if isinstance(each, Site))
    vehicles = (
        each.model_copy(update={"at": world.posted[each.id][0].keys[0], "lat": None, "lon": None})
        if each.id in world.posted
        else each
        for each in scenario.vehicles
    )
    depots = (each.model_copy(update={"stock": {}, "available": {}}) for each in scenario.depots)
    untold: dict[str, Any] = dict.fromkeys(("patients", "responders", "requests", "pins", "dispatched", "changes"), ())
    known = {"sites": tuple(sites), "vehicles": tuple(vehicles), "depots": tuple(depots)}
    return World(scenario.model_copy(update=untold | known), world.ontology, world.roads)
