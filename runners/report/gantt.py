"""Gantt charts of a schedule or an evacuation."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from larrey.environment.agenda import Move, Trip
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.ontology.triage import Triage
from larrey.runners.report.drawing import COLOURS, picture, short

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRIVING, _AT_THE_DOORS = "#d3d8df", "#7d8896"
_TASKS = {
    "locate": "#56b4e9",
    "free": "#0b4f8a",
    "sieve": "#e69f00",
    "treat": "#b23a76",
    "move": "#009e73",
    "sort": "#d55e00",
    "move_to_loading": "#7d8896",
}
_ROW_INCHES = 0.17


class _Bar(NamedTuple):
    row: str
    start: float
    end: float
    meaning: str
    colour: str
    #: Written in the bar, so that colour is not the only sign.
    letter: str = ""


def vehicle_chart(
    trips: Sequence[Trip], moves: Sequence[Move], colours: Mapping[str, Triage], axis: str = "minute"
) -> str:
    """A trip has the colour of its most urgent patient."""
    vehicles = {trip.vehicle for trip in trips}
    bars = [_Bar(each.by, each.start, each.end, "to a site", _DRIVING) for each in moves if each.by in vehicles]
    for trip in trips:
        aboard = Counter(sorted((colours[each] for each in trip.patients), key=list(Triage).index))
        triage = next(iter(aboard))
        letters = "".join(f"{count if count > 1 else ''}{each[0].upper()}" for each, count in aboard.items())
        colour = COLOURS.get(triage, COLOURS["black"])
        bars.append(_Bar(trip.vehicle, trip.start, trip.end, f"carrying {triage}", colour, letters))
        for start, end in ((trip.loading, trip.start), (trip.end, trip.free)):
            bars.append(_Bar(trip.vehicle, start, end, "loading, handover", _AT_THE_DOORS))
    return _chart("Vehicles", bars, axis)


def site_chart(schedule: Schedule, responders: Collection[str], site: str, title: str) -> str:
    bars = [
        _Bar(each.by, each.start, each.end, kind.replace("_", " "), colour)
        for kind, colour in _TASKS.items()
        for each in schedule.tasks
        if (each.site, each.kind) == (site, kind)
    ]
    there = {bar.row for bar in bars} & set(responders)
    moves = (each for each in schedule.moves if each.site == site and each.by in there)
    return _chart(title, [*(_Bar(each.by, each.start, each.end, "on the way", _DRIVING) for each in moves), *bars])


def _chart(title: str, bars: Iterable[_Bar], axis: str = "minute") -> str:
    groups = defaultdict(list)
    for bar in bars:
        groups[bar.meaning, bar.colour].append(bar)
    rows = sorted({bar.row for group in groups.values() for bar in group}, key=lambda name: (len(name), name))
    numbers, end = {name: n for n, name in enumerate(rows)}, max(bar.end for group in groups.values() for bar in group)

    def draw(figure: Figure) -> None:
        from matplotlib.collections import PolyCollection

        axes = figure.subplots()
        for (meaning, colour), group in groups.items():
            corners = [
                [
                    (x, numbers[bar.row] + y)
                    for x, y in ((bar.start, -0.4), (bar.end, -0.4), (bar.end, 0.4), (bar.start, 0.4))
                ]
                for bar in group
            ]
            axes.add_collection(
                PolyCollection(corners, facecolors=colour, edgecolors="white", linewidths=0.3, label=meaning)
            )
            for bar in (bar for bar in group if bar.letter and bar.end - bar.start > end / 90 * len(bar.letter)):
                middle = (bar.start + bar.end) / 2, numbers[bar.row]
                axes.text(*middle, bar.letter, ha="center", va="center_baseline", fontsize=6, color="white")
        axes.set_yticks(range(len(rows)), [short(name, 22) for name in rows], fontsize=7)
        axes.set(xlim=(0, 1.01 * end or 1), ylim=(len(rows) - 0.4, -0.6), xlabel=axis)
        axes.set_title(short(title, 60), loc="left", fontweight="bold")
        axes.grid(axis="y", visible=False)
        figure.legend(loc="outside lower center", ncols=8, fontsize=7, handlelength=1, columnspacing=1)

    return picture(1.1 + _ROW_INCHES * len(rows), draw)
