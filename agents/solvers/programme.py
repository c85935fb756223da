"""An integer programme whose aims are minimised one after another, solved by HiGHS."""

import math
import time
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from larrey.environment.geometry import Floats, Ints

_WHOLE_WITHIN = 1e-6
_NO_PRICE = 1e-7
_OPTIMAL, _INFEASIBLE = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible


class Term(NamedTuple):
    """`factors` times the variables `columns`, each added to the constraint of its number in `rows`."""

    rows: ArrayLike
    columns: ArrayLike
    factors: ArrayLike = 1.0


class Aim(NamedTuple):
    """A sum to be minimised."""

    columns: Ints
    factors: Floats


class Result(NamedTuple):
    #: None if there is no solution, or if none was found in time.
    values: Floats | None
    #: What no solution can beat: infinite if there is none, and the solution's own value if that is proven.
    bound: float


class Programme:
    def __init__(self, **options: bool | float | str) -> None:
        """The options are those of HiGHS."""
        self.size = 0
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, setting in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-7, **options}.items():
            self._highs.setOptionValue(option, setting)
        self._whole = np.empty(0, np.int32)

    def variables(self, upper: ArrayLike, lower: ArrayLike = 0, whole: bool = True) -> Ints:
        upper, lower = (np.array(each, float) for each in np.broadcast_arrays(upper, lower))
        self._highs.addVars(len(upper), lower, upper)
        columns, self.size = np.arange(self.size, self.size + len(upper)), self.size + len(upper)
        if whole:
            self._whole = np.append(self._whole, columns).astype(np.int32)
        return columns

    def constrain(self, count: int, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        parts = zip(*(np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms), strict=True)
        rows, columns, factors = (np.concatenate(part) for part in parts)
        matrix = coo_array((factors.astype(float), (rows, columns)), shape=(count, self.size)).tocsr()
        lower, upper = (np.broadcast_to(each, count).astype(float) for each in (lower, upper))
        self._highs.addRows(count, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def minimise(self, aim: Aim, deadline: float = math.inf, start: Floats | None = None, keep: bool = False) -> Result:
        """With `keep`, later aims choose only among the solutions that are as good in this one.

        Where the relaxation's optimum can be had in whole numbers, its prices describe those solutions exactly.
        That keeps a network a network, which a row for this aim would not.
        """
        costs = np.zeros(self.size)
        values: Floats | None
        costs[aim.columns] = aim.factors
        self._highs.changeColsCost(self.size, np.arange(self.size, dtype=np.int32), costs)
        # A linear programme's time limit counts from the first run, and an integer programme's from its own.
        status = self._run(deadline, spent=self._highs.getRunTime())
        if status == _INFEASIBLE and start is None:
            return Result(None, math.inf)
        relaxation = self._highs.getSolution()
        bound = relaxed = self._highs.getObjectiveValue() if status == _OPTIMAL else -math.inf
        found = np.array(relaxation.col_value)
        if start is not None and is_same(float(costs @ start), relaxed):
            values = start
        elif status == _OPTIMAL and np.allclose(found[self._whole], found[self._whole].round(), 0, _WHOLE_WITHIN):
            values = self._rounded(found)
        else:
            values, proved = self._solve_whole(deadline, start)
            bound = max(bound, proved)
        if values is None:
            return Result(None, bound)
        value = float(costs @ values)
        if keep and is_same(value, relaxed):
            self._keep_to_prices(relaxation)
        elif keep:
            self.constrain(1, Term(0, aim.columns, aim.factors), upper=value + _WHOLE_WITHIN)
        return Result(values, value if is_same(value, bound) else bound)

    def _solve_whole(self, deadline: float, start: Floats | None) -> Result:
        highs, count = self._highs, len(self._whole)
        highs.changeColsIntegrality(count, self._whole, np.ones(count, np.uint8))
        if start is not None:
            highs.setSolution(self.size, np.arange(self.size, dtype=np.int32), start)
        status = self._run(deadline, spent=0)
        if status is None or status == _INFEASIBLE:
            result = Result(start, math.inf if status == _INFEASIBLE and start is None else -math.inf)
        else:
            is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
            values = self._rounded(np.array(highs.getSolution().col_value)) if is_found else start
            result = Result(values, highs.getInfo().mip_dual_bound)
        highs.changeColsIntegrality(count, self._whole, np.zeros(count, np.uint8))
        return result

    def _keep_to_prices(self, relaxation: highspy.HighsSolution) -> None:
        """Complementary slackness: whatever has a price stays at its bound."""
        columns = np.flatnonzero(np.abs(relaxation.col_dual) > _NO_PRICE).astype(np.int32)
        at_bound, sums = np.array(relaxation.col_value)[columns], relaxation.row_value
        self._highs.changeColsBounds(len(columns), columns, at_bound, at_bound)
        for row in np.flatnonzero(np.abs(relaxation.row_dual) > _NO_PRICE).tolist():
            self._highs.changeRowBounds(row, sums[row], sums[row])

    def _rounded(self, values: Floats) -> Floats:
        values[self._whole] = values[self._whole].round()
        return values

    def _run(self, deadline: float, spent: float) -> highspy.HighsModelStatus | None:
        if (seconds := deadline - time.monotonic()) <= 0:
            return None
        self._highs.setOptionValue("time_limit", spent + seconds)
        self._highs.run()
        return self._highs.getModelStatus()


def is_same(value: float, bound: float) -> bool:
    return value - bound <= 1e-6 + 1e-11 * abs(value)
