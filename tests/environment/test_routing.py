import csv
import gzip
import json
import random
from itertools import pairwise
from statistics import median

import networkx as nx
import osmium
import pytest
from maps import at, osm, place, restriction, way

from larrey.environment.geometry import metres_between
from larrey.environment.roads.network import RoadNetwork, read_roads
from larrey.environment.roads.router import Router
from larrey.environment.roads.rules import Driver
from larrey.environment.settings import Settings
from larrey.environment.town import town_streets
from larrey.ontology.errors import InputError
from larrey.ontology.records import Closure

DETOUR = way(9, [0, 1, 11, 21, 20])


@pytest.fixture
def router(write):
    def build(content, emergency=False, closures=(), name="map.osm"):
        return Router(read_roads(write(name, content), Driver(emergency)), Settings(), closures)

    return build


def km(router, start, end):
    route = router.route(at(*start), at(*end))
    return route and round(route.metres / 1000, 2)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, 2, 2),
        ({"oneway": "yes"}, 2, 4),
        ({"oneway": "-1"}, 4, 2),
        ({"junction": "roundabout"}, 2, 4),
        ({"highway": "motorway"}, 2, 4),
        ({"highway": "motorway", "oneway": "no"}, 2, 2),
        ({"access": "private"}, 4, 4),
        ({"motor_vehicle": "no"}, 4, 4),
        ({"access": "no", "motorcar": "yes"}, 2, 2),
        ({"highway": "footway"}, 4, 4),
        ({"highway": "track"}, 4, 4),
        ({"access": "no", "emergency": "yes"}, 4, 4),
    ],
)
def test_a_car_obeys_direction_and_access(router, tags, there, back):
    roads = router(osm(way(1, [0, 10, 20], **tags), DETOUR))
    assert (km(roads, (0, 0), (2, 0)), km(roads, (2, 0), (0, 0))) == (there, back)


def test_an_ambulance_may_use_what_is_signed_open_to_it(router):
    content = osm(way(1, [0, 10, 20], access="no", emergency="yes"), DETOUR)
    assert km(router(content, emergency=True), (0, 0), (2, 0)) == 2


@pytest.mark.parametrize(
    ("tags", "length"), [({"barrier": "bollard"}, 4), ({"barrier": "toll_booth"}, 2), ({"maxheight": "1.8"}, 4)]
)
def test_a_solid_barrier_or_a_low_spot_blocks_the_street(router, tags, length):
    roads = router(osm(way(1, [0, 10, 20]), DETOUR, node_tags={10: tags}))
    assert km(roads, (0, 0), (2, 0)) == length


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ({"maxspeed": "50"}, 40),
        ({"maxspeed": "30 mph"}, 38.62),
        ({"maxspeed": "DE:urban", "highway": "secondary"}, 40),
        ({"maxspeed": None, "highway": "residential"}, 23),
        ({"maxspeed": "0"}, 55),
        ({"surface": "gravel"}, 35),
    ],
)
def test_speed_comes_from_the_limit_or_else_the_class(router, tags, kmh):
    assert router(osm(way(1, [0, 10], **tags))).route(at(0, 0), at(1, 0)).seconds == pytest.approx(3600 / kmh, rel=1e-3)


CROSSING = (
    way(1, [0, 10]),
    way(2, [10, 11]),
    way(3, [10, 20, 21, 11], oneway="yes"),
    way(4, [11, 12]),
    way(5, [11, 1]),
    way(6, [12, 2, 1], oneway="yes"),
)


@pytest.mark.parametrize(
    ("rule", "length"),
    [
        ("", 2),
        (restriction("no_left_turn", 1, 10, 2), 4),
        (restriction("only_straight_on", 1, 10, 3), 4),
        (restriction("no_left_turn", 1, 10, 2, **{"except": "motorcar"}), 2),
        (restriction("no_left_turn", 1, 10, 2, type="restriction:hgv"), 2),
        (restriction("no_left_turn", 1, 10, 77), 2),
    ],
)
def test_turn_restrictions_at_a_junction_are_obeyed(router, rule, length):
    roads = router(osm(*CROSSING, rule))
    assert km(roads, (0.5, 0), (1, 1.5)) == length
    assert km(roads, (1, 1.5), (0.5, 0)) == 2


