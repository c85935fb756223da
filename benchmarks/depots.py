"""Times the depots' solvers, each beside a rival in the same run.

    python benchmarks/depots.py [MAP DEPOTS.csv ...]

Dispatch stands beside a plain integer programme in HiGHS for each aim and resource. Placing 25 new units stands
beside the thesis's method, the best of 1,000 random spreads. With a map and tables of depots, that runs on them too.
"""

import random
import sys
import time
from statistics import median

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, vstack

from larrey.agents.planning.preparedness.survey import Survey
from larrey.agents.planning.supply.round import dispatch_problem
from larrey.agents.solvers.dispatch import solve
from larrey.environment.reading.shapes import read_call_points
from larrey.environment.stations import stations_of
from larrey.environment.stock import Stores
from larrey.matchmaking.supply.network import DispatchRules, Network
from larrey.matchmaking.supply.response import Reach
from larrey.runners import api

SEEDS = range(3)
BOX = "50,10,50.3,10.45"


def timed(work, *arguments, **options):
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def places(chance: random.Random, prefix: str, count: int) -> list[dict]:
    return [
        {"id": f"{prefix}{n}", "lat": chance.uniform(50, 50.3), "lon": chance.uniform(10, 10.45)} for n in range(count)
    ]


def supplies(depots: int, sites: int, resources: int, seed: int) -> dict:
    """Stock is about nine tenths of what is asked for."""
    chance, words = random.Random(seed), [f"goods {n}" for n in range(resources)]
    most, asking = round(18 * sites / depots), places(chance, "S", sites)
    return {
        "sites": asking,
        "depots": [
            each | {"stock": {word: chance.randint(0, most) for word in words}} for each in places(chance, "D", depots)
        ],
        "requests": [
            {"site": each["id"], "resource": word, "quantity": chance.randint(1, 19), "priority": chance.randint(1, 10)}
            for each in asking
            for word in words
        ],
    }


def plain_milps(network: Network, resources: int) -> float:
    return sum(plain_milp(network.only(network.request % resources == each)) for each in range(resources))


def plain_milp(network: Network) -> float:
    arcs = np.arange(len(network.lot))
    sums = (
        coo_array((np.ones(len(arcs)), (groups, arcs)), shape=(len(limits), len(arcs)))
        for groups, limits in ((network.lot, network.stock), (network.request, network.asked))
    )
    limits = LinearConstraint(vstack(list(sums)), ub=np.append(network.stock, network.asked))
    common = {"integrality": 1, "bounds": Bounds(0, network.capacity), "options": {"mip_rel_gap": 0}}
    worth = network.worth("priority")
    most = -milp(-worth, constraints=limits, **common).fun
    return milp(
        network.unit_costs("units"), constraints=[limits, LinearConstraint(worth, lb=most - 1e-6)], **common
    ).fun


def dispatch(*size: int) -> None:
    rows = []
    for seed in SEEDS:
        world = api.load(supplies(*size, seed))
        network = dispatch_problem(world, Stores(world)).network
        (solved, ours), (cost, theirs) = timed(solve, network, DispatchRules()), timed(plain_milps, network, size[-1])
        assert solved.proven
        assert np.isclose(network.cost(solved.sent, "units"), cost)
        rows.append((ours, theirs, timed(api.allocate, world, transport="memory")[1]))
    ours, theirs, whole = map(median, zip(*rows, strict=True))
    name = " x ".join(map(str, size))
    print(
        f"{name}: solved in {ours:.3f} s, {theirs / ours:.1f} times sooner than plain; with the agents {whole:.2f} s",
        flush=True,
    )


def best_random_spread(world: api.World, region: str, demand: int, measure: str) -> float:
    survey = Survey(world, "ALS", demand, read_call_points(world, [], region, None, None, 2000, None))
    stations, chance = stations_of(world, "ALS").values(), np.random.default_rng(0)
    reach, units = (
        Reach.of(survey.minutes([each.position for each in stations]), demand),
        [each.units for each in stations],
    )
    judge = reach.response if measure == "mean" else reach.unmet
    return min(judge(units + chance.multinomial(25, chance.dirichlet(np.ones(len(units))))).mean() for _ in range(1000))


def placing(name: str, world: api.World, region: str, demand: int) -> None:
    for measure in ("mean", "unmet"):
        ours, seconds = timed(
            api.prepare, world, "ALS", demand, region=region, points=2000, add=25, measure=measure, seconds=8
        )
        theirs, their_seconds = timed(best_random_spread, world, region, demand, measure)
        proof = "proven" if ours.proven else f"gap {ours.gap:.2%}"
        worse = f"{theirs / getattr(ours, measure) - 1:.1%} worse in {their_seconds:.1f} s"
        print(f"{name}, demand {demand}, {measure}: {seconds:.1f} s, {proof}; random spreads {worse}", flush=True)


if __name__ == "__main__":
    dispatch(10, 10, 1)
    dispatch(200, 50, 10)
    for count in (6, 12, 20, 50):
        draw = random.Random(0)
        stocked = [each | {"stock": {"ALS": draw.randint(4, 15)}} for each in places(draw, "D", count)]
        placing(f"{count} depots", api.load({"depots": stocked}), BOX, 25)
    for last in range(3, len(sys.argv) + 1):
        real = api.load(roads=sys.argv[1], depots=sys.argv[2:last], settings={"units_are": "ALS", "usual_stock.ALS": 1})
        placing(f"{len(real.scenario.depots)} depots on the map", real, "map", 10)
