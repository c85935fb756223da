"""The tuned search beside the published one, CP-SAT and the lower bound, on the three scenarios.

    python benchmarks/schedules.py MAP [SEEDS [CP_SAT_SECONDS]]

All of them work on the same arrays, and compiling is not counted. CP-SAT needs the `bench` extra.
"""

import sys
import time
from pathlib import Path
from statistics import fmean, median

import numpy as np
from schedule_cpsat import last_red

from larrey.agents.solvers.schedule.arrays import RED, Job
from larrey.agents.solvers.schedule.bound import lower_bound
from larrey.agents.solvers.schedule.budget import Budget
from larrey.agents.solvers.schedule.nsa import nsa
from larrey.agents.solvers.schedule.reading_off import activities
from larrey.agents.solvers.schedule.tuned import tuned
from larrey.agents.solvers.schedule.workload import Workload
from larrey.environment.agenda import ScheduleSituation
from larrey.environment.exercise import SIZES, exercise
from larrey.environment.reading.loader import load_world
from larrey.environment.roads.network import RoadNetwork, read_roads
from larrey.environment.roads.rules import Driver
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.scheduling.checker import Checker


def seconds_to_match(job: Job, target: tuple, seed: int) -> float:
    """How long the shortest run takes that is as good as the target, as the limit grows by half each time."""
    for limit in (0, *(0.001 * 1.5**step for step in range(20))):
        began = time.perf_counter()
        if tuned(job, Budget(limit, seed=seed)).score <= target:
            return time.perf_counter() - began
    return float("inf")


def cp_sat_excess(job: Job, red: float, seed: int, seconds: float) -> float:
    """Its model has one speed of traffic. Where the reds would meet another, both get the job without that."""
    even = job._replace(table_of_hour=np.full_like(job.table_of_hour, job.table_of_hour[0]))
    start = tuned(even, Budget(0))
    if start.score[0] != tuned(job, Budget(0)).score[0]:
        red = tuned(even, Budget(2, seed=seed)).score[0]
    return last_red(even, start, seconds) / red - 1


def measured(size: int, seed: int, roads: RoadNetwork, rival_seconds: float) -> dict:
    world = load_world(exercise(size, seed, roads), roads=roads)
    workload = Workload(ScheduleSituation(world), TransportProblem(world))
    job = workload.job
    tuned(job, Budget(iterations=10))
    nsa(job, Budget(iterations=10), "random")

    ours, theirs = tuned(job, Budget(2, seed=seed)), nsa(job, Budget(seed=seed))
    for draft in (ours, theirs.draft):
        assert not Checker([(0, world)], activities(workload, draft, list(world.hospitals))).violations()
    red, matched = ours.score[0], seconds_to_match(job, theirs.draft.score, seed)
    return {
        "red": red,
        "gap": red / lower_bound(job, (RED,), red) - 1,
        "nsa worse by": theirs.draft.score[0] / red - 1,
        "beats nsa": ours.score <= theirs.draft.score,
        "nsa seconds": theirs.seconds,
        "sooner": theirs.seconds / matched,
        "cp-sat worse by": cp_sat_excess(job, red, seed, rival_seconds),
    }


if __name__ == "__main__":
    network = read_roads(Path(sys.argv[1]), Driver(emergency=True))
    seeds, allowed = (int(each) for each in (*sys.argv[2:], *(10, 60)[len(sys.argv) - 2 :]))
    for casualties in SIZES:
        rows = []
        for number in range(seeds):
            rows.append(measured(casualties, number, network, allowed))
            print(casualties, number, {name: round(value, 4) for name, value in rows[-1].items()}, flush=True)
        for name in rows[0]:
            values = [float(row[name]) for row in rows]
            spread = f"mean {fmean(values):.4f}, median {median(values):.4f}, {min(values):.4f} to {max(values):.4f}"
            print(f"  {casualties} {name}: {spread}", flush=True)
