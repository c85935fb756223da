"""Finds the tables of one kind in a file: which sheets or layers hold them, and where their headers are."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, zip_longest
from typing import NamedTuple

from larrey.environment.reading.columns import COLUMNS, NOUNS, REQUIRED
from larrey.environment.reading.context import Context
from larrey.environment.reading.formats.delimited import HEADER_WITHIN_ROWS
from larrey.environment.reading.formats.detection import grids_in
from larrey.environment.reading.formats.grid import Grid, Row
from larrey.environment.reading.headers import Headers, is_data, is_on_grid
from larrey.environment.reading.positions import UNKNOWN_GRID
from larrey.environment.reading.source import Source
from larrey.ontology.errors import InputError, Problem, refusal, some, suggestion
from larrey.ontology.knowledge import plain_words, squeezed

_MOST_HEADERS_NAMED = 40
_LONGEST_QUOTE = 60
_SAME_RECORDS = {"vitals": "patients", "spots": "calls"}


class Layout(NamedTuple):
    grid: Grid
    header: Row
    body: Sequence[Row]
    #: By the column's index.
    fields: dict[int, str]


def layouts(source: Source, section: str, headers: Headers, context: Context) -> tuple[list[Layout], dict[str, str]]:
    """Also, by its title, why each other sheet was passed over."""
    recognised = partial(_recognised, headers, {squeezed(header) for header in context.columns.values() if header})
    grids = [grid for grid in grids_in(source, section, recognised, context.findings.notes) if grid.rows]
    wanted, passed_over = _wanted(source, grids, _SAME_RECORDS.get(section, section), context.settings.sheet)
    found, refusals = [], []
    for grid in wanted:
        where = f"{source.name}, {grid.title}" if len(grids) > 1 and grid.title else source.name
        merit, header, body = _parted(grid, recognised)
        try:
            if merit < 2 and not grid.is_keyed and (not body or len(header.cells) < 2 or is_data(header.cells)):
                expected = ", ".join(entry.split()[0] for entry in REQUIRED[section])
                cause = f"no header row found; {header.label} has {_named(header.cells)}"
                raise refusal(where, f"{cause}; put a row above it that names columns such as {expected}")
            found.append(_layout(where, grid, header, body, section, headers, context))
        except InputError as error:
            refusals.append((merit, error))
            passed_over[grid.title] = error.problems[0].cause.partition(";")[0]
    # A sheet of patients with a faulty header must not vanish behind one that is in order.
    if serious := [each for each in refusals if not found or (section == "patients" and each[0] > 2)]:
        raise max(serious, key=lambda each: each[0])[1]
    return found, passed_over


def _parted(grid: Grid, recognised: Callable[[Sequence[str]], int]) -> tuple[int, Row, Sequence[Row]]:
    """The header is the early row that names the most fields, or two rows that name more together.

    If none names two, it is the first row that is about as full as any.
    """
    early = grid.rows[: 1 if grid.is_keyed else HEADER_WITHIN_ROWS]
    stacked = ((index, _stacked(*two, recognised)) for index, two in enumerate(pairwise(early), start=1))
    candidates = [*enumerate(early), *((index, row) for index, row in stacked if row)]
    at, header = max(candidates, key=lambda each: recognised(each[1].cells))
    if recognised(header.cells) < 2:
        filled = [sum(map(bool, row.cells)) for row in early]
        at, header = next((at, row) for at, row in enumerate(early) if 3 * filled[at] >= 2 * max(filled))
    return recognised(header.cells), header, grid.rows[at + 1 :]


def _stacked(upper: Row, lower: Row, recognised: Callable[[Sequence[str]], int]) -> Row | None:
    """A merged cell has its text in the first of its columns, and leaves the cells beside or below it empty."""
    columns = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    if not any(above and not below for above, below in columns) or any(below[:1].isdigit() for _, below in columns):
        return None
    names, group = [], ""
    for above, below in columns:
        group = above or group
        both = f"{group} {below}".strip() if below else above
        names.append(both if not below or recognised([both]) else below)
    is_joint = any(below and not above for above, below in columns) and recognised(lower.cells) >= 2
    return Row(upper.label, names) if is_joint else None


def _recognised(headers: Headers, chosen: set[str], row: Sequence[str]) -> int:
    return headers.recognised(row) + (2 * len(chosen.intersection(map(squeezed, row))) if chosen else 0)


def _wanted(source: Source, grids: list[Grid], section: str, sheet: str | None) -> tuple[list[Grid], dict[str, str]]:
    def is_titled(grid: Grid, *sections: str) -> bool:
        words = plain_words(grid.title).split() if grid.is_layer else []
        return any(word in NOUNS.get(each, "").split() for each in sections for word in (squeezed(grid.title), *words))

    titles = some(dict.fromkeys(f"'{grid.title}'" for grid in grids if grid.title))
    if sheet and titles:
        if not (named := [grid for grid in grids if squeezed(grid.title) == squeezed(sheet)]):
            raise refusal(source.name, f"it has no sheet '{sheet}', only {titles}")
        return named, {}
    if len(grids) == 1:
        return grids, {}
    own = [grid for grid in grids if is_titled(grid, section) and not grid.is_hidden]
    others = [grid for grid in grids if grid not in own and (grid.is_hidden or not is_titled(grid, *NOUNS))]
    # Patients may go on in a sheet of any name.
    further = [grid for grid in others if not grid.is_hidden and (section == "patients" or not own)]
    if not (own or further):
        raise refusal(source.name, f"it holds no {section}" + (f", only {titles}" if titles else ""))
    if len(layers := own + further) > 1 and layers[0].is_layer and section != "patients":
        raise refusal(source.name, f"it has the layers {titles}; give --set sheet=TITLE for the one with the {section}")
    cause = f"not titled '{section}'"
    return own + further, {grid.title: "hidden" if grid.is_hidden else cause for grid in others if grid not in further}


def _layout(
    where: str, grid: Grid, header: Row, body: Sequence[Row], section: str, headers: Headers, context: Context
) -> Layout:
    where = f"{where}, {header.label}" if header.label else where
    chosen = dict(_choices(where, header.cells, section, headers, context))
    fields = headers.assigned(header.cells, body, chosen)
    free = [index for index in range(len(header.cells)) if index not in fields]
    guessed = dict(headers.by_looks(free, body, [*fields.values(), *chosen]))
    fields |= guessed
    if missing := _missing(section, {*fields.values(), *chosen.keys() & {"triage"}}, context):
        doubts = "".join(f"; {each}" for each in headers.doubts(header.cells, body, [*missing, "position"]))
        cause = f"no column for {', '.join(missing)}{doubts}; the header has {_named(header.cells)}"
        problems = [Problem(where, "", f"{cause}; name it with --column FIELD=HEADER{_other_ways(section, missing)}")]
        located = [index for index, field in fields.items() if field in ("lat", "position")]
        if located and not (context.crs or grid.crs) and all(is_on_grid(body, index) for index in located):
            problems.append(Problem(where, header.cells[located[0]], f"it is not in degrees, and {UNKNOWN_GRID}"))
        raise InputError(*problems)
    for index, field in fields.items():
        if field not in chosen and headers.is_respelt(header.cells[index], field):
            read_as = field.removeprefix("unlabelled_")
            context.findings.note(
                f"{where}: by its spelling, the column '{header.cells[index]}' was read as {read_as}."
            )
    keys = [squeezed(cell) for cell in header.cells]
    for index in () if grid.is_keyed else fields:
        if keys.count(keys[index]) > 1 and header.cells.count(header.cells[index]) > 1:
            raise refusal(where, "two columns have this name", header.cells[index])
    for index, field in guessed.items():
        context.findings.note(f"{where}: by its cells, the column '{header.cells[index]}' was read as {field}.")
    return Layout(grid, header, body, fields)


def _named(row: Sequence[str]) -> str:
    return ", ".join([cell[:_LONGEST_QUOTE] for cell in row if cell][:_MOST_HEADERS_NAMED])


def _other_ways(section: str, missing: Sequence[str]) -> str:
    """What does in place of the columns that a table lacks."""
    ways = ", or give --column triage= if nobody has been triaged" if "triage" in missing else ""
    if section == "patients" and "lat" in missing:
        ways += "; a column of sites, or a scenario with one site, does too"
    if "type" in missing:
        ways += "; if all are of one type, give --set vehicle_type=BLSAmbulance or another type"
    return ways


def _missing(section: str, fields: set[str], context: Context) -> list[str]:
    required = [*REQUIRED[section], *(["lat position", "lon position"] if fields & {"lat", "lon"} else [])]
    if section == "patients" and context.site and not fields & {"lat", "lon"}:
        fields = fields | {"site"}
    if section == "vehicles" and context.settings.vehicle_type:
        fields = fields | {"type"}
    entries = (tuple(entry.split()) for entry in required)
    return list(
        dict.fromkeys(names[0] for names in entries if not any(field.partition(".")[0] in names for field in fields))
    )


def _choices(
    where: str, header: Sequence[str], section: str, headers: Headers, context: Context
) -> Iterator[tuple[str, int | None]]:
    for choice, wanted in context.columns.items():
        owner, _, rest = choice.partition(".")
        is_confined = owner in COLUMNS and owner not in _SAME_RECORDS
        if is_confined and owner != _SAME_RECORDS.get(section, section):
            continue
        name = rest if is_confined else choice
        alike = [index for index, cell in enumerate(header) if cell == wanted]
        alike += [index for index, cell in enumerate(header) if squeezed(cell) == squeezed(wanted) != ""]
        if (field := headers.field_named(name)) is None:
            hint = suggestion(name, headers.columns) or f"; those of {section} are {', '.join(headers.columns)}"
            context.account_for(choice, f"'{name}' is no field{hint}")
        elif wanted and not alike:
            hint = suggestion(wanted, header) or f"; it has {', '.join(header[:_MOST_HEADERS_NAMED])}"
            context.account_for(choice, f"{where} has no column '{wanted}'{hint}")
        else:
            context.account_for(choice, None)
            yield field, alike[0] if wanted else None
