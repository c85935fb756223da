"""Reads the extract of France's register FINESS, which has no header, and gives positions in lines of their own."""

import csv
import re
from collections.abc import Iterator

from larrey.environment.reading.formats.grid import Grid, keyed_rows
from larrey.environment.reading.limits import MOST_CHARACTERS, MOST_ROWS, check

_START = re.compile(r"\W*finess;etalab;")
#: Where a site's line has each field that is read, under the register's own names.
_FIELDS = {"nofinesset": 1, "rs": 3, "rslongue": 4, "categetab": 18, "libcategetab": 19}
_GRID = re.compile(r"EPSG:(\d{4,5})|LAMBERT_93")
_LAMBERT_93 = "2154"


def is_finess(text: str) -> bool:
    return bool(_START.match(text))


def finess_grid(text: str) -> Grid:
    """A site whose position is on a grid that is not named by its code is left without one."""
    sites, positions = [], {}
    for number, cells in _lines(text):
        if cells[0] == "structureet":
            sites.append((number, {name: cells[at] if at < len(cells) else "" for name, at in _FIELDS.items()}))
        elif cells[0] == "geolocalisation" and (grid := _GRID.search(";".join(cells[4:]))) and all(cells[2:4]):
            positions[cells[1]] = f"SRID={grid[1] or _LAMBERT_93};POINT({cells[2]} {cells[3]})"
    if not positions:
        raise ValueError("this extract of FINESS has no positions; take the one whose sites are 'géolocalisés'")
    records = ((f"row {number}", site | {"geometry": positions.get(site["nofinesset"])}) for number, site in sites)
    return Grid(keyed_rows(records), is_keyed=True)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each is parsed by itself, so that a stray quotation mark takes no other line with it."""
    check(text.count("\n"), 2 * MOST_ROWS, "lines")
    for number, line in enumerate(text.split("\n"), start=1):
        check(len(line), MOST_CHARACTERS, "characters", "a row")
        try:
            yield from ((number, cells) for cells in csv.reader(line.split("\r"), delimiter=";") if cells)
        except csv.Error as error:
            raise ValueError(f"row {number} cannot be read: {error}") from error
