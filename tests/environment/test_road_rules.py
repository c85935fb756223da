"""What the tags of ways, barriers and turn restrictions mean to a car and to an ambulance."""

import json

import networkx as nx
import pytest
from cases import scenario
from maps import at, osm, way

from larrey.environment.roads.network import read_roads
from larrey.environment.roads.router import Router
from larrey.environment.roads.rules import Driver
from larrey.environment.settings import Settings
from larrey.runners import api

DRIVERS = {"car": Driver(), "ambulance": Driver(emergency=True)}
BOTH, CAR, AMBULANCE, NEITHER = ["car", "ambulance"], ["car"], ["ambulance"], []


def tags(text):
    return dict(tag.split("=", 1) for tag in text.split(" + "))


def street(driver, text):
    return driver.street(1, [], {"highway": "primary"} | tags(text))


def cases(by_answer):
    return [(text, answer) for answer, texts in by_answer for text in texts]


WAYS = [
    (AMBULANCE, [
        "highway=footway + emergency=designated", "highway=cycleway + access=no + emergency=yes",
        "highway=path + access=emergency", "highway=path + motor_vehicle=emergency", "highway=track + emergency=yes",
        "highway=service + service=emergency_access", "highway=service + service=emergency_access + access=private",
        "access=no + access:emergency=yes", "motor_vehicle=no + motor_vehicle:conditional=yes @ emergency",
        "maxweight=1.5 + maxweight:emergency=none",
    ]),
    (CAR, [
        "emergency=no", "maxheight=2.5", "maxheight=2,5 m", "maxheight=250 cm", "maxheight=2m50", "maxheight=8'6\"",
        "maxheight=8' 6''", "maxheight=8 ft 6 in", "maxheight=9'", "maxheight=9\u20325\u2033", "maxheight=4;2.5",
        "maxheight=4 + maxheight:physical=2.5", "maxwidth=2", "maxwidth=6'6", "maxlength=5", "maxweight=2.8 t",
        "maxweight=3000 kg", "maxweight=6,000 lbs", "maxweight=3 st", "maxweightrating=3",
        "motor_vehicle:conditional=no @ (weight>3)", "access:conditional=no @ (Su); no @ (height > 2.5 AND 24/7)",
    ]),
    (NEITHER, [
        "maxheight=1.9", "maxheight=1.9 + emergency=yes", "width=1.2", "smoothness=impassable", "smoothness=horrible",
        "impassable=yes", "status=impassable", "4wd_only=yes", "disused=yes", "highway=steps + emergency=yes",
        "highway=footway + access=yes", "highway=footway + emergency=phone",
        "highway=footway + emergency=yes + width=1.5", "highway=service + service=emergency_access + emergency=no",
    ]),
    (BOTH, [
        "maxheight=2.9", "maxheight=9'7", "maxheight=default", "maxheight=none", "maxheight=0", "maxheight=3 cubits",
        "maxweight=3.5", "maxweight=4 st", "width=2", "width=-1", "hgv=no", "maxweight:hgv=1", "smoothness=very_bad",
        "hgv:conditional=no @ 24/7", "access:conditional=no @ (weight>7.5)", "access:conditional=no @ (22:00-06:00)",
        "highway=path + motor_vehicle=yes", "construction=minor",
    ]),
]  # fmt: skip
BARRIERS = [
    (NEITHER, [
        "barrier=sump_buster", "barrier=motorcycle_barrier", "barrier=full-height_turnstile", "barrier=planter",
        "barrier=yes", "barrier=not_yet_invented", "barrier=bollard + bollard=removable", "barrier=kerb + kerb=raised",
        "barrier=gate + locked=yes", "barrier=gate + locked=yes + access=yes", "barrier=lift_gate + access=private",
        "barrier=height_restrictor + maxheight=1.8", "barrier=block + foot=yes",
    ]),
    (AMBULANCE, [
        "barrier=bollard + emergency=yes", "barrier=bollard + bollard=low", "barrier=gate + access=emergency",
        "barrier=gate + locked=yes + emergency=designated",
    ]),
    (CAR, ["barrier=height_restrictor", "barrier=height_restrictor + maxheight=2.2", "barrier=entrance + maxwidth=2"]),
    (BOTH, [
        "barrier=gate", "barrier=cattle_grid", "barrier=kerb + kerb=lowered", "barrier=bollard + motor_vehicle=yes",
        "barrier=height_restrictor + maxheight=3.5", "barrier=gate + hgv=no", "highway=crossing",
    ]),
]  # fmt: skip
TURN_BANS = [
    (BOTH, [
        "restriction=no_left_turn + except=psv;bicycle", "restriction:motorcar=no_left_turn",
        "type=restriction:motorcar + restriction=no_left_turn",
    ]),
    (CAR, ["restriction=no_left_turn + except=psv; emergency", "restriction=no_left_turn + except=bus,emergency"]),
    (AMBULANCE, ["restriction:conditional=no_left_turn @ (length > 6)"]),
    (NEITHER, [
        "restriction:hgv=no_left_turn", "type=restriction:hgv + restriction=no_left_turn",
        "restriction:conditional=no_left_turn @ (weight>7.5)", "restriction=no_right_turn_on_red",
    ]),
]  # fmt: skip


