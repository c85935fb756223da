"""A study's plots."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from larrey.runners.study.measures import SURVIVORS
from larrey.runners.study.sweep import StudyRow

_MARKERS = "os^Dv<>p"


def series_of(rows: Sequence[StudyRow]) -> dict[str, list[StudyRow]]:
    """The finished runs, by protocol and loss rate."""
    series = defaultdict(list)
    for row in rows:
        if not row.violation:
            series[row.protocol + (f", {row.loss:.0%} loss" if row.loss else "")].append(row)
    return series


def means_by_size(rows: Sequence[StudyRow], measure: Callable[[StudyRow], float]) -> tuple[list[int], list[float]]:
    sizes = sorted({row.size for row in rows})
    return sizes, [fmean(measure(row) for row in rows if row.size == size) for size in sizes]


def fitted_exponent(sizes: list[int], means: list[float]) -> float | None:
    """The k of the least-squares line through the means on log axes."""
    return float(np.polyfit(np.log(sizes), np.log(means), 1)[0]) if len(sizes) > 1 else None


def save_plots(rows: Sequence[StudyRow], folder: Path) -> list[Path]:
    files = []
    for name, draw in {"messages": _messages, "cost": _cost, "load": _load, "rounds": _rounds}.items():
        figure = Figure(figsize=(7.5, 5.4), layout="constrained")
        axes = figure.subplots()
        draw(axes, series_of(rows))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize="small")
        files.append(folder / f"{name}.png")
        figure.savefig(files[-1], dpi=120)
    return files


def _against_size(
    axes: Axes,
    series: dict[str, list[StudyRow]],
    measure: Callable[[StudyRow], float],
    label: str = "",
    style: str = "-",
) -> None:
    for number, (name, rows) in enumerate(series.items()):
        sizes, means = means_by_size(rows, measure)
        if not all(means):
            # As for the patients of a protocol in which they have no agents.
            continue
        exponent = fitted_exponent(sizes, means)
        growth = "" if exponent is None else f" ~ $N^{{{exponent:.2f}}}$"
        axes.loglog(
            sizes,
            means,
            style,
            color=f"C{number}",
            marker=_MARKERS[number % len(_MARKERS)],
            label=name + label + growth,
        )
    sizes = sorted({row.size for rows in series.values() for row in rows})
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("patients, N")


def _messages(axes: Axes, series: dict[str, list[StudyRow]]) -> None:
    _against_size(axes, series, lambda row: row.messages)
    axes.set(ylabel="messages, mean", title="Messages")
    if _count_survivors(series):
        return
    sizes = np.array(axes.get_xticks())
    axes.plot(
        sizes, 4 * sizes * (sizes - 1), "--", color="0.3", label="paper's bound for one sweep of exchange, 4N(N - 1)"
    )
    axes.plot(sizes, sizes * (sizes + 1), ":", color="0.3", label="paper's bound for concession, N(N + 1)")


def _count_survivors(series: dict[str, list[StudyRow]]) -> bool:
    return any(rows[0].objective == SURVIVORS for rows in series.values())


def _cost(axes: Axes, series: dict[str, list[StudyRow]]) -> None:
    for number, (name, rows) in enumerate(series.items()):
        points = [(row.messages / row.size, 100 * row.gap) for row in rows if row.gap is not None]
        label = name + (f" ({len(rows) - len(points)} left out more, not shown)" if len(points) < len(rows) else "")
        axes.scatter(*np.reshape(points, (-1, 2)).T, marker=_MARKERS[number % len(_MARKERS)], alpha=0.6, label=label)
    axes.set(
        xscale="log",
        xlabel="messages per patient",
        ylabel="survivors below the optimum, %" if _count_survivors(series) else "cost above the optimum, %",
        title="Cost against messages, each run",
    )


def _load(axes: Axes, series: dict[str, list[StudyRow]]) -> None:
    _against_size(axes, series, lambda row: row.busiest_agent, ", busiest agent")
    _against_size(axes, series, lambda row: row.busiest_patient, ", busiest patient", style="--")
    axes.set(ylabel="messages sent and received, mean", title="Load per agent")


def _rounds(axes: Axes, series: dict[str, list[StudyRow]]) -> None:
    _against_size(axes, series, lambda row: row.rounds)
    axes.set(ylabel="messages in the longest causal chain, mean", title="Rounds")
