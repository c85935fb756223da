"""What `peer` costs as an incident grows, with no server: news, a first plan, and its longest chain of messages."""

import time
from contextlib import suppress
from statistics import median
from unittest.mock import patch

from comparison import Comparison, apart
from disaster import Disaster

from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.agents.planning.live.planner import IncidentPlanner
from larrey.agents.protocols.peer import directory
from larrey.runners import api

SIZES, PIECES = (2000, 200), 15
LARGEST, FOR_THE_CHAIN = 10_000, 1000


def costs(seed: int, patients: int) -> dict[str, tuple[float, float]]:
    """By work, its processor seconds and its messages. There is one vehicle for ten patients."""
    disaster = Disaster(seed)
    live = InMemoryIncident(api.load(disaster.scenario(patients, patients // 10)))

    def cost(minute: float, *reports: dict) -> tuple[float, float]:
        began, before = time.process_time(), live.counter.total
        for report in reports:
            live.report(minute, report)
        live.orders(minute)
        return time.process_time() - began, live.counter.total - before

    first, tick, pieces = cost(0), [cost(minute) for minute in (1, 2)][-1], []
    for number, order in enumerate([each for each in live.orders(2) if each.patients][:PIECES]):
        loaded, arrived = (
            [{"kind": "progress", "patient": tag, "stage": stage} for tag in order.patients]
            for stage in ("loaded", "arrived")
        )
        cost(2, *loaded)
        pieces.append(cost(2, *arrived, {"kind": "tag", "patient": f"N{number}", **disaster.victim()}))
    news = tuple(median(column) for column in zip(*pieces, strict=True))
    return {"the first round": first, "the second new minute": tick, "a freed vehicle and a new victim": news}


def comparisons(seeds):
    runs = [[apart(costs, seed, size) for size in SIZES] for seed in seeds]
    for work in runs[0][0]:
        pairs = [(large[work][0], small[work][0]) for large, small in runs]
        many, few = (median(run[side][work][1] for run in runs) for side in (0, 1))
        note = f"{many:,.0f} messages against {few:,.0f}"
        yield Comparison(f"{work}, {SIZES[0]:,} patients", f"{SIZES[1]} patients", pairs, at_most=True, note=note)


def from_files(command: str, seed: int, patients: int, in_batches: bool = True) -> tuple[float, int, float]:
    """Processor seconds, rounds and survivors. There is one vehicle for five patients."""
    world, began = api.load(Disaster(seed).scenario(patients, patients // 5)), time.process_time()
    with patch.object(directory, "_LARGE", directory._LARGE if in_batches else patients):
        plan = getattr(api, command)(world, transport="memory")
    return time.process_time() - began, plan.messages.rounds, getattr(plan, "survivors", 0)


def first_orders(seed: int) -> tuple[float, float]:
    """The processor seconds of a live incident's first round, and the share of vehicles that it gives a patient."""
    live, replan, rounds = (
        InMemoryIncident(api.load(Disaster(seed).scenario(LARGEST, LARGEST // 5))),
        IncidentPlanner.replan,
        [],
    )

    async def only_once(*arguments):
        rounds.append(await replan(*arguments))
        raise InterruptedError

    began = time.process_time()
    with patch.object(IncidentPlanner, "replan", only_once), suppress(InterruptedError):
        live.orders(0)
    vehicles = {each.vehicle for each in rounds[0].news if each.kind == "order"} - {None}
    return time.process_time() - began, len(vehicles) / (LARGEST // 5)


def largest(seeds):
    ours, theirs = ([apart(from_files, each, seed, LARGEST)[0] for seed in seeds] for each in ("evacuate", "plan"))
    yield Comparison(f"`evacuate`, {LARGEST:,} patients", "`plan`", list(zip(ours, theirs, strict=True)), at_most=True)
    firsts, shares = zip(*(apart(first_orders, seed) for seed in seeds), strict=True)
    note, pairs = f"{min(shares):.1%} of the vehicles or more get a patient", list(zip(firsts, theirs, strict=True))
    yield Comparison(f"the first live orders, {LARGEST:,} patients", "`plan`", pairs, at_most=True, note=note)


def chains(seeds):
    ours = [apart(from_files, "evacuate", seed, FOR_THE_CHAIN) for seed in seeds]
    single = [apart(from_files, "evacuate", seed, FOR_THE_CHAIN, False) for seed in seeds]
    changes = [one[2] / other[2] - 1 for one, other in zip(ours, single, strict=True)]
    pairs = [(one[1], other[1]) for one, other in zip(ours, single, strict=True)]
    work, note = (
        f"the longest causal chain, {FOR_THE_CHAIN:,} patients",
        f"survivors {min(changes):+.1%} to {max(changes):+.1%}",
    )
    yield Comparison(work, "without the rules for large incidents", pairs, at_most=True, unit="rounds", note=note)