def test_a_restriction_through_a_street_binds_only_those_who_came_by_its_first(router):
    roads = router(osm(*CROSSING, restriction("no_u_turn", 1, [2], 5)))
    assert km(roads, (0.5, 0), (0.5, 1)) == 4
    assert km(roads, (1, 0.5), (0.5, 1)) == 1
    assert km(roads, (0.5, 0), (1, 1.5)) == 2


def test_places_on_one_street_are_joined_along_it_but_never_against_its_direction(router):
    roads = router(osm(way(1, [0, 10, 20], oneway="yes"), DETOUR))
    assert (km(roads, (0.5, 0), (1.5, 0)), km(roads, (1.5, 0), (0.5, 0))) == (1, 5)


def test_there_is_no_way_between_networks_that_do_not_meet(router):
    assert km(router(osm(way(1, [0, 10]), way(2, [3, 13]))), (0, 0), (1, 3)) is None


def test_a_closure_between_two_nodes_shuts_the_road_but_not_its_open_ends(router):
    roads = router(osm(way(1, [0, 20]), DETOUR), closures=[Closure(**place(1, 0), radius_m=50)])
    assert km(roads, (0, 0), (2, 0)) == 4
    assert km(roads, (0.5, 0), (1.5, 0)) == 5
    assert km(roads, (0.2, 0), (0.8, 0)) == 0.6
    assert km(roads, (1, 0), (0, 0)) is None


def test_a_place_off_the_map_is_reached_by_an_estimate_that_respects_closures(router):
    content = osm(way(1, [0, 10, 20]))
    route = router(content).route(at(0, 0), at(12, 0))
    assert (route.metres, route.off_map_metres) == pytest.approx((2000 + 13_000, 10_000), rel=1e-3)
    assert km(router(content, closures=[Closure(**place(0, 0), radius_m=100)]), (0, 0), (12, 0)) is None


def test_dead_ends_are_entered_and_left_by_their_own_street(router):
    roads = router(osm(way(1, [0, 10, 20]), DETOUR, way(2, [20, 30]), way(3, [11, 12]), way(4, [12, 13])))
    assert [km(roads, (0.5, 0), end) for end in ((2.5, 0), (3, 0), (1, 3))] == [2, 2.5, 4.5]
    assert [km(roads, (2.5, 0), end) for end in ((3, 0), (0.5, 0), (1, 3))] == [0.5, 2, 4.5]
    tree = roads._tree(at(0.5, 0))
    assert sorted(set(tree.seconds[:-1].round())) == pytest.approx(sorted(set((tree.metres[:-1] * 0.06).round())))


def test_geometry_follows_the_streets_and_has_the_routes_length(router):
    roads = router(osm(way(1, [0, 10, 20], oneway="yes"), DETOUR))
    line = roads.line(at(1.5, 0), at(0.5, 0))
    assert sum(metres_between(*step) for step in pairwise(line)) == pytest.approx(5000, rel=1e-3)
    assert min(metres_between(point, at(1, 1)) for point in line) < 1


@pytest.mark.parametrize("form", ["ways first", "negative ids", "cut at the edge", "gzip", "pbf", "utf-16"])
def test_a_map_reads_the_same_however_it_was_written(router, write, tmp_path, form):
    street = way(1, [0, 10, 20])
    content = {
        "ways first": osm().replace('0.6">', f'0.6">{street}'),
        "negative ids": osm(street).replace('id="', 'id="-').replace('ref="', 'ref="-'),
        "cut at the edge": osm(way(1, [0, 10, 20, 900, 901])),
        "gzip": gzip.compress(osm(street).encode()),
        "utf-16": osm(street).replace("UTF-8", "UTF-16").encode("utf-16"),
    }.get(form)
    if form == "pbf":
        with osmium.SimpleWriter(tmp_path / "map.pbf") as writer:
            for item in osmium.FileProcessor(write("plain.osm", osm(street))):
                writer.add(item)
        content = (tmp_path / "map.pbf").read_bytes()
    assert km(router(content, name="any.name"), (0, 0), (2, 0)) == 2


