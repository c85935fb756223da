"""How many patients each hospital's teams have in care, and how many wait for them, over time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from larrey.environment.settings import CareMinutes
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.ontology.triage import SERIOUS, Triage
from larrey.runners.report.drawing import COLOURS, GREY, picture, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WAITING = "#c3c9d2"
_ROW_INCHES = 1.05


class WardLoadStep(NamedTuple):
    """It holds from its minute until the next step's."""

    minute: float
    in_care: int
    waiting: int


class WardLoad(NamedTuple):
    teams: int
    steps: list[WardLoadStep]
    #: None if those who come are never seen, for want of a team.
    longest_wait: float | None

    def peak(self, start: float, end: float) -> WardLoadStep:
        """The fullest moment from `start` until just before `end`."""
        at_start = [each for each in self.steps if each.minute <= start][-1]
        later = (each for each in self.steps if start < each.minute < end)
        return max([at_start, *later], key=lambda each: each.in_care + each.waiting)


def ward_loads(evacuation: Evacuation, care_minutes: CareMinutes) -> dict[tuple[str, Triage], WardLoad]:
    """By hospital and serious colour, where anybody of that colour arrives."""
    patients = defaultdict(list)
    for each in evacuation.assignments:
        if each.eta is not None and each.triage in SERIOUS:
            patients[each.hospital, each.triage].append((each.eta, each.care))
    return {
        (hospital.hospital, colour): ward_load(hospital.teams[colour], times, care_minutes[colour])
        for hospital in evacuation.hospitals
        for colour in SERIOUS
        if (times := patients[hospital.hospital, colour])
    }


def ward_load(teams: int, times: Sequence[tuple[float, float | None]], care_minutes: float) -> WardLoad:
    """`times` has each patient's arrival and start of care, to two decimals."""
    arrived = Counter(arrival for arrival, _ in times)
    begun = Counter(care for _, care in times if care is not None)
    ended = Counter(round(care + care_minutes, 2) for care in begun.elements())
    steps, in_care, waiting = [], 0, 0
    for minute in sorted({0, *arrived, *begun, *ended}):
        in_care, waiting = in_care + begun[minute] - ended[minute], waiting + arrived[minute] - begun[minute]
        steps.append(WardLoadStep(minute, in_care, waiting))
    return WardLoad(teams, steps, max((care - arrival for arrival, care in times if care is not None), default=None))


def load_chart(loads: Mapping[tuple[str, Triage], WardLoad], titles: Mapping[str, str], axis: str) -> str:
    hospitals = list(dict.fromkeys(hospital for hospital, _ in loads))
    colours = [colour for colour in SERIOUS if any(colour is each for _, each in loads)]
    end = 1.02 * max(load.steps[-1].minute for load in loads.values()) or 1

    def draw(figure: Figure) -> None:
        from matplotlib.lines import Line2D
        from matplotlib.patches import Patch

        grid = figure.subplots(len(hospitals), len(colours), sharex=True, squeeze=False)
        for hospital, row in zip(hospitals, grid, strict=True):
            for colour, axes in zip(colours, row, strict=True):
                axes.set_title(f"{short(titles[hospital], 38)}: {colour}", loc="left", fontsize=8)
                axes.tick_params(labelsize=7)
                if load := loads.get((hospital, colour)):
                    _draw_load(axes, load, COLOURS[colour], end)
                else:
                    axes.set_yticks([])
                    axes.text(0.5, 0.5, "nobody", transform=axes.transAxes, ha="center", va="center", color=GREY)
        for axes in grid[-1]:
            axes.set_xlabel(axis)
        keys = [
            *(Patch(color=COLOURS[colour], label=f"{colour} in care") for colour in colours),
            Patch(color=_WAITING, label="waiting for a team"),
            Line2D([], [], color="black", linestyle="--", linewidth=1, label="teams"),
        ]
        figure.legend(handles=keys, loc="outside upper center", ncols=4, fontsize=8)

    return picture(0.8 + _ROW_INCHES * len(hospitals), draw)


def _draw_load(axes: Axes, load: WardLoad, colour: str, end: float) -> None:
    edges = [*(each.minute for each in load.steps), end]
    totals = [each.in_care + each.waiting for each in load.steps]
    axes.stairs(totals, edges, fill=True, color=_WAITING)
    axes.stairs([each.in_care for each in load.steps], edges, fill=True, color=colour)
    axes.axhline(load.teams, color="black", linestyle="--", linewidth=1)
    axes.set(xlim=(0, end), ylim=(0, 1.15 * max(load.teams, *totals)))
    axes.locator_params("y", nbins=3, integer=True)