@pytest.mark.parametrize(("text", "who"), cases(WAYS))
def test_a_way_is_open_to_those_who_may_use_it_and_fit(text, who):
    assert [name for name, driver in DRIVERS.items() if street(driver, text)] == who


@pytest.mark.parametrize(("text", "who"), cases(BARRIERS))
def test_a_barrier_lets_through_only_those_who_can_pass_it(text, who):
    assert [name for name, driver in DRIVERS.items() if not driver.is_stopped_by(tags(text))] == who


@pytest.mark.parametrize(("text", "who"), cases(TURN_BANS))
def test_a_turn_restriction_binds_only_the_vehicles_that_it_is_meant_for(text, who):
    assert [name for name, driver in DRIVERS.items() if driver.restriction(tags(text))] == who


@pytest.mark.parametrize(
    ("text", "car", "ambulance"),
    [
        ("motor_vehicle:backward=no", ">", ">"),
        ("access:forward=no", "<", "<"),
        ("vehicle=no + vehicle:backward=yes", "<", "<"),
        ("vehicle:forward=no + motorcar=yes", "><", "><"),
        ("vehicle:forward=no + emergency=yes", "<", "><"),
        ("oneway=yes + oneway:emergency=no", ">", "><"),
        ("oneway=yes + emergency:backward=yes", ">", "><"),
        ("oneway:hgv=yes", "><", "><"),
        ("maxheight:forward=2.4", "><", "<"),
    ],
)
def test_access_and_limits_may_differ_by_direction(text, car, ambulance):
    streets = [street(driver, text) for driver in DRIVERS.values()]
    assert [">" * bool(each.forward_kmh) + "<" * bool(each.backward_kmh) for each in streets] == [car, ambulance]


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("maxspeed=DE:rural", 100),
        ("maxspeed:type=FR:rural", 80),
        ("source:maxspeed=AT:urban", 50),
        ("zone:traffic=BE-VLG:rural", 70),
        ("zone:maxspeed=DE:30", 30),
        ("maxspeed=DE:zone:30", 30),
        ("maxspeed:type=GB:zone20", 32.19),
        ("maxspeed=GB:nsl_single", 96.56),
        ("maxspeed=none", 130),
        ("maxspeed=walk", 7),
        ("maxspeed=signals + maxspeed:type=IT:motorway", 130),
        ("maxspeed=70 + source:maxspeed=DE:rural", 70),
        ("maxspeed=100 + maxspeed:hgv=60 + maxspeed:conditional=60 @ (weight>7.5)", 100),
    ],
)
def test_an_implied_limit_counts_as_a_posted_one(text, limit):
    assert street(Driver(), text).forward_kmh == pytest.approx(0.8 * limit, abs=0.01)


