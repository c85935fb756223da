"""The best places for units, and for new depots, as an integer programme.

Each point ranks the depots by arrival. A ring is the set of a point's nearest few depots; many points share one.
w[S] sums, over the points that have ring S, the minutes until the next depot after it. n[S] is what is missing
of the demand when the depots of S hold only the units that must stay.

    a[d]   units placed at depot d                                 integer
    o[d]   whether the new depot d is opened                       0 or 1
    y[S]   for the mean: whether ring S meets the demand           0 or 1        maximise the sum of w[S] y[S]
    m[S]   for unmet demand: the units that ring S still lacks     0 or more     minimise the sum of w[S] m[S]

    budget     sum of a[d] <= the units to place
    openings   a[d] <= (the most that d can use) * o[d];  sum of o[d] <= k
    limit      sum of a[d] over S >= n[S]                          for each point's largest ring within the limit
    lacks      sum of a[d] over S + m[S] >= n[S]
    nests      y[S] <= y[T]                                        where T is a point's next ring after S
    meets      sum of a[d] over S >= sum over the rings R inside S of n[R] * (y[R] - y[the ring before R])
    needs new  y[S] <= sum of o[d] over S                          where today's depots in S cannot meet the demand

Only the first rings of each point are in the model. That can only flatter a layout, so the bound holds; where the
answer reaches past them, more are added.
"""

import math
import time
from bisect import bisect_left
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.programme import Aim, Programme, Term, is_same
from larrey.agents.solvers.siting_search import Search, Siting
from larrey.environment.geometry import Floats, Ints

_RINGS_TO_SPARE = 2


class Sited(NamedTuple):
    #: None if no layout keeps the limit, or none was found in time.
    units: Ints | None
    #: What no layout's total can beat; infinite if none keeps the limit.
    bound: float


def best_layout(siting: Siting, seconds: float, today: Ints) -> Sited:
    began, search = time.monotonic(), Search(siting)
    starts = [search.built(siting.least), np.clip(today, siting.least, siting.most)]
    if siting.worst < math.inf:
        starts += [layout] if (layout := _within_limit(siting, began + seconds)) is not None else []
    best = min(*starts, *(search.improved(each, began + seconds / 4) for each in starts), key=siting.merit)
    if siting.merit(best) == math.inf:
        return Sited(None, math.inf if time.monotonic() < began + seconds else siting.first_arrivals)
    best = search.shaken(best, began + seconds / 4)

    bound, depths = siting.first_arrivals, _depths(siting, best)
    while not is_same(siting.total(best), bound) and time.monotonic() < began + seconds:
        found, proved = _Model(siting, depths).solve(best, began + seconds)
        bound = max(bound, proved)
        best = min(best, search.improved(found, began + seconds), found, key=siting.merit)
        if (_depths(siting, found) <= depths + _RINGS_TO_SPARE).all():
            break
        depths = np.maximum(depths, _depths(siting, found))
    return Sited(best, siting.total(best) if is_same(siting.total(best), bound * (1 + 1e-9)) else bound)


def tightest_limit(siting: Siting, seconds: float) -> float | None:
    """The shortest worst response time that was found within reach, if every point can be served at all."""
    minutes, deadline = siting.reach.minutes, time.monotonic() + seconds
    limits = np.unique(minutes[np.isfinite(minutes) & (minutes > siting.worst)]).tolist()
    first = bisect_left(limits, True, key=lambda each: _within_limit(replace(siting, worst=each), deadline) is not None)
    return float(limits[first]) if first < len(limits) else None


def _depths(siting: Siting, units: Ints) -> Ints:
    depths: Ints = (siting.reach.missing(units) > 0).sum(axis=1) + _RINGS_TO_SPARE
    return depths


def _within_limit(siting: Siting, deadline: float) -> Ints | None:
    return _Model(siting, np.zeros(len(siting.weights), np.int64)).any(deadline)


class _Rings:
    """The rings that lack something, to a depth for each point. Each remembers one way of growing to it."""

    def __init__(self, siting: Siting, depths: Ints) -> None:
        self.members: list[list[int]] = []
        self.inner: list[list[int]] = []
        self.nests: set[tuple[int, int]] = set()
        lacks, waits, numbers = [], [], dict[int, int]()
        missing = siting.reach.missing(siting.least)
        depths = np.minimum(depths, (missing > 0).sum(axis=1))
        for point, depth in enumerate(depths.tolist()):
            order, key, path = siting.reach.order[point, :depth].tolist(), 0, list[int]()
            for rank, depot in enumerate(order):
                key |= 1 << depot
                if (ring := numbers.setdefault(key, len(numbers))) == len(self.members):
                    self.members.append(order[: rank + 1])
                    self.inner.append([*path, ring])
                    lacks.append(missing[point, rank])
                    waits.append(0.0)
                waits[ring] += siting.waits[point, rank]
                self.nests.update((before, ring) for before in path[-1:])
                path.append(ring)
        self.lacks, self.waits = np.array(lacks, np.int64), np.array(waits)


