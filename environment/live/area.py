"""Where a reported position can be believed: near the incident's places, or on the way from a site to one."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from larrey.environment.geometry import Point, in_space, metres_between, nearest_on_segments, point_of
from larrey.environment.live.events import Event

REACH_KM = 100
#: What a receiver that has no position reports.
_NOWHERE = (0, 0)


class Area:
    def __init__(self, sites: tuple[Point, ...], others: tuple[Point, ...]) -> None:
        self._places = (*sites, *others)
        ways = [(each, each) for each in self._places] + [(site, other) for site in sites for other in others]
        self._ways = in_space(np.reshape(ways, (-1, 2, 2)))
        self.believes = lru_cache(1 << 14)(self._believes)

    def doubt(self, point: Point) -> str:
        """What is wrong with a position that is not believed. It follows "is"."""
        if point == _NOWHERE:
            return "0, 0"
        if abs(point[1]) <= 90 and self.believes((point[1], point[0])):
            return "swapped in latitude and longitude"
        return f"{min(metres_between(point, each) for each in self._places) / 1000:,.0f} km off"

    def _believes(self, point: Point) -> bool:
        if point == _NOWHERE or not self._places:
            return point != _NOWHERE or point in self._places
        if metres_between(point, self._places[0]) <= 1000 * REACH_KM:
            return True
        return bool(nearest_on_segments(point, self._ways[:, 0], self._ways[:, 1])[1].min() <= 1000 * REACH_KM)


_area = lru_cache(64)(Area)


def area_of(latest: Mapping[str, Mapping[str, Event[Any]]]) -> Area:
    """From the records, which only a commander enters."""

    def points(*kinds: str) -> tuple[Point, ...]:
        records = (each.report.record for kind in kinds for each in latest.get(kind, {}).values())
        return tuple(point_of(each) for each in records if each.lat is not None)

    return _area(points("site"), points("hospital", "depot", "vehicle"))
