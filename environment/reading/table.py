"""Reads a table of any format into drafts, and keeps account of each column and each row."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from larrey.environment.reading import cells
from larrey.environment.reading.bad_rows import bad_rows
from larrey.environment.reading.column import Column
from larrey.environment.reading.columns import COLUMNS
from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.formats.grid import Row
from larrey.environment.reading.headers import Headers
from larrey.environment.reading.layout import Layout, layouts
from larrey.environment.reading.positions import locate
from larrey.environment.reading.source import Source
from larrey.ontology.errors import InputError, some
from larrey.ontology.knowledge import plain_words

_LONGEST_QUOTE = 80
_MOST_ROWS_NAMED = 3
#: In place of a field, for a fault that leaves no cell to be trusted.
_WHOLE_ROW = ""
_TOTAL = r"(grand |sub ?|zwischen|sous )?(totals?|totaux|totale?s?|sum|summe|suma|somme|gesamt\w*|insgesamt|all|alle)"
_OF_WHAT = r"( (\d+|all|general|beds|hospitals|patients|casualties|vehicles|stations|units|records|rows))*"
_UNIT = re.compile(
    r"[(\[#].*|\W*|deg(rees?)?( [ne])?|°\s?[ne]|dd|wgs ?84|grad|degr[eé]s|grados|y(ea)?rs?|jahre|ans|años"
    r"|min(ute[ns]?)?|s|m|km|bpm|mmhg|1?/min|count|n|number|anzahl|text|beds|teams|units|y/n|yes/no|ja/nein",
    re.IGNORECASE,
)
#: Only a record has these. A row of totals may well add up the coordinates.
_TELLING = ("site", "at", "triage", "type", "resource")
#: The lists from which a bad row is left out. A patient never is.
_OF_RESOURCES = ("hospitals", "depots", "vehicles")


@dataclass
class Table:
    source: str
    findings: Findings
    drafts: list[Draft] = field(default_factory=list)
    #: Each header, and the field that it was read as.
    columns: list[tuple[str, str | None]] = field(default_factory=list)
    #: The label of each row or sheet that was left out, and why.
    left_out: list[tuple[str, str]] = field(default_factory=list)
    #: Whether it reports on hospitals that are known already, even if it gives their positions.
    is_status: bool = False
    #: The ids that were made up for rows that have none.
    without_id: set[str] = field(default_factory=set)
    #: The rows with a cell that could not be read. If one of them stays, the table is refused.
    unreadable: set[Draft] = field(default_factory=set)

    def has(self, *fields: str) -> bool:
        return any(field and field.partition(".")[0] in fields for _, field in self.columns)

    def leave_out(self, reasons: Mapping[Draft, str | None]) -> None:
        for draft, why in reasons.items():
            if why:
                known_as = ", ".join(dict.fromkeys(filter(None, map(draft.fields.get, ("id", "name")))))
                self.left_out.append((f"{draft.row} ({known_as})" if known_as else draft.row, why))
        self.findings.excuse(draft for draft, why in reasons.items() if why)
        self.drafts = [draft for draft in self.drafts if not reasons.get(draft)]

    def summary(self) -> Iterator[str]:
        """For a command that does not show the whole account."""
        if unread := [header for header, field in self.columns if field is None]:
            yield f"{self.source}: these columns were not used: {some(unread)}."
        rows = defaultdict(list)
        for label, why in self.left_out:
            rows[why].append(label)
        if rows:
            reasons = (
                f"{len(labels)} {why}" + (f" [{', '.join(labels)}]" if len(labels) <= _MOST_ROWS_NAMED else "")
                for why, labels in rows.items()
            )
            yield f"{self.source}: left out: {'; '.join(reasons)}."


def read_table(
    file: Path | Source, section: str, context: Context, further: Mapping[str, Column] = {}, is_update: bool = False
) -> Table:
    """A row with an unreadable cell is kept without it, so that its other faults are found too.

    No row of an update is left out as bad, since a hospital that has closed would then keep its beds.
    """
    source = file if isinstance(file, Source) else Source(file, encoding=context.settings.encoding)
    headers, findings = Headers(section, {**COLUMNS[section], **further}), context.findings
    try:
        found, passed_over = layouts(source, section, headers, context)
    except InputError as error:
        context.object_to_unused_columns(only_tried=True)
        raise InputError(*findings.problems, *error.problems) from error
    table = Table(source.name, findings, left_out=[(f"sheet '{title}'", why) for title, why in passed_over.items()])
    for layout in found:
        names = layout.header.cells
        table.is_status |= layout.grid.is_status
        prefix = f"{layout.grid.title} " if len(found) > 1 and layout.grid.title else ""
        drafts = list(_drafts(layout, prefix, headers.columns, table, findings))
        by_field = {field: names[index] for index, field in layout.fields.items()}
        is_located = "position" in headers.columns
        unused = locate(drafts, by_field, context.crs or layout.grid.crs, findings) if is_located else set()
        used = {index: field for index, field in layout.fields.items() if field not in unused}
        read_as = ((name, used.get(index)) for index, name in enumerate(names))
        table.columns += [each for each in read_as if each[0] and each not in table.columns]
        table.drafts += drafts
    is_update |= table.is_status or (section == "hospitals" and not table.has("lat", "position"))
    if section in _OF_RESOURCES and not is_update:
        table.leave_out(bad_rows(table.drafts, findings))
    table.drafts = [draft for draft in table.drafts if _WHOLE_ROW not in draft.faulty]
    table.unreadable = {draft for draft in table.drafts if draft.faulty}
    return table


def _drafts(
    layout: Layout, prefix: str, columns: Mapping[str, Column], table: Table, findings: Findings
) -> Iterator[Draft]:
    header = layout.header.cells
    for number, row in enumerate(layout.body):
        written = [(field, row.cells[index]) for index, field in layout.fields.items() if index < len(row.cells)]
        draft = Draft(table.source, prefix + row.label, {})
        if not layout.grid.is_keyed and (row.cells[: len(header)] == header or _is_rule(row)):
            continue
        is_amid_people = "triage" in columns and number < len(layout.body) - 1
        if not layout.grid.is_keyed and (why := _why_no_record(row, dict(written), number == 0, is_amid_people)):
            table.left_out.append((f"{draft.row} ({' '.join(filter(None, row.cells))[:_LONGEST_QUOTE]})", why))
        elif any(row.cells[len(header) :]):
            draft.object_to(
                _WHOLE_ROW, "more cells than the header has; quote a cell that holds the separator", findings
            )
            yield draft
        else:
            _fill(draft, written, columns, findings)
            yield draft


def _is_rule(row: Row) -> bool:
    """Nothing but dashes and the like."""
    return not any(char.isalnum() or char == "?" for cell in row.cells for char in cell)


def _why_no_record(row: Row, written: dict[str, str], is_first: bool, is_amid_people: bool) -> str | None:
    """A lone id is a record that lacks its other cells, "All Saints" is no total, and "old man in a coat" a name."""
    filled = [cell for cell in row.cells if cell]
    if is_first and all(_UNIT.fullmatch(cell) for cell in filled) and not any(map(str.isdigit, written.get("id", ""))):
        return "row of units"
    label = plain_words(next((cell for cell in filled if any(map(str.isalpha, cell))), ""))
    if (
        is_amid_people
        and filled == [written.get("name")]
        and not re.search(r"^[#*]|: |(?i:total|summe|gesamt)", filled[0])
    ):
        return None
    if re.fullmatch(_TOTAL + _OF_WHAT, label) or (
        re.match(r"(total|summe|gesamt)\b", label) and written.get("lat") == ""
    ):
        tellers = (plain_words(written.get(field, "")) for field in _TELLING)
        return None if any(each and not each.isdigit() and each != label for each in tellers) else "row of totals"
    first, *others = filled
    is_prose = first.startswith(("#", "*", "```")) or ": " in first or first.count(" ") >= 3
    return "remark" if is_prose and not others and not _is_lone_position(written) else None


def _is_lone_position(written: dict[str, str]) -> bool:
    return list(written) == ["position"] and any(map(str.isdigit, written["position"]))


def _is_literal(field: str, cell: str) -> bool:
    """ "NA" may be an id, Nan is a name, "not available" is a status, and "none" a number of teams."""
    is_name = field.endswith("name") and cell.istitle() and len(cell) in (2, 3)
    is_zero = field.partition(".")[0] in ("stretchers", "teams") and cells.says_none(cell)
    return field in ("status", "emergency") or is_zero or (cell.isalpha() and (field == "id" or is_name))


def _fill(draft: Draft, written: list[tuple[str, str]], columns: Mapping[str, Column], findings: Findings) -> None:
    for name, cell in sorted(written, key=lambda each: each[0] != "id"):
        try:
            value = None if cells.is_unknown(cell) and not _is_literal(name, cell) else columns[name].read(cell)
        except ValueError as error:
            draft.object_to(name.removeprefix("unlabelled_"), str(error), findings)
            continue
        if isinstance(value, cells.Assumed):
            findings.note(f"{draft.source}: in {name.removeprefix('unlabelled_')}, {value.rule}.")
            value = value.value
        group, _, key = name.rpartition(".")
        if columns[name].repeats and isinstance(value, str) and draft.fields.get(name):
            draft.fields[name] += f"; {value}"
        elif not group and draft.fields.get(name) is None:
            draft.fields[name] = value
        elif group and value is not None:
            parts = draft.fields.setdefault(f"{group}.", {})
            parts[key] = parts.get(key) or value
    for group in ("vitals", "beds", "teams"):
        if parts := draft.fields.pop(f"{group}.", None):
            draft.fields[group] = parts
