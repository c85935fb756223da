"""Distances on the Earth. A point is (lat, lon) in degrees; a line is an array of points."""

import math
from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS_M * math.pi / 180

Point: TypeAlias = tuple[float, float]
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


class Located(Protocol):
    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...


def point_of(thing: Located) -> Point:
    return thing.lat, thing.lon


def metres_between(one: Point, other: Point) -> float:
    lat1, lon1, lat2, lon2 = map(math.radians, (*one, *other))
    half_chord = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_M * math.asin(min(1, math.sqrt(half_chord)))


def in_space(points: Floats) -> Floats:
    """Points as x, y, z in metres, where short distances are Euclidean at any latitude and longitude."""
    lat, lon = np.radians(points[..., 0]), np.radians(points[..., 1])
    on_unit_sphere: Floats = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    return EARTH_RADIUS_M * on_unit_sphere


def on_surface(space: Floats) -> Floats:
    """The points of the surface above or below points in space."""
    x, y, z = np.moveaxis(space, -1, 0)
    points: Floats = np.degrees(np.stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)], axis=-1))
    return points


def metres_table(ones: Sequence[Point], others: Sequence[Point]) -> Floats:
    rows, columns = (in_space(np.reshape(points, (-1, 2))) for points in (ones, others))
    chords = np.linalg.norm(rows[:, None] - columns, axis=2)
    metres: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.minimum(1, chords / (2 * EARTH_RADIUS_M)))
    return metres


def nearest_on_segments(point: Point, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For segments given in space: how far along each (0 to 1) it comes closest to the point, and how close."""
    spans = ends - starts
    offsets = in_space(np.array(point)) - starts
    shares = np.clip((offsets * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-12), 0, 1)
    return shares, np.linalg.norm(offsets - shares[:, None] * spans, axis=1)
