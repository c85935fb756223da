"""Dijkstra's search from a place that lies between the vertices of the graph."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from larrey.environment.geometry import Floats, Ints
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.snapping import RoadAccess

#: Stands in for a time of zero, which a sparse matrix would take for no arc.
_INSTANT = 1e-9


class Ramp(NamedTuple):
    """The way between a place and a vertex: to its gate, then along part of an edge."""

    vertex: int
    seconds: float
    metres: float
    edge: int
    gate: RoadAccess


class Graph:
    """The open arcs as sparse rows; of parallel arcs, only the fastest."""

    def __init__(self, network: RoadNetwork, closed_roads: set[int]) -> None:
        arcs, book = network.arcs, network.book
        self.size = arcs.vertex_count
        keys = arcs.tails * self.size + arcs.heads
        order = np.lexsort((book.seconds[arcs.edges], keys))
        order = order[~np.isin(arcs.edges[order] // 2, list(closed_roads))]
        self._keys, firsts = np.unique(keys[order], return_index=True)
        kept = order[firsts]
        self._edges = arcs.edges[kept]
        self.road_metres = book.metres
        tails, heads, seconds = arcs.tails[kept], arcs.heads[kept], np.maximum(book.seconds[self._edges], _INSTANT)
        ending = _into_dead_ends(tails, heads, self.size)
        #: Tails, heads and seconds of the arcs that no way passes through, which the search is spared.
        self.dead_ends = tails[ending], heads[ending], seconds[ending]
        self.seconds, self.heads = seconds[~ending], heads[~ending].astype(np.int32)
        self.rows = np.searchsorted(tails[~ending], np.arange(self.size + 1)).astype(np.int32)

    def edges(self, tails: Ints, heads: Ints) -> Ints:
        return self._edges[np.searchsorted(self._keys, tails * self.size + heads)]


def _into_dead_ends(tails: Ints, heads: Ints, size: int) -> NDArray[np.bool_]:
    """The arcs that are the only way into a vertex from which there is at most the way back."""
    came_from = np.full(size, -1)
    came_from[heads] = tails
    is_dead_end = np.bincount(heads, minlength=size) == 1
    is_dead_end[tails[heads != came_from[tails]]] = False
    ending: NDArray[np.bool_] = is_dead_end[heads] & ~is_dead_end[tails]
    return ending


class Tree:
    """The fastest ways from one place, which is added to the graph as its last vertex, to all others."""

    def __init__(self, graph: Graph, ramps: list[Ramp]) -> None:
        self._graph = graph
        self._ramps = {ramp.vertex: ramp for ramp in sorted(ramps, key=lambda ramp: -ramp.seconds)}
        seconds = np.append(graph.seconds, [max(ramp.seconds, _INSTANT) for ramp in self._ramps.values()])
        heads = np.append(graph.heads, np.array(list(self._ramps), np.int32))
        rows = np.append(graph.rows, np.int32(len(heads)))
        matrix = csr_array((seconds, heads, rows), shape=(graph.size + 1,) * 2)
        [self.seconds], [self._parents] = dijkstra(matrix, indices=[graph.size], return_predecessors=True)
        mouths, ends, last_stretches = graph.dead_ends
        arrivals = self.seconds[mouths] + last_stretches
        is_sooner = arrivals < self.seconds[ends]
        self.seconds[ends[is_sooner]], self._parents[ends[is_sooner]] = arrivals[is_sooner], mouths[is_sooner]

    @cached_property
    def metres(self) -> Floats:
        """The length of every way, summed up the tree in doubling steps."""
        root = self._graph.size
        parents = np.where(self._parents < 0, root, self._parents).astype(np.int64)
        metres = np.zeros(root + 1)
        metres[list(self._ramps)] = [ramp.metres for ramp in self._ramps.values()]
        inner = np.flatnonzero(parents != root)
        metres[inner] = self._graph.road_metres[self._graph.edges(parents[inner], inner) // 2]
        while (parents != root).any():
            metres, parents = metres + metres[parents], parents[parents]
        return metres

    def way_to(self, vertex: int) -> tuple[Ramp, list[int]]:
        vertices = [vertex]
        while (parent := int(self._parents[vertices[-1]])) != self._graph.size:
            vertices.append(parent)
        path = np.array(vertices[::-1])
        return self._ramps[vertices[-1]], self._graph.edges(path[:-1], path[1:]).tolist()
