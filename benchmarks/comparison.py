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
    #: How many times sooner Larrey should be or, with `at_most`, how many times the rival's figure it may take.
    target: float | None = None
    at_most: bool = False
    unit: str = "s"
    note: str = ""

    def row(self) -> str:
        ratios = [ours / theirs if self.at_most else theirs / ours for ours, theirs in self.pairs]
        ours, theirs = (f"{figure(median(column))} {self.unit}" for column in zip(*self.pairs, strict=True))
        ratio, word = median(ratios), "as much" if self.at_most else "sooner"
        reached = f"{figure(ratio)} times {word} ({figure(min(ratios))} to {figure(max(ratios))})"
        verdict = ""
        if self.target is not None:
            is_met = ratio <= self.target if self.at_most else ratio >= self.target
            verdict = f"{self.target:g}: {'met' if is_met else '**missed**'}"
        cells = self.work, self.beside, ours, theirs, "; ".join(filter(None, (reached, self.note))), verdict
        return f"| {' | '.join(cells)} |"
