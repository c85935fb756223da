"""The fallback lists as tables, and as a sheet for each site with a box for each place."""

from itertools import groupby
from typing import NamedTuple

from larrey.environment.world import World
from larrey.matchmaking.fallback.lists import CHILD, Fallback, FallbackEntry
from larrey.ontology.triage import LIVING, Triage
from larrey.runners.report.document import KeyFigure, ReportDocument, Section, Sheet
from larrey.runners.report.page import page

_RULE = (
    "In the patient's colour, cross off the first free place that is good for all their needs; if none is, the first "
    "free place. Skip those that are only for others.",
    "A vehicle goes where its most urgent patient goes. Each passenger needs a free place there in their own colour.",
    "When a list is used up, start it again: hospitals may then be overfilled.",
)


class _Row(NamedTuple):
    """Neighbouring entries that are alike."""

    places: int
    hospital: str
    ride: str
    good_for: str


def fallback_document(world: World, fallback: Fallback) -> ReportDocument:
    headers = ("Triage", "Places", "Hospital", "Ride", "Good for")
    sections = []
    for site, lists in _rows(fallback).items():
        rows = [(colour, str(row.places), *row[1:]) for colour, some in lists.items() for row in some]
        sections.append(Section(fallback.sites[site].name, [Sheet(headers, rows, ("Places", "Ride"))]))
    title = f"{world.scenario.name}: fallback lists" if world.scenario.name else "Fallback lists"
    figures = [KeyFigure(f"{colour} places", str(_places(fallback, colour))) for colour in LIVING]
    return ReportDocument(title, figures, sections, fallback.warnings, _RULE)


def fallback_page(world: World, fallback: Fallback) -> str:
    document = fallback_document(world, fallback)
    sheets = [(fallback.sites[site].name, lists) for site, lists in _rows(fallback).items()]
    context = {"document": document, "sheets": sheets}
    return page(world, "fallback.html", None, title=document.title, warnings=document.warnings, **context)


def _places(fallback: Fallback, colour: Triage) -> int:
    return sum(not entry.no_bed for lists in fallback.sites.values() for entry in lists.of(colour))


def _rows(fallback: Fallback) -> dict[str, dict[Triage, list[_Row]]]:
    def row(entry: FallbackEntry, places: int) -> _Row:
        hospital = fallback.hospitals[entry.hospital].name
        return _Row(places, hospital, f"{entry.minutes:.0f} min", _good_for(fallback, entry))

    return {
        site: {
            colour: [row(entry, len(list(alike))) for entry, alike in groupby(lists.of(colour))] for colour in LIVING
        }
        for site, lists in fallback.sites.items()
    }


def _good_for(fallback: Fallback, entry: FallbackEntry) -> str:
    labels = fallback.needs | {CHILD: f"under {fallback.child_under}"}
    if entry.no_bed:
        return "NO BED: last resort"
    suited = ", ".join(labels[each] for each in entry.suits if each != entry.only)
    if entry.only:
        return f"ONLY {labels[entry.only]}" + (f" (also with {suited})" if suited else "")
    return "all" if len(entry.suits) == len(fallback.needs) else suited or "-"
