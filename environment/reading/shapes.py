"""Reads regions, roads and lists of positions: typed as numbers, from GeoJSON, or from a table."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from larrey.environment.call_points import CallPoint, Polygon, along_road, at_calls, at_sites, box, over_region
from larrey.environment.geometry import Floats, Point, point_of
from larrey.environment.reading.consistency import swap_suspicion
from larrey.environment.reading.context import Context
from larrey.environment.reading.document import read_document
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.sections import read_calls
from larrey.environment.reading.validation import validated_draft
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.ontology.records import Latitude, Longitude, Record

_Given = str | os.PathLike[str] | None
_USUAL_IN_A_REGION, _USUAL_ON_A_ROAD = 500, 50
_NUMBERS = re.compile(r"[-+.,;\d\s]+")


class Spot(Record):
    lat: Latitude
    lon: Longitude


def read_call_points(
    world: World,
    notes: list[str],
    region: _Given,
    road: _Given,
    calls: _Given,
    count: int | None,
    spacing_m: float | None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
) -> list[CallPoint]:
    if sum(each is not None for each in (region, road, calls)) > 1:
        raise refusal("--region, --road, --calls", "give only one of them")
    if region is not None:
        return over_region(world, _region(str(region), world, notes), count or _USUAL_IN_A_REGION, spacing_m)
    if road is not None:
        return along_road(world, _road(str(road), world, notes), count or _USUAL_ON_A_ROAD, spacing_m)
    if count or spacing_m:
        raise refusal("--points, --spacing", "need --region or --road")
    return at_sites(world) if calls is None else at_calls(read_spots(Path(calls), world, notes, columns, crs))


def _region(given: str, world: World, notes: list[str]) -> list[Polygon]:
    """Two opposite corners, a GeoJSON file, or `map` for all that the road map covers."""
    if given == "map":
        if world.roads is None:
            raise refusal("--region", "'map' needs a road map; give --roads")
        points = world.roads.book.points
        return [box(tuple(points.min(axis=0)), tuple(points.max(axis=0)))]
    if _NUMBERS.fullmatch(given):
        if len(corners := _typed_points("--region", given, world)) != 2:
            raise refusal("--region", "a box is two opposite corners: LAT,LON,LAT,LON")
        return [box(*corners)]
    shapes = _shapes(Path(given), "Polygon", notes)
    return [[_line(given, ring, 3, world) for ring in shape or [None]] for shape in shapes]


def _road(given: str, world: World, notes: list[str]) -> list[Point]:
    """Waypoints, or a GeoJSON file with a line."""
    if not _NUMBERS.fullmatch(given):
        lines = [_line(given, shape, 2, world) for shape in _shapes(Path(given), "LineString", notes)]
        return [(lat, lon) for lat, lon in np.vstack(lines).tolist()]
    if len(waypoints := _typed_points("--road", given, world)) < 2:
        raise refusal("--road", "give at least two waypoints: LAT,LON,LAT,LON")
    return waypoints


def read_spots(
    path: Path, world: World, notes: list[str], columns: Mapping[str, str] = {}, crs: str | None = None
) -> list[Point]:
    """The positions in a table. Rows with none are passed over, and counted in a note."""
    findings, spots = Findings(notes=notes), []
    context = Context(findings, world.scenario.settings, columns, crs)
    table = read_calls(path, context, "spots")
    context.object_to_unused_columns()
    for draft in table.drafts:
        if spot := validated_draft(Spot, draft, findings):
            spots.append(point_of(spot))
            if cause := _misplaced(spots[-1], world):
                findings.object_to(draft.where, "lat, lon", cause)
    findings.stop_if_wrong()
    if not spots:
        raise refusal(path, "no row has a position")
    notes += table.summary()
    return spots


def _typed_points(flag: str, given: str, world: World) -> list[Point]:
    try:
        points = np.array([float(each) for each in re.split(r"[,;\s]+", given.strip())]).reshape(-1, 2)
    except ValueError:
        raise refusal(flag, f"expected pairs of latitude and longitude, not '{given}'") from None
    return [(lat, lon) for lat, lon in _checked(flag, points, world).tolist()]


def _shapes(path: Path, kind: str, notes: list[str]) -> list[Any]:
    """The coordinates of every geometry of one kind, however they are wrapped."""

    def within(node: Any) -> Iterator[Any]:
        if isinstance(node, list):
            for each in node:
                yield from within(each)
        elif isinstance(node, dict) and node.get("type") in (kind, f"Multi{kind}"):
            shapes = node.get("coordinates")
            several = shapes if node["type"] != kind and isinstance(shapes, list) else [shapes]
            yield from (each if isinstance(each, list) else None for each in several)
        elif isinstance(node, dict):
            yield from within([node.get(key) for key in ("features", "geometry", "geometries")])

    if not (shapes := list(within(read_document(path, notes, "not GeoJSON")))):
        raise refusal(path, f"holds no GeoJSON {kind}")
    return shapes


def _line(where: str, coordinates: Any, least: int, world: World) -> Floats:
    try:
        points = np.array([(float(lat), float(lon)) for lon, lat, *_ in coordinates]).reshape(-1, 2)
    except (TypeError, ValueError, OverflowError):
        raise refusal(where, "should be lists of [longitude, latitude]", "coordinates") from None
    if len(points) < least:
        raise refusal(where, f"a shape needs at least {least} positions", "coordinates")
    return _checked(where, points, world)


def _checked(where: str, points: Floats, world: World) -> Floats:
    if not (np.abs(points) <= (90, 180)).all():
        raise refusal(where, "a position is out of range; give latitude and longitude in degrees (WGS 84)")
    if cause := _misplaced(tuple(points[0].tolist()), world):
        raise refusal(where, cause)
    return points


def _misplaced(point: Point, world: World) -> str | None:
    return swap_suspicion(point, point_of(world.scenario.depots[0]), "the depots") if world.scenario.depots else None
