"""Works out which column of a table fills which field."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from larrey.environment.reading import cells, coordinates
from larrey.environment.reading.column import Column
from larrey.environment.reading.columns import NOUNS
from larrey.environment.reading.formats.grid import Row
from larrey.environment.reading.respelling import CUT_AT, Speller
from larrey.ontology.knowledge import plain_words, squeezed

_LONGEST_HEADER = 100
_CELLS_TRIED = 200
#: "POINT (7.01 47.02)" is a position, and no header of one.
_COORDINATES = re.compile(r"\d\.\d+[, ]+-?\d+\.\d")
#: No header has such a cell: a geometry, a long number, or a figure with many decimals.
_DATA = re.compile(
    r"(?i)(point|polygon) ?z?m? ?\(+ ?-?\d|^-?\d{5,}([.,]\d+)?$|(?<![\d.])\d+\.\d{4,}(?![\d.])|^-?\d+,\d{4,}$"
)
_FILLERS = (
    "of the in de du des del d l la der geo gps wgs wgs84 84 dd decimal deg degrees coord coordinate coordenada desc "
    "do da di della van"
)
#: An empty column is not guessed to be one of these, since that would hide that the table lacks them.
_NEVER_BLANK = {"triage", "beds", "available"}
_COUNTING = "number num no nb nbr n count anzahl zahl nombre numero aantal"
#: The liberty that is taken with a header whose spelling had to be restored.
_RESPELT = 10


class _Claim(NamedTuple):
    """A header's claim to a field. The least is the best."""

    is_guess: bool
    #: How much of the header had to be ignored.
    liberty: int
    rank: int
    field: str


class Headers:
    def __init__(self, section: str, columns: Mapping[str, Column]) -> None:
        self.columns = columns
        self._noise = {*_FILLERS.split(), *NOUNS.get("patients" if section == "vitals" else section, "").split()}
        self._meanings = defaultdict(list)
        for field, column in columns.items():
            for rank, name in enumerate(f"{column.headers} {column.maybe}".split()):
                self._meanings[name].append((rank >= len(column.headers.split()), rank, field))
        in_patterns = (re.sub(r"\\\w", " ", f"{column.pattern} {column.never}") for column in columns.values())
        words = re.findall("[a-z]{3,}", " ".join(in_patterns))
        self._speller = Speller([*self._meanings, *self._noise, *_COUNTING.split(), *words])
        self._claims = cache(self._claims_of)

    def recognised(self, row: Sequence[str]) -> int:
        """How many fields a row names, if it is the header. A name such as "Burn Centre" is no sign of one."""
        if is_data(row):
            return 0
        fields = {min(claims).field for cell in set(row) if (claims := self._claims(cell))}
        return sum(2 if field == "position" else not field.startswith("offers.") for field in fields)

    def field_named(self, name: str) -> str | None:
        """`beds_red` is `beds.red`, and `walks` is `vitals.walks`. Of two that end alike, the first is meant."""
        spellings = {squeezed(field.rpartition(".")[2]): field for field in reversed(list(self.columns))}
        return (spellings | {squeezed(field): field for field in self.columns}).get(squeezed(name))

    def assigned(self, header: Sequence[str], body: Sequence[Row], chosen: Mapping[str, int | None]) -> dict[int, str]:
        """The field of each column that has one. `chosen` are the user's own choices, with None for no column."""
        fields = {index: field for field, index in chosen.items() if index is not None}
        taken = {*chosen, *(["position"] if "lat" in chosen else ["lat", "lon"] if "position" in chosen else [])}
        claims = sorted((claim, index) for index, cell in enumerate(header) for claim in self._claims(cell))
        for claim, index in sorted(
            _without_needless_grid(claims, body),
            key=lambda each: each[0].is_guess and bool(self.columns[each[0].field].unless),
        ):
            column = self.columns[claim.field]
            if index in fields or (claim.field in taken and not column.repeats):
                continue
            if claim.is_guess and (set(column.unless.split()) & taken or not self._fits(claim.field, body, index)):
                continue
            fields[index] = claim.field
            taken.add(claim.field)
        return fields

    def by_looks(self, free: Sequence[int], body: Sequence[Row], taken: Iterable[str]) -> Iterator[tuple[int, str]]:
        """The free columns whose cells show a field that no header names."""
        had = {field.partition(".")[0] for field in taken}
        for field, column in self.columns.items():
            if column.looks and had.isdisjoint([field, *column.looks_unless.split()]):
                yield from islice(((index, field) for index in free if _mostly_match(column.looks, body, index)), 1)

    def is_respelt(self, header: str, field: str) -> bool:
        return min((each.liberty for each in self._claims(header) if each.field == field), default=0) >= _RESPELT

    def doubts(self, header: Sequence[str], body: Sequence[Row], fields: Sequence[str]) -> Iterator[str]:
        """Why the columns whose headers speak for one of these fields were not taken."""
        for index, cell in enumerate(header):
            for field in dict.fromkeys(claim.field for claim in self._claims(cell) if claim.field in fields):
                if fault := next(filter(None, (self._fault(field, each) for each in _sample(body, index))), None):
                    yield f"in '{cell}', {fault}"

    def _claims_of(self, header: str) -> list[_Claim]:
        if not 0 < len(header) <= _LONGEST_HEADER or _COORDINATES.search(header):
            return []
        claims, respelt = self._claims_as_spelt(header), _spaced(header)
        restored = [] if claims else self._claims_as_spelt(respelt := self._speller.respelt(respelt))
        if not restored and len(header) == CUT_AT and " " not in header and squeezed(header) not in self._meanings:
            wholes = [
                each for word in self._speller.completions(squeezed(header)) for each in self._claims_as_spelt(word)
            ]
            restored = wholes if len({claim.field for claim in wholes}) == 1 else []
        claims += [claim._replace(is_guess=True, liberty=claim.liberty + _RESPELT) for claim in restored]
        return [
            claim
            for claim in claims
            if not any(_is_ruled_out(self.columns[claim.field], each) for each in (header, respelt))
        ]

    def _claims_as_spelt(self, header: str) -> list[_Claim]:
        bare = re.sub(r"\s*[(\[].*[)\]]$", "", header)
        spaced = _spaced(bare)
        words = [word for word in spaced.split() if word not in self._noise]
        uncounted = [word for word in words if word not in _COUNTING.split()]
        keys = (squeezed(header), squeezed(bare), squeezed(bare.rpartition(".")[2]), "".join(words), "".join(uncounted))
        # Of "Beds (free)" the whole says more than the part, and a unit in brackets takes nothing away.
        exact = keys[0] if keys[0] in self._meanings else keys[1]
        claims = [
            _Claim(is_guess or liberty > 0, liberty, rank, field)
            for liberty, key in enumerate((exact, *keys[2:]))
            for is_guess, rank, field in self._meanings.get(key, ())
        ]
        part = re.search(r"(?i)[(\[](min|se[ck])\w*\.?[)\]]$", header)
        return [*claims, *self._pattern_claims(f"{spaced} {part[1].lower()}" if part else spaced, len(keys))]

    def _pattern_claims(self, words: str, liberty: int) -> Iterator[_Claim]:
        for rank, (field, column) in enumerate(self.columns.items()):
            if column.pattern and re.search(column.pattern, words):
                yield _Claim(True, liberty, rank, field)

    def _fits(self, field: str, body: Sequence[Row], index: int) -> bool:
        sample = _sample(body, index)
        if field == "id":
            return 0 < len(sample) == len(set(sample))
        readable = sum(self._fault(field, cell) is None for cell in sample)
        return 2 * readable > len(sample) or (not sample and field not in _NEVER_BLANK)

    def _fault(self, field: str, cell: str) -> str | None:
        column = self.columns[field]
        try:
            (column.proof or column.read)(cell)
        except ValueError as error:
            return str(error)
        return None


