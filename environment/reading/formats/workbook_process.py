"""Run as a program: turns the workbook on stdin into its sheets."""

import io
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from larrey.environment.reading import limits
from larrey.environment.reading.confinement import answer


def _sheets(content: bytes) -> Iterator[tuple[str, bool, list[tuple[int, Any]]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    cells = characters = 0
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            limits.check_table(sheet.height, sheet.width)
            first = sheet.start[0] + 1 if sheet.start else 1
            rows = [(line, row) for line, row in enumerate(sheet.to_python(), first) if any(v != "" for v in row)]
            cells += sheet.height * sheet.width
            characters += sum(len(value) for _, row in rows for value in row if isinstance(value, str))
            if cells > limits.MOST_CELLS or characters > limits.MOST_UNPACKED_BYTES:
                raise ValueError("the sheets together are larger than the limit; save the one to be read by itself")
            yield about.name, about.visible != SheetVisibleEnum.Visible, rows


def _spelled(value: Any) -> str:
    """A date or a time. Some programs keep a time of day as a duration."""
    return str(value) if isinstance(value, timedelta) else str(value.isoformat())


def _read(content: bytes) -> object:
    try:
        return list(_sheets(content))
    except PasswordError:
        raise ValueError("the workbook is locked with a password; save a copy without one") from None
    except CalamineError as error:
        raise ValueError(f"not a workbook that can be read ({error}); save the sheet as CSV") from error


if __name__ == "__main__":
    answer(_read, limits.MOST_PROCESS_MEMORY, _spelled)
