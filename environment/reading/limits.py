"""How large a file may be. Each limit is checked before the work that it bounds."""

MOST_BYTES = 100_000_000
#: YAML is parsed many times more slowly than any other format.
MOST_YAML_BYTES = 10_000_000
MOST_YAML_VALUES = 5_000_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_ROWS = 500_000
MOST_COLUMNS = 2_000
MOST_CELLS = 10_000_000
MOST_XML_DEPTH = 100
MOST_XML_ELEMENTS = 2_000_000
MOST_WORKBOOK_MEMORY = 1_500_000_000
MOST_WORKBOOK_SECONDS = 60


def check_table(rows: int, columns: int) -> None:
    for size, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if size > most:
            raise ValueError(f"the table has more than {most:,} {what}, which is the limit")