def is_data(row: Sequence[str]) -> bool:
    return any(_DATA.search(cell[:_LONGEST_HEADER]) for cell in row)


def is_on_grid(body: Sequence[Row], index: int) -> bool:
    return _units(body, index)[0] == "grid"


def _units(body: Sequence[Row], index: int) -> tuple[str | None, int]:
    """Those of most of a column's first coordinates, and how many have them."""
    written = (row.cells[index] for row in body[:_CELLS_TRIED] if index < len(row.cells))
    return next(iter(Counter(filter(None, map(coordinates.units_of, written))).most_common(1)), (None, 0))


def _without_needless_grid(claims: list[tuple[_Claim, int]], body: Sequence[Row]) -> list[tuple[_Claim, int]]:
    """Columns on a grid give way to columns in degrees, however they are headed, unless those are mostly empty."""
    for fields in ({"lat", "lon"}, {"position"}):
        units = {(claim.field, index): _units(body, index) for claim, index in claims if claim.field in fields}
        on_grid = max((count for unit, count in units.values() if unit == "grid"), default=0)
        in_degrees = {key for key, (unit, count) in units.items() if unit == "degrees" and 2 * count >= on_grid}
        if on_grid and {field for field, _ in in_degrees} == fields:
            claims = [each for each in claims if each[0].field not in fields or (each[0].field, each[1]) in in_degrees]
    return claims


def _spaced(header: str) -> str:
    return plain_words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def _is_ruled_out(column: Column, header: str) -> bool:
    return bool(column.never and re.search(column.never, _spaced(header)))


def _sample(body: Sequence[Row], index: int) -> list[str]:
    written = (row.cells[index] for row in body if index < len(row.cells))
    return list(islice((cell for cell in written if not cells.is_unknown(cell)), _CELLS_TRIED))


def _mostly_match(pattern: str, body: Sequence[Row], index: int) -> bool:
    sample = _sample(body, index)
    return 2 * sum(bool(re.search(pattern, cell)) for cell in sample) > len(sample)
