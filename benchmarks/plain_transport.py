"""The transport plan as one plain integer programme, for HiGHS and for CP-SAT. They cannot share a process.

Both get all the help that fits such a model: alike patients and vehicles come grouped, and they are told how many are
left out in the optimum, so they minimise only the cost. Building the model is not timed.
"""

import os
import time

import numpy as np
from scipy.sparse import coo_array

#: CP-SAT takes whole costs.
SCALE = 10_000


def one_by_one(instance: dict) -> dict:
    """With each patient as a group of its own. Alike vehicles stay grouped."""
    group = np.repeat(np.arange(len(instance["patients"])), instance["patients"])
    rows = {name: instance[name][group] for name in ("cost", "ward")}
    columns = {name: instance[name][:, group] for name in ("waiting", "bedless")}
    return instance | rows | columns | {"patients": np.ones_like(group)}


def programme(instance: dict, limits):
    """Costs, upper bounds, the number of whole variables, and `low <= matrix @ x <= high`."""
    cost, patients = instance["cost"], instance["patients"]
    group, fleet, hospital = np.nonzero(np.isfinite(cost))
    sizes = len(patients), len(instance["vehicles"]), len(instance["beds"]), len(instance["steps"]), len(limits)
    _, fleets, wards, queues, tiers, rows = np.cumsum((0, *sizes))
    trips, bedless = np.arange(len(group)), len(group) + np.arange(len(patients))
    queue_of = np.repeat(np.arange(sizes[3]), [len(each) for each in instance["steps"]])
    steps = bedless[-1] + 1 + np.arange(len(queue_of))
    entries = [
        *((row, trips, 1) for row in (group, fleets + fleet, wards + instance["ward"][group, hospital])),
        (queues + hospital, trips, 1),
        (queues + queue_of, steps, -1),
        (np.arange(len(patients)), bedless, 1),
        *((tiers + tier, trips, each[group] * (fleet == 0)) for tier, each in enumerate(instance["waiting"])),
        *((tiers + tier, bedless, each) for tier, each in enumerate(instance["bedless"])),
    ]
    row, column, value = map(np.concatenate, zip(*(np.broadcast_arrays(*each) for each in entries), strict=True))
    matrix = coo_array((value, (row, column)), shape=(rows, steps[-1] + 1)).tocsr()
    matrix.eliminate_zeros()
    vehicles = [patients.sum(), *instance["vehicles"][1:]]
    high = np.concatenate([patients, vehicles, instance["beds"], instance["comfortable"], limits])
    low = np.concatenate([patients, np.full(rows - len(patients), -patients.sum())])
    costs = np.concatenate([cost[group, fleet, hospital], np.zeros(len(patients)), *instance["steps"]])
    return costs, np.concatenate([patients[group], patients, np.ones(len(steps))]), len(trips), matrix, low, high


def by_highs(instance: dict, limits, seconds: float) -> tuple[float | None, float]:
    """The proven optimum, or None if the time ran out, and the seconds taken."""
    import highspy

    costs, upper, whole, matrix, low, high = programme(instance, limits)
    highs = highspy.Highs()
    for option, setting in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": float(seconds)}.items():
        highs.setOptionValue(option, setting)
    everything = np.arange(len(costs), dtype=np.int32)
    highs.addVars(len(costs), np.zeros(len(costs)), upper)
    highs.changeColsCost(len(costs), everything, costs)
    highs.changeColsIntegrality(whole, everything[:whole], np.ones(whole, np.uint8))
    highs.addRows(len(low), low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    began = time.perf_counter()
    highs.run()
    is_proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_proven else None, time.perf_counter() - began


def by_cp_sat(instance: dict, limits, seconds: float) -> tuple[float | None, float]:
    from ortools.sat.python import cp_model

    costs, upper, _, matrix, low, high = programme(instance, limits)
    model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    variables = np.array([model.new_int_var(0, int(most), "") for most in upper], dtype=object)
    for number, (least, most) in enumerate(zip(low, high, strict=True)):
        row = matrix[[number]]
        model.add_linear_constraint(total([*variables[row.indices]], row.data.astype(int)), int(least), int(most))
    model.minimize(total([*variables], np.rint(costs * SCALE).astype(int)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, os.cpu_count()
    # Without the whole relaxation, it seldom proves anything on a problem of this kind.
    solver.parameters.linearization_level = 2
    began = time.perf_counter()
    is_proven = solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value / SCALE if is_proven else None, time.perf_counter() - began
