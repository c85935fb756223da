"""Fastest routes at free-flow speed between any two points, around closures."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from larrey.environment.geometry import Floats, Point, in_space, metres_between, nearest_on_segments, point_of
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.search import Graph, Ramp, Tree
from larrey.environment.roads.snapping import ON_MAP_M, RoadAccess
from larrey.environment.settings import Settings
from larrey.ontology.records import Closure

_DRIVEWAY_KMH = 20
_WORTH_NAMING_M = 50
_TREE_CACHE_BYTES = 1 << 29


@dataclass(frozen=True, slots=True)
class Route:
    seconds: float
    metres: float
    #: How far the two ends lie off the map together. That part of the route is an estimate.
    off_map_metres: float = 0


def estimate(metres: float, settings: Settings) -> Route:
    """A guess at the drive between points that lie `metres` apart."""
    driven = metres * settings.detour
    return Route(3.6 * driven / settings.estimate_kmh, driven, metres)


class _Best(NamedTuple):
    """The fastest way found: it arrives by `ramp`, or stays on the edge of `direct` all the way."""

    seconds: float
    ramp: Ramp
    direct: RoadAccess | None = None


class Router:
    def __init__(self, network: RoadNetwork, settings: Settings, closures: Sequence[Closure] = ()) -> None:
        self._book, self._arcs = network.book, network.arcs
        self._settings, self._closures = settings, closures
        self.closed_roads = self._book.roads_through(closures)
        self._graph = Graph(network, self.closed_roads)
        self._by_edge = np.argsort(self._arcs.edges, kind="stable")
        self._edge_starts = np.searchsorted(self._arcs.edges[self._by_edge], np.arange(len(self._book.seconds) + 1))
        self.gates = cache(network.snapper.gates)
        self._ramps_to = cache(self._find_ramps_to)
        self._tree = lru_cache(max(4, _TREE_CACHE_BYTES // (20 * self._arcs.vertex_count)))(self._grow_tree)

    def is_off_map(self, point: Point) -> bool:
        return self.gates(point)[0].gap > ON_MAP_M

    def route(self, origin: Point, destination: Point) -> Route | None:
        if origin == destination:
            return Route(0, 0)
        if self._bypasses_map(origin, destination):
            return estimate(metres_between(origin, destination), self._settings)
        if (best := self._best(origin, destination)) is None:
            return None
        if best.direct is None:
            metres = self._tree(origin).metres[best.ramp.vertex] + best.ramp.metres
        else:
            metres = self._along(best.ramp.edge, best.direct, best.ramp.gate).metres
        gaps = (self.gates(end)[0].gap for end in (origin, destination) if self.is_off_map(end))
        return Route(float(best.seconds), float(metres), sum(gaps))

    def seconds_table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Floats:
        """The times that `route` gives for every pair, infinite for none, with one search for each origin."""
        ramps = [(column, ramp) for column, end in enumerate(destinations) for ramp in self._ramps_to(end)]
        columns, vertices = np.array([(column, ramp.vertex) for column, ramp in ramps], int).reshape(-1, 2).T
        last_stretches = np.array([ramp.seconds for _, ramp in ramps])
        on_road = defaultdict(set)
        for column, end in enumerate(destinations):
            for gate in self.gates(end):
                on_road[gate.road].add(column)
        off_map = {column for column, end in enumerate(destinations) if self.is_off_map(end)}

        seconds = np.full((len(origins), len(destinations)), np.inf)
        for row, origin in zip(seconds, origins, strict=True):
            np.minimum.at(row, columns, self._tree(origin).seconds[vertices] + last_stretches)
            # These may be reached without passing a junction.
            near = off_map if self.is_off_map(origin) else set()
            for column in near.union(*(on_road[gate.road] for gate in self.gates(origin))):
                route = self.route(origin, destinations[column])
                row[column] = route.seconds if route else np.inf
        return seconds

    def line(self, origin: Point, destination: Point) -> list[Point]:
        """The route's geometry; a straight line where the map has none."""
        parts = [self._book.stretch(*part) for part in self._parts(origin, destination)]
        return [origin, *((lat, lon) for part in parts for lat, lon in part.tolist()), destination]

    def streets(self, origin: Point, destination: Point) -> list[str]:
        """The names of the streets on which the route stays for more than a moment, in order."""
        book = self._book
        parts = (
            (book.names[edge // 2], (end - start) * book.metres[edge // 2])
            for edge, start, end in self._parts(origin, destination)
        )
        runs = ((name, sum(metres for _, metres in run)) for name, run in groupby(parts, lambda part: part[0]))
        return [name for name, _ in groupby(name for name, metres in runs if name and metres >= _WORTH_NAMING_M)]

    def _parts(self, origin: Point, destination: Point) -> list[tuple[int, float, float]]:
        """Each edge of the route, with the shares of its length at which it is entered and left."""
        is_driven = origin != destination and not self._bypasses_map(origin, destination)
        if not is_driven or (best := self._best(origin, destination)) is None:
            return []
        last, end = best.ramp, best.ramp.gate.share_of(best.ramp.edge)
        if best.direct is not None:
            return [(last.edge, best.direct.share_of(last.edge), end)]
        first, edges = self._tree(origin).way_to(last.vertex)
        return [
            (first.edge, first.gate.share_of(first.edge), 1),
            *((edge, 0, 1) for edge in edges),
            (last.edge, 0, end),
        ]

    def _bypasses_map(self, origin: Point, destination: Point) -> bool:
        """Whether two places off the map are nearer to each other than to it."""
        if not (self.is_off_map(origin) and self.is_off_map(destination)):
            return False
        return metres_between(origin, destination) < self.gates(origin)[0].gap + self.gates(destination)[0].gap

    def _best(self, origin: Point, destination: Point) -> _Best | None:
        seconds = self._tree(origin).seconds
        ways = [_Best(seconds[ramp.vertex] + ramp.seconds, ramp) for ramp in self._ramps_to(destination)]
        for start in self.gates(origin):
            for end in self.gates(destination):
                if start.road == end.road:
                    ways += self._direct_ways(start, end)
        best = min(ways, key=lambda way: way.seconds, default=None)
        return best if best is not None and math.isfinite(best.seconds) else None

    def _direct_ways(self, start: RoadAccess, end: RoadAccess) -> Iterator[_Best]:
        for edge in (2 * start.road, 2 * start.road + 1):
            low, high = start.share_of(edge), end.share_of(edge)
            if low <= high and self._is_open(edge, low, high):
                yield _Best(self._along(edge, start, end).seconds, Ramp(-1, 0, 0, edge, end), start)

    def _along(self, edge: int, start: RoadAccess, end: RoadAccess) -> Route:
        return self._part(edge, end.share_of(edge) - start.share_of(edge), start, end)

    def _part(self, edge: int, share: float, *gates: RoadAccess) -> Route:
        """A share of an edge together with the gaps at some gates."""
        gaps = [
            estimate(gate.gap, self._settings)
            if gate.gap > ON_MAP_M
            else Route(3.6 * gate.gap / _DRIVEWAY_KMH, gate.gap)
            for gate in gates
        ]
        return Route(
            share * self._book.seconds[edge] + sum(gap.seconds for gap in gaps),
            share * self._book.metres[edge // 2] + sum(gap.metres for gap in gaps),
        )

    def _is_open(self, edge: int, start: float, end: float) -> bool:
        """A place on a closed road can still use the part of it that lies outside the closure."""
        if not math.isfinite(self._book.seconds[edge]):
            return False
        if edge // 2 not in self.closed_roads:
            return True
        line = in_space(self._book.stretch(edge, start, end))
        return all(
            nearest_on_segments(point_of(closure), line[:-1], line[1:])[1].min() > closure.radius_m
            for closure in self._closures
        )

    def _grow_tree(self, origin: Point) -> Tree:
        ramps = []
        for gate, edge in self._edges_at(origin):
            if self._is_open(edge, gate.share_of(edge), 1):
                part = self._part(edge, 1 - gate.share_of(edge), gate)
                ramps.append(Ramp(int(self._arcs.entered[edge]), part.seconds, part.metres, edge, gate))
        return Tree(self._graph, ramps)

    def _find_ramps_to(self, destination: Point) -> list[Ramp]:
        ramps = []
        for gate, edge in self._edges_at(destination):
            if self._is_open(edge, 0, gate.share_of(edge)):
                part = self._part(edge, gate.share_of(edge), gate)
                arcs = self._by_edge[self._edge_starts[edge] : self._edge_starts[edge + 1]]
                ramps += [Ramp(tail, part.seconds, part.metres, edge, gate) for tail in self._arcs.tails[arcs].tolist()]
        return ramps

    def _edges_at(self, point: Point) -> Iterator[tuple[RoadAccess, int]]:
        for gate in self.gates(point):
            yield gate, 2 * gate.road
            yield gate, 2 * gate.road + 1
