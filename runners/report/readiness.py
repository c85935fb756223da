"""Readiness in words, tables and as a heat map on the streets."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from larrey.environment.geometry import Floats, in_space, point_of
from larrey.environment.world import World
from larrey.matchmaking.supply.readiness import DepotChange, DepotUnits, Readiness
from larrey.runners.report.basemap import basemap, packed
from larrey.runners.report.document import KeyFigure, LegendEntry, Plot, ReportDocument, Section, Sheet
from larrey.runners.report.drawing import BLUE, GREY, picture

if TYPE_CHECKING:
    import matplotlib.figure

#: From soon to late. They darken steadily, so that they can be told apart without colour vision.
_HEAT = ("#9be3c9", "#c9d454", "#f2b134", "#ee7b30", "#d43d3d", "#96205f", "#451a63")
_UNSERVED = "#111111"
_MOST_LISTED = 30
#: A street takes the colour of the nearest point only where points stand closer together than this.
_WIDEST_SPACING_M = 2500


def readiness_document(world: World, readiness: Readiness) -> ReportDocument:
    def figure(label: str, name: str) -> KeyFigure:
        then, now = (_minutes(getattr(each, name)) for each in (readiness.before, readiness))
        return KeyFigure(label, f"{then} \u2192 {now}" if readiness.is_changed else now)

    figures = [
        figure("mean, minutes", "mean"),
        figure("worst, minutes", "worst"),
        figure("unmet unit-minutes", "unmet"),
    ]
    figures.append(
        KeyFigure(f"of {len(readiness.points):,} points unserved", str(readiness.unserved), readiness.unserved > 0)
    )
    changes = [(each.name, *_change(each)) for each in readiness.depots if each.before != each.after]
    is_long = len(readiness.points) > _MOST_LISTED
    slowest = sorted(readiness.points, key=lambda each: -(math.inf if each.minutes is None else each.minutes))
    times = ["Before", "After"] if readiness.is_changed else ["Minutes"]
    rows = [
        (each.id, f"{each.lat:.5f}, {each.lon:.5f}", *map(_minutes, (each.before, each.minutes)[-len(times) :]))
        for each in (slowest[:_MOST_LISTED] if is_long else readiness.points)
    ]
    shares = Plot("The share of points served within each time", partial(picture, 2.8, partial(_shares, readiness)))
    sections = [
        Section(
            "Depots that change", [Sheet(("Depot", "Before", "After", "Place"), changes, times)] if changes else []
        ),
        Section("Served in time", [shares] if readiness.mean is not None else []),
        Section(
            f"The {_MOST_LISTED} slowest points (--json has all)" if is_long else "Points",
            [Sheet(("Point", "Position", *times), rows, times)],
        ),
    ]
    footer = []
    if readiness.proven or readiness.gap is not None:
        measure = "mean response time" if readiness.measure == "mean" else "unmet demand over time"
        verdict = "the proven optimum" if readiness.proven else f"at most {readiness.gap:.2%} above the optimum"
        footer.append(f"For {measure}, this layout is {verdict}.")
    title = f"{world.scenario.name or 'Readiness'}: time until {readiness.demand} {readiness.resource} are there"
    return ReportDocument(title, figures, sections, readiness.warnings, footer, _legend(readiness))


def readiness_map(world: World, readiness: Readiness) -> dict[str, Any]:
    edges, places = _band_edges(readiness), [point_of(each) for each in readiness.points]

    def band(minutes: float | None) -> int:
        return len(_HEAT) if minutes is None else int(np.searchsorted(edges, minutes))

    def standing(depot: DepotUnits | None) -> Any:
        return depot and {"at": point_of(depot), "units": depot.units}

    bands = [(band(each.before), band(each.minutes)) for each in readiness.points]
    is_spread = all(each.calls == 1 and each.id not in world.scenes for each in readiness.points)
    return {
        "script": "readiness.js",
        **basemap(world, places),
        "colours": [*_HEAT, _UNSERVED],
        "isChanged": readiness.is_changed,
        "heat": _heat(world, np.array(places), bands) if is_spread else [],
        "points": [
            {"at": at, "name": each.id, "minutes": (each.before, each.minutes), "bands": pair}
            for each, at, pair in zip(readiness.points, places, bands, strict=True)
        ],
        "depots": [
            {
                "name": each.name,
                "isChanged": each.before != each.after,
                "views": [*map(standing, (each.before, each.after))],
            }
            for each in readiness.depots
        ],
    }


def _heat(world: World, places: Floats, bands: list[tuple[int, int]]) -> list[dict[str, Any]]:
    """The streets near the points, grouped by their bands before and after."""
    if world.roads is None or len(places) < 2:
        return []
    book, tree = world.roads.book, KDTree(in_space(places))
    spacing = float(np.median(np.asarray(tree.query(tree.data, k=2)[0])[:, 1]))
    if spacing > _WIDEST_SPACING_M:
        return []
    gaps, nearest = map(np.asarray, tree.query(book.space))
    # Each stretch of a road between two of its points goes with the survey point nearest to its start.
    lines = defaultdict(list)
    for road in np.unique(book.road_of_point[gaps <= spacing]).tolist():
        first, last = book.first[road], book.first[road + 1] - 1
        pairs = [bands[nearest[at]] if gaps[at] <= spacing else None for at in range(first, last)]
        starts = [at for at in range(len(pairs)) if at == 0 or pairs[at] != pairs[at - 1]]
        for start, end in zip(starts, [*starts[1:], len(pairs)], strict=True):
            if pairs[start]:
                lines[pairs[start]].append(packed(book.points[first + start : first + end + 1]))
    return [{"bands": pair, "lines": each} for pair, each in lines.items()]


def _band_edges(readiness: Readiness) -> list[float]:
    """Round numbers of minutes that span all but the most extreme points, before and after alike."""
    known = [time for each in readiness.points for time in (each.before, each.minutes) if time is not None] or [0]
    low, high = np.percentile(known, [3, 97])
    steps = (step * 10.0**power for power in range(-1, 10) for step in (1, 2, 5))
    step = next(step for step in steps if high <= step * (low // step + len(_HEAT)))
    return [round(step * (low // step + number), 6) for number in range(1, len(_HEAT))]


def _legend(readiness: Readiness) -> list[LegendEntry]:
    edges = _band_edges(readiness)
    meanings = [f"up to {edges[0]:g} min", *(f"{edge:g}" for edge in edges[1:]), "more"]
    keys = [LegendEntry("swatch", meaning, colour=colour) for meaning, colour in zip(meanings, _HEAT, strict=True)]
    keys += (
        [LegendEntry("swatch", "unserved", colour=_UNSERVED)] if readiness.unserved or readiness.before.unserved else []
    )
    keys += [LegendEntry("depot", "depot, with its units", "3"), LegendEntry("station small", "other depot")]
    return keys + ([LegendEntry("depot changed", "changes", "3")] if readiness.is_changed else [])


def _shares(readiness: Readiness, figure: matplotlib.figure.Figure) -> None:
    axes, calls = figure.subplots(), sum(each.calls for each in readiness.points)
    views = [("before", "before", GREY, "--")] if readiness.is_changed else []
    for name, label, colour, style in (*views, ("minutes", "after", BLUE, "-")):
        served = sorted((time, each.calls) for each in readiness.points if (time := getattr(each, name)) is not None)
        minutes, counts = np.array([(0, 0), *served]).T
        axes.step(minutes, 100 * counts.cumsum() / calls, where="post", color=colour, linestyle=style, label=label)
    axes.set(xlabel="minutes until the demand is met", ylabel="% of calls", xlim=(0, None), ylim=(0, 102))
    if views:
        axes.legend(loc="lower right")


def _change(depot: DepotChange) -> tuple[str, str, str]:
    before, after = depot.before, depot.after
    is_placed = after is not None and (before is None or point_of(before) != point_of(after))
    place = f"{'moves to' if before else 'new at'} {after.lat:.5f}, {after.lon:.5f}" if after and is_placed else ""
    return str(before.units) if before else "-", str(after.units) if after else "-", place if after else "closes"


def _minutes(value: float | None) -> str:
    return "never" if value is None else f"{value:,.1f}"
