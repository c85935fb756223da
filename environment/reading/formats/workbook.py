"""Reads xlsx, xls and ods.

The library lays a sheet out densely, and aborts the whole process if a stray far cell makes that too large. So it
runs in a process of its own, with limits on memory and time.
"""

from larrey.environment.reading import limits
from larrey.environment.reading.confinement import ask
from larrey.environment.reading.formats.grid import Grid, Row, text_of


def workbook_grids(content: bytes) -> list[Grid]:
    try:
        sheets = ask(f"{__name__}_process", content, limits.MOST_WORKBOOK_SECONDS)
    except TimeoutError:
        raise ValueError(f"the workbook was not read within {limits.MOST_WORKBOOK_SECONDS} s, the limit") from None
    except MemoryError:
        raise ValueError(
            f"the workbook is damaged, or needs more than {limits.MOST_WORKBOOK_MEMORY / 1e9:g} GB, the limit; "
            "clear stray cells far from the table, or save the sheet as CSV"
        ) from None
    return [
        Grid(
            [Row(f"row {line}", [text_of(value) for value in values]) for line, values in rows],
            title,
            is_hidden=is_hidden,
        )
        for title, is_hidden, rows in sheets
    ]
