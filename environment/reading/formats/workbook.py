"""Reads xlsx, xls and ods.

The library lays a sheet out densely, and aborts the whole process if a stray far cell makes that too large. So it
runs in a process of its own, with limits on memory and time.
"""

from larrey.environment.reading.formats.grid import Grid, Row, text_of
from larrey.environment.reading.formats.processes import read_apart


def workbook_grids(content: bytes) -> list[Grid]:
    return [
        Grid(
            [Row(f"row {line}", [text_of(value) for value in values]) for line, values in rows],
            title,
            is_hidden=is_hidden,
        )
        for title, is_hidden, rows in read_apart("workbook", content)
    ]
