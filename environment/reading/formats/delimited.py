"""Reads text with a separator, and finds which character that is."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from larrey.environment.reading import cells
from larrey.environment.reading.formats.grid import Grid, Row
from larrey.environment.reading.limits import MOST_CHARACTERS, MOST_LINES, check, check_table

HEADER_WITHIN_ROWS = 30
_HEAD_CHARACTERS = 100_000
_MOST_SEPARATORS = 20
_USUAL = ",;\t|"
#: The apostrophe by which a spreadsheet is told that a cell is no formula.
_GUARD = re.compile(r"^'(?='*[-+=@])")


def delimited_grid(text: str, recognised: Callable[[Sequence[str]], int]) -> Grid:
    """The separator is the one under which some early row shows the most known columns.

    Where that leaves doubt, it is a usual one that parts the most rows alike.
    """
    check(text.count("\n"), MOST_LINES, "lines")
    head = "\n".join(text[:_HEAD_CHARACTERS].split("\n")[:HEADER_WITHIN_ROWS])
    marks = Counter(re.findall(r'[^\w\n"]', head))
    separators = sorted((mark for mark, _ in marks.most_common(_MOST_SEPARATORS)), key=lambda mark: mark == " ")
    tables = {separator: list(_rows(head, separator, strict=False)) for separator in [*separators, ","]}
    widths = {separator: Counter(len(row.cells) for row in rows) for separator, rows in tables.items()}
    even = {mark for mark, counts in widths.items() if len(counts) == 1 and min(counts) > 2 and counts.total() > 2}

    def merit(separator: str) -> tuple[int, ...]:
        rows, counts = tables[separator], widths[separator]
        merits = ((recognised(row.cells), -index, counts[len(row.cells)]) for index, row in enumerate(rows))
        known, place, alike = max(merits, default=(0, 0, 0))
        # Marks within the cells of a clean table can make some row look like a header.
        is_within_cells = separator not in even and not even.isdisjoint(_USUAL)
        if known < 2 or len(rows[-place].cells) < 2 or (is_within_cells and (place or separator == " ")):
            regular, width = max(((count, width) for width, count in counts.items() if width > 1), default=(0, 0))
            return 0, regular > 0 and separator in _USUAL, regular, width
        # A space also parts the words of a title or of a header, so it counts only if no other mark makes a table.
        return 1 if separator == " " else 2, known, place, alike

    return Grid(list(_rows(text, max(tables, key=merit), strict=True)))


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    """Each is labelled with the line on which it starts."""
    padding = re.compile(rf'(?<!")((?:"")*+") +(?={re.escape(separator)}|$)')
    line, kept, width, characters = 1, 0, 0, 0

    def lines() -> Iterator[str]:
        """The parser builds a whole row at once, over however many lines, so its size is checked on the way in."""
        nonlocal characters
        for found in re.finditer(r".*\n|.+", text):
            check(characters := characters + found.end() - found.start(), MOST_CHARACTERS, "characters", f"row {line}")
            yield padding.sub(r"\1", found[0]) if separator != " " and '" ' in found[0] else found[0]

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for row in reader:
            if "".join(row).strip():
                kept, width = kept + 1, max(width, len(row))
                if strict:
                    check_table(kept, width)
                yield Row(f"row {line}", [cells.tidy(_GUARD.sub("", cell) if "'" in cell else cell) for cell in row])
            line, characters = reader.line_num + 1, 0
    except csv.Error as error:
        raise ValueError(f"row {line}: a quotation mark is misplaced or never closed ({error})") from error
