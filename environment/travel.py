"""How long it takes to get from one position to another, by road or by air."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import product

from larrey.environment.geometry import Point, metres_between, point_of
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.router import Route, Router, estimate
from larrey.environment.scenario import Scenario
from larrey.ontology.profiles import Position, VehicleProfile


@dataclass(frozen=True, slots=True)
class Leg:
    minutes: float
    km: float
    #: Whether the time is, at least in part, a guess from a straight line.
    estimated: bool = False


class Travel:
    """The scenario's own tables come first, then the roads, then straight lines."""

    def __init__(self, scenario: Scenario, network: RoadNetwork | None) -> None:
        self._scenario, self._settings, self._network = scenario, scenario.settings, network

    @cached_property
    def router(self) -> Router | None:
        return Router(self._network, self._settings, self._scenario.closures) if self._network else None

    def drive(self, start: Position, end: Position, minute: float) -> Leg | None:
        """Under blue lights, in the traffic of that minute of the incident. None if there is no way."""
        keys = list(product(start.keys, end.keys))
        minutes, km = _stated(self._scenario.minutes, keys), _stated(self._scenario.km, keys)
        if minutes is not None and km is not None:
            return Leg(minutes, km)
        route = self._route(point_of(start), point_of(end))
        if minutes is not None:
            return Leg(minutes, round((route or self._estimate(point_of(start), point_of(end))).metres / 1000, 3))
        if route is None:
            return None
        begun = self._scenario.start
        pace = self._settings.blue_lights * self._settings.traffic(begun and begun + timedelta(minutes=minute))
        km = round(route.metres / 1000, 3) if km is None else km
        return Leg(round(route.seconds / 60 / pace, 2), km, estimated=route.off_map_metres > 0)

    def fly(self, start: Position, end: Position) -> Leg:
        km = metres_between(point_of(start), point_of(end)) / 1000
        minutes = self._settings.takeoff_minutes + 60 * km / self._settings.air_kmh if km else 0
        return Leg(round(minutes, 2), round(km, 3))

    def fly_to_scene(self, aircraft: VehicleProfile, scene: Position) -> Leg:
        """The tables hold road times, so only an entry under the aircraft's own id stands for its flight."""
        flight = self.fly(aircraft.position, scene)
        minutes = _stated(self._scenario.minutes, [(aircraft.id, key) for key in scene.keys])
        return flight if minutes is None else Leg(minutes, flight.km)

    def line(self, start: Position, end: Position) -> list[Point]:
        ends = point_of(start), point_of(end)
        return self.router.line(*ends) if self.router else list(ends)

    def _route(self, start: Point, end: Point) -> Route | None:
        if self.router:
            return self.router.route(start, end)
        # With no map, all that is certain is that no road into a closure is open.
        closures = self._scenario.closures
        is_shut = any(
            metres_between(point_of(each), point) <= each.radius_m for each in closures for point in (start, end)
        )
        return None if is_shut and start != end else self._estimate(start, end)

    def _estimate(self, start: Point, end: Point) -> Route:
        return estimate(metres_between(start, end), self._settings)


def _stated(table: Mapping[str, Mapping[str, float]], keys: list[tuple[str, str]]) -> float | None:
    for start, end in keys:
        for row, column in ((start, end), (end, start)):
            if column in table.get(row, ()):
                return table[row][column]
    return None
