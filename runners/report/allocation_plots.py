"""An allocation's plots: risk over time, and the arrivals at each site."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from larrey.matchmaking.supply.allocation import Allocation, RiskCurves, SiteOutcome
from larrey.runners.report.drawing import BLUE, GREY, picture, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = 3


def overall_risk(allocation: Allocation) -> str:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        _risk(axes, allocation, _end(allocation))
        axes.set(xlabel="minute", ylabel="risk, mean over the sites")
        axes.legend()

    return picture(2.8, draw)


def risk_by_site(allocation: Allocation, sites: Sequence[SiteOutcome]) -> str:
    def draw(figure: Figure) -> None:
        for axes, site in zip(_panels(figure, sites, "risk"), sites, strict=True):
            _risk(axes, site, _end(allocation))

    return picture(_height(sites), draw)


def arrivals_by_site(allocation: Allocation, sites: Sequence[SiteOutcome]) -> str:
    coming = sorted([*allocation.under_way, *allocation.dispatches], key=lambda each: each.eta)
    resources = list(dict.fromkeys(each.resource for each in coming))

    def draw(figure: Figure) -> None:
        lines = {}
        for axes, site in zip(_panels(figure, sites, "units on scene"), sites, strict=True):
            for number, resource in enumerate(resources):
                units = Counter[float]()
                for each in (each for each in coming if (each.site, each.resource) == (site.id, resource)):
                    units[each.eta] += each.quantity
                if units:
                    totals = [0, *accumulate(units.values()), units.total()]
                    style: dict[str, Any] = {"color": f"C{number}", "linestyle": ("-", "--", "-.", ":")[number % 4]}
                    [lines[short(resource)]] = axes.step([0, *units, _end(allocation)], totals, where="post", **style)
            axes.set(xlim=(0, _end(allocation)), ylim=(0, None))
            axes.locator_params("y", nbins=5, integer=True)
        figure.legend(list(lines.values()), list(lines), loc="outside upper center", ncols=4)

    return picture(_height(sites) + 0.3, draw)


def _end(allocation: Allocation) -> float:
    return 1 + 1.1 * max(allocation.risk_curve[-1].minute, allocation.unlimited_risk_curve[-1].minute)


def _height(sites: Sequence[SiteOutcome]) -> float:
    return 0.4 + 1.7 * -(-len(sites) // _COLUMNS)


def _panels(figure: Figure, sites: Sequence[SiteOutcome], measure: str) -> list[Axes]:
    columns = min(_COLUMNS, len(sites))
    panels = [figure.add_subplot(-(-len(sites) // columns), columns, number + 1) for number in range(len(sites))]
    for axes, site in zip(panels, sites, strict=True):
        axes.set_title(short(site.name or site.id))
    figure.supxlabel("minute", fontsize="medium")
    figure.supylabel(measure, fontsize="medium")
    return panels


def _risk(axes: Axes, curves: RiskCurves, end: float) -> None:
    for curve, colour, style, label in (
        (curves.risk_curve, BLUE, "-", "with this stock"),
        (curves.unlimited_risk_curve, GREY, "--", "with unlimited stock"),
    ):
        minutes, risks = [each.minute for each in curve], [each.risk for each in curve]
        axes.step([*minutes, end], [*risks, risks[-1]], where="post", color=colour, linestyle=style, label=label)
    axes.set(xlim=(0, end), ylim=(-0.03 * curves.risk_curve[0].risk, None))
