"""Finds the hospitals or the stations in an OpenStreetMap file, whose objects may come in any order."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import osmium
from osmium.filter import IdFilter, TagFilter
from osmium.osm import NODE, WAY, Node, Relation, Way

from larrey.environment.geometry import metres_between
from larrey.environment.reading.coordinates import as_wkt, centre
from larrey.environment.reading.formats.grid import Grid, keyed_rows
from larrey.environment.reading.limits import MOST_ROWS, check_table
from larrey.ontology.knowledge import squeezed

_WANTED = {
    "hospitals": (("amenity", "hospital"), ("healthcare", "hospital")),
    "depots": (("emergency", "ambulance_station"), ("amenity", "fire_station"), ("amenity", "ambulance_station")),
}
_COLUMN_OF_TAG = {
    "hospitals": {
        "name": "name",
        "emergency": "emergency",
        "beds": "licensed beds",
        "capacity:beds": "licensed beds",
    },
    "depots": {"name": "name"},
}
#: A hospital is often mapped both as its grounds and as a point or a building within them.
_SAME_WITHIN_M = 300


class _Object(NamedTuple):
    id: str
    tags: dict[str, str]
    nodes: list[int]
    ways: list[int]


def osm_grid(source: Path | bytes, file_format: str, section: str) -> Grid:
    if section not in _WANTED:
        raise ValueError(f"an OpenStreetMap file holds hospitals and depots, but no {section}")
    file: osmium.io.File | osmium.io.FileBuffer
    if isinstance(source, Path):
        file = osmium.io.File(source, file_format)
    else:
        file = osmium.io.FileBuffer(source, file_format)
    try:
        tagged = osmium.FileProcessor(file).with_filter(TagFilter(*_WANTED[section]))
        found = [_object(item) for item in islice(tagged, MOST_ROWS + 1)]
        members = _with_ids(file, WAY, (way for each in found for way in each.ways))
        outlines = {way.id: [node.ref for node in way.nodes] for way in members}
        nodes = {each.id: [*each.nodes, *(n for way in each.ways for n in outlines.get(way, ()))] for each in found}
        located = _with_ids(file, NODE, (node for each in nodes.values() for node in each))
        points = {node.id: (node.location.lon, node.location.lat) for node in located if node.location.valid()}
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise ValueError(f"not an OpenStreetMap file, or a damaged one ({error})") from error
    check_table(len(found), 1)
    if not found:
        raise ValueError(f"the map has nothing tagged {' or '.join(map('='.join, _WANTED[section]))}")
    corners = {name: [points[node] for node in each if node in points] for name, each in nodes.items()}
    found.sort(key=lambda each: ("name" not in each.tags, -len(each.tags), each.id))
    return Grid(keyed_rows(_records(found, corners, _COLUMN_OF_TAG[section])), is_keyed=True)


def _object(item: Any) -> _Object:
    tags = dict(item.tags)
    if isinstance(item, Node):
        return _Object(f"node/{item.id}", tags, [item.id], [])
    if isinstance(item, Way):
        return _Object(f"way/{item.id}", tags, [node.ref for node in item.nodes], [])
    assert isinstance(item, Relation)
    nodes, ways = ([member.ref for member in item.members if member.type == kind] for kind in "nw")
    return _Object(f"relation/{item.id}", tags, nodes, ways)


def _with_ids(file: osmium.io.File | osmium.io.FileBuffer, kind: Any, ids: Iterable[int]) -> Iterator[Any]:
    wanted = set(ids)
    items = osmium.FileProcessor(file, kind)
    # Editors give negative ids to new objects, which the fast filter cannot hold.
    if wanted and min(wanted) > 0:
        items = items.with_filter(IdFilter(wanted))
    return (item for item in items if item.id in wanted) if wanted else iter(())


def _records(
    found: list[_Object], corners: dict[str, list[tuple[float, float]]], columns: dict[str, str]
) -> Iterator[tuple[str, dict[str, str]]]:
    """The best described come first, so that it is their doubles which are marked."""
    firsts: list[tuple[str, tuple[float, float], dict[str, str]]] = []
    for each in found:
        record = {"id": each.id} | {column: each.tags[tag] for tag, column in columns.items() if tag in each.tags}
        if "emergency" in columns:
            record |= {"owner": each.tags.get("operator", ""), "type": _kind(each.tags)}
            record |= {"speciality": speciality} if (speciality := each.tags.get("healthcare:speciality")) else {}
        record["geometry"] = as_wkt(corners[each.id]) if corners[each.id] else ""
        if corners[each.id]:
            name, point = squeezed(each.tags.get("name", "")), centre(corners[each.id])[::-1]
            alike = (other for other in firsts if name in ("", other[0]))
            if first := next((other[2] for other in alike if metres_between(point, other[1]) < _SAME_WITHIN_M), None):
                first |= {key: value for key, value in record.items() if not first.get(key)}
                record["duplicate of"] = first["id"]
            else:
                firsts.append((name, point, record))
        yield each.id.partition("/")[0], record


def _kind(tags: dict[str, str]) -> str:
    """Clinics are often tagged as hospitals too."""
    if tags.get("healthcare", "hospital") != "hospital" and tags.get("emergency") != "yes":
        return "outpatient"
    return "hospital"
