"""Gives the rows of a table their latitude and longitude in WGS 84, from whichever columns hold them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from larrey.environment.reading.bad_rows import are_few
from larrey.environment.reading.coordinates import UNCLEAR_O, Coordinate, Pair, coordinate
from larrey.environment.reading.drafts import Draft, Findings
from larrey.ontology.errors import refusal
from larrey.ontology.knowledge import plain_words, squeezed

UNKNOWN_GRID = "the file does not say which grid it is on; name it with --crs, as in --crs EPSG:25832"
_X_FIRST = re.compile(r"(lo?ng?|longitude)(lat|latitude)|xy|eastingnorthing")
_GERMAN = {"lange", "laenge", "langengrad", "laengengrad", "koordinaten", "standort"}
_FRENCH_OR_SPANISH = {"longitud", "coordenadas", "ubicacion", "nombre", "coordonnees", "localisation", "nom"}
#: A transformed position may lie so many degrees outside the area that its grid is made for.
_MARGIN = 5
_LONGEST_QUOTE = 60

_Placed = tuple[Draft, Coordinate, Coordinate]


def locate(drafts: Sequence[Draft], headers: Mapping[str, str], crs: str | None, findings: Findings) -> set[str]:
    """`headers` are by field. Gives the fields on a grid that gave way to degrees in every row."""
    header, side_of_o = headers.get("position", ""), _side_of_o(headers.values())
    pairs = [draft.fields["position"] for draft in drafts if draft.fields.get("position")]
    is_x_first = _is_x_first(pairs, header, crs)
    # By coordinate system, and by whether one column gave both coordinates.
    groups: defaultdict[tuple[str | None, bool], list[_Placed]] = defaultdict(list)
    passed_over, used = set[str](), set[str]()
    for draft in drafts:
        pair, y, x = draft.fields.pop("position", None), *(_whole(draft, axis, findings) for axis in ("lat", "lon"))
        is_paired = bool(pair and (not (x and y) or _is_better(pair, x, y)))
        # The system that is named is that of the grid, and not of the degrees beside it.
        is_beside_grid = pair and x and y and _are_degrees(x, y) != _are_degrees(*pair[:2])
        used |= {"position"} if is_paired else {"lat", "lon"} if x and y else set()
        passed_over |= {"position", "lat", "lon"} if is_beside_grid else set()
        if is_paired:
            has_letters = pair.first.axis and pair.second.axis
            x_first = pair.is_geometry or (pair.first.axis == "lon" if has_letters else is_x_first)
            x, y = pair[:2] if x_first else (pair.second, pair.first)
            if not (pair.is_geometry or has_letters):
                order = "longitude or easting" if x_first else "latitude"
                findings.note(f"{draft.source}: '{header}' was read with the {order} first.")
        if (y and y.axis == "lon") or (x and x.axis == "lat"):
            draft.object_to("lat, lon", "the compass letters show that latitude and longitude are swapped", findings)
        elif x and x.has_o and not side_of_o:
            draft.object_to("lat, lon", UNCLEAR_O, findings)
        elif x and y:
            x = x._replace(value=x.value * side_of_o) if x.has_o else x
            system = None if is_beside_grid and _are_degrees(x, y) else (pair and pair.crs) or crs
            groups[system, is_paired].append((draft, x, y))
        else:
            draft.fields |= {key: each.value for key, each in (("lat", y), ("lon", x)) if each}
    for (system, _), placed in groups.items():
        _place(placed, system, findings, are_few(len(placed), sum(map(len, groups.values()))))
    return passed_over - used


def _is_better(pair: Pair, x: Coordinate, y: Coordinate) -> bool:
    """Degrees are better than a grid, anything is better than 0, 0, and a geometry is better than typed degrees."""
    if not (pair.first.value or pair.second.value) or not (x.value or y.value):
        return not (x.value or y.value)
    return _are_degrees(pair.first, pair.second) and (pair.is_geometry or not _are_degrees(x, y))


def _side_of_o(headers: Iterable[str]) -> int:
    """By the language of the headers: 1 for east, -1 for west, and 0 if they do not tell."""
    words = set(plain_words(" ".join(headers)).split())
    return bool(words & _GERMAN) - bool(words & _FRENCH_OR_SPANISH)


def _whole(draft: Draft, axis: str, findings: Findings) -> Coordinate | None:
    """With its minutes, seconds and compass letter, where they have columns of their own."""
    degrees: Coordinate | None = draft.fields.pop(axis, None)
    minutes, seconds, side = (draft.fields.pop(f"{axis}_{part}", None) for part in ("minutes", "seconds", "side"))
    # Decimal degrees beside the parts are whole already, unless they lack their sign.
    parts = [] if degrees is None or degrees.value % 1 else [minutes or 0, seconds or 0]
    if degrees is None or not (side or any(parts)):
        return degrees
    try:
        return coordinate(" ".join([*(f"{each:.9f}" for each in (degrees.value, *parts)), side or ""]).strip())
    except ValueError as error:
        draft.object_to(axis, str(error), findings)
        return None


def _are_degrees(x: Coordinate, y: Coordinate) -> bool:
    return abs(x.value) <= 180 and abs(y.value) <= 180


def _is_x_first(pairs: list[Pair], header: str, crs: str | None) -> bool:
    if _X_FIRST.search(squeezed(header)):
        return True
    if crs and not all(_are_degrees(*pair[:2]) for pair in pairs):
        return True
    beyond = sum(abs(pair.first.value) > 90 >= abs(pair.second.value) for pair in pairs)
    return 2 * beyond > len(pairs)


def _place(placed: list[_Placed], crs: str | None, findings: Findings, is_minority: bool) -> None:
    """A minority on an unknown grid are bad rows, since the other rows have degrees."""
    if crs is not None and _transform(placed, crs, findings):
        return
    if are_few(sum(min(abs(x.value), abs(y.value)) > 180 for _, x, y in placed), len(placed)):
        for draft, x, y in placed:
            draft.fields |= {"lat": y.value, "lon": x.value}
    elif is_minority:
        for draft, _, _ in placed:
            draft.object_to("lat, lon", f"it is not in degrees, and {UNKNOWN_GRID}", findings)
    else:
        first, x, y = placed[0]
        cause = f"{x.on_grid:.10g}, {y.on_grid:.10g} is not in degrees, and {UNKNOWN_GRID}"
        findings.object_to(first.source, "lat, lon", cause)
        for draft, _, _ in placed:
            draft.faulty.add("lat, lon")


def _transform(placed: list[_Placed], crs: str, findings: Findings) -> bool:
    """Says whether the positions were on that system. They are not if it is a grid and they are degrees."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    source = placed[0][0].source
    try:
        system = CRS.from_user_input(crs)
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError:
        cause = f"'{crs[:_LONGEST_QUOTE]}' is no known coordinate system; name it with --crs, as in --crs EPSG:25832"
        raise refusal(source, cause, "crs") from None
    if system.equals("EPSG:4326", ignore_axis_order=True):
        return False
    if system.is_projected and all(_are_degrees(x, y) for _, x, y in placed):
        findings.note(f"{source}: its positions are degrees already, so {crs} was not applied.")
        return False
    findings.note(f"{source}: positions were converted from {system.name}.")
    west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    for draft, x, y in placed:
        lon, lat = transformer.transform(*((x.on_grid, y.on_grid) if system.is_projected else (x.value, y.value)))
        width = east - west if east > west else east - west + 360
        if south - _MARGIN <= lat <= north + _MARGIN and (lon - west + _MARGIN) % 360 <= width + 2 * _MARGIN:
            draft.fields |= {"lat": round(lat, 7), "lon": round(lon, 7)}
        else:
            cause = f"lies outside the area of {system.name}; is that the right system, and is x the easting?"
            draft.object_to("lat, lon", cause, findings)
    return True
