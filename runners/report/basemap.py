"""The background of every map: streets, rivers and closures, as plain values."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from larrey.environment.geometry import Floats, Point, point_of
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.world import World

_STEPS_PER_DEGREE = 100_000
_MARGIN_DEGREES = 0.1
_RANK_OF_KIND = {"motorway": "major", "trunk": "major", "primary": "major", "secondary": "middle", "tertiary": "middle"}


def packed(line: Floats | Sequence[Point]) -> list[int]:
    """A line as whole steps from each point to the next, which takes a third of the space."""
    steps = np.rint(np.reshape(line, (-1, 2)) * _STEPS_PER_DEGREE).astype(int)
    return [int(step) for step in np.diff(steps, axis=0, prepend=[[0, 0]]).ravel()]


def basemap(world: World, places: Sequence[Point]) -> dict[str, Any]:
    roads, closures = world.roads, world.scenario.closures
    return {
        "stepsPerDegree": _STEPS_PER_DEGREE,
        "credit": roads.credit if roads else "No road map: straight lines",
        "streets": _streets(roads, np.array(places)) if roads else {},
        "rivers": [packed(river) for river in roads.rivers] if roads else [],
        "closures": [{"at": point_of(each), "radius": each.radius_m, "name": each.name} for each in closures],
    }


def _streets(roads: RoadNetwork, places: Floats) -> dict[str, list[list[int]]]:
    """The streets around the incident by rank, so that a whole region's map does not swell the page."""
    book = roads.book
    low, high = places.min(axis=0) - _MARGIN_DEGREES, places.max(axis=0) + _MARGIN_DEGREES
    inside = ((low <= book.points) & (book.points <= high)).all(axis=1)
    streets = defaultdict(list)
    for road in np.unique(book.road_of_point[inside]).tolist():
        streets[_RANK_OF_KIND.get(book.kinds[road].removesuffix("_link"), "minor")].append(packed(book.line(road)))
    return streets
