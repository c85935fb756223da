"""The transport plan as a mixed-integer programme.

Alike patients form a group g of n[g]; f is a fleet of m[f] vehicles, or 0 for none; h is a hospital.

    x[g,f,h]   patients of group g who go by fleet f to hospital h            integer
    z[g]       patients of group g without a bed
    q[h,k]     whether hospital h has k or more beyond its comfortable load   0 to 1

    patients   sum over f, h of x[g,f,h] + z[g] = n[g]
    fleets     sum over g, h of x[g,f,h] <= m[f]                              for f > 0
    wards      sum of x[g,f,h] over the groups that use the ward <= its beds
    queues     sum over g, f of x[g,f,h] - sum over k of q[h,k] <= comfortable[h]
    tiers      the number left out in each tier <= its limit
    steps      q[h,k] >= q[h,k+1], with q integer                             only where crowding is not convex

There can be millions of x, and few matter. They are priced against the relaxation's duals and added
as needed; the integer programme then gets only those whose reduced cost leaves them a chance.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from larrey.environment.geometry import Floats, Ints

_TOLERANCE = 1e-7
_NEW_PER_GROUP = 4
#: There is always a solution to start from, so the search for a first one would only cost time.
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": _TOLERANCE,
    "mip_heuristic_run_feasibility_jump": False,
}


@dataclass(frozen=True)
class TransportInstance:
    #: cost[g,f,h], infinite where not allowed.
    cost: Floats
    patients: Ints
    vehicles: Ints
    #: ward[g,h] indexes `beds`.
    ward: Ints
    beds: Ints
    comfortable: Ints
    #: For each hospital, the crowding that the 1st, 2nd, ... patient beyond its comfortable load adds.
    steps: Sequence[Floats]
    #: waiting[t,g] and bedless[t,g]: how much a patient of group g in that state counts in tier t.
    waiting: Floats
    bedless: Floats


class Solution(NamedTuple):
    """The x that are not 0, as flat indexes into `cost` with their values."""

    columns: Ints
    counts: Ints


class TransportAim(NamedTuple):
    """What to minimise: the count of one tier, or else the trips' cost plus `rate` times the crowding."""

    tier: int | None = None
    rate: float = 0


class _Relaxation(NamedTuple):
    value: float
    bound: float
    #: The reduced cost of every x, unless the time ran out.
    reduced: Floats | None = None
    #: Its solution, if that is in whole numbers, as it often is.
    whole: Solution | None = None


