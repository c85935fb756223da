"""How long it takes to get from one position to another, by road or by air."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import product

import numpy as np

from larrey.environment.geometry import Floats, Point, metres_between, metres_table, point_of
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.router import Route, Router, estimate
from larrey.environment.scenario import Scenario, ids_in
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
        km = round(route.metres / 1000, 3) if km is None else km
        return Leg(round(route.seconds / 60 / self.pace(minute), 2), km, estimated=route.off_map_metres > 0)

    def pace(self, minute: float) -> float:
        """An emergency vehicle's speed at a minute of the incident, relative to free flow."""
        begun = self._scenario.start
        return self._settings.blue_lights * self._settings.traffic(begun and begun + timedelta(minutes=minute))

    def table(
        self, starts: Sequence[Position], ends: Sequence[Position], minute: float, by_air: bool = False
    ) -> Floats:
        """The minutes from every start to every end, infinite where there is no way. Stated minutes win."""
        origins, destinations = [point_of(each) for each in starts], [point_of(each) for each in ends]
        if by_air:
            km = metres_table(origins, destinations) / 1000
            minutes = np.where(km > 0, self._settings.takeoff_minutes + 60 * km / self._settings.air_kmh, 0)
        else:
            minutes = self._free_flow_seconds(origins, destinations) / 60 / self.pace(minute)
        minutes = minutes.round(2)
        tabled = ids_in(self._scenario.minutes)
        rows, columns = (
            [(index, each) for index, each in enumerate(places) if not tabled.isdisjoint(each.keys)]
            for places in (starts, ends)
        )
        for (row, start), (column, end) in product(rows, columns):
            if (stated := _stated(self._scenario.minutes, list(product(start.keys, end.keys)))) is not None:
                minutes[row, column] = stated
        return minutes

    def is_stated(self, start: Position, end: Position) -> bool:
        return _stated(self._scenario.minutes, list(product(start.keys, end.keys))) is not None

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
        is_shut = self._is_in_closure(start) or self._is_in_closure(end)
        return None if is_shut and start != end else self._estimate(start, end)

    def _free_flow_seconds(self, origins: list[Point], destinations: list[Point]) -> Floats:
        if self.router:
            return self.router.seconds_table(origins, destinations)
        metres = metres_table(origins, destinations)
        rows, columns = ([self._is_in_closure(point) for point in points] for points in (origins, destinations))
        is_shut = np.logical_or.outer(rows, columns) & (metres > 0)
        return np.where(is_shut, np.inf, metres * estimate(1, self._settings).seconds)

    def _is_in_closure(self, point: Point) -> bool:
        """With no map, all that is certain is that no road into a closure is open."""
        return any(metres_between(point_of(each), point) <= each.radius_m for each in self._scenario.closures)

    def _estimate(self, start: Point, end: Point) -> Route:
        return estimate(metres_between(start, end), self._settings)


def _stated(table: Mapping[str, Mapping[str, float]], keys: list[tuple[str, str]]) -> float | None:
    for start, end in keys:
        for row, column in ((start, end), (end, start)):
            if column in table.get(row, ()):
                return table[row][column]
    return None
