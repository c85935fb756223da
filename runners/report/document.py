"""A result as headline figures, tables and plots, which the terminal and the page both show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import NamedTuple

from larrey.environment.scenario import Scenario
from larrey.matchmaking.results import MessageCounts


class KeyFigure(NamedTuple):
    label: str
    value: str
    is_alarming: bool = False


@dataclass(frozen=True)
class Sheet:
    headers: Sequence[str]
    #: A cell that is a `Triage` is shown in its colour.
    rows: Sequence[Sequence[str]]
    #: The headers of the columns that hold figures.
    numbers: Sequence[str] = ()
    title: str = ""
    #: What the map shows when the title is chosen.
    choice: str | None = None
    #: What it shows when each row's first cell is chosen.
    row_choices: Sequence[str] = ()


@dataclass(frozen=True)
class Plot:
    description: str
    #: Gives the picture as a data URI. The terminal never calls it.
    draw: Callable[[], str]


class Section(NamedTuple):
    heading: str
    parts: Sequence[Sheet | Plot]
    hint: str = ""


class LegendEntry(NamedTuple):
    """An entry of the map's legend."""

    style: str
    meaning: str
    symbol: str = ""
    colour: str = ""


@dataclass(frozen=True)
class ReportDocument:
    title: str
    figures: Sequence[KeyFigure]
    sections: Sequence[Section]
    warnings: list[str]
    footer: Sequence[str] = ()
    legend: Sequence[LegendEntry] = field(default=())


def clock(scenario: Scenario, minute: float) -> str:
    start = scenario.start
    return f"{start + timedelta(minutes=round(minute)):%H:%M}" if start else f"{minute:.0f} min"


def traffic(messages: MessageCounts) -> str:
    stages = ", ".join(f"{stage} {count:,}" for stage, count in messages.by_stage.items())
    return f"{messages.total:,} messages, {messages.bytes / 1000:,.0f} kB ({stages})."
