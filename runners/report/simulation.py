"""A simulation in words, tables and plots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from larrey.environment.world import World
from larrey.ontology.triage import LIVING
from larrey.runners.report.document import Document, Figure, Plot, Section, Sheet
from larrey.runners.report.drawing import picture, short
from larrey.runners.simulation.summary import Estimate, Fortunes, Simulation

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_HOSPITALS_PLOTTED = 12
_MARKERS = "os^D"
#: For each row of a plot, each policy's estimate.
_Rows = Mapping[str, Sequence[Estimate | None]]


def simulation_document(world: World, simulation: Simulation) -> Document:
    policies: list[Fortunes] = [simulation, *simulation.against]
    names = [each.policy for each in policies]

    def section(heading: str, rows: _Rows, unit: str, digits: int = 1, more: Sequence[Sequence[str]] = ()) -> Section:
        cells = [[label, *(_worded(each, digits) for each in row)] for label, row in rows.items()]
        plotted = dict(list(rows.items())[:_MOST_HOSPITALS_PLOTTED])
        height = 1.1 + len(plotted) * (0.12 + 0.12 * len(names))
        plot = Plot(heading, partial(picture, height, partial(_intervals, plotted, names, unit)))
        return Section(heading, [plot, Sheet(("", *names), [*cells, *more], names)] if rows else [])

    figures = [
        Figure(
            f"estimated survivors under {simulation.policy}", f"{simulation.survivors.mean:.1f} of {simulation.living}"
        )
    ]
    figures += [Figure(f"against {each.policy}", f"{each.advantage.mean:+.2f}") for each in simulation.against]
    advantages = [["advantage of the first", "", *(_worded(each.advantage, 2) for each in simulation.against)]]
    lasts = [
        [f"last {label}, minute", *(_minute(getattr(each.last, name)) for each in policies)]
        for name, label in (("red", "red"), ("yellow", "yellow"), ("any", "of all"))
    ]
    times = {colour.value: [each.to_hospital.get(colour) for each in policies] for colour in LIVING}
    loads = sorted(
        zip(*(each.overload for each in policies), strict=True),
        key=lambda row: -max(each.patients.mean for each in row),
    )
    titles = {each.id: each.title for each in world.scenario.hospitals}
    overloads = {
        titles[row[0].hospital]: [each.beyond_comfortable for each in row]
        for row in loads
        if any(each.beyond_comfortable.mean for each in row)
    }
    waits = [["mean wait at the doors, minutes", *(_worded(each.door_wait, 1) for each in policies)]]
    sections = [
        section(
            "Estimated survivors",
            {"survivors": [each.survivors for each in policies]},
            "patients",
            2,
            advantages * bool(simulation.against),
        ),
        section(
            "Time to hospital",
            {key: value for key, value in times.items() if any(value)},
            "minutes from being hurt",
            1,
            lasts,
        ),
        section("Hospital overload", overloads, "patients beyond the comfortable load", 1, waits),
    ]
    footer = [
        f"Means of {simulation.runs} runs, with 95% confidence intervals. All policies met the same luck in each run."
    ]
    footer += [] if overloads else ["No hospital went beyond its comfortable load."]
    return Document(world.scenario.name or "Simulation", figures, sections, simulation.warnings, footer)


def _worded(estimate: Estimate | None, digits: int) -> str:
    if estimate is None:
        return "-"
    margin = estimate.high - estimate.mean
    return f"{estimate.mean:.{digits}f}" + (f" \u00b1 {margin:.{digits}f}" if margin else "")


def _minute(minute: float | None) -> str:
    return "-" if minute is None else f"{minute:.1f}"


def _intervals(rows: _Rows, policies: Sequence[str], unit: str, figure: matplotlib.figure.Figure) -> None:
    axes = figure.subplots()
    for column, policy in enumerate(policies):
        offset = (column - (len(policies) - 1) / 2) * 0.7 / len(policies)
        known = [(number + offset, each) for number, row in enumerate(rows.values()) if (each := row[column])]
        means, margins = [each.mean for _, each in known], [each.high - each.mean for _, each in known]
        axes.errorbar(
            means, [y for y, _ in known], xerr=margins, fmt=_MARKERS[column], capsize=3, markersize=4, label=policy
        )
    axes.set_yticks(range(len(rows)), [short(label, 34) for label in rows])
    axes.set(xlabel=unit, ylim=(len(rows) - 0.5, -0.5))
    figure.legend(loc="outside upper right", ncols=len(policies))
