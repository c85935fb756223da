"""Larrey's policy beside its rivals on one exercise and some variants of it: the tables of docs/simulation.md.

python benchmarks/policies.py MAP PATIENTS.csv VEHICLES.csv HOSPITALS.csv [FACTOR]

FACTOR multiplies the number of runs. Curves change nothing that happens, so each run is scored by all three pairs.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from larrey.agents.policies.capabilities import Capabilities
from larrey.environment.exercise import exercise
from larrey.environment.reading.loader import load_world
from larrey.environment.simulation.conditions import Curve, Survival
from larrey.environment.simulation.order_log import Cause
from larrey.runners import api
from larrey.runners.simulation.runs import Experiment, outcome, played
from larrey.runners.simulation.series import estimate, order_changes

POLICIES = ("larrey", "nearest", "quota", "myopic")
KINDER = Survival(red=Curve(a=0.8, b=90, c=1.5), yellow=Curve(a=0.97, b=400, c=2))
STEEPER = Survival(red=Curve(a=0.351, b=17.9, c=1.9886), yellow=Curve(a=0.9124, b=106.8, c=2.3445))
TRUTHS = {"as told": None, "kinder": KINDER, "steeper": STEEPER}


def cases(files: dict[str, Path]) -> dict[str, tuple[api.World, int]]:
    """Each with its number of runs."""
    usual = api.load(**files)
    scenario, settings = usual.scenario, usual.scenario.settings

    def but(**sections: object) -> api.World:
        return replace(usual, scenario=scenario.model_copy(update=sections))

    few = scenario.vehicles[::3]
    twice = tuple(each.model_copy(update={"id": each.id + copy}) for copy in "ab" for each in scenario.patients)
    anywhere = settings.model_copy(
        update={"simulation": settings.simulation.model_copy(update={"transfer_minutes": 0})}
    )
    return {
        "the exercise": (usual, 8),
        "`transfer_minutes` 0": (but(settings=anywhere), 4),
        "a third of the vehicles": (but(vehicles=few), 5),
        "the same, `priority: survival`": (
            but(vehicles=few, settings=settings.model_copy(update={"priority": "survival"})),
            4,
        ),
        "twice the patients": (but(patients=twice), 3),
        "the generated 70, with responders": (load_world(exercise(70, 0, usual.roads), roads=usual.roads), 3),
    }


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def worded(values: list[float]) -> str:
    """In bold where Larrey is behind."""
    mean, _, high = dict(estimate(values)).values()
    text = f"{mean:.2f} \u00b1 {high - mean:.2f}".replace("-", "\u2212")
    return f"**{text}**" if mean <= -0.005 else text


def measured(name: str, world: api.World, count: int) -> tuple[list[str], str]:
    conditions, capabilities = world.scenario.settings.simulation, Capabilities(world)
    experiment = Experiment(world, conditions, POLICIES, 0, 0)
    models = [[played(experiment, number, each, capabilities) for number in range(count)] for each in POLICIES]
    survivors = []
    for truth, curves in TRUTHS.items():
        ours, *others = ([model.survivors(curves or conditions.survival) for model in runs] for runs in models)
        advantages = ([a - b for a, b in zip(ours, each, strict=True)] for each in others)
        survivors.append(row(*(("", "") if curves else (name, count)), truth, *map(worded, (ours, *advantages))))
    ours, nearest = ([outcome(model) for model in runs] for runs in models[:2])
    orders = order_changes(ours)
    causes = (orders.by_cause.get(cause, 0) for cause in Cause)
    greens = (f"{fmean(run.to_hospital['green'] for run in runs):.0f}" for runs in (ours, nearest))
    return survivors, row(name, orders.begun, f"{orders.share:.1%}", *causes, *greens)


def main() -> None:
    if len(sys.argv) not in (5, 6):
        raise SystemExit(__doc__)
    files = dict(zip(("roads", "patients", "vehicles", "hospitals"), map(Path, sys.argv[1:]), strict=False))
    factor, orders = float(sys.argv[5]) if sys.argv[5:] else 1, []
    print(row("case", "runs", "true curves", "`larrey`", *(f"over `{each}`" for each in POLICIES[1:])))
    print("|---" * 7 + "|")
    for name, (world, count) in cases(files).items():
        survivors, changes = measured(name, world, max(2, round(count * factor)))
        print(*survivors, sep="\n", flush=True)
        orders.append(changes)
    print()
    causes = [f"`{cause}`" for cause in Cause]
    print(row("case", "orders", "changed", *causes, "greens' minutes", "greens' minutes under `nearest`"))
    print("|---" + "|--:" * (4 + len(causes)) + "|", *orders, sep="\n")
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
