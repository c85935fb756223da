"""A patient's search of one page of the board for the cheapest chain that ends where the patient now is."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from larrey.agents.protocols.market.contents import OUTSIDE, Page
from larrey.environment.geometry import Floats

#: Stands in for a weight of zero, which a sparse matrix would take for no arc.
_NEXT_TO_NOTHING = 1e-12


class Chain(NamedTuple):
    #: The node that the patient takes.
    node: int
    #: Each partner, and the node that it moves to.
    moves: list[tuple[int, int]]
    #: What the partners and the queues ask in all.
    asks: float
    prices: dict[int, float]


class Search:
    """At the posted prices hardly any ask shows a gain, which is what lets Dijkstra's method find the chain."""

    def __init__(self, page: Page, home: int, friction: float, busy: Collection[int] = ()) -> None:
        self._prices: Floats = np.array(page.prices)
        self._home, self._friction = home, friction
        self._size = size = len(self._prices)
        tails, heads, holders = (np.array(each, dtype=np.int64) for each in (page.tails, page.heads, page.holders))
        asks, keys = np.array(page.asks), tails * size + heads
        order = np.lexsort((asks, keys))
        order = order[~np.isin(holders[order], list(busy))] if busy else order
        self._keys, firsts = np.unique(keys[order], return_index=True)
        kept = order[firsts]
        # With indexes of 32 bits, scipy neither checks their range nor copies them.
        self._asks, self._holders, self._heads = asks[kept], holders[kept], heads[kept].astype(np.int32)
        loss = self._asks + self._prices[self._heads] - self._prices[tails[kept]] + friction * (self._holders >= 0)
        self._weights = np.maximum(loss, _NEXT_TO_NOTHING)
        self._rows = np.searchsorted(tails[kept], np.arange(size + 1)).astype(np.int32)

    def true_prices(self) -> Floats:
        """What taking each node would cost the others. A posted price may be less."""
        graph = csr_array((self._weights, self._heads, self._rows), shape=(self._size,) * 2)
        distances: Floats = dijkstra(graph.T, indices=[self._home])[0]
        return self._prices + distances

    def cheapest(self, values: Floats) -> Chain:
        """`values` are the patient's own, by node. The patient enters the graph as one more node."""
        own = values + self._prices + self._friction * (np.arange(self._size) != self._home)
        wanted = np.flatnonzero(np.isfinite(own)).astype(np.int32)
        weights = np.append(self._weights, np.maximum(own[wanted] - own.min(), _NEXT_TO_NOTHING))
        rows = np.append(self._rows, np.int32(len(weights)))
        graph = csr_array((weights, np.append(self._heads, wanted), rows), shape=(self._size + 1,) * 2)
        [distances], [parents] = dijkstra(graph, indices=[self._size], return_predecessors=True)

        path = [self._home]
        while (parent := int(parents[path[-1]])) != self._size:
            path.append(parent)
        path.reverse()
        arcs = np.searchsorted(self._keys, [tail * self._size + head for tail, head in pairwise(path)])
        moves = [
            (holder, node) for holder, node in zip(self._holders[arcs].tolist(), path[1:], strict=True) if holder >= 0
        ]
        # What was reached sooner than home is in demand, and rises by just enough to make the chain as good as any.
        rises = np.maximum(0, distances[self._home] - distances[:-1])
        rises -= rises[OUTSIDE]
        prices = {
            node: round(float(self._prices[node] + rises[node]), 4)
            for node in np.flatnonzero(abs(rises) > 1e-5).tolist()
        }
        return Chain(path[0], moves, float(self._asks[arcs].sum()), prices)
