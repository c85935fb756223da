"""Shows how a file was read."""

from collections.abc import Sequence
from typing import Any

from rich.console import Console

from larrey.environment.reading.alert import Alert
from larrey.environment.reading.evidence import Value
from larrey.environment.reading.importing import Imported
from larrey.runners.console import console, printable, table

_RECORDS_SHOWN = 10


def print_import(section: str, imported: Imported, stderr: bool) -> None:
    """On stderr it accompanies the records, and so shows none of them."""
    out = console(stderr)
    out.print(
        f"{section.capitalize()}: {len(imported.records):,} read, {len(imported.left_out):,} left out", style="bold"
    )
    columns = table("Column", "Read as")
    for header, field in imported.columns:
        columns.add_row(printable(header), field or "not used", style="" if field else "dim")
    out.print()
    out.print(columns)
    _print_values(out, imported.values)
    if not stderr:
        _print_records(out, imported.records)
    _print_list(out, "Assumed", imported.notes)
    by_reason = sorted(imported.left_out, key=lambda each: each[1])
    _print_list(out, "Left out", [f"{where}: {why}" for where, why in by_reason])


def print_alert(alert: Alert, stderr: bool) -> None:
    out = console(stderr)
    out.print(printable(alert.scenario["name"]) + (" (drill)" if alert.is_drill else ""), style="bold")
    out.print(f"Start: {alert.scenario['start']}")
    _print_records(out, alert.scenario["sites"])
    _print_list(out, "Notes", alert.notes)


def _print_values(out: Console, values: Sequence[Value]) -> None:
    shown = table("Column", "Value", "Rows", "Taken as", "Why", "Its rows became", numbers=["Rows"])
    for each in values:
        became = ", ".join(f"{count:,} {outcome}" for outcome, count in sorted(each.rows.items()))
        taken = each.taken or "no evidence"
        shown.add_row(each.column, printable(each.value), f"{each.count:,}", taken, printable(each.why), became)
    if values:
        out.print()
        out.print(shown)
        out.print('To overrule one: --take "COLUMN:VALUE=fit", unfit or unknown. --save-words FILE keeps your choices.')


def _print_records(out: Console, records: Sequence[dict[str, Any]]) -> None:
    first = records[:_RECORDS_SHOWN]
    fields = list(dict.fromkeys(field for record in first for field in record))
    shown = table(*fields)
    for record in first:
        shown.add_row(*(printable(_spelled(record.get(field, ""))) for field in fields))
    if first:
        out.print()
        out.print(shown)
    if more := len(records) - len(first):
        out.print(f"... and {more:,} more; --json prints them all.")


def _spelled(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_spelled(each)}" for key, each in value.items())
    if isinstance(value, list):
        return ", ".join(value)
    return f"{value:.9g}" if isinstance(value, float) else str(value)


def _print_list(out: Console, heading: str, lines: Sequence[str]) -> None:
    if lines:
        out.print(f"\n{heading}", style="bold")
    for line in lines:
        out.print(f"- {printable(line)}", soft_wrap=True)
