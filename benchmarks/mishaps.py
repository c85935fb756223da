"""Larrey beside its rivals when the link is lost, and when crews deviate: the last tables of docs/simulation.md.

python benchmarks/mishaps.py MAP PATIENTS.csv VEHICLES.csv HOSPITALS.csv link|crews RUNS
"""

import sys
import time
from pathlib import Path

from policies import cases, row, worded

from larrey.agents.policies.capabilities import Capabilities
from larrey.environment.simulation.conditions import Conditions, Noise
from larrey.runners import api
from larrey.runners.simulation.runs import Experiment, played

POLICIES = ("larrey", "nearest", "quota")
CASES = ("the exercise", "a third of the vehicles")
MISHAPS = {
    "link": {f"lost at minute {minute}": Conditions(link_lost_at=minute) for minute in (10, 0)},
    "crews": {"20% deviate": Conditions(noise=Noise(crews_deviate=0.2))},
}


def measured(world: api.World, conditions: Conditions, count: int) -> list[str]:
    experiment, capabilities = Experiment(world, conditions, POLICIES, 0, 0), Capabilities(world)
    ours, *others = (
        [played(experiment, number, each, capabilities).survivors(conditions.survival) for number in range(count)]
        for each in POLICIES
    )
    return [worded(ours), *(worded([a - b for a, b in zip(ours, each, strict=True)]) for each in others)]


def main() -> None:
    if len(sys.argv) != 7 or sys.argv[5] not in MISHAPS:
        raise SystemExit(__doc__)
    worlds = cases(dict(zip(("roads", "patients", "vehicles", "hospitals"), map(Path, sys.argv[1:]), strict=False)))
    count = int(sys.argv[6])
    print(row(sys.argv[5], "case", "runs", "`larrey`", *(f"over `{each}`" for each in POLICIES[1:])))
    print("|---" * 6 + "|")
    for mishap, conditions in MISHAPS[sys.argv[5]].items():
        for case in CASES:
            print(row(mishap, case, count, *measured(worlds[case][0], conditions, count)), flush=True)
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
