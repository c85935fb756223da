"""Reads a CSV table, finding its separator and its header row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from larrey.environment.reading import cells
from larrey.environment.reading.columns import COLUMNS, REQUIRED, Column
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.text import read_text
from larrey.ontology.errors import refusal
from larrey.ontology.knowledge import squeezed

_HEADER_WITHIN_ROWS = 30
_MOST_COLUMNS_NAMED = 8
_TOTALS = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|all)\b", re.IGNORECASE)

Row = tuple[int, list[str]]


class _Header(NamedTuple):
    """A row that may be the header under some separator. The greatest is taken."""

    known_columns: int
    earliness: int
    rows_as_wide: int
    separator: str


def read_table(path: Path, section: str, findings: Findings, further: dict[str, Column] | None = None) -> list[Draft]:
    columns = COLUMNS[section] | (further or {})
    rows = _split(path, read_text(path, findings.notes), columns)
    (header_line, header), *body = rows
    positions = _positions(header, columns)
    _check_header(f"{path}, row {header_line}", header, positions, section, findings)

    drafts = []
    for line, row in body:
        written = {field: row[index] for field, index in positions.items() if index < len(row)}
        draft = Draft(str(path), f"row {line}", {})
        if row[: len(header)] == header:
            continue
        if _is_remark(row, written):
            findings.note(f"{draft.where} is a total or a remark, and was passed over: {' '.join(row).strip()}")
        elif any(row[len(header) :]):
            findings.object_to(draft.where, "", "more cells than the header has; quote a cell that holds the separator")
        elif _fill(draft, written, columns, findings):
            drafts.append(draft)
    return drafts


def _split(path: Path, text: str, columns: dict[str, Column]) -> list[Row]:
    """The rows from the header on, under the separator that shows the most known columns."""
    head = "\n".join(text.split("\n", _HEADER_WITHIN_ROWS)[:_HEADER_WITHIN_ROWS])
    separators = dict.fromkeys(re.findall(r'[^\w\n"]', head))
    try:
        best = max((each for separator in separators for each in _candidates(head, separator, columns)), default=None)
        if best is None or best.known_columns < 2:
            raise refusal(path, f"no header row found; expected columns such as {', '.join(list(columns)[:6])}")
        return [(line, row) for line, row in _rows(text, best.separator, strict=True) if line >= -best.earliness]
    except csv.Error as error:
        raise refusal(path, str(error)) from error


def _candidates(head: str, separator: str, columns: dict[str, Column]) -> Iterator[_Header]:
    rows = _rows(head, separator, strict=False)
    widths = Counter(len(row) for _, row in rows)
    for line, row in rows:
        yield _Header(len(_positions(row, columns)), -line, widths[len(row)], separator)


def _rows(text: str, separator: str, strict: bool) -> list[Row]:
    """The rows that hold anything, each with the line on which it starts."""
    if separator != " ":
        text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    rows, line = [], 1
    try:
        for row in reader:
            if any(tidied := [cells.tidy(cell) for cell in row]):
                rows.append((line, tidied))
            line = reader.line_num + 1
    except csv.Error as error:
        raise csv.Error(f"row {line}: a quotation mark is misplaced or never closed ({error})") from error
    return rows


def _header_key(header: str) -> str:
    return squeezed(re.sub(r"\s[(\[].*[)\]]$", "", header))


def _positions(header: list[str], columns: dict[str, Column]) -> dict[str, int]:
    keys = [_header_key(cell) for cell in header]
    found = {
        field: [keys.index(name) for name in column.headers.split() if name in keys]
        for field, column in columns.items()
    }
    return {field: indexes[0] for field, indexes in found.items() if indexes}


def _check_header(where: str, header: list[str], positions: dict[str, int], section: str, findings: Findings) -> None:
    required = [tuple(entry.split()) for entry in REQUIRED[section]]
    if missing := [names[0] for names in required if not any(field.startswith(names) for field in positions)]:
        raise refusal(where, f"no column for {', '.join(missing)}; the header has {', '.join(header)}")
    keys = [_header_key(cell) for cell in header]
    if twice := [header[index] for index in positions.values() if keys.count(keys[index]) > 1]:
        raise refusal(where, "two columns have this name", twice[0])
    if unread := [cell for index, cell in enumerate(header) if cell and index not in positions.values()]:
        more = len(unread) - _MOST_COLUMNS_NAMED
        named = ", ".join(unread[:_MOST_COLUMNS_NAMED]) + (f" and {more} more" if more > 0 else "")
        findings.note(f"{where}: these columns were not used: {named}.")


def _is_remark(row: list[str], written: dict[str, str]) -> bool:
    """A totals row, or a line of prose under the table. A lone id is a record that lacks its other cells."""
    first, *others = (cell for cell in row if cell)
    if _TOTALS.match(first):
        return not any(written.get(field) for field in ("site", "at", "triage", "type")) and not (
            written.get("lat") and written.get("lon") and not _TOTALS.fullmatch(first)
        )
    return not others and (first.startswith(("#", "```")) or ": " in first or first.count(" ") >= 3)


def _fill(draft: Draft, written: dict[str, str], columns: dict[str, Column], findings: Findings) -> bool:
    """Reads the cells into the draft, and says whether all could be read."""
    complaints = len(findings.problems)
    if "id" in columns:
        draft.fields["id"] = written.pop("id", None) or written.get("name")
    for field, cell in written.items():
        group, _, name = field.rpartition(".")
        try:
            value = None if cells.is_unknown(cell) else columns[field].read(cell)
        except ValueError as error:
            findings.object_to(draft.where, field, str(error))
            continue
        if not group:
            draft.fields.setdefault(name, value)
        elif value is not None:
            if not isinstance(draft.fields.get(group), dict):
                draft.fields[group] = {}
            draft.fields[group][name] = value
    return len(findings.problems) == complaints
