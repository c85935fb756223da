"""What every format is turned into."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from larrey.environment.reading import cells
from larrey.environment.reading.limits import MOST_CELLS, MOST_CHARACTERS, MOST_SHEETS, check, check_table


class Row(NamedTuple):
    #: As a message names it: "row 4", "placemark 2".
    label: str
    cells: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A sheet, a layer or a list. It has only the rows that hold anything."""

    rows: Sequence[Row]
    title: str = ""
    #: Whether a program wrote it as records: the first row is the header, and none is a title or a total.
    is_keyed: bool = False
    is_hidden: bool = False
    crs: str | None = None
    #: Whether it reports on hospitals that are known already, even if it gives their positions.
    is_status: bool = False
    #: Whether it is a layer of a map, whose other layers may hold anything that has a name and a position.
    is_layer: bool = False


def text_of(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return cells.Figure(int(value) if value.is_integer() else repr(value))
        case dict() | list():
            return json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
        case _:
            check(len(text := str(value)), MOST_CHARACTERS, "characters", "a value")
            return cells.tidy(text)


def keyed_rows(records: Iterable[tuple[str, Mapping[str, object]]]) -> list[Row]:
    """A header of all their keys, then a row for each labelled record."""
    records = list(records)
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    check_table(len(records), len(keys))
    body = (Row(label, [text_of(record.get(key)) for key in keys]) for label, record in records)
    return [Row("", [text_of(key) for key in keys]), *body]


def layer_grid(title: str, header: list[str], rows: Iterable[tuple[int, Sequence[object]]], crs: str | None) -> Grid:
    """The rows are numbered. A field named like the geometry, which comes last, gives way to it."""
    names = [f"{name} field" if name.lower() == header[-1].lower() else name for name in header[:-1]] + header[-1:]
    body = (Row(f"feature {number}", [text_of(value) for value in values]) for number, values in rows)
    return Grid([Row("", [*map(text_of, names)]), *body], title, is_keyed=True, crs=crs or None, is_layer=True)


def limited(grids: Iterable[Grid]) -> list[Grid]:
    """Many tables, each within the limits, may be too large together."""
    taken, size = [], 0
    for grid in grids:
        taken.append(grid)
        check(len(taken), MOST_SHEETS, "sheets, layers or lists")
        check(size := size + sum(len(row.cells) for row in grid.rows), MOST_CELLS, "cells")
    return taken
