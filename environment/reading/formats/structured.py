"""Finds the lists of records in JSON or YAML: a scenario's, a web service's, GeoJSON's or ArcGIS's."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile
from typing import Any

from larrey.environment.reading.coordinates import as_wkt
from larrey.environment.reading.formats.grid import Grid, Row, keyed_rows, limited, text_of
from larrey.environment.reading.limits import MOST_ROWS, check_table

_DEEPEST = 4
#: Mappings whose keys are the user's own words, and so no columns.
_KEPT_WHOLE = {"stock", "available", "prefers"}
_WRAPPERS = {"properties", "attributes", "fields", "center"}


def structured_grids(document: Any) -> list[Grid]:
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = {"features": [document]}
    if isinstance(document, dict) and (rows := _of_data_frame(document)):
        return [rows]
    grids = limited(_grids(document, "", _crs(document), _DEEPEST))
    if grids or not isinstance(document, dict):
        return grids
    check_table(len(document), 1)
    if all(isinstance(each, dict) for each in document.values()):
        return limited(_listed([{"id": key} | each for key, each in document.items()], "", None))
    return list(_listed([document], "", None))


def _of_data_frame(document: dict[Any, Any]) -> Grid | None:
    """As statistics programs write a table: its header apart, or a column at a time."""
    match document:
        case {"columns": list(header), "data": list(rows)} if all(isinstance(row, list) for row in rows):
            pass
        case _:
            columns = list(takewhile(bool, map(_by_number, document.values())))
            if len(columns) < max(2, len(document)) or not all(each.keys() == columns[0].keys() for each in columns):
                return None
            check_table(len(columns[0]), len(columns))
            header, rows = list(document), [[each[key] for each in columns] for key in columns[0]]
    check_table(len(rows), len(header))
    records = ((f"row {n}", dict(zip(map(text_of, header), row, strict=False))) for n, row in enumerate(rows, 1))
    return Grid(keyed_rows(records), is_keyed=True)


def _by_number(column: Any) -> dict[str, Any]:
    """Empty for what is not a column of plain values."""
    is_short_list = isinstance(column, list) and len(column) <= MOST_ROWS
    values = {str(n): each for n, each in enumerate(column)} if is_short_list else column
    is_column = isinstance(values, dict) and all(
        str(key).isdigit() and not isinstance(each, dict | list) for key, each in values.items()
    )
    return values if is_column else {}


def _grids(node: Any, title: str, crs: str | None, depth: int) -> Iterator[Grid]:
    if isinstance(node, dict) and depth:
        for key, value in node.items():
            yield from _grids(value, "" if key == "features" else str(key), crs, depth - 1)
    elif isinstance(node, list) and any(isinstance(each, dict) for each in node):
        yield from _listed(node, title, crs)
    elif isinstance(node, list) and node and all(isinstance(each, list) for each in node):
        check_table(len(node), max(map(len, node)))
        yield Grid([Row(f"row {n}", [*map(text_of, row)]) for n, row in enumerate(node, 1) if row], title)


def _listed(entries: list[Any], title: str, crs: str | None) -> Iterator[Grid]:
    """Features that name their layer are parted by it."""
    check_table(len(entries), 1)
    layers = defaultdict(list)
    for number, entry in enumerate(entries, start=1):
        is_feature = isinstance(entry, dict) and "geometry" in entry
        record = dict(_flattened(entry, "", _DEEPEST)) if isinstance(entry, dict) else {"": entry}
        layer = text_of(record.pop("layer", None)) if is_feature else ""
        layers[layer or title].append((f"{'feature' if is_feature else 'row'} {number}", record))
    for layer, records in layers.items():
        yield Grid(keyed_rows(records), layer, is_keyed=True, crs=crs)


def _flattened(record: dict[Any, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    is_feature = record.get("type") == "Feature"
    for key, value in record.items():
        if is_feature and key in ("type", "id"):
            yield from [("feature id", value)] if key == "id" else []
        elif point := _point(key, value):
            yield "geometry", point
        elif isinstance(value, dict) and depth and key not in _KEPT_WHOLE:
            yield from _flattened(value, prefix if key in _WRAPPERS else f"{prefix}{key}.", depth - 1)
        else:
            yield f"{prefix}{key}", value


def _point(key: Any, value: Any) -> str | None:
    """A geometry as WKT. One that is damaged stays as it was written, to be objected to with its row."""
    is_shape = isinstance(value, dict) and (key == "geometry" or {"type", "coordinates"} <= value.keys())
    if not (is_shape or (key == "coordinates" and isinstance(value, list) and value)):
        return None
    with suppress(ValueError, TypeError, OverflowError):
        return as_wkt(list(_corners(value)))
    return text_of(value)


def _corners(node: Any) -> Iterator[list[float]]:
    if isinstance(node, dict):
        if "x" in node:
            yield [float(node["x"]), float(node.get("y", ""))]
        for key in ("coordinates", "geometries", "rings", "paths", "points"):
            yield from _corners(node.get(key))
    elif isinstance(node, list) and node and not isinstance(node[0], list | dict):
        yield [float(each) for each in node[:2]]
    elif isinstance(node, list):
        for each in node:
            yield from _corners(each)


def _crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return None if name.endswith("CRS84") else name
        case {"spatialReference": {"latestWkid": int(code)} | {"wkid": int(code)}}:
            return f"{'EPSG' if code < 100_000 else 'ESRI'}:{code}"
    return None
