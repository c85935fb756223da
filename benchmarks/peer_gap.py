"""How many fewer survive under `peer` than under `exact`, on the cases of `evacuation_cases`. Prints a table."""

import argparse
import json
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from comparison import timed
from evacuation_cases import KINDS, SIZES, scenario

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.exact import optimum_of
from larrey.agents.runtime.society import run_to_end
from larrey.agents.solvers.evacuation.beds import overbooked_in
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.starting_state import starting_state
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.runners import api

#: A gap up to this counts as close.
CLOSE = 0.005


class Result(NamedTuple):
    kind: str
    size: int
    seed: int
    peer: dict
    exact: dict

    @property
    def gap(self) -> float:
        """To the best plan found."""
        return max(0, 1 - self.peer["survivors"] / self.exact["survivors"])

    @property
    def gap_at_most(self) -> float:
        """To the bound, unless that plan is proven the best."""
        return self.gap if self.exact["proven"] else max(0, 1 - self.peer["survivors"] / self.exact["bound"])

    @property
    def overbooks_more(self) -> bool:
        return self.peer["overbooked"] > self.exact["overbooked"]


def negotiated(kind: str, size: int, seed: int) -> Timetable:
    """As `larrey evacuate` does, but both protocols know from the start who will be ready when."""
    state = starting_state(api.load(scenario(kind, size, seed)), foresight=True)
    return run_to_end(Engine(is_live=False).replan(state, MemoryTransport()))


def solved(start: Timetable, seconds: float) -> dict:
    (decisions, proof), taken = timed(optimum_of, start.problem, seconds, start.decisions)
    plan = Timetable(start.problem, decisions)
    assert not violations(plan)
    return described(plan) | {"bound": proof.bound, "proven": proof.is_optimal, "seconds": taken}


def described(plan: Timetable) -> dict:
    def patient(name: str) -> str:
        return f"{name}({plan.problem.everybody[name].triage.value[0]})"

    lines = [
        f"{vehicle}: "
        + ", ".join(f"{e.start:.0f} {e.site} {'+'.join(map(patient, e.patients))} {e.hospital}" for e in trips)
        for vehicle, trips in plan.trips.items()
    ]
    return {"survivors": plan.survivors, "overbooked": overbooked_in(plan), "trips": lines}


def row(name: str, results: list[Result]) -> str:
    gaps, at_most = [each.gap for each in results], [each.gap_at_most for each in results]
    cells = (
        name,
        len(results),
        sum(each.exact["proven"] for each in results),
        f"{mean(each.exact['seconds'] for each in results):.1f}",
        f"{mean(gaps):.2%}",
        f"{max(gaps):.2%}",
        sum(each <= CLOSE for each in gaps),
        f"{mean(at_most):.2%}",
        f"{max(at_most):.2%}",
        sum(each <= CLOSE for each in at_most),
    )
    return f"| {' | '.join(map(str, cells))} |"


def print_table(results: list[Result]) -> None:
    print("| patients, or kind | cases | proven | mean seconds | mean gap | worst gap | within 0.5% ", end="")
    print("| mean gap to bound | worst gap to bound | within 0.5% of bound |\n|---" + "|--:" * 9 + "|")
    for field in ("size", "kind"):
        for value in dict.fromkeys(getattr(each, field) for each in results):
            print(row(str(value), [each for each in results if getattr(each, field) == value]))
    print(row("all", results))
    print(f"\n`peer` overbooks more than `exact` in {sum(each.overbooks_more for each in results)} cases.")


def print_behind(result: Result, with_trips: bool) -> None:
    kind, size, seed, peer, exact = result
    proof = "proven" if exact["proven"] else f"bound {exact['bound']:.3f}"
    print(
        f"{kind} {size} {seed}: {result.gap:.2%}; peer {peer['survivors']:.3f}, exact {exact['survivors']:.3f}", end=""
    )
    print(f" ({proof}); overbooked {peer['overbooked']} and {exact['overbooked']}", flush=True)
    for name, plan in (("peer ", peer), ("exact", exact)) if with_trips else ():
        print(*(f"    {name} {line}" for line in plan["trips"]), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(3))
    parser.add_argument("--seconds", type=float, default=30, help="for each exact solve")
    parser.add_argument(
        "--cache", type=Path, help="a JSON file that keeps exact's answers, so that only peer runs again"
    )
    parser.add_argument("--trips", action="store_true", help="show both plans where peer is not close")
    arguments = parser.parse_args()
    cache, results = arguments.cache, []
    answers = json.loads(cache.read_text("utf-8")) if cache and cache.exists() else {}
    for size, kind, seed in product(arguments.sizes, arguments.kinds, arguments.seeds):
        plan, name = negotiated(kind, size, seed), f"{kind} {size} {seed}"
        if name not in answers:
            answers[name] = solved(plan, arguments.seconds)
            if cache:
                cache.write_text(json.dumps(answers), "utf-8")
        results.append(result := Result(kind, size, seed, described(plan), answers[name]))
        if result.gap > CLOSE or result.overbooks_more:
            print_behind(result, arguments.trips)
    print_table(results)


if __name__ == "__main__":
    main()
