"""What every format is turned into."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from larrey.environment.reading import cells
from larrey.environment.reading.limits import check_table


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
            return cells.tidy(str(value))


def keyed_rows(records: Iterable[tuple[str, Mapping[str, object]]]) -> list[Row]:
    """A header of all their keys, then a row for each labelled record."""
    records = list(records)
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    check_table(len(records), len(keys))
    body = (Row(label, [text_of(record.get(key)) for key in keys]) for label, record in records)
    return [Row("", [cells.tidy(key) for key in keys]), *body]