def osmnx_graph(scale=1):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, (lat, lon) in {"a": at(0, 0), "b": at(2, 0)}.items():
        graph.add_node(node, x=str(lon * scale), y=str(lat))
    bend = [f"{lon} {lat}" for lat, lon in (at(0, 0), at(0, 1), at(2, 1), at(2, 0))]
    graph.add_edge("a", "b", highway="primary", maxspeed="['100', '75']", oneway="True")
    for tail, head, points in (("a", "b", bend), ("b", "a", bend[::-1])):
        graph.add_edge(tail, head, highway="['primary', 'residential']", geometry=f"LINESTRING ({', '.join(points)})")
    return "\n".join(nx.generate_graphml(graph))


def test_an_osmnx_graph_keeps_direction_geometry_and_speed(router):
    roads = router(osmnx_graph())
    assert roads.route(at(0, 0), at(2, 0)).seconds == pytest.approx(120, rel=1e-3)
    assert km(roads, (2, 0), (0, 0)) == 4
    assert (km(roads, (1, 1), (1.5, 1)), km(roads, (1.5, 1), (1, 1))) == (0.5, 0.5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (osm(way(1, [0, 10]))[:-40], "truncated"),
        (osm(), "no road"),
        (osmnx_graph()[:-60], "truncated"),
        (osmnx_graph(scale=1e7), "projected"),
        ("id,lat\n", "not a road map"),
        ("", "empty"),
    ],
    ids=range(6),
)
def test_an_unusable_map_is_refused_with_its_cause(router, content, cause):
    with pytest.raises(InputError, match=rf"map\.osm: .*{cause}"):
        router(content)


def test_times_between_junctions_equal_those_of_networkx():
    streets, graph = town_streets(), nx.DiGraph()
    for street in streets.streets:
        one, other = street.nodes
        for tail, head, kmh in ((one, other, street.forward_kmh), (other, one, street.backward_kmh)):
            if kmh:
                graph.add_edge(
                    tail, head, weight=3.6 * metres_between(streets.points[one], streets.points[other]) / kmh
                )
    roads, chance = Router(RoadNetwork(streets), Settings()), random.Random(1)
    junctions = sorted(max(nx.strongly_connected_components(graph), key=len))
    for start, end in (chance.sample(junctions, 2) for _ in range(100)):
        expected = nx.dijkstra_path_length(graph, start, end)
        assert roads.route(streets.points[start], streets.points[end]).seconds == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("city", ["columbus", "manhattan", "liechtenstein"])
def test_real_routes_are_close_to_the_reference(shared, larrey, city):
    pairs = shared / f"data/roads/{city}.reference.csv"
    _, out, _ = larrey("route", shared / f"data/roads/{city}.osm.pbf", "--pairs", pairs, "--json")
    both = list(zip(json.loads(out), csv.DictReader(pairs.read_text().splitlines()), strict=True))
    assert median(abs(60 * ours["minutes"] / float(theirs["seconds"]) - 1) for ours, theirs in both) < 0.15
    assert median(abs(1000 * ours["km"] / float(theirs["metres"]) - 1) for ours, theirs in both) < 0.05


@pytest.mark.parametrize("share", [0.001, 0.3, 0.99])
def test_a_truncated_extract_is_refused(shared, router, share):
    content = (shared / "data/roads/liechtenstein.osm.pbf").read_bytes()
    with pytest.raises(InputError, match="truncated"):
        router(content[: int(share * len(content))])
