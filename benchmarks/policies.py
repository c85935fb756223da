"""Larrey's policy beside the others on one exercise, under several sets of assumptions.

python benchmarks/policies.py MAP PATIENTS.csv VEHICLES.csv HOSPITALS.csv [RUNS]
"""

import sys
from pathlib import Path

from larrey.environment import timeline
from larrey.environment.exercise import exercise
from larrey.environment.reading.loader import load_world
from larrey.runners import api

RIVALS = ("nearest", "schedule", "round-robin")
ASSUMPTIONS = {
    "the defaults": {},
    "sites begin up to 30 min apart": {"noise.stagger": 30},
    "curves twice as steep in time": {"survival.red.b": 17.9, "survival.yellow.b": 106.8},
    "kinder curves": {"survival.red": {"a": 0.8, "b": 90, "c": 1.5}, "survival.yellow": {"a": 0.97, "b": 400, "c": 2}},
    "treatment steadies nobody": {"steadied": 1},
    "any hospital is as good as another": {"transfer_minutes": 0},
}


def report(name: str, world: api.World, runs: int) -> None:
    result = api.simulate(world, against=RIVALS, runs=runs, workers=None)
    estimates = [result.survivors, *(each.advantage for each in result.against)]
    print(
        f"| {name} |",
        " | ".join(f"{each.mean:.2f} \u00b1 {each.high - each.mean:.2f}" for each in estimates),
        "|",
        flush=True,
    )


if __name__ == "__main__":
    files = dict(zip(("roads", "patients", "vehicles", "hospitals"), map(Path, sys.argv[1:]), strict=False))
    count = int(sys.argv[5]) if len(sys.argv) > 5 else 40
    print("| case | survivors |", " | ".join(f"more than `{each}`" for each in RIVALS), "|")
    for title, changes in ASSUMPTIONS.items():
        report(title, api.load(**files, settings={"simulation": changes}), count)
    usual = api.load(**files)
    report("a third of the vehicles", timeline.altered(usual, {"vehicles": usual.scenario.vehicles[::3]}), count)
    report(
        "the generated 70, with responders",
        load_world(exercise(70, 0, usual.roads), roads=usual.roads),
        max(2, count // 4),
    )
