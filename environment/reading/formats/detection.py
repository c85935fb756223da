"""Tells a file's format from its content, and has it read."""

import re
from collections.abc import Callable, Sequence

from larrey.environment.reading.document import parsed
from larrey.environment.reading.formats.archives import holds_shapefile, unpacked
from larrey.environment.reading.formats.delimited import delimited_grid
from larrey.environment.reading.formats.finess import finess_grid, is_finess
from larrey.environment.reading.formats.grid import Grid, layer_grid, limited
from larrey.environment.reading.formats.have import have_grid
from larrey.environment.reading.formats.kml import kml_grids
from larrey.environment.reading.formats.markup import is_xml, parse_xml
from larrey.environment.reading.formats.processes import read_apart
from larrey.environment.reading.formats.shapefiles import is_shapefile_part, shapefile_grids, with_siblings
from larrey.environment.reading.formats.structured import structured_grids
from larrey.environment.reading.formats.workbook import workbook_grids
from larrey.environment.reading.limits import OUT_OF_MEMORY
from larrey.environment.reading.source import Source
from larrey.environment.reading.text import XLS_MARK, ZIP_MARK, decoded
from larrey.ontology.errors import InputError, refusal

_HEAD = 4096
_SQLITE_MARK = b"SQLite format 3\0"
_OSM = {"pbf": rb"(?s).{4,8}OSMHeader", "osm": rb"(?s)\W*<.*\bosm\s+\w+="}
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
    except MemoryError:
        raise refusal(source.name, OUT_OF_MEMORY) from None


def _grids(source: Source, section: str, recognised: Callable[[Sequence[str]], int], notes: list[str]) -> list[Grid]:
    inner = unpacked(source)
    start = source.start if inner is None else inner
    if osm_format := next((name for name, mark in _OSM.items() if re.match(mark, start[:_HEAD])), None):
        from larrey.environment.reading.formats.osm import osm_grid

        return [osm_grid(inner or source.path, osm_format, section)]
    if start.startswith(_SQLITE_MARK):
        return [layer_grid(*layer) for layer in read_apart("GeoPackage", inner or source.content)]
    if inner is None and is_shapefile_part(source):
        return shapefile_grids(with_siblings(source), source, notes)
    if inner is None and holds_shapefile(source):
        return shapefile_grids(source.content, source, notes)
    if inner is None and start.startswith((ZIP_MARK, XLS_MARK)):
        return workbook_grids(source.content)
    text = source.text(notes) if inner is None else decoded(inner, source.name, notes, source.encoding)
    if is_xml(text):
        return _xml_grids(text, section)
    if is_finess(text):
        return [finess_grid(text)]
    head = _COMMENTS.sub("", text[: 10 * _HEAD], count=1)[:_HEAD]
    if source.suffix in {".yaml", ".yml"} or _JSON.match(head) or _YAML.match(head):
        return structured_grids(parsed(source, text))
    return [delimited_grid(text, recognised)]


def _xml_grids(text: str, section: str) -> list[Grid]:
    if re.search(r"(?i)<html|<table|<Workbook", text[:_HEAD]) and "<kml" not in text[:_HEAD]:
        raise ValueError("this is a web page or an XML spreadsheet; open it, and save it as xlsx or CSV")
    root = parse_xml(text)
    if root.tag in {"kml", "Document", "Folder"}:
        return limited(kml_grids(root))
    if (status := next(root.iter("HospitalStatus"), None)) is not None:
        if section != "hospitals":
            raise ValueError(f"an EDXL-HAVE document holds hospitals, but no {section}")
        return [have_grid(status)]
    hint = "; `larrey import alert` reads CAP" if root.tag == "alert" else ""
    raise ValueError(f"XML is read as KML, EDXL-HAVE 1.0 or OpenStreetMap, but this is <{root.tag}>{hint}")
