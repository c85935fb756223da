"""One of the board's two books: who is at which node, the best ask between any two nodes, and the prices.

A node is a pool of alike places (a fleet, or a hospital's beds for a colour), a hub that stands for the queue
at one hospital, or the outside. Patients are known by number.
"""

from collections.abc import Callable

import numpy as np

from larrey.agents.protocols.market.contents import OUTSIDE, Page
from larrey.environment.geometry import Floats, Ints

#: A page shows for each pool only this many asks, the best at present prices, besides those to and from outside.
_ASKS_SHOWN, _ALL_ASKS_UP_TO_NODES = 8, 40
_NOWHERE = -1


class Book:
    def __init__(self, capacity: Ints, hub_of: Ints, prices: Floats, patients: int) -> None:
        """`hub_of` is the outside for a pool with no queue. Hubs and the outside have a capacity of 0."""
        size = len(capacity)
        self.capacity, self._hub_of, self.prices = capacity, hub_of, prices
        self.count = np.zeros(size, dtype=np.int64)
        self._hubs = np.unique(hub_of[hub_of != OUTSIDE])
        #: What one patient more and one fewer add to and take from the queue at each hub.
        self._up = self._down = np.zeros(len(self._hubs))
        self._at = np.full(patients, _NOWHERE)
        self._asks = np.full((patients, size), np.inf)
        self._best = np.full((size, size), np.inf)
        self._who = np.full((size, size), _NOWHERE)

    def enter(self, patient: int, node: int, values: Floats) -> None:
        asks = np.where(self.capacity > 0, values - values[node], np.inf)
        asks[OUTSIDE], asks[node] = values[OUTSIDE] - values[node], np.inf
        self._at[patient], self._asks[patient] = node, asks
        self.count[node] += 1
        better = asks < self._best[node]
        self._best[node, better], self._who[node, better] = asks[better], patient

    def fill(self, patients: Ints, nodes: Ints, values: Floats) -> None:
        """Enters many into an empty book, with a row of values for each."""
        rows = np.arange(len(patients))
        asks = np.where(self.capacity > 0, values - values[rows, nodes, None], np.inf)
        asks[:, OUTSIDE] = values[:, OUTSIDE] - values[rows, nodes]
        asks[rows, nodes] = np.inf
        self._at[patients], self._asks[patients] = nodes, asks
        self.count += np.bincount(nodes, minlength=len(self.count))
        for node in np.flatnonzero(self.count):
            there = np.flatnonzero(nodes == node)
            self._best[node] = best = asks[there].min(axis=0)
            self._who[node] = np.where(best < np.inf, patients[there[asks[there].argmin(axis=0)]], _NOWHERE)

    def remove(self, patient: int) -> None:
        if (node := self._at[patient]) != _NOWHERE:
            self._at[patient] = _NOWHERE
            self.count[node] -= 1
            self._rank_without(patient, node)

    def _rank_without(self, patient: int, node: int) -> None:
        columns = np.flatnonzero(self._who[node] == patient)
        others = np.flatnonzero(self._at == node) if len(columns) else columns
        others = others[others != patient]
        self._best[node, columns], self._who[node, columns] = np.inf, _NOWHERE
        if len(others):
            asks = self._asks[np.ix_(others, columns)]
            self._best[node, columns], self._who[node, columns] = asks.min(axis=0), others[asks.argmin(axis=0)]

    def keep_prices_honest(self, queue_step: Callable[[int, int], float]) -> None:
        """A free place costs what its queue does, and a taken one no less. `queue_step` is by hub and load."""
        loads = np.bincount(self._hub_of, self.count, len(self.count)).astype(int)
        self._up, self._down = (np.array([queue_step(hub, loads[hub] + more) for hub in self._hubs]) for more in (1, 0))
        prices = self.prices
        prices[OUTSIDE] = 0
        prices[self._hubs] = np.minimum(self._up, np.maximum(self._down, prices[self._hubs]))
        pools, floor = self.capacity > 0, prices[self._hub_of]
        prices[pools] = np.where(self.count < self.capacity, floor, np.maximum(prices, floor))[pools]

    def best_reduced_cost(self, passed_over: Ints) -> tuple[float, int]:
        """The greatest gain that an ask shows at the posted prices, and whose it is."""
        nodes = np.flatnonzero(self.count)
        losses = self._best[nodes] + self.prices
        if len(passed_over):
            losses[np.isin(self._who[nodes], passed_over)] = np.inf
        if not len(nodes):
            return -np.inf, _NOWHERE
        heads = losses.argmin(axis=1)
        gains = self.prices[nodes] - losses[np.arange(len(nodes)), heads]
        return float(gains.max()), int(self._who[nodes[gains.argmax()], heads[gains.argmax()]])

    def neglected(self, least_gain: float, may_displace: bool) -> list[int]:
        """Those outside who could have a free place or, if they may, that of one who would lose far less by it."""
        to_free = np.where(self.count < self.capacity, 0, self._best[:, OUTSIDE] if may_displace else np.inf)
        return sorted(set(self._who[OUTSIDE, self._best[OUTSIDE] + to_free < -least_gain].tolist()))

    def page(self, reader: int, direct: bool) -> Page:
        """Without the reader's own asks. A `direct` page has no prices, and only the asks to go outside."""
        home = self._at[reader]
        row = self._best[home].copy(), self._who[home].copy()
        if home != _NOWHERE:
            self._rank_without(reader, home)
        tails, heads = self._shown(direct)
        arcs = [(tails, heads, self._best[tails, heads], self._who[tails, heads])]
        self._best[home], self._who[home] = row

        pools, outside = np.flatnonzero(self.capacity), np.full(len(self._hubs), OUTSIDE)
        free, taken = pools[self.count[pools] < self.capacity[pools]], pools[self.count[pools] > 0]
        for tails, heads, asks in (
            (free, self._hub_of[free], np.zeros(len(free))),
            (self._hub_of[taken], taken, np.zeros(len(taken))),
            (self._hubs, outside, self._up),
            (outside, self._hubs, -self._down),
        ):
            arcs.append((tails, heads, asks, np.full(len(asks), _NOWHERE)))
        tails, heads, asks, holders = (np.concatenate(column) for column in zip(*arcs, strict=True))
        prices = np.zeros(len(self.prices)) if direct else self.prices.round(4)
        return Page(prices.tolist(), tails.tolist(), heads.tolist(), asks.round(3).tolist(), holders.tolist())

    def _shown(self, direct: bool) -> tuple[Ints, Ints]:
        size, pools = len(self.prices), np.flatnonzero(self.count[1:]) + 1
        if direct:
            tails, heads = pools, np.full(len(pools), OUTSIDE)
        elif size <= _ALL_ASKS_UP_TO_NODES:
            tails, heads = np.divmod(np.arange(size * size), size)
        else:
            best = np.argpartition(self._best[pools, 1:] + self.prices[1:], _ASKS_SHOWN, axis=1)[:, :_ASKS_SHOWN] + 1
            tails = np.concatenate([pools.repeat(_ASKS_SHOWN), pools, np.full(size, OUTSIDE)])
            heads = np.concatenate([best.ravel(), np.full(len(pools), OUTSIDE), np.arange(size)])
        asked = np.isfinite(self._best[tails, heads])
        return tails[asked], heads[asked]
