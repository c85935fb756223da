"""Unpacks a file that is compressed, or is the one table in a zip archive, within the limits."""

import bz2
import gzip
import io
import re
import zipfile
import zlib
from typing import IO

from larrey.environment.reading.limits import MOST_BYTES, MOST_MEMBERS, MOST_UNPACKED_BYTES, check
from larrey.environment.reading.source import Source
from larrey.environment.reading.text import ZIP_MARK

_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError)
_TABLE = re.compile(r"(?i)(?!__MACOSX/).*\.(kml|[ct]sv|(geo)?json|gpkg)")
_MEMBER_MARK = b"PK\x01\x02"


def unpacked(source: Source) -> bytes | None:
    """None for a workbook, a shapefile, and a file that is not packed. Raises ValueError with the cause."""
    try:
        if source.start.startswith(b"\x1f\x8b"):
            return _limited(gzip.open(io.BytesIO(source.content)))
        if re.match(rb"BZh\d1AY", source.start):
            return _limited(bz2.open(io.BytesIO(source.content)))
        return _unzipped(source.content) if source.start.startswith(ZIP_MARK) else None
    except _DAMAGE as error:
        raise ValueError(f"the workbook or archive is damaged or locked ({error}); save the sheet as CSV") from error


def holds_shapefile(source: Source) -> bool:
    """For a file that `unpacked` has left as it is."""
    return source.start.startswith(ZIP_MARK) and _has_shapes(zipfile.ZipFile(io.BytesIO(source.content)).namelist())


def _has_shapes(names: list[str]) -> bool:
    return any(name.lower().endswith(".shp") for name in names)


def _unzipped(content: bytes) -> bytes | None:
    check(content.count(_MEMBER_MARK), MOST_MEMBERS, "files", "the archive")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the limit")
        # The other methods are unpacked in one piece, whatever size the archive states.
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
            raise ValueError("the archive is packed by an unusual method; unpack it, or pack it as an ordinary zip")
        names = archive.namelist()
        if any(name.lower().startswith("xl/") or name == "content.xml" for name in names) or _has_shapes(names):
            return None
        # The first KML of a KMZ file is its document.
        tables = [name for name in names if name.lower().endswith(".kml")][:1] or list(filter(_TABLE.fullmatch, names))
        if len(tables) == 1:
            return _limited(archive.open(tables[0]))
    raise ValueError(
        f"the archive holds {len(tables)} tables in CSV, JSON, KML or GeoPackage; unpack it, and give one file"
    )


def _limited(file: IO[bytes] | io.BufferedIOBase) -> bytes:
    with file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise ValueError(f"it unpacks to more than {MOST_BYTES // 10**6} MB, which is the limit")
    return content
