"""Run as a program: turns the zip archive on stdin into the layers of its shapefiles."""

import io
import struct
import zipfile
from collections.abc import Iterator
from typing import Any

import shapefile

from larrey.environment.reading import limits
from larrey.environment.reading.confinement import answer
from larrey.environment.reading.coordinates import shape_cell
from larrey.environment.reading.formats.shapefiles import BYTES_AS_TEXT, layer_parts


def layers(content: bytes) -> list[dict[str, Any]]:
    """Their text is not decoded yet: each character stands for a byte."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            found = layer_parts(archive.namelist()).items()
            return [
                _layer(title, {suffix: archive.read(name) for suffix, name in parts.items()}) for title, parts in found
            ]
    except (shapefile.ShapefileException, zipfile.BadZipFile, struct.error, LookupError, RuntimeError) as error:
        raise ValueError(f"the shapefile is damaged ({error})") from error


def _layer(title: str, parts: dict[str, bytes]) -> dict[str, Any]:
    table = shapefile.DbfReader(io.BytesIO(parts[".dbf"]), encoding=BYTES_AS_TEXT)
    limits.check_table(len(table), len(table.data_fields))
    header = [field.name for field in table.data_fields]
    records = [record if record is None else list(record) for record in table.iterRecords(deleted_as_None=True)]
    if ".shp" in parts:
        points = list(_points(parts))
        if len(points) != len(records):
            raise ValueError(f"the .shp has {len(points)} shapes, but the .dbf has {len(records)} rows")
        header.append("geometry")
        records = [each if each is None else [*each, point] for each, point in zip(records, points, strict=True)]
    return {
        "title": title.rpartition("/")[2],
        "header": header,
        "rows": [(number, record) for number, record in enumerate(records, start=1) if record is not None],
        "crs": parts.get(".prj", b"").decode("utf-8-sig", "replace").strip(),
        "code_page": parts.get(".cpg", b"").decode("utf-8-sig", "replace").strip(),
    }


def _points(parts: dict[str, bytes]) -> Iterator[str]:
    """An editor may leave old shapes in the file, so the index is followed if there is one."""
    shapes = shapefile.ShpReader(io.BytesIO(parts[".shp"]))
    if ".shx" in parts:
        index = shapefile.ShxReader(io.BytesIO(parts[".shx"]))
        places = list(zip(index.offsets, index.shape_lengths_B, strict=True))
    else:
        places = [(offset, length) for offset, length, _ in shapes.headers_gen()]
    limits.check_table(len(places), 1)
    for number, (offset, length) in enumerate(places):
        shape = shapes.shape(number, offset, length)
        yield shape_cell([corner[:2] for corner in shape.points] if shape else [])


if __name__ == "__main__":
    answer(layers, limits.MOST_PROCESS_MEMORY)
