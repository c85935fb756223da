"""The solver behind `exact`, beside the plain integer programme in HiGHS and in CP-SAT."""

from statistics import median

import numpy as np
from comparison import Comparison, apart, figure, timed
from plain_transport import by_cp_sat, by_highs, one_by_one

#: A rival that has proved nothing by then counts as having taken this long.
SECONDS = 40


def solved(size: int, all_different: bool, seed: int) -> tuple[float, float, dict, np.ndarray]:
    """Larrey's time includes grouping the patients and finding how many must be left out."""
    from larrey.agents.planning.assignment.optimum import task_of
    from larrey.agents.solvers import transport
    from larrey.environment.generator import Case
    from larrey.matchmaking.problem import TransportProblem
    from larrey.matchmaking.valuation import TIERS, tiers_missed
    from larrey.runners import api

    task = task_of(TransportProblem(api.load(Case(size, seed, all_different=all_different).scenario())))
    instance, _ = transport._instance(task)
    result, seconds = timed(transport.solve_transport, task)
    assert result.bound == result.cost
    missed = [
        tier
        for name, (fleet, hospital) in result.allotments.items()
        for tier in tiers_missed(task.patients[name].patient, bool(fleet), bool(hospital))
    ]
    return result.cost, seconds, vars(instance), np.bincount(np.array(missed, int), minlength=TIERS)


def beside_rivals(runs: list[tuple], work: str, model: str) -> Comparison:
    pairs, times = [], {by_highs: [], by_cp_sat: []}
    for cost, ours, instance, limits in runs:
        for rival, taken in times.items():
            optimum, seconds = apart(rival, instance, limits, SECONDS)
            assert optimum is None or np.isclose(optimum, cost, rtol=1e-6)
            taken.append(seconds)
        pairs.append((ours, min(taken[-1] for taken in times.values())))
    highs, cp_sat = (
        f"{figure(median(taken))} s" if median(taken) < SECONDS else f"no proof in {SECONDS} s"
        for taken in times.values()
    )
    return Comparison(work, f"the faster of HiGHS ({highs}) and CP-SAT ({cp_sat}){model}", pairs)


def comparisons(seeds):
    for size in (200, 1000):
        work, runs = f"`exact`, {size:,} patients", [apart(solved, size, False, seed) for seed in seeds]
        yield beside_rivals(runs, work, ", with alike patients grouped")
        singly = [(cost, ours, one_by_one(instance), limits) for cost, ours, instance, limits in runs]
        yield beside_rivals(singly, work, ", with variables for each patient")
    runs = [apart(solved, 100, True, seed) for seed in seeds]
    yield beside_rivals(runs, "`exact`, 100 patients, all different", "")
