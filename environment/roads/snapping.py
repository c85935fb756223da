"""Finds where a place joins the roads."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from larrey.environment.geometry import Floats, Ints, Point, in_space, nearest_on_segments
from larrey.environment.roads.roadbook import Roadbook
from larrey.environment.roads.turns import Arcs

#: A place farther than this from every road is off the map.
ON_MAP_M = 500.0
_SAMPLE_M = 50.0
_SAME_SPOT_M = 0.1
_MOST_GATES = 12


@dataclass(frozen=True, slots=True)
class RoadAccess:
    """A point on a road, `share` of the way along it, that lies `gap` metres from a place."""

    road: int
    share: float
    gap: float

    def share_of(self, edge: int) -> float:
        return 1 - self.share if edge % 2 else self.share


class Snapper:
    """Snaps only to well-connected roads: a scrap cut off by the map's edge or a gate would strand a place."""

    def __init__(self, book: Roadbook, arcs: Arcs) -> None:
        self._book = book
        segments = book.segments[np.isin(book.road_of_point[book.segments], _connected_roads(book, arcs))]
        # Long segments are sampled along their length, so that the nearest sample is near the nearest segment.
        starts, spans = book.space[segments], book.space[segments + 1] - book.space[segments]
        counts = (np.linalg.norm(spans, axis=1) // _SAMPLE_M).astype(np.int64) + 1
        owners = np.repeat(np.arange(len(segments)), counts)
        shares = (np.arange(len(owners)) - (counts.cumsum() - counts)[owners] + 0.5) / counts[owners]
        self._segment_of_sample: Ints = segments[owners]
        self._samples = KDTree(starts[owners] + shares[:, None] * spans[owners], balanced_tree=False)

    def gates(self, point: Point) -> list[RoadAccess]:
        """The nearest point on a road; for a place off the map, several, since any may be the better way in."""
        here = in_space(np.array(point))
        nearest = float(self._samples.query(here)[0])
        shares, gaps, segments = self._around(point, nearest + _SAMPLE_M)
        # At a junction, all its roads are equally near.
        chosen = gaps.argsort()[: np.count_nonzero(gaps <= gaps.min() + _SAME_SPOT_M)].tolist()
        if gaps.min() > ON_MAP_M:
            shares, gaps, segments = self._around(point, nearest + min(nearest, 3000))
            chosen = self._spread_out(gaps, segments)
        return [self._gate(int(segments[i]), float(shares[i]), float(gaps[i])) for i in chosen]

    def rough_gaps(self, points: Floats) -> Floats:
        """The metres from each point to the roads, too long by at most half the distance between samples."""
        return np.asarray(self._samples.query(in_space(points))[0])

    def _around(self, point: Point, radius: float) -> tuple[Floats, Floats, Ints]:
        samples = self._samples.query_ball_point(in_space(np.array(point)), radius)
        segments = np.unique(self._segment_of_sample[samples])
        return *nearest_on_segments(point, self._book.space[segments], self._book.space[segments + 1]), segments

    def _spread_out(self, gaps: Floats, segments: Ints) -> list[int]:
        """The nearest segment, then the nearest that is not close to one already chosen, and so on."""
        chosen: list[int] = []
        left = gaps.copy()
        places = self._book.space[segments]
        while len(chosen) < _MOST_GATES and np.isfinite(left).any():
            chosen.append(int(left.argmin()))
            left[np.linalg.norm(places - places[chosen[-1]], axis=1) < 2 * ON_MAP_M] = np.inf
        return chosen

    def _gate(self, segment: int, share: float, gap: float) -> RoadAccess:
        book = self._book
        road = int(book.road_of_point[segment])
        along = book.along[segment] + share * (book.along[segment + 1] - book.along[segment])
        return RoadAccess(road, float(min(1, along / max(book.metres[road], 1e-9))), gap)


def _connected_roads(book: Roadbook, arcs: Arcs) -> Ints:
    """The roads of every strongly connected part that has at least a tenth of the largest one's vertices."""
    links = csr_array((np.ones(len(arcs.edges)), (arcs.tails, arcs.heads)), shape=(arcs.vertex_count,) * 2)
    _, parts = connected_components(links, connection="strong")
    sizes = np.bincount(parts)
    large = (10 * sizes >= sizes.max())[parts]
    return np.unique(arcs.edges[large[arcs.tails] & large[arcs.heads]] // 2)
