"""All the planning for one live incident: given the facts, it says what should be ordered next."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from larrey.agents.live.bargaining import Bargaining
from larrey.agents.live.ordering import Ordering, holding_of
from larrey.agents.live.supplying import Supplying
from larrey.agents.transports.transport import Transport
from larrey.environment.geometry import Point, point_of
from larrey.environment.live.facts import Facts
from larrey.environment.live.layout import Layout
from larrey.environment.live.reports import Order, Supply
from larrey.environment.live.sharing import Sharing
from larrey.environment.travel import Travel
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.ontology.profiles import Position

Line = tuple[Point, ...]


@dataclass(frozen=True)
class Round:
    """The outcome of one look at the facts."""

    facts: Facts
    problem: TransportProblem
    holdings: Holdings
    #: What the log does not say yet.
    news: list[Order | Supply]
    #: For each patient with a vehicle, the way of the vehicle to the scene and the way on to hospital.
    routes: Mapping[str, tuple[Line, Line]]
    lapsed_pins: Mapping[str, str]
    supply_conflicts: list[str]


class Desk:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.bargaining = layout, Bargaining()
        self._supplying = Supplying(self.bargaining.ledger)
        self._line = lru_cache(4096)(_line)
        self._travel: Travel | None = None

    async def look(
        self, sharing: Sharing, now: datetime, transport: Transport, follows_vehicles: bool = False
    ) -> Round:
        facts = sharing.facts
        is_first = self.bargaining.problem is None
        if follows_vehicles and self.layout.follow_vehicles(facts, now):
            self.bargaining.dissolve()
        posture = self.layout.posture(sharing, now)
        supply = await self._supplying.supply(facts, posture.world, facts.minute(now))
        standing = {name: holding_of(each.proposal) for name, each in facts.casualties.items()}
        holdings = await self.bargaining.holdings(posture, standing, transport, is_first and _is_settled(facts))
        problem = self.bargaining.problem
        assert problem is not None
        orders = Ordering(facts, posture, problem, holdings, now).orders(self.bargaining.rematched)
        news: list[Order | Supply] = [*filter(None, [supply]), *orders]
        routes = self._routes(problem, holdings)
        return Round(facts, problem, holdings, news, routes, posture.lapsed, self._supplying.conflicts)

    def _routes(self, problem: TransportProblem, holdings: Holdings) -> dict[str, tuple[Line, Line]]:
        world, routes = problem.world, {}
        if self._travel is not world.travel:
            self._travel = world.travel
            self._line.cache_clear()
        for name, (vehicle, hospital) in holdings.items():
            if vehicle and hospital:
                scene, travel = world.patients[name].position, None if world.flies(vehicle) else world.travel
                approach = () if name in world.loaded else self._line(travel, world.vehicles[vehicle].position, scene)
                routes[name] = approach, self._line(travel, scene, world.hospitals[hospital].position)
        return routes


def _line(travel: Travel | None, start: Position, end: Position) -> Line:
    return tuple(travel.line(start, end)) if travel else (point_of(start), point_of(end))


def _is_settled(facts: Facts) -> bool:
    """Whether the last order came after the last change that could concern everybody."""
    ordered = max((each.proposal.seq for each in facts.casualties.values() if each.proposal), default=0)
    return not any(event.seq > ordered for kind in ("closure", "map") for event in facts.latest.get(kind, {}).values())
