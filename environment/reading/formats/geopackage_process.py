"""Run as a program: turns the GeoPackage on stdin, which is an SQLite database, into its layers."""

import math
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from io import BytesIO
from typing import Any

from larrey.environment.reading import limits
from larrey.environment.reading.confinement import answer
from larrey.environment.reading.coordinates import UNREADABLE_SHAPE, shape_cell

_TABLES = "SELECT table_name, data_type FROM gpkg_contents WHERE data_type IN ('features', 'attributes') ORDER BY 1"
_GEOMETRY = """
    SELECT column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ? COLLATE NOCASE
"""
#: By the code in a geometry's flags.
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
#: Types of well-known binary. The others hold further geometries.
_POINT, _LINES, _POLYGONS = 1, (2, 8), (3, 17)


def layers(content: bytes) -> list[tuple[str, list[str], list[tuple[int, list[Any]]], str | None]]:
    """Each with its title, header, numbered rows and coordinate system."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.text_factory = lambda text: text.decode(errors="replace")
        try:
            # These two bytes may ask for a write-ahead log, which a database in memory cannot have.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.executescript("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON")
            found, cells = [], 0
            for table, kind in database.execute(_TABLES).fetchall():
                found.append(layer := _layer(database, str(table), kind == "features"))
                limits.check(cells := cells + len(layer[1]) * len(layer[2]), limits.MOST_CELLS, "cells")
        except sqlite3.Error as error:
            raise ValueError(f"not a GeoPackage, or a damaged one ({error})") from error
    return found


def _layer(
    database: sqlite3.Connection, table: str, has_shapes: bool
) -> tuple[str, list[str], list[tuple[int, list[Any]]], str | None]:
    described = database.execute(_GEOMETRY, [table]).fetchone() if has_shapes else None
    column, organization, code, definition = map(str, described or ("", "", "", ""))
    cursor = database.execute('SELECT * FROM "{}"'.format(table.replace('"', '""')))
    header = [name for name, *_ in cursor.description]
    shapes_at = next((index for index, name in enumerate(header) if name.lower() == column.lower()), None)
    rows = []
    for number, values in enumerate(cursor, start=1):
        limits.check_table(number, len(header))
        row = [None if isinstance(value, bytes) else value for value in values]
        if shapes_at is not None:
            del row[shapes_at]
            row.append(_point(values[shapes_at]))
        rows.append((number, row))
    if shapes_at is not None:
        header = [*header[:shapes_at], *header[shapes_at + 1 :], "geometry"]
    crs = f"EPSG:{code}" if organization.upper() == "EPSG" else definition if "[" in definition else None
    # Writers put such a system in for a layer that has none.
    return table, header, rows, None if "undefined" in definition[:30].lower() and organization != "EPSG" else crs


def _point(blob: Any) -> str:
    if blob is None:
        return ""
    try:
        corners = list(_corners(BytesIO(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :])))
    except (struct.error, IndexError, TypeError, RecursionError):
        return UNREADABLE_SHAPE
    # An empty point is written as not-a-number.
    return shape_cell([corner for corner in corners if not math.isnan(corner[0])])


def _corners(file: BytesIO) -> Iterator[tuple[float, ...]]:
    """Of one geometry in ISO well-known binary, whose type counts a thousand for Z, two for M and three for both."""
    order = "<" if file.read(1) == b"\1" else ">"

    def read(layout: str) -> tuple[Any, ...]:
        return struct.unpack(order + layout, file.read(struct.calcsize(order + layout)))

    dimensions, kind = divmod(read("I")[0], 1000)
    corner = ("2d", "3d", "3d", "4d")[dimensions]
    if kind == _POINT:
        yield read(corner)[:2]
    elif kind in (*_LINES, *_POLYGONS):
        for _ in range(1 if kind in _LINES else read("I")[0]):
            yield from (read(corner)[:2] for _ in range(read("I")[0]))
    else:
        for _ in range(read("I")[0]):
            yield from _corners(file)


if __name__ == "__main__":
    answer(layers, limits.MOST_PROCESS_MEMORY)
