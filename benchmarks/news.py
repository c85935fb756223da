"""What live planning costs as an incident grows, with no server: the first round, news, and a new minute."""

import time
from statistics import median

from comparison import Comparison, apart
from disaster import Disaster

from larrey.agents.planning.live import Live
from larrey.runners import api

SIZES, PIECES = (2000, 200), 9


def costs(seed: int, patients: int) -> dict[str, tuple[float, float]]:
    """By work, its processor seconds and its messages. There is one vehicle for ten patients."""
    disaster = Disaster(seed)
    live = Live(api.load(disaster.scenario(patients, patients // 10)))

    def cost(minute: float, *reports: dict) -> tuple[float, float]:
        began, before = time.process_time(), live.ledger.total
        for report in reports:
            live.report(minute, report)
        live.orders(minute)
        return time.process_time() - began, live.ledger.total - before

    first, tick, pieces = cost(0), cost(1), []
    for number, order in enumerate([each for each in live.orders(1) if each.patients][:PIECES]):
        loaded, arrived = (
            [{"kind": "progress", "patient": tag, "stage": stage} for tag in order.patients]
            for stage in ("loaded", "arrived")
        )
        cost(1, *loaded)
        pieces.append(cost(1, *arrived, {"kind": "tag", "patient": f"N{number}", **disaster.victim()}))
    news = tuple(median(column) for column in zip(*pieces, strict=True))
    return {"the first round": first, "a new minute": tick, "a freed vehicle and a new victim": news}


def comparisons(seeds):
    runs = [[apart(costs, seed, size) for size in SIZES] for seed in seeds]
    for work in runs[0][0]:
        pairs = [(large[work][0], small[work][0]) for large, small in runs]
        many, few = (median(run[side][work][1] for run in runs) for side in (0, 1))
        note = f"{many:,.0f} messages against {few:,.0f}"
        yield Comparison(f"{work}, {SIZES[0]:,} patients", f"{SIZES[1]} patients", pairs, at_most=True, note=note)
