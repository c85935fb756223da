"""Reads a street graph that OSMnx saved as GraphML."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from larrey.environment.geometry import Point, metres_between
from larrey.environment.roads.rules import SHUT, Driver
from larrey.environment.roads.signs import parse_key
from larrey.environment.roads.speeds import SPEEDS
from larrey.environment.roads.streets import StreetMap
from larrey.ontology.errors import listing, refusal

#: What a graph lacks if none of its nodes or edges has the tag. OSMnx keeps only the tags that it is asked to.
_TOLD_BY = {
    "barrier": "barriers",
    "maxheight": "height limits",
    "maxweight": "weight limits",
    "emergency": "emergency access",
    "motor_vehicle": "bans on motor vehicles",
    "smoothness": "impassable ways",
    "maxspeed": "speed limits",
}
_QUOTED = re.compile(r"""(['"])((?:\\.|[^\\])*?)\1""")
_TRUE = {"True", "true", "yes", "1"}


def read_graphml(path: Path, driver: Driver) -> StreetMap:
    try:
        with path.open("rb") as file:
            graph = nx.read_graphml(file, force_multigraph=True)
        return _street_map(graph, driver)
    except KeyError as error:
        raise refusal(path, f"not an OSMnx street graph: a node or key has no {error}") from error
    except (ParseError, nx.NetworkXError, ValueError) as error:
        raise refusal(path, f"the map is truncated, damaged or unusable ({error})") from error


def _street_map(graph: "nx.Graph[Any]", driver: Driver) -> StreetMap:
    street_map = StreetMap(credit="© OpenStreetMap contributors")
    numbers = {name: number for number, name in enumerate(graph)}
    for name, attributes in graph.nodes(data=True):
        street_map.points[numbers[name]] = _point(float(attributes["x"]), float(attributes["y"]))
        if attributes.get("highway") == "traffic_signals":
            street_map.signals.add(numbers[name])
        if driver.is_stopped_by(_tags(attributes)):
            street_map.barriers.add(numbers[name])

    spare_numbers = count(len(numbers))
    awaiting_twin: dict[tuple[object, ...], int] = {}
    both_ways = 0
    for *ends, attributes in graph.edges(data=True):
        is_one_way = str(attributes.get("oneway")) in _TRUE
        # OSMnx notes where an edge ran before it made the graph undirected.
        former = [str(attributes.get(end)) for end in ("from", "to")]
        is_restored = not graph.is_directed() and set(former) == set(ends)
        tail, head = former if is_restored else ends
        bends = _bends(attributes, street_map.points[numbers[tail]])
        tags = _edge_tags(attributes, graph.is_directed() or (is_one_way and is_restored))
        if (street := driver.street(len(street_map.streets), [], tags)) is None:
            continue
        # OSMnx holds a two-way street as two edges. As one street, a place on it can leave either way.
        if graph.is_directed() and (twin := awaiting_twin.pop((head, *bends[::-1], tail), None)) is not None:
            street_map.streets[twin] = replace(street_map.streets[twin], backward_kmh=street.forward_kmh)
            both_ways += is_one_way
            continue
        both_ways += is_one_way and tags["oneway"] == "no"
        awaiting_twin[(tail, *bends, head)] = street.id
        inner = {next(spare_numbers): bend for bend in bends}
        street_map.points |= inner
        street_map.streets.append(replace(street, nodes=[numbers[tail], *inner, numbers[head]]))
    street_map.notes += [*_lost_directions(graph, both_ways), _lost_tags(graph)]
    return street_map


def _lost_directions(graph: "nx.Graph[Any]", both_ways: int) -> list[str]:
    if graph.is_directed() and not both_ways:
        return []
    if both_ways:
        effect = f"Routes may drive the wrong way along one-way streets ({both_ways} in the graph)"
    elif any("oneway" in attributes for _, _, attributes in graph.edges(data=True)):
        effect = "One-way streets are taken to run from each edge's 'from' to its 'to'"
    else:
        effect = "Routes may drive the wrong way along one-way streets"
    return [f"The road graph was made undirected, so its directions are lost. {effect}. Save the directed graph."]


def _lost_tags(graph: "nx.Graph[Any]") -> str:
    kept = {key for *_, attributes in (*graph.nodes(data=True), *graph.edges(data=True)) for key in attributes}
    kept |= {"maxspeed"} if "speed_kph" in kept else set()
    lost = ["turn restrictions", *(what for key, what in _TOLD_BY.items() if key not in kept)]
    return f"The road graph says nothing of {listing(lost)}, so routes ignore them. An .osm or .pbf file has them."


def _point(x: float, y: float) -> Point:
    if not (abs(x) <= 180 and abs(y) <= 90):
        raise ValueError("its coordinates are projected; save it in EPSG:4326")
    return y, x


def _bends(attributes: Mapping[str, Any], tail: Point) -> list[Point]:
    pairs = re.findall(r"([-+.\deE]+) ([-+.\deE]+)(?=\s*[,)])", str(attributes.get("geometry", "")))
    line = [_point(float(x), float(y)) for x, y in pairs]
    if line and metres_between(tail, line[-1]) < metres_between(tail, line[0]):
        line.reverse()
    return line[1:-1]


def _tags(attributes: Mapping[str, Any]) -> dict[str, str]:
    """Attributes as tags. An edge merged from several ways has lists for values, of which the strictest holds."""
    tags = {}
    for key, value in attributes.items():
        text = str(value)
        listed = _QUOTED.findall(text) if text.startswith("[") else []
        values = [each.replace("\\'", "'") for _, each in listed] or [text]
        if parse_key(key).topic == "access":
            values = [each for each in values if each in SHUT] or values
        if text not in {"", "nan", "None"}:
            tags[key] = ";".join(values)
    return tags


def _edge_tags(attributes: Mapping[str, Any], is_one_way: bool) -> dict[str, str]:
    tags = _tags(attributes)
    if tags.get("reversed") in _TRUE:
        opposite = {"forward": "backward", "backward": "forward"}
        tags = {":".join(opposite.get(part, part) for part in key.split(":")): value for key, value in tags.items()}
    kinds = tags.get("highway", "road").split(";")
    tags["highway"] = min(kinds, key=lambda kind: SPEEDS.get(kind, 0))
    tags["oneway"] = "yes" if is_one_way else "no"
    tags.setdefault("maxspeed", tags.get("speed_kph", ""))
    return tags
