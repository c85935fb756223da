"""Tells a file's format from its content, and has it read."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence

from larrey.environment.reading.document import parsed
from larrey.environment.reading.formats.delimited import delimited_grid
from larrey.environment.reading.formats.grid import Grid
from larrey.environment.reading.formats.have import have_grid
from larrey.environment.reading.formats.kml import kml_grids
from larrey.environment.reading.formats.markup import is_xml, parse_xml
from larrey.environment.reading.formats.structured import structured_grids
from larrey.environment.reading.formats.workbook import workbook_grids
from larrey.environment.reading.limits import MOST_BYTES, MOST_UNPACKED_BYTES
from larrey.environment.reading.source import Source
from larrey.environment.reading.text import XLS_MARK, ZIP_MARK, decoded
from larrey.ontology.errors import InputError, refusal

_HEAD = 4096
_OSM = {
    "pbf": rb"(?s).{4,8}OSMHeader",
    "osm": rb"(?s)\W*<.*\bosm\s+\w+=",
    "osm.gz": rb"\x1f\x8b",
    "osm.bz2": rb"BZh\d1AY",
}
_COMMENTS = re.compile(r"(\s++|(#|//)[^\n]*+|/\*.*?\*/|---)*+", re.DOTALL)
_JSON = re.compile(r"\{|\[\s*([\[\]{/]|$)")
#: A key or a list item comes first, and something is nested. Lines of `Exported: ...` above a table are not enough.
_YAML = re.compile(r"(?=-\s|[^\n,;]+:\s)(.*\n)?(\s*-\s+(\{|[^\n,;]+:\s)|[ \t]+[\w\"' ]+:\s|\w+:\s*[\[{])", re.DOTALL)


def grids_in(source: Source, section: str, recognised: Callable[[Sequence[str]], int], notes: list[str]) -> list[Grid]:
    """`recognised` counts the known columns of a row that may be a header."""
    try:
        return _grids(source, section, recognised, notes)
    except InputError:
        raise
    except ValueError as error:
        raise refusal(source.name, str(error)) from error
    except RecursionError as error:
        raise refusal(source.name, "the file is nested too deeply") from error


def _grids(source: Source, section: str, recognised: Callable[[Sequence[str]], int], notes: list[str]) -> list[Grid]:
    if osm_format := next((name for name, mark in _OSM.items() if re.match(mark, source.start[:_HEAD])), None):
        from larrey.environment.reading.formats.osm import osm_grid

        return [osm_grid(source.path, osm_format, section)]
    kml = _unzipped_kml(source.content) if source.content.startswith(ZIP_MARK) else None
    if kml is None and source.content.startswith((ZIP_MARK, XLS_MARK)):
        return workbook_grids(source.content)
    text = source.text(notes) if kml is None else decoded(kml, source.name, notes)
    if is_xml(text):
        return _xml_grids(text, section)
    head = _COMMENTS.sub("", text[: 10 * _HEAD], count=1)[:_HEAD]
    if source.suffix in {".yaml", ".yml"} or _JSON.match(head) or _YAML.match(head):
        return structured_grids(parsed(source, text))
    return [delimited_grid(text, recognised)]


def _unzipped_kml(content: bytes) -> bytes | None:
    """The KML of a KMZ file. Any archive's size is checked on the way."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError(f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the limit")
            if not (names := [name for name in archive.namelist() if name.lower().endswith(".kml")]):
                return None
            with archive.open(names[0]) as member:
                kml = member.read(MOST_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError) as error:
        raise ValueError(f"the workbook or archive is damaged or locked ({error}); save the sheet as CSV") from error
    if len(kml) > MOST_BYTES:
        raise ValueError(f"its KML is larger than {MOST_BYTES // 10**6} MB, which is the limit")
    return kml


def _xml_grids(text: str, section: str) -> list[Grid]:
    if re.search(r"(?i)<html|<table|<Workbook", text[:_HEAD]) and "<kml" not in text[:_HEAD]:
        raise ValueError("this is a web page or an XML spreadsheet; open it, and save it as xlsx or CSV")
    root = parse_xml(text)
    if root.tag in {"kml", "Document", "Folder"}:
        return kml_grids(root)
    if (status := next(root.iter("HospitalStatus"), None)) is not None:
        if section != "hospitals":
            raise ValueError(f"an EDXL-HAVE document holds hospitals, but no {section}")
        return [have_grid(status)]
    hint = "; `larrey import alert` reads CAP" if root.tag == "alert" else ""
    raise ValueError(f"XML is read as KML, EDXL-HAVE 1.0 or OpenStreetMap, but this is <{root.tag}>{hint}")
