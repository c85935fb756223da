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
from larrey.environment.roads.rules import SPEEDS, Driver
from larrey.environment.roads.streets import StreetMap
from larrey.ontology.errors import refusal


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

    spare_numbers = count(len(numbers))
    awaiting_twin: dict[tuple[object, ...], int] = {}
    for tail, head, attributes in graph.edges(data=True):
        bends = _bends(attributes, street_map.points[numbers[tail]])
        tags = _tags(attributes, graph.is_directed())
        if (street := driver.street(len(street_map.streets), [], tags)) is None:
            continue
        # OSMnx holds a two-way street as two edges. As one street, a place on it can leave either way.
        if graph.is_directed() and (twin := awaiting_twin.pop((head, *bends[::-1], tail), None)) is not None:
            street_map.streets[twin] = replace(street_map.streets[twin], backward_kmh=street.forward_kmh)
            continue
        awaiting_twin[(tail, *bends, head)] = street.id
        inner = {next(spare_numbers): bend for bend in bends}
        street_map.points |= inner
        street_map.streets.append(replace(street, nodes=[numbers[tail], *inner, numbers[head]]))
    return street_map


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


def _tags(attributes: Mapping[str, Any], directed: bool) -> dict[str, str]:
    """An edge's attributes as tags. An edge merged from several ways has Python lists for values."""
    tags = {key: ";".join(re.findall(r"'([^']*)'", str(value))) or str(value) for key, value in attributes.items()}
    kinds = tags.get("highway", "road").split(";")
    tags["highway"] = min(kinds, key=lambda kind: SPEEDS.get(kind, 0))
    tags["oneway"] = "yes" if directed else "no"
    tags.setdefault("maxspeed", tags.get("speed_kph", ""))
    return tags
