"""A patient's search of one page of the board for the cheapest chain that ends where the patient now is."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from larrey.agents.protocols.market.contents import OUTSIDE, Page
from larrey.environment.geometry import Floats, Ints


class Chain(NamedTuple):
    #: The node that the patient takes.
    node: int
    #: Each partner, and the node that it moves to.
    moves: list[tuple[int, int]]
    #: What the partners and the queues ask in all.
    asks: float
    prices: dict[int, float]


class ChainSearch:
    """At the posted prices hardly any ask shows a gain. One that does counts as none, so no ring can gain for ever."""

    def __init__(self, page: Page, home: int, friction: float, busy: Collection[int] = ()) -> None:
        self._prices: Floats = np.array(page.prices)
        self._home, self._friction, self._page = home, friction, page
        self._tails, self._heads, holders = np.array([page.tails, page.heads, page.holders], dtype=np.int64)
        loss = np.array(page.asks) + self._prices[self._heads] - self._prices[self._tails] + friction * (holders >= 0)
        self._weights = np.maximum(loss, 0)
        for holder in busy:
            self._weights[holders == holder] = np.inf

    def true_prices(self) -> Floats:
        """What taking each node would cost the others. A posted price may be less."""
        distances: Floats = np.full(len(self._prices), np.inf)
        distances[self._home] = 0
        _shorten(distances, self._heads, self._tails, self._weights)
        return self._prices + distances

    def cheapest(self, values: Floats) -> Chain:
        """`values` are the patient's own, by node."""
        page, home = self._page, self._home
        distances = values + self._prices + self._friction * (np.arange(len(values)) != home)
        distances -= distances.min()
        reached_by = _shorten(distances, self._tails, self._heads, self._weights, goal=home)

        node, arcs = home, list[int]()
        while (arc := int(reached_by[node])) >= 0:
            node, arcs = page.tails[arc], [arc, *arcs]
        moves = [(page.holders[arc], page.heads[arc]) for arc in arcs if page.holders[arc] >= 0]
        # What was reached sooner than home is in demand, and rises by just enough to make the chain as good as any.
        rises = np.maximum(0, distances[home] - distances)
        rises -= rises[OUTSIDE]
        risen = np.flatnonzero(abs(rises) > 1e-5)
        prices = dict(zip(risen.tolist(), (self._prices + rises)[risen].round(4).tolist(), strict=True))
        return Chain(node, moves, sum(page.asks[arc] for arc in arcs), prices)


def _shorten(distances: Floats, tails: Ints, heads: Ints, weights: Floats, goal: int | None = None) -> Ints:
    """Bellman and Ford's method, in place, and no further than the goal. Gives the arc into each node, or -1.

    Chains are short and pages small, so this is done before scipy would have built and checked its matrix.
    """
    reached_by = np.full(len(distances), -1)
    while True:
        through = distances[tails] + weights
        to_beat = distances if goal is None else np.minimum(distances, distances[goal])
        if not len(better := (through < to_beat[heads]).nonzero()[0]):
            return reached_by
        np.minimum.at(distances, heads[better], through[better])
        best = better[through[better] == distances[heads[better]]]
        reached_by[heads[best]] = best
