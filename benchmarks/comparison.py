"""One line of the benchmarks' table: Larrey beside a rival, over several seeds."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from typing import NamedTuple


def timed(work, *arguments, **options):
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def apart(work, *arguments):
    """In a new process, which has no warm caches and a peak of memory of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 10 else f"{value:.2g}"


class Comparison(NamedTuple):
    work: str
    beside: str
    #: For each seed, Larrey's figure and the rival's.
    pairs: list[tuple[float, float]]
    #: Whether the ratio is Larrey's figure over the rival's, and not how many times sooner Larrey is.
    at_most: bool = False
    unit: str = "s"
    note: str = ""

    def row(self) -> str:
        ratios = [ours / theirs if self.at_most else theirs / ours for ours, theirs in self.pairs]
        ours, theirs = (f"{figure(median(column))} {self.unit}" for column in zip(*self.pairs, strict=True))
        ratio, word = median(ratios), "as much" if self.at_most else "sooner"
        spread = f"{figure(min(ratios))} to {figure(max(ratios))}" if len(ratios) > 1 else "one run"
        cells = self.work, self.beside, ours, theirs, f"{figure(ratio)} times {word}", spread, self.note
        return f"| {' | '.join(cells)} |"
