"""How large a file may be. Each limit is checked before the work that it bounds, and raises ValueError."""

MOST_BYTES = 100_000_000
#: YAML is parsed many times more slowly than any other format. So is JSON with comments.
MOST_YAML_BYTES = 10_000_000
MOST_YAML_MARKS = 600_000
#: Of JSON, and of YAML with its aliases expanded.
MOST_VALUES = 5_000_000
MOST_JSON_OBJECTS = 1_500_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_MEMBERS = 10_000
MOST_SHEETS = 10_000
MOST_ROWS = 500_000
MOST_COLUMNS = 2_000
MOST_CELLS = 10_000_000
#: Spreadsheets pad a table with up to a million empty rows.
MOST_LINES = 2_000_000
#: In a row of CSV, and in one value of any other format.
MOST_CHARACTERS = 2_000_000
MOST_XML_DEPTH = 100
MOST_XML_ELEMENTS = 2_000_000
MOST_XML_ATTRIBUTES = 2_000_000
#: For a workbook, a shapefile or a GeoPackage, each of which is read in a process of its own.
MOST_PROCESS_MEMORY = 1_500_000_000
MOST_PROCESS_SECONDS = 60
#: Reading stops when so many problems have been found.
MOST_PROBLEMS = 1_000
#: For a file that is within the limits, on a machine that is too small for it.
OUT_OF_MEMORY = "there is not enough memory to read it; save only the rows and columns that are needed"


def check(size: int, most: int, what: str, whose: str = "it") -> None:
    if size > most:
        raise ValueError(f"{whose} has more than {most:,} {what}, which is the limit")


def check_table(rows: int, columns: int) -> None:
    check(rows, MOST_ROWS, "rows", "the table")
    check(columns, MOST_COLUMNS, "columns", "the table")
    check(rows * columns, MOST_CELLS, "cells", "the table")
