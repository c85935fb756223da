"""A map made ready for routing, and the one way to read it from a file."""

from pathlib import Path

import numpy as np

from larrey.environment.geometry import Point
from larrey.environment.roads.roadbook import Roadbook
from larrey.environment.roads.rules import Driver
from larrey.environment.roads.snapping import Snapper
from larrey.environment.roads.streets import StreetMap
from larrey.environment.roads.turns import lawful_arcs
from larrey.ontology.errors import read_bytes, refusal

_OSM_FORMATS = {b"OSMHeader": "pbf", b"<osm": "osm"}
_PACKED_OSM_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}


class RoadNetwork:
    def __init__(self, street_map: StreetMap) -> None:
        self.book = Roadbook(street_map)
        self.arcs = lawful_arcs(self.book, street_map.turn_rules)
        self.snapper = Snapper(self.book, self.arcs)
        self.rivers = street_map.rivers
        self.credit = street_map.credit
        self.notes = street_map.notes

    @property
    def centre(self) -> Point:
        lat, lon = np.median(self.book.points, axis=0).tolist()
        return lat, lon


def read_roads(path: Path, driver: Driver) -> RoadNetwork:
    street_map = _read_street_map(path, driver)
    try:
        return RoadNetwork(street_map)
    except ValueError as error:
        raise refusal(path, str(error)) from error


def _read_street_map(path: Path, driver: Driver) -> StreetMap:
    """Tells the format from the first bytes, not from the ending."""
    head = read_bytes(path, limit=4096).replace(b"\0", b"")
    if b"<graphml" in head:
        from larrey.environment.roads.graphml import read_graphml

        return read_graphml(path, driver)

    from larrey.environment.roads.osm import read_osm

    formats = [name for mark, name in _PACKED_OSM_FORMATS.items() if head.startswith(mark)]
    formats += [name for mark, name in _OSM_FORMATS.items() if mark in head]
    if not formats:
        raise refusal(path, "not a road map, or a truncated one: expected OpenStreetMap (.pbf, .osm) or GraphML")
    return read_osm(path, formats[0], driver)
