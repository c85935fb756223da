"""The problem of placing units at depots, and a local search that gives the exact solver its start."""

import math
import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larrey.environment.geometry import Flags, Floats, Ints
from larrey.matchmaking.supply.response import Measure, Reach

_SHAKES = 40
#: Thousands of units are moved in batches of at least this part of them. The exact solver does the rest.
_FINEST_SHARE = 100


@dataclass(frozen=True)
class Siting:
    reach: Reach
    #: For each point, how many calls it stands for.
    weights: Floats
    #: For each depot, the units that stay there, and the most that it can put to use.
    least: Ints
    most: Ints
    #: The units to place beyond `least`.
    budget: int
    #: The depots that do not exist yet, of which at most `openings` may be used.
    is_candidate: Flags
    openings: int = 0
    measure: Measure = "mean"
    worst: float = math.inf

    @cached_property
    def waits(self) -> Floats:
        """For each point and rank: the weighted minutes from that depot's arrival to the next one's.

        A point that is not served waits so long that serving it outweighs all else.
        """
        minutes = self.reach.minutes
        never = 1 + minutes.max(where=np.isfinite(minutes), initial=0) * self.weights.sum() * self.reach.demand
        waits: Floats = np.diff(np.minimum(minutes, never), axis=1, append=never) * self.weights[:, None]
        return waits

    @cached_property
    def first_arrivals(self) -> float:
        """The part of the total that no layout changes."""
        return float(self.weights @ self.reach.minutes[:, 0]) * (self.reach.demand if self.measure == "unmet" else 1)

    def burden(self, missing: Ints) -> Ints:
        """What each minute of waiting costs while so many units are missing."""
        return np.maximum(missing, 0) if self.measure == "unmet" else np.clip(missing, 0, 1)

    def total(self, units: Ints) -> float:
        return self.first_arrivals + float((self.waits * self.burden(self.reach.missing(units))).sum())

    def merit(self, units: Ints) -> float:
        """The total, or infinity for a layout that breaks the limit."""
        keeps_limit = self.worst == math.inf or (self.reach.response(units) <= self.worst).all()
        return self.total(units) if keeps_limit else math.inf


class Search:
    """Places batches of units where they gain most, then moves batches between depots while that gains."""

    def __init__(self, siting: Siting) -> None:
        self._siting, reach = siting, siting.reach
        depth = int((reach.missing(siting.least) > 0).sum(axis=1).max()) + 1
        is_last_in_time = np.diff(reach.minutes <= siting.worst, axis=1, append=False)
        waits = siting.waits + (is_last_in_time * siting.waits[:, -1].max() if siting.worst < math.inf else 0)
        self._order, self._waits = reach.order[:, :depth], waits[:, :depth]
        largest = max(1, min(reach.demand, siting.budget))
        sizes = np.unique(np.geomspace(1 + largest // _FINEST_SHARE, largest, 6).round().astype(int))
        self._sizes: list[int] = sizes.tolist()

    def shaken(self, units: Ints, deadline: float) -> Ints:
        """Empties a few depots into another at random, improves on that, and keeps the best."""
        siting, chance = self._siting, np.random.default_rng(0)
        for _ in range(_SHAKES):
            if time.monotonic() > deadline or not len(stocked := np.flatnonzero(units > siting.least)):
                break
            trial, emptied = units.copy(), chance.choice(stocked, chance.integers(1, 5))
            trial[emptied] = siting.least[emptied]
            may_open = (trial[siting.is_candidate] > 0).sum() < siting.openings
            depot = chance.choice(np.flatnonzero(may_open | ~siting.is_candidate | (trial > 0) | (units > trial)))
            trial[depot] = min(siting.most[depot], trial[depot] + (units - trial).sum())
            units = min(units, self.improved(self.built(trial), deadline), key=siting.merit)
        return units

    def built(self, units: Ints) -> Ints:
        units = units.copy()
        while left := self._siting.budget - int((units - self._siting.least).sum()):
            missing = self._missing(units)
            sizes = sorted({min(size, left) for size in self._sizes} | {min(left, int(missing.max(initial=1)) or 1)})
            rates = np.array([self._gains(units, missing, size) / size for size in sizes])
            if rates.max() <= 0:
                break
            size, depot = np.unravel_index(rates.argmax(), rates.shape)
            units[depot] += sizes[size]
        return units

    def improved(self, units: Ints, deadline: float) -> Ints:
        units, least, is_moving = units.copy(), self._siting.least, True
        while is_moving:
            is_moving = False
            for depot in np.flatnonzero(units > least).tolist():
                for size in sorted({*self._sizes, int(units[depot] - least[depot])}):
                    if time.monotonic() > deadline:
                        return units
                    if 0 < size <= units[depot] - least[depot]:
                        units[depot] -= size
                        gains = self._gains(units, self._missing(units), size)
                        is_better = gains.max() > gains[depot] * (1 + 1e-9) + 1e-9
                        units[gains.argmax() if is_better else depot] += size
                        is_moving |= is_better
        return units

    def _missing(self, units: Ints) -> Ints:
        """Ranks at which nothing is missing anywhere are cut off."""
        missing: Ints = self._siting.reach.demand - units[self._order].cumsum(axis=1)
        return missing[:, : max(1, int((missing > 0).any(axis=0).sum()))]

    def _gains(self, units: Ints, missing: Ints, size: int) -> Floats:
        """For each depot, what so many more units there would gain; minus infinity where they cannot go."""
        siting, depth = self._siting, missing.shape[1]
        relief = self._waits[:, :depth] * (siting.burden(missing) - siting.burden(missing - size))
        from_rank_on = relief[:, ::-1].cumsum(axis=1)[:, ::-1]
        gains = np.bincount(self._order[:, :depth].ravel(), from_rank_on.ravel(), len(units))
        is_unopened = siting.is_candidate & (units == 0)
        may_open = (siting.is_candidate & ~is_unopened).sum() < siting.openings
        return np.where((units + size <= siting.most) & (may_open | ~is_unopened), gains, -np.inf)