class TransportModel:
    def __init__(self, instance: TransportInstance, deadline: float) -> None:
        self._instance, self._deadline = instance, deadline
        groups, fleets, hospitals = instance.cost.shape
        sizes = (groups, fleets, len(instance.beds), hospitals, len(instance.waiting))
        _, self._fleet_row, self._ward_row, self._queue_row, self._tier_row, self._rows = np.cumsum(
            (0, *sizes)
        ).tolist()
        #: The most that may be left out in each tier.
        self.limits = np.full(len(instance.waiting), np.inf)
        self._known = np.empty(0, dtype=np.int64)

    @property
    def is_out_of_time(self) -> bool:
        return not self._seconds_left()

    @property
    def dearest_trips(self) -> float:
        cost = self._instance.cost
        return float(self._instance.patients @ cost.max(axis=(1, 2), where=np.isfinite(cost), initial=0))

    def trips(self, solution: Solution) -> float:
        return float(self._instance.cost.ravel()[solution.columns] @ solution.counts)

    def crowding(self, solution: Solution) -> float:
        instance = self._instance
        loads = np.bincount(solution.columns % len(instance.steps), solution.counts, len(instance.steps))
        excess = np.maximum(0, loads - instance.comfortable).astype(int)
        return math.fsum(steps[:count].sum() for steps, count in zip(instance.steps, excess, strict=True))

    def value(self, solution: Solution, aim: TransportAim) -> float:
        if aim.tier is None:
            return self.trips(solution) + aim.rate * self.crowding(solution)
        instance = self._instance
        groups, fleets, _ = np.unravel_index(solution.columns, instance.cost.shape)
        bedless = instance.patients - np.bincount(groups, solution.counts, len(instance.patients))
        waiting = instance.waiting[aim.tier, groups] * (fleets == 0)
        return float(instance.bedless[aim.tier] @ bedless + waiting @ solution.counts)

    def minimise(self, aim: TransportAim, start: Solution) -> tuple[Solution, float]:
        """The best solution found before the deadline, and a lower bound on the best there is."""
        best, value = start, self.value(start, aim)
        if value == 0:
            return best, 0
        relaxed, bound, reduced, whole = self._relax(aim, start)
        if whole is not None and (whole_value := self.value(whole, aim)) < value:
            best, value = whole, whole_value
        # A count is whole, so a better one is less by at least 1.
        least_gain = 1 - 1e-4 if aim.tier is not None else _TOLERANCE * value
        reach = max(1e-6, 1e-5 * relaxed)
        while reduced is not None and value - bound >= least_gain and self._seconds_left():
            chances = np.flatnonzero(reduced <= reach)
            if aim.tier is not None and reach < 1e-3:
                # Counts tie in very many ways; those that the relaxation met are tried first.
                chances, reach = self._known, 0
            found, proved = self._solve_whole(aim, np.union1d(chances, best.columns), best)
            if (found_value := self.value(found, aim)) < value:
                best, value = found, found_value
            # A solution that uses any other column costs at least the relaxation plus its reduced cost.
            bound = max(bound, min(proved, relaxed + reach))
            if reach >= value - relaxed:
                break
            reach = min(value - relaxed, 4 * reach) if reach else value - relaxed
        return best, value if value - bound < least_gain else max(0, bound)

    def _seconds_left(self) -> float:
        return max(0, self._deadline - time.monotonic())

    def _relax(self, aim: TransportAim, start: Solution) -> _Relaxation:
        """Column generation."""
        instance, bound = self._instance, 0.0
        known = start.columns if aim.tier is not None else np.union1d(self._known, start.columns)
        highs = self._programme(aim, known, whole=False)
        chance = np.random.default_rng(0)
        while self._run(highs):
            relaxed = highs.getObjectiveValue()
            reduced = self._reduced_costs(aim, np.array(highs.getSolution().row_dual))
            by_group = reduced.reshape(len(instance.patients), -1)
            bound = max(bound, relaxed + float(instance.patients @ np.minimum(0, by_group.min(axis=1))))
            # Each group offers its best few fleets. Ties are broken at random, or all would ask for the same one.
            by_fleet = reduced.min(axis=2) + _TOLERANCE * chance.random(reduced.shape[:2])
            most = min(_NEW_PER_GROUP, by_fleet.shape[1])
            fleets = np.argpartition(by_fleet, most - 1, axis=1)[:, :most]
            groups = np.arange(len(fleets))[:, None]
            options = reduced[groups, fleets]
            hospitals = (options + _TOLERANCE * chance.random(options.shape)).argmin(axis=2)
            fresh = np.ravel_multi_index((groups, fleets, hospitals), reduced.shape).ravel()
            fresh = np.setdiff1d(fresh[reduced.ravel()[fresh] < -10 * _TOLERANCE], known)
            if not len(fresh):
                is_near = reduced.ravel()[known] <= 1e-3 * relaxed / len(fleets)
                self._known = np.sort(known if aim.tier is not None else known[is_near])
                return _Relaxation(relaxed, relaxed, reduced.ravel(), _if_whole(highs, known))
            self._add_trips(highs, aim, fresh)
            known = np.append(known, fresh)
        return _Relaxation(bound, bound)

    def _reduced_costs(self, aim: TransportAim, duals: Floats) -> Floats:
        instance = self._instance
        patients, fleets, wards, queues, tiers = np.split(
            duals[: self._rows], [self._fleet_row, self._ward_row, self._queue_row, self._tier_row]
        )
        reduced = instance.cost if aim.tier is None else np.where(np.isfinite(instance.cost), 0, np.inf)
        reduced = reduced - (patients[:, None] + wards[instance.ward] + queues)[:, None, :]
        reduced -= fleets[:, None]
        reduced[:, 0, :] += ((0 if aim.tier is None else instance.waiting[aim.tier]) - tiers @ instance.waiting)[
            :, None
        ]
        return reduced

    def _solve_whole(self, aim: TransportAim, columns: Ints, start: Solution) -> tuple[Solution, float]:
        highs = self._programme(aim, columns, whole=True)
        first = highs.getNumCol() - len(columns)
        indexes = np.arange(first, highs.getNumCol(), dtype=np.int32)
        counts = np.zeros(len(columns))
        counts[np.searchsorted(columns, start.columns)] = start.counts
        highs.setSolution(len(columns), indexes, counts)
        self._run(highs)
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return start, 0
        counts = np.rint(highs.getSolution().col_value[first:])
        return Solution(columns[counts > 0], counts[counts > 0].astype(np.int64)), highs.getInfo().mip_dual_bound

    def _run(self, highs: highspy.Highs) -> bool:
        if not (seconds := self._seconds_left()):
            return False
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _programme(self, aim: TransportAim, columns: Ints, whole: bool) -> highspy.Highs:
        instance, highs = self._instance, highspy.Highs()  # type: ignore[no-untyped-call]
        for option, setting in _OPTIONS.items():
            highs.setOptionValue(option, setting)
        upper = np.concatenate(
            [instance.patients, [np.inf], instance.vehicles[1:], instance.beds, instance.comfortable, self.limits]
        )
        lower = np.concatenate([instance.patients, np.full(self._rows - self._fleet_row, -np.inf)])
        highs.addRows(self._rows, lower, upper, 0, np.zeros(self._rows, np.int32), np.empty(0, np.int32), np.empty(0))

        groups = np.arange(len(instance.patients))
        costs = np.zeros(len(groups)) if aim.tier is None else instance.bedless[aim.tier]
        self._add_columns(highs, costs, [groups], instance.bedless)
        for hospital, steps in enumerate(instance.steps):
            self._add_queue(highs, hospital, aim.rate * steps, whole)
        self._add_trips(highs, aim, columns)
        if whole:
            _make_whole(highs, len(columns))
        return highs

    def _add_queue(self, highs: highspy.Highs, hospital: int, costs: Floats, whole: bool) -> None:
        first, count = highs.getNumCol(), len(costs)
        starts, rows = np.arange(count, dtype=np.int32), np.full(count, self._queue_row + hospital, np.int32)
        highs.addCols(count, costs, np.zeros(count), np.ones(count), count, starts, rows, -np.ones(count))
        if (np.diff(costs) < 0).any():
            for step in range(first, first + count - 1):
                highs.addRow(0, np.inf, 2, np.array([step, step + 1], np.int32), np.array([1.0, -1.0]))
            if whole:
                _make_whole(highs, count)

    def _add_trips(self, highs: highspy.Highs, aim: TransportAim, columns: Ints) -> None:
        instance = self._instance
        groups, fleets, hospitals = np.unravel_index(columns, instance.cost.shape)
        in_tiers = instance.waiting[:, groups] * (fleets == 0)
        costs = instance.cost.ravel()[columns] if aim.tier is None else in_tiers[aim.tier]
        rows = [
            groups,
            self._fleet_row + fleets,
            self._ward_row + instance.ward[groups, hospitals],
            self._queue_row + hospitals,
        ]
        self._add_columns(highs, costs, rows, in_tiers)

    def _add_columns(self, highs: highspy.Highs, costs: Floats, rows: list[Ints], in_tiers: Floats) -> None:
        """Each column has a 1 in each of its `rows`, and its count in each tier's row."""
        count = len(costs)
        tier_rows = np.broadcast_to(self._tier_row + np.arange(len(in_tiers))[:, None], in_tiers.shape)
        indexes, values = np.vstack([*rows, tier_rows]).T, np.vstack([np.ones((len(rows), count)), in_tiers]).T
        used = values != 0
        starts = (used.sum(axis=1).cumsum() - used.sum(axis=1)).astype(np.int32)
        entries = indexes[used].astype(np.int32)
        highs.addCols(
            count, costs, np.zeros(count), np.full(count, np.inf), len(entries), starts, entries, values[used]
        )


def _if_whole(highs: highspy.Highs, columns: Ints) -> Solution | None:
    values = np.array(highs.getSolution().col_value[highs.getNumCol() - len(columns) :])
    counts = np.rint(values).astype(np.int64)
    used = np.flatnonzero(counts)[np.argsort(columns[counts > 0])]
    return Solution(columns[used], counts[used]) if np.abs(values - counts).max(initial=0) < 1e-6 else None


def _make_whole(highs: highspy.Highs, last: int) -> None:
    indexes = np.arange(highs.getNumCol() - last, highs.getNumCol(), dtype=np.int32)
    highs.changeColsIntegrality(last, indexes, np.ones(last, np.uint8))
