"""Reads a coordinate or a position from one cell. Each reader raises ValueError with the cause."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import fmean
from typing import Literal, NamedTuple

from larrey.environment.reading import cells

UNCLEAR_O = "the letter O is east in German, and west in French and Spanish; write E or W"
UNREADABLE_SHAPE = "(a damaged shape)"
_LONGEST = 100
_PLAIN = re.compile(r"[-+]?(\d*[.,]?\d+([eE][-+]?\d+)?|\d{1,3}([ '\u2019.,]\d{3})+([.,]\d+)?)")
_PART = r"\d{1,2}(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    r"(?P<before>[NSEWO])? ?(?P<sign>[-+])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)"
    rf"(?:(?: ?(?:°|deg|d|:) ?| )(?P<minutes>{_PART})(?:(?: ?[':m] ?| )(?P<seconds>{_PART}) ?(?:\"|'')?| ?')?| ?°)?"
    r" ?(?P<after>[NSEWO])?",
    re.IGNORECASE,
)
#: As navigators write them: 5030.5N, 0101512E.
_PACKED = re.compile(r"(\d\d(?=.*[NS])|\d{3}(?=.*[EW]))(\d\d(?:\.\d+)?)(\d\d(?:\.\d+)?)? ?([NSEW])")
_MARKS = str.maketrans("\u00ba\u02da\u2032\u2019\u2018\u00b4\u2033\u201d\u201c", "°°''''\"\"\"")
_WKT = re.compile(r"(?:SRID=(\d+); ?)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?Z?M? ?(\(.*\))", re.IGNORECASE)


class Coordinate(NamedTuple):
    value: float
    #: What it would be on a grid, where 683,250 is not 683.25.
    on_grid: float
    #: The axis that its compass letter shows.
    axis: Literal["lat", "lon"] | None = None
    #: Whether that letter is an O, whose side depends on the language. The value is then as if it were east.
    has_o: bool = False


class Pair(NamedTuple):
    first: Coordinate
    second: Coordinate
    #: Whether it is a geometry, which always has x before y.
    is_geometry: bool = False
    crs: str | None = None


def coordinate(cell: str) -> Coordinate:
    """Decimal, or as degrees, minutes and seconds."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_MARKS))
    if _PLAIN.fullmatch(text):
        return Coordinate(cells.number(text), cells.count(text))
    if packed := _PACKED.fullmatch(text):
        text = " ".join(filter(None, packed.groups()))
    if not (found := _SEXAGESIMAL.fullmatch(text)) or (found["before"] and found["after"]):
        raise ValueError(f"'{cell}' is not a number of degrees")
    parts = [cells.number(part) for part in found.group("degrees", "minutes", "seconds") if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError(f"'{cell}' is not a number of degrees, minutes and seconds")
    letter = (found["before"] or found["after"] or "").upper()
    value = sum(part / 60**index for index, part in enumerate(parts))
    value = round(-value if found["sign"] == "-" or letter in ("S", "W") else value, 9)
    return Coordinate(value, value, None if not letter else "lat" if letter in "NS" else "lon", letter == "O")


def degrees(cell: str) -> float:
    if (read := coordinate(cell)).has_o:
        raise ValueError(UNCLEAR_O)
    return read.value


def pair(cell: str) -> Pair:
    """Two coordinates, which may follow an address in brackets, or WKT. A shape stands for its centre."""
    if shape := _WKT.fullmatch(cell):
        with suppress(ValueError):
            corners = [[float(each) for each in corner.split()] for corner in re.findall(r"[^(), ][^(),]*", shape[2])]
            x, y = centre(corners)
            return Pair(Coordinate(x, x), Coordinate(y, y), True, shape[1] and f"EPSG:{shape[1]}")
    text = cell.rpartition("(")[2].removeprefix("geo:").strip("()[] ")
    for separator in (" ?[;/|] ?", " ?, ", " ", ",", "(?<=[NSns])") if len(text) < _LONGEST else ():
        if len(readings := list(_splits(text, separator))) == 1:
            return readings[0]
    raise ValueError(
        f"'{cell[:_LONGEST]}' is not a position such as 47.02, 7.01 or 47°01'N 7°01'E or POINT (7.01 47.02)"
    )


def pair_or_address(cell: str) -> Pair | None:
    """In a column of addresses with their coordinates, some lack them."""
    is_address = re.search(r"[^\W\d]{4}", cell) and not re.search(r"\d[.,]\d|°|[({<]", cell)
    return None if is_address else pair(cell)


def units_of(cell: str) -> Literal["degrees", "grid"] | None:
    """What a coordinate or a position shows itself to be in. A small whole number may be anything."""
    try:
        values = [coordinate(cell).value]
    except ValueError:
        try:
            values = [each.value for each in pair(cell)[:2]]
        except ValueError:
            return None
    return "grid" if max(map(abs, values)) > 180 else "degrees" if any(each % 1 for each in values) else None


def side(cell: str) -> str:
    if (letter := cell.upper()) not in ("N", "S", "E", "W"):
        raise ValueError(f"'{cell}' is not N, S, E or W")
    return letter


def _splits(text: str, separator: str) -> Iterator[Pair]:
    for gap in re.finditer(separator, text):
        with suppress(ValueError):
            yield Pair(coordinate(text[: gap.start()]), coordinate(text[gap.end() :]))


def centre(corners: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The mean of a shape's corners, each x before y."""
    distinct = list(dict.fromkeys((x, y) for x, y, *_ in corners))
    if not distinct or not all(abs(each) < 1e12 for corner in distinct for each in corner):
        raise ValueError("the shape has no usable corners")
    xs, ys = zip(*distinct, strict=True)
    if max(xs) - min(xs) > 180 and max(map(abs, xs)) <= 180 and max(map(abs, ys)) <= 90:
        # It lies across the date line.
        return math.remainder(fmean(x % 360 for x in xs), 360), fmean(ys)
    return fmean(xs), fmean(ys)


def as_wkt(corners: Sequence[Sequence[float]]) -> str:
    return "POINT ({!r} {!r})".format(*centre(corners))


def shape_cell(corners: Sequence[Sequence[float]]) -> str:
    """Empty for no shape. A damaged one is marked, to be objected to with its row."""
    try:
        return as_wkt(corners) if corners else ""
    except ValueError:
        return UNREADABLE_SHAPE
