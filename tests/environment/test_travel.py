import random

import numpy as np
import pytest
from cases import by_patient, hospital, patient, planned, scenario, vehicle
from maps import osm, place, way

from larrey.environment.reading.loader import load_world
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.town import town_scenario, town_streets
from larrey.ontology.profiles import Position


@pytest.fixture
def town(write):
    """A scene and a hospital at the ends of a street of 4 km."""
    roads = str(write("town.osm", osm(way(1, [0, 10, 20, 30, 40]))))
    return scenario(roads=roads, sites=[{"id": "S", **place(0, 0)}], hospitals=[hospital("H", **place(4, 0))])


@pytest.mark.parametrize(
    ("changes", "minutes"),
    [
        ({"settings": {"blue_lights": 1}}, 4),
        ({}, 4 / 1.25),
        ({"start": "2026-05-04T08:30+02:00"}, 4 / 1.25 / 0.75),
        ({"start": "2026-05-03T08:30+02:00"}, 4 / 1.25),
        ({"start": "2026-05-03T08:30-07:00", "settings": {"speed_profile": {"sun": {8: 0.5}}}}, 4 / 1.25 / 0.5),
        ({"start": "2026-05-04T05:30Z", "patients": [patient("P", found=120)]}, 120 + 4 / 1.25 / 0.75),
        ({"start": "2026-05-04T08:30Z", "minutes": {"H": {"S": 17}}}, 17),
        ({"minutes": {"H": {"S": 17}, "S": {"H": 19}}}, 19),
        ({"minutes": {"S": {"H": 10}, "V": {"S": 3}}, "durations": {"load": 5}}, 18),
    ],
)
def test_arrival_follows_blue_lights_traffic_and_stated_times(town, changes, minutes):
    assert planned(town | changes).assignments[0].eta == pytest.approx(minutes, abs=0.01)


def test_without_roads_straight_lines_are_used_and_the_plan_says_so(town):
    plan = planned(town | {"roads": None})
    assert plan.assignments[0].eta == pytest.approx(4 * 1.3 / 45 * 60 / 1.25, abs=0.01)
    assert plan.assignments[0].estimated
    assert any("straight lines" in warning for warning in plan.warnings)


def test_a_hospital_off_the_map_is_marked_as_estimated(town):
    plan = planned(town | {"hospitals": [hospital("H", **place(20, 0))]})
    assert not planned(town).assignments[0].estimated
    assert plan.assignments[0].estimated
    assert any(warning.startswith("Off the map") and "H" in warning for warning in plan.warnings)


def test_a_scene_cut_off_by_a_closure_is_reported_and_given_no_time(town):
    plan = planned(town | {"closures": [place(2, 0) | {"radius_m": 100}]})
    [stranded] = plan.assignments
    assert (stranded.hospital, stranded.eta, stranded.needs_air) == (None, None, True)
    assert "cut off" in stranded.reason
    assert plan.warnings[0] == "Cut off, with no open road to any hospital: P."


def test_a_helicopter_flies_straight_over_a_closure_to_a_helipad(town):
    hospitals = [hospital("near", **place(3, 0)), hospital("pad", **place(4, 0), offers=["Helipad"])]
    changes = {"closures": [place(2, 0) | {"radius_m": 100}], "hospitals": hospitals}
    flown = by_patient(planned(town | changes | {"vehicles": [vehicle("V"), vehicle("X", "Helicopter")]}))["P"]
    assert (flown.vehicle, flown.hospital) == ("X", "pad")
    assert flown.eta == pytest.approx(4 + 4 / 220 * 60, abs=0.01)


@pytest.mark.parametrize(("offers", "landing"), [([], True), (["Helipad"], False)])
def test_a_helicopter_with_nowhere_to_land_is_not_used(offers, landing):
    site = {"id": "S", "lat": 50, "lon": 10, "landing": landing}
    plan = planned(
        scenario(sites=[site], hospitals=[hospital("H", offers=offers)], vehicles=[vehicle("X", "Helicopter")])
    )
    assert (plan.assignments[0].vehicle, plan.assignments[0].hospital) == (None, "H")
    assert any("no landing place" in warning for warning in plan.warnings)


@pytest.mark.parametrize("has_map", [True, False])
def test_a_table_of_minutes_holds_what_each_drive_takes(has_map):
    world = load_world(town_scenario(0), roads=RoadNetwork(town_streets()) if has_map else None)
    chance = random.Random(0)
    spots = [Position(47 + chance.uniform(-0.02, 0.06), 7 + chance.uniform(-0.02, 0.12)) for _ in range(25)]
    spots += [Position(each.lat + 1e-4, each.lon) for each in spots[:10]]
    spots += [Position(each.lat, each.lon) for each in world.scenario.closures]
    legs = [[world.travel.drive(start, end, 0) for end in spots] for start in spots]
    expected = np.array([[leg.minutes if leg else np.inf for leg in row] for row in legs])
    assert world.travel.table(spots, spots, 0) == pytest.approx(expected, abs=0.0101)
