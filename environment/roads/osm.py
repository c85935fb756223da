"""Reads an OpenStreetMap file. Its objects may come in any order, and its ways may be cut at the edge."""

from itertools import islice
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import KeyFilter
from osmium.osm import NODE, RELATION, WAY, Node, Relation, Way

from larrey.environment.roads.rules import SIZE_LIMITS, Driver, is_shut_for_a_season
from larrey.environment.roads.streets import StreetMap, TurnRule
from larrey.ontology.errors import refusal, some


def read_osm(path: Path, file_format: str, driver: Driver) -> StreetMap:
    file = osmium.io.File(path, file_format)
    street_map = StreetMap(credit="© OpenStreetMap contributors")
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    try:
        telling = KeyFilter("highway", "barrier", *SIZE_LIMITS)
        for node in osmium.FileProcessor(file, NODE).with_filter(locations).with_filter(telling):
            _add_node(node.id, _tags(node), driver, street_map)
        rivers = _add_ways(osmium.FileProcessor(file, WAY | RELATION).with_filter(locations), driver, street_map)
        _locate_new_nodes(file, street_map)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise refusal(path, f"the map is truncated or damaged ({error})") from error
    points = street_map.points
    street_map.rivers = [[points[node] for node in river if node in points] for river in rivers]
    return street_map


def _tags(item: osmium.osm.OSMObject[Any] | osmium.osm.Changeset) -> dict[str, str]:
    # Counted off, because running into the end of osmium's iterator costs more than reading all the tags.
    return dict(islice(item.tags, len(item.tags)))


def _add_node(node: int, tags: dict[str, str], driver: Driver, street_map: StreetMap) -> None:
    if "traffic_signals" in tags.get("highway", ""):
        street_map.signals.add(node)
    if driver.is_stopped_by(tags):
        street_map.barriers.add(node)


def _add_ways(items: osmium.FileProcessor, driver: Driver, street_map: StreetMap) -> list[list[int]]:
    """Adds the streets and turn rules, and returns the nodes of each river."""
    rivers, seasonal = [], set()
    for item in items.with_filter(KeyFilter("highway", "waterway", "type")):
        tags = _tags(item)
        if isinstance(item, Way):
            if street := driver.street(item.id, [], tags):
                street.nodes.extend(_located_nodes(item, street_map))
                street_map.streets.append(street)
                if is_shut_for_a_season(tags):
                    seasonal.add(street.name or f"way {street.id}")
            elif tags.get("waterway") in {"river", "canal"}:
                rivers.append(_located_nodes(item, street_map))
        elif isinstance(item, Relation) and (restriction := driver.restriction(tags)):
            street_map.turn_rules += _turn_rules(item, only=restriction.startswith("only_"))
    if seasonal:
        street_map.notes.append(
            f"The map closes some roads on certain dates, and routes take them as open: {some(sorted(seasonal))}. "
            "Add a closure for any that is shut."
        )
    return rivers


def _located_nodes(way: Way, street_map: StreetMap) -> list[int]:
    nodes = [way.nodes[index] for index in range(len(way.nodes))]
    for node in nodes:
        if node.location.valid():
            street_map.points[node.ref] = (node.location.lat, node.location.lon)
    return [node.ref for node in nodes]


def _turn_rules(relation: Relation, only: bool) -> list[TurnRule]:
    def members(role: str, kind: str) -> list[int]:
        return [member.ref for member in relation.members if (member.role, member.type) == (role, kind)]

    node = next(iter(members("via", "n")), None)
    return [
        TurnRule((first, *members("via", "w"), last), node, only)
        for first in members("from", "w")
        for last in members("to", "w")
    ]


def _locate_new_nodes(file: osmium.io.File, street_map: StreetMap) -> None:
    """Editors give negative ids to new nodes, which osmium's index cannot hold."""
    if any(node < 0 for street in street_map.streets for node in street.nodes):
        for node in osmium.FileProcessor(file, NODE):
            if isinstance(node, Node) and node.id < 0:
                street_map.points[node.id] = (node.location.lat, node.location.lon)
