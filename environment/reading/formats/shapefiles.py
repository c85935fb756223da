"""Reads shapefiles: those in a zip archive, or one whose parts lie side by side."""

import codecs
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from larrey.environment.reading.code_pages import likeliest_code_page
from larrey.environment.reading.formats.grid import Grid, layer_grid
from larrey.environment.reading.formats.processes import read_apart
from larrey.environment.reading.limits import MOST_UNPACKED_BYTES, check
from larrey.environment.reading.source import Source

BYTES_AS_TEXT = "latin-1"
_SHAPES_MARK = b"\0\0\x27\x0a"
_PART = re.compile(r"(?i)(?!__MACOSX/)(.*)(\.(?:shp|shx|dbf|prj|cpg))")
_NO_TABLE = "the shapefile's table, the .dbf, is missing; put its .shp, .dbf, .prj and .cpg into one zip archive"


def is_shapefile_part(source: Source) -> bool:
    is_table = source.suffix == ".dbf" and b"\0" in source.start[:32]
    return is_table or source.start.startswith(_SHAPES_MARK)


def layer_parts(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """By the name of each layer, the names of its files by their suffix."""
    layers: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for part in filter(None, map(_PART.fullmatch, names)):
        layers[part[1]][part[2].lower()] = part[0]
    if any(".shp" in parts and ".dbf" not in parts for parts in layers.values()):
        raise ValueError(_NO_TABLE)
    return {title: parts for title, parts in layers.items() if ".dbf" in parts}


def with_siblings(source: Source) -> bytes:
    """A zip archive of the parts that lie beside this one."""
    beside = (path for path in source.path.parent.iterdir() if path.stem == source.path.stem)
    parts = {path.name: path for path in beside if _PART.fullmatch(path.name) and path.is_file()}
    if not layer_parts(parts):
        raise ValueError(_NO_TABLE)
    check(sum(path.stat().st_size for path in parts.values()), MOST_UNPACKED_BYTES, "bytes", "the shapefile")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", strict_timestamps=False) as archive:
        for name, path in parts.items():
            try:
                archive.write(path, name)
            except OSError as error:
                raise ValueError(f"{name} cannot be read ({error.strerror})") from error
    return file.getvalue()


def shapefile_grids(archive: bytes, source: Source, notes: list[str]) -> list[Grid]:
    return [_grid(layer, source, notes) for layer in read_apart("shapefile", archive)]


def _grid(layer: dict[str, Any], source: Source, notes: list[str]) -> Grid:
    written = (value for values in (layer["header"], *(row for _, row in layer["rows"])) for value in values)
    foreign = [value.encode(BYTES_AS_TEXT) for value in written if isinstance(value, str) and not value.isascii()]
    if not (encoding := _stated_encoding(foreign, source.encoding, layer["code_page"])):
        encoding = likeliest_code_page(b"\n".join(foreign))
        notes.append(f"{source.name} is not UTF-8 and was read as {encoding}; if names look wrong, set the encoding.")

    def decoded(values: list[Any]) -> list[Any]:
        return [_decoded(each.encode(BYTES_AS_TEXT), encoding) if isinstance(each, str) else each for each in values]

    rows = [(number, decoded(values)) for number, values in layer["rows"]]
    return layer_grid(layer["title"], decoded(layer["header"]), rows, layer["crs"])


def _decoded(cell: bytes, encoding: str, errors: str = "replace") -> str:
    """A field has a fixed number of bytes, so its last character may be cut in two."""
    return codecs.getincrementaldecoder(encoding)(errors).decode(cell)


def _stated_encoding(foreign: list[bytes], setting: str | None, code_page: str) -> str | None:
    """UTF-8 shows itself. A .cpg holds a name, or a number such as `1252`, `ANSI 1251` or `88592`."""
    with suppress(UnicodeDecodeError):
        texts = [_decoded(cell, "utf-8", "strict") for cell in foreign]
        if not foreign or not all(map(str.isascii, texts)):
            return "utf-8"
    name = re.sub(r"(?i)^(?:ANSI|OEM)? ?(\d+)$", r"cp\1", re.sub(r"^8859[-_]?(?=\d)", "iso8859-", code_page))
    for encoding in filter(None, (setting, name)):
        try:
            b"\n".join(foreign).decode(encoding)
        except (LookupError, ValueError):
            if encoding is setting:
                raise ValueError(f"the file is not in the encoding '{setting}'") from None
        else:
            return encoding
    return None
