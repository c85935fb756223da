"""CSV and xlsx. In both, text that looks like a formula stays text."""

import csv
import io
import re
from datetime import datetime
from typing import Any

from larrey.runners.exports.contents import Contents
from larrey.runners.exports.layers import FIRST_COLUMNS, Cell, Item, layers, spelled

_FORMULA = re.compile(r"\s*'*[-+=@]")
_WIDEST = 400


def as_csv(contents: Contents, section: str = "patients") -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    rows = _table(section, layers(contents)[section], contents.is_drill)
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def as_xlsx(contents: Contents) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": contents.name})
        bold, clock = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for section, items in layers(contents).items():
            if not items and section != "patients":
                continue
            sheet, rows = workbook.add_worksheet(section.capitalize()), _table(section, items, contents.is_drill)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, datetime):
                        sheet.write_datetime(row, column, cell.replace(tzinfo=None), clock)
                    elif isinstance(cell, str | bool):
                        _write_text(sheet, row, column, spelled(cell), None if row else bold)
                    else:
                        sheet.write_number(row, column, cell)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
            sheet.autofit(_WIDEST)
    return file.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # The library takes <r>...</r> for markup of its own, and would write it into the file as it stands.
    is_like_markup = text.startswith("<r>") and text.endswith("</r>")
    if text:
        sheet.write_string(row, column, f"{text} " if is_like_markup else text, style)


def _table(section: str, items: list[Item], is_drill: bool) -> list[list[Cell]]:
    records: list[dict[str, Cell]] = [
        item.fields | ({"lat": item.point[0], "lon": item.point[1]} if item.point else {}) for item in items
    ]
    records = [record | {"drill": True} for record in records] if is_drill else records
    keys = (key for record in records for key in record)
    header = sorted(dict.fromkeys([*FIRST_COLUMNS[section], *keys]), key=lambda key: key not in ("id", "name"))
    if "hospital_name" in header:
        header.insert(header.index("hospital") + 1, header.pop(header.index("hospital_name")))
    return [[*header], *([record.get(key, "") for key in header] for record in records)]


def _guarded(cell: Cell) -> str:
    """CSV cannot mark a cell as text, so spreadsheets take a leading apostrophe for that. Larrey's reader drops it."""
    return f"'{cell.lstrip()}" if isinstance(cell, str) and _FORMULA.match(cell) else spelled(cell)
