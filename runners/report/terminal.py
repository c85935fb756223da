"""Results as tables in the terminal."""

from itertools import groupby

from rich.table import Table
from rich.text import Text

from larrey.environment.reading.triage_list import Triaged
from larrey.environment.world import World
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.ranking import Match
from larrey.ontology.triage import Triage
from larrey.runners.console import console, printable, table
from larrey.runners.report.document import ReportDocument, Sheet
from larrey.runners.report.wording import LATER_TRIPS, AssignmentRow, Wording

_STYLES = {Triage.RED: "bold red", Triage.YELLOW: "yellow", Triage.GREEN: "green"}


def print_document(document: ReportDocument, hints: bool = False) -> None:
    out = console()
    out.print(printable(document.title), style="bold")
    out.print(printable("; ".join(f"{each.label}: {each.value}" for each in document.figures)), soft_wrap=True)
    for section in document.sections:
        if sheets := [part for part in section.parts if isinstance(part, Sheet) and part.rows]:
            out.print(f"\n{printable(section.heading)}", style="bold")
            if hints and section.hint:
                out.print(printable(section.hint), style="dim", soft_wrap=True)
        for sheet in sheets:
            if sheet.title:
                out.print(f"\n{printable(sheet.title)}", style="underline")
            shown = table(*map(printable, sheet.headers), numbers=sheet.numbers)
            for row in sheet.rows:
                shown.add_row(*map(_cell, row))
            out.print(shown)
    _print_warnings(document.warnings)
    out.print()
    for line in document.footer:
        out.print(printable(line), soft_wrap=True)


def _cell(text: str) -> Text | str:
    return Text(text, _STYLES.get(text, "")) if isinstance(text, Triage) else printable(text)


def _print_warnings(warnings: list[str]) -> None:
    if warnings:
        console().print("\nWarnings and assumptions", style="bold")
    for warning in warnings:
        console().print(f"- {printable(warning)}", soft_wrap=True)


def print_plan(world: World, plan: Plan) -> None:
    words, out = Wording(world, plan), console()

    def heading(text: str) -> None:
        out.print(f"\n{text}", style="bold")

    out.print(printable(words.title), style="bold")
    out.print(words.summary)
    if words.carried:
        heading("On their way" + (" (~ is an estimate)" if "~" in {row.arrives[0] for row in words.carried} else ""))
        out.print(_patients(words.carried, "Vehicle", "Hospital", "Arrives"))
    if words.waiting:
        heading("Waiting")
        out.print(_patients(words.waiting, "Hospital"))
        out.print(f"\n{LATER_TRIPS}", soft_wrap=True)
    for triage, labels in words.staying.items():
        out.print(f"\n{triage.as_state.capitalize()}, no transport: {printable(', '.join(labels))}")

    heading(
        f"Hospital loads, of {words.beds_are}"
        + (f" ({words.idle_hospitals} more get nobody)" if words.idle_hospitals else "")
    )
    figures = ("Red", "Yellow", "Green", "All", "Comfortable")
    loads = table("Hospital", *figures, numbers=figures)
    for load in words.loads:
        loads.add_row(printable(load.title), *load.by_colour, f"{load.total} of {load.beds}", str(load.comfortable))
    out.print(loads)

    _print_warnings(plan.warnings)
    out.print(f"\n{words.negotiation}", soft_wrap=True)
    for line in words.events:
        out.print(printable(line), soft_wrap=True)


def _patients(rows: list[AssignmentRow], *columns: str) -> Table:
    shown = table("Patient", "Triage", *columns, "Why", numbers=("Arrives",))
    for row in rows:
        cells = (printable(getattr(row, column.lower())) for column in columns)
        shown.add_row(printable(row.label), Text(row.triage, _STYLES[row.triage]), *cells, printable(row.reason))
    return shown


def print_triage(rows: list[Triaged]) -> None:
    shown = table("Patient", "Triage", "Why")
    for row in rows:
        style = _STYLES.get(row.triage, "") if row.triage else "bold"
        shown.add_row(printable(row.id), Text(row.triage or Triage.UNTRIAGED, style), printable(row.reason))
    console().print(shown)


def print_matches(world: World, ranked: dict[str, list[Match]]) -> None:
    """Resources with the same score for the same reason share a line."""
    shown = table("Patient", "Kind", "Suits", "Resource", "Why", numbers=("Suits",))
    for patient, matches in ranked.items():
        who = f"{printable(patient)} ({world.patients[patient].triage})"
        for (kind, score, why), alike in groupby(
            matches, lambda each: (each.kind, each.suitability, each.why.removeprefix(each.id))
        ):
            shown.add_row(
                who, kind, f"{score:.3f}", printable(", ".join(each.id for each in alike)), printable(why.strip())
            )
            who = ""
        shown.add_section()
    console().print(shown)
