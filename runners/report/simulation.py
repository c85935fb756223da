"""A simulation in words, tables and plots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from larrey.environment.simulation.order_log import Cause
from larrey.environment.world import World
from larrey.ontology.triage import LIVING
from larrey.runners.report.document import KeyFigure, Plot, ReportDocument, Section, Sheet
from larrey.runners.report.drawing import picture, short
from larrey.runners.simulation.summary import Fortunes, MeanWithInterval, Simulation

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_ROWS_PLOTTED = 12
_MARKERS = "os^DvP"
_CAUSES = {
    Cause.CALLED_OFF: "called off",
    Cause.OTHER_SITE: "to another site",
    Cause.MOVED_ON: "to another site, after standing by",
    Cause.OTHER_PATIENT: "a patient taken off or replaced",
    Cause.OTHER_HOSPITAL: "to another hospital, before loading",
    Cause.REDIRECTED: "to another hospital, loaded",
}
#: For each row of a plot, each policy's estimate.
_Rows = Mapping[str, Sequence[MeanWithInterval | None]]


def simulation_document(world: World, simulation: Simulation) -> ReportDocument:
    policies: list[Fortunes] = [simulation, *simulation.against]
    survivors = f"{simulation.survivors.mean:.1f} of {simulation.living}"
    figures = [
        KeyFigure(f"estimated survivors under {simulation.policy}", survivors),
        *(KeyFigure(f"against {each.policy}", f"{each.advantage.mean:+.2f}") for each in simulation.against),
        KeyFigure("orders changed under way", f"{simulation.orders.share:.1%}"),
    ]
    sections = [_survivors(simulation, policies), _times(policies), _hospitals(world, policies), _orders(policies)]
    footer = [
        f"Means of {simulation.runs} runs, with 95% confidence intervals. All policies met the same luck in each run."
    ]
    if world.scenario.settings.simulation.true_survival:
        footer.append("Survivors are counted by the true curves, which the planner was not told.")
    return ReportDocument(world.scenario.name or "Simulation", figures, sections, simulation.warnings, footer)


def _survivors(simulation: Simulation, policies: Sequence[Fortunes]) -> Section:
    advantages = [f"advantage of {simulation.policy}", "", *(_worded(each.advantage, 2) for each in simulation.against)]
    rows = {"survivors": [each.survivors for each in policies]}
    return _section("Estimated survivors", policies, rows, "patients", [advantages] if simulation.against else [], 2)


def _times(policies: Sequence[Fortunes]) -> Section:
    times = {colour.value: [each.to_hospital.get(colour) for each in policies] for colour in LIVING}
    more = [
        [f"last {label}, minute", *(_minute(getattr(each.last, name)) for each in policies)]
        for name, label in (("red", "red"), ("yellow", "yellow"), ("any", "of all"))
    ]
    more.append(["others, who came by themselves", *(_worded(each.walk_ins, 1) for each in policies)])
    rows = {colour: row for colour, row in times.items() if any(row)}
    return _section("Time to hospital", policies, rows, "minutes from being hurt", more)


def _hospitals(world: World, policies: Sequence[Fortunes]) -> Section:
    """The hospitals that took anybody, the longest waits first."""
    titles = {each.id: each.title for each in world.scenario.hospitals}
    loads = zip(*(each.overload for each in policies), strict=True)
    used = [row for row in loads if any(each.patients.mean for each in row)]
    used.sort(key=lambda row: -max(each.longest_wait.mean for each in row))
    rows = {titles[row[0].hospital]: [each.longest_wait for each in row] for row in used}
    more = [["mean wait of all red and yellow", *(_worded(each.door_wait, 1) for each in policies)]]
    for label, field in (("the comfortable loads", "beyond_comfortable"), ("the beds", "beyond_beds")):
        totals = (sum(getattr(load, field).mean for load in each.overload) for each in policies)
        more.append([f"patients beyond {label}", *(f"{total:.1f}" for total in totals)])
    return _section("Longest wait for a team", policies, rows, "minutes", more)


def _orders(policies: Sequence[Fortunes]) -> Section:
    names, orders = [each.policy for each in policies], [each.orders for each in policies]
    causes = (cause for cause in Cause if any(cause in each.by_cause for each in orders))
    rows = [
        ["set off on", *(f"{each.begun:,}" for each in orders)],
        ["then changed", *(f"{each.changed:,} ({each.share:.1%})" for each in orders)],
        *([_CAUSES[cause], *(f"{each.by_cause.get(cause, 0):,}" for each in orders)] for cause in causes),
    ]
    return Section("Orders in all runs", [Sheet(("", *names), rows, names)])


def _section(
    heading: str, policies: Sequence[Fortunes], rows: _Rows, unit: str, more: Sequence[Sequence[str]], digits: int = 1
) -> Section:
    names = [each.policy for each in policies]
    cells = [[label, *(_worded(each, digits) for each in row)] for label, row in rows.items()]
    plotted = dict(list(rows.items())[:_MOST_ROWS_PLOTTED])
    height = 1.1 + len(plotted) * (0.12 + 0.12 * len(names))
    plot = Plot(heading, partial(picture, height, partial(_intervals, plotted, names, unit)))
    return Section(heading, [plot, Sheet(("", *names), [*cells, *more], names)] if rows else [])


def _worded(estimate: MeanWithInterval | None, digits: int) -> str:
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
            means,
            [y for y, _ in known],
            xerr=margins,
            fmt=_MARKERS[column % len(_MARKERS)],
            capsize=3,
            markersize=4,
            label=policy,
        )
    axes.set_yticks(range(len(rows)), [short(label, 34) for label in rows])
    axes.set(xlabel=unit, ylim=(len(rows) - 0.5, -0.5))
    figure.legend(loc="outside upper right", ncols=len(policies))