class _Model:
    def __init__(self, siting: Siting, depths: Ints) -> None:
        self._siting, self._programme, self._rings = siting, Programme(), _Rings(siting, depths)
        self._room = np.minimum(siting.most - siting.least, siting.budget)
        self._a = self._programme.variables(self._room)
        self._programme.constrain(1, Term(0, self._a), upper=siting.budget)
        self._new = np.flatnonzero(siting.is_candidate)
        self._o = self._add_openings()
        if siting.worst < math.inf:
            self._add_limit()
        self._rows, self._depots = _spread(self._rings.members)
        self._of_rings = self._add_lacks() if siting.measure == "unmet" else self._add_meets()

    def any(self, deadline: float) -> Ints | None:
        values = self._programme.minimise(Aim(self._a, np.zeros(len(self._a))), deadline).values
        return None if values is None else self._siting.least + values[self._a].astype(np.int64)

    def solve(self, start: Ints, deadline: float) -> tuple[Ints, float]:
        siting, waits = self._siting, self._rings.waits
        aim, constant = (waits, 0) if siting.measure == "unmet" else (-waits, waits.sum())
        values, bound = self._programme.minimise(Aim(self._of_rings, aim), deadline, self._values(start))
        assert values is not None
        return siting.least + values[self._a].astype(np.int64), siting.first_arrivals + constant + bound

    def _add_openings(self) -> Ints:
        o, rows = self._programme.variables(np.ones(len(self._new))), np.arange(len(self._new))
        self._programme.constrain(
            len(o), Term(rows, self._a[self._new]), Term(rows, o, -self._room[self._new]), upper=0
        )
        self._programme.constrain(1, Term(0, o), upper=self._siting.openings)
        return o

    def _add_limit(self) -> None:
        siting, reach = self._siting, self._siting.reach
        in_time = np.zeros(reach.order.shape, bool)
        np.put_along_axis(in_time, reach.order, reach.minutes <= siting.worst, axis=1)
        rings = np.unique(in_time, axis=0)
        rows, depots = np.nonzero(rings)
        self._programme.constrain(len(rings), Term(rows, self._a[depots]), lower=reach.demand - rings @ siting.least)

    def _add_lacks(self) -> Ints:
        lacks = self._rings.lacks
        m = self._programme.variables(lacks, whole=False)
        placed = Term(self._rows, self._a[self._depots])
        self._programme.constrain(len(m), placed, Term(np.arange(len(m)), m), lower=lacks)
        return m

    def _add_meets(self) -> Ints:
        rings, programme, count = self._rings, self._programme, len(self._rings.lacks)
        room = np.bincount(self._rows, self._room[self._depots], count)
        y = programme.variables(np.minimum(room, self._siting.budget) >= rings.lacks)
        smaller, larger = np.array(sorted(rings.nests), int).reshape(-1, 2).T
        pairs = np.arange(len(smaller))
        programme.constrain(len(pairs), Term(pairs, y[smaller]), Term(pairs, y[larger], -1), upper=0)

        rows, inner = _spread(rings.inner)
        of_next = np.where(inner == rows, 0, np.roll(rings.lacks[inner], -1))
        met = Term(rows, y[inner], of_next - rings.lacks[inner])
        programme.constrain(count, Term(self._rows, self._a[self._depots]), met, lower=0)

        is_new = self._siting.is_candidate[self._depots]
        needs_new = np.bincount(self._rows, self._room[self._depots] * ~is_new, count) < rings.lacks
        chosen, numbers = is_new & needs_new[self._rows], needs_new.cumsum() - 1
        opened = Term(numbers[self._rows[chosen]], self._o[np.searchsorted(self._new, self._depots[chosen])], -1)
        programme.constrain(int(needs_new.sum()), Term(numbers[needs_new], y[needs_new]), opened, upper=0)
        return y

    def _values(self, units: Ints) -> Floats:
        values, placed = np.zeros(self._programme.size), units - self._siting.least
        values[self._a], values[self._o] = placed, placed[self._new] > 0
        lacking = self._rings.lacks - np.bincount(self._rows, placed[self._depots], len(self._rings.lacks))
        values[self._of_rings] = np.maximum(0, lacking) if self._siting.measure == "unmet" else lacking <= 0
        return values


def _spread(lists: list[list[int]]) -> tuple[Ints, Ints]:
    """The number of its list beside each entry."""
    lengths = np.fromiter(map(len, lists), np.int64)
    return np.repeat(np.arange(len(lists)), lengths), np.fromiter(chain.from_iterable(lists), np.int64)
