"""Reads text with a separator, and finds which character that is."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from larrey.environment.reading import cells
from larrey.environment.reading.formats.grid import Grid, Row
from larrey.environment.reading.limits import check_table

HEADER_WITHIN_ROWS = 30
_HEAD_CHARACTERS = 100_000
_MOST_SEPARATORS = 20
#: The apostrophe by which a spreadsheet is told that a cell is no formula.
_GUARD = re.compile(r"^'(?='*[-+=@])")


def delimited_grid(text: str, recognised: Callable[[Sequence[str]], int]) -> Grid:
    """The separator is the one under which some early row shows the most known columns."""
    head = "\n".join(text[:_HEAD_CHARACTERS].split("\n")[:HEADER_WITHIN_ROWS])
    marks = Counter(re.findall(r'[^\w\n"]', head))

    def merit(separator: str) -> tuple[bool, int, int, int]:
        rows = list(_rows(head, separator, strict=False))
        widths = Counter(len(row.cells) for row in rows)
        merits = ((recognised(row.cells), -index, widths[len(row.cells)]) for index, row in enumerate(rows))
        known, place, alike = max(merits, default=(0, 0, 0))
        # A space also parts the words of a title or of a header, so it counts only if no other mark makes a table.
        return separator != " " and known >= 2 and len(rows[-place].cells) > 1, known, place, alike

    separators = sorted((mark for mark, _ in marks.most_common(_MOST_SEPARATORS)), key=lambda mark: mark == " ")
    return Grid(list(_rows(text, max([*separators, ","], key=merit), strict=True)))


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    """Each is labelled with the line on which it starts."""
    if separator != " ":
        text = re.sub(rf'(?<!")((?:"")*+") +(?={re.escape(separator)}|$)', r"\1", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line, kept, width = 1, 0, 0
    try:
        for row in reader:
            if "".join(row).strip():
                kept, width = kept + 1, max(width, len(row))
                if strict:
                    check_table(kept, width)
                yield Row(f"row {line}", [cells.tidy(_GUARD.sub("", cell) if "'" in cell else cell) for cell in row])
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {line}: a quotation mark is misplaced or never closed ({error})") from error