@pytest.mark.parametrize(
    ("text", "kmh"),
    [("maxspeed=XX:rural", 55), ("source:maxspeed=survey 2019", 55), ("highway=service + maxspeed=DE:rural", 13)],
)
def test_the_class_decides_where_a_limit_is_unknown_or_out_of_reach(text, kmh):
    assert street(Driver(), text).forward_kmh == kmh


@pytest.mark.parametrize(("height", "km"), [(2.9, 4), (2.4, 2)])
def test_a_route_takes_the_fire_lane_if_the_ambulance_fits(larrey, write, height, km):
    lane = way(1, [0, 10, 20], highway="footway", emergency="designated", maxheight="2.5")
    roads = write("map.osm", osm(lane, way(2, [0, 1, 21, 20])))
    pairs = write("pairs.csv", "from_lat,from_lon,to_lat,to_lon\n" + ",".join(map(str, (*at(0, 0), *at(2, 0)))))
    size = f"ambulance_size.height_m={height}"
    _, out, _ = larrey("route", roads, "--pairs", pairs, "--blue-lights", "--set", size, "--json")
    assert json.loads(out)[0]["km"] == pytest.approx(km, abs=0.01)


def test_a_road_that_closes_for_a_season_is_named_in_the_plans_notes(write):
    winter = way(1, [0, 10], name="Larch Pass", **{"access:conditional": "no @ (Nov-Apr)"})
    school = way(2, [10, 20], name="Slate Row", **{"vehicle:conditional": "no @ (Sep-Jun Mo-Fr 08:00-09:00)"})
    [note] = api.load(scenario(), roads=write("map.osm", osm(winter, school))).notes
    assert "open: Larch Pass." in note


def triangle(write, kind, at_c=None, **direct):
    """The direct street from a to b is 3 km long, and the way round by c is 9 km."""
    graph = kind()
    for node, (lat, lon) in {"a": at(0, 0), "b": at(3, 0), "c": at(0, 4)}.items():
        graph.add_node(node, x=str(lon), y=str(lat), **(at_c or {} if node == "c" else {}))
    graph.add_edge("a", "b", highway="primary", **direct)
    for pair in ("ac", "ca", "bc", "cb") if graph.is_directed() else ("ac", "bc"):
        graph.add_edge(*pair, highway="primary", oneway="False")
    return read_roads(write("map.graphml", "\n".join(nx.generate_graphml(graph))), Driver())


def km_there_and_back(network):
    routes = (Router(network, Settings()).route(*ends) for ends in ((at(0, 0), at(3, 0)), (at(3, 0), at(0, 0))))
    return [route and round(route.metres / 1000) for route in routes]


@pytest.mark.parametrize(
    ("former", "km", "effect"), [({"from": "b", "to": "a"}, [9, 3], "'from' to its 'to'"), ({}, [3, 3], "wrong way")]
)
def test_an_undirected_graph_is_warned_of_and_its_directions_restored_if_they_can_be(write, former, km, effect):
    network = triangle(write, nx.MultiGraph, oneway="True", **former)
    assert km_there_and_back(network) == km
    assert "directions are lost" in network.notes[0]
    assert effect in network.notes[0]


def test_a_graph_is_said_to_lack_only_what_it_has_no_tag_for(write):
    network = triangle(write, nx.MultiDiGraph, {"barrier": "nan"}, maxspeed="50")
    [note] = network.notes
    assert "turn restrictions, height limits" in note
    assert "speed limits" not in note
    assert km_there_and_back(network) == [3, 9]


def test_a_graph_that_kept_its_barriers_is_stopped_by_them(write):
    assert km_there_and_back(triangle(write, nx.MultiDiGraph, {"barrier": "block"})) == [3, None]


@pytest.mark.parametrize("merged", [{"access": "['yes', 'no']"}, {"maxheight": """['14\\'0"', "6'"]"""}])
def test_an_edge_merged_from_several_ways_is_as_strict_as_any_of_them(write, merged):
    assert km_there_and_back(triangle(write, nx.MultiDiGraph, **merged)) == [9, 9]
