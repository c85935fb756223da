"""Unpacks a file that is compressed, or is the one table in a zip archive, within the limits."""

import bz2
import gzip
import io
import re
import zipfile
import zlib
from typing import IO

from larrey.environment.reading.limits import MOST_BYTES, MOST_UNPACKED_BYTES
from larrey.environment.reading.source import Source
from larrey.environment.reading.text import ZIP_MARK

_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError)
_TABLE = re.compile(r"(?i)(?!__MACOSX/).*\.(kml|[ct]sv|(geo)?json)")


def unpacked(source: Source) -> bytes | None:
    """None for a workbook, and for a file that is not packed. Raises ValueError with the cause."""
    try:
        if source.start.startswith(b"\x1f\x8b"):
            return _limited(gzip.open(io.BytesIO(source.content)))
        if re.match(rb"BZh\d1AY", source.start):
            return _limited(bz2.open(io.BytesIO(source.content)))
        return _unzipped(source.content) if source.start.startswith(ZIP_MARK) else None
    except _DAMAGE as error:
        raise ValueError(f"the workbook or archive is damaged or locked ({error}); save the sheet as CSV") from error


def _unzipped(content: bytes) -> bytes | None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the limit")
        names = archive.namelist()
        if any(name.lower().startswith("xl/") or name == "content.xml" for name in names):
            return None
        # The first KML of a KMZ file is its document.
        tables = [name for name in names if name.lower().endswith(".kml")][:1] or list(filter(_TABLE.fullmatch, names))
        if len(tables) == 1:
            return _limited(archive.open(tables[0]))
    if any(name.lower().endswith(".shp") for name in names):
        raise ValueError("a shapefile is not read; save the layer as GeoJSON")
    raise ValueError(f"the archive holds {len(tables)} tables in CSV, JSON or KML; unpack it, and give one file")


def _limited(file: IO[bytes] | io.BufferedIOBase) -> bytes:
    with file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise ValueError(f"it unpacks to more than {MOST_BYTES // 10**6} MB, which is the limit")
    return content
