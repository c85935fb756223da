"""The points from which a call is imagined to come: over a region, along a road, or where calls have come from."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from larrey.environment.geometry import METRES_PER_DEGREE, Flags, Floats, Point, in_space, on_surface
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import Position

#: An outline, then its holes.
Polygon = list[Floats]

MOST_POINTS = 50_000
#: With a map, a point of a region that is farther than this from every road is taken to be water or wilderness.
_BY_A_ROAD_M = 150
_LARGEST_GRID = 2_000_000


@dataclass(frozen=True)
class CallPoint:
    id: str
    position: Position
    calls: int = 1
    landing: bool = True


def at_sites(world: World) -> list[CallPoint]:
    if not world.scenes:
        raise refusal(world.source, "there are none; list them, or give --region, --road or --calls", "sites")
    return [CallPoint(name, Position.of(each.site), landing=each.site.landing) for name, each in world.scenes.items()]


def at_calls(calls: Sequence[Point]) -> list[CallPoint]:
    """Calls from one spot share a point, which weighs as much as they do."""
    spots = enumerate(Counter(calls).items(), start=1)
    return [CallPoint(f"C{number}", Position(*spot), count) for number, (spot, count) in spots]


def along_road(world: World, waypoints: Sequence[Point], count: int, spacing_m: float | None) -> list[CallPoint]:
    """From the first waypoint to the last, by the fastest roads between them if there is a map."""
    legs = (world.travel.line(Position(*start), Position(*end)) for start, end in pairwise(waypoints))
    space = in_space(np.array([point for leg in legs for point in leg]))
    along = np.append(0, np.linalg.norm(np.diff(space, axis=0), axis=1).cumsum())
    if not along[-1]:
        raise refusal("--road", "it has no length")
    count = round(along[-1] / spacing_m) + 1 if spacing_m else count
    _refuse_too_many(count)
    marks = np.linspace(0, along[-1], count)
    return _numbered(on_surface(np.column_stack([np.interp(marks, along, axis) for axis in space.T])))


def over_region(world: World, polygons: Sequence[Polygon], count: int, spacing_m: float | None) -> list[CallPoint]:
    """A square grid, with as near `count` points as a grid can have unless the spacing is given."""
    corners = np.vstack([polygon[0] for polygon in polygons])
    low, high = corners.min(axis=0), corners.max(axis=0)
    extent = (high - low) * METRES_PER_DEGREE * (1, math.cos(math.radians(low[0] + high[0]) / 2))
    if not extent.all():
        raise refusal("--region", "it has no area")

    def grid(spacing: float) -> Floats:
        cells = np.maximum(1, (extent / spacing).round())
        _refuse_too_many(cells.prod() * MOST_POINTS / _LARGEST_GRID)
        axes = (low[axis] + (np.arange(n) + 0.5) / n * (high - low)[axis] for axis, n in enumerate(cells))
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
        points = points[_inside(polygons, points)]
        return points[world.roads.snapper.rough_gaps(points) <= _BY_A_ROAD_M] if world.roads else points

    spacing = spacing_m or math.sqrt(extent.prod() / count)
    grids, finest = [grid(spacing)], math.sqrt(2 * extent.prod() / _LARGEST_GRID)
    while not spacing_m and len(grids) < 8 and abs(len(grids[-1]) - count) > count / 100 and spacing > finest:
        spacing = max(finest, spacing * math.sqrt(max(0.1, len(grids[-1]) / count)))
        grids.append(grid(spacing))
    if not (filled := [each for each in grids if len(each)]):
        raise refusal("--region", "no point of it lies by a road of the map" if world.roads else "no point fits in it")
    points = min(filled, key=lambda each: abs(len(each) - count))
    _refuse_too_many(len(points))
    return _numbered(points)


def box(one: Point, other: Point) -> Polygon:
    return [np.array([one, (one[0], other[1]), other, (other[0], one[1])])]


def _inside(polygons: Sequence[Polygon], points: Floats) -> Flags:
    from matplotlib.path import Path

    inside = np.zeros(len(points), bool)
    for polygon in polygons:
        outline, *holes = (Path(ring).contains_points(points) for ring in polygon)
        inside |= outline & ~np.any(holes, axis=0)
    return inside


def _refuse_too_many(count: float) -> None:
    if count > MOST_POINTS * 1.05:
        raise refusal("--spacing", f"that makes too many points; the limit is {MOST_POINTS:,}")


def _numbered(points: Floats) -> list[CallPoint]:
    return [CallPoint(f"P{n}", Position(lat, lon)) for n, (lat, lon) in enumerate(points.round(6).tolist(), start=1)]
