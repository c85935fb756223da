import json
import random

import pytest
from depots import allocated, depot, orders, request
from maps import place

from larrey.runners import api


def victims(east, count, first=1, spread=0.08, **fields):
    chance = random.Random(first)
    return [
        {"id": f"T{first + n}", "triage": "red", **place(east + chance.gauss(0, spread), chance.gauss(0, spread))}
        | fields
        for n in range(count)
    ]


def members(patients, **sections):
    return {site.id: len(site.patients) for site in api.sites(api.load({"patients": patients} | sections))}


def test_a_site_stays_whole_and_keeps_its_name_as_victims_are_added():
    early = victims(0, 2, 1) + victims(2, 1, 3)
    assert members(early) == {"site-T1": 2, "site-T3": 1}
    later = early + victims(-3, 4, 900) + victims(2, 400, 100) + victims(0, 50, 10)
    assert members(later) == {"site-T1": 52, "site-T3": 401, "site-T900": 4}


def test_the_count_or_the_distance_decides_how_many_sites_there_are():
    patients = victims(0, 5, 1) + victims(1, 5, 11) + victims(9, 5, 21)
    assert members(patients, settings={"site_count": 2}) == {"site-T1": 10, "site-T21": 5}
    assert members(patients, settings={"site_distance_m": 1500}) == {"site-T1": 10, "site-T21": 5}
    assert members(victims(0, 3, spread=0), settings={"site_count": 9}) == {"site-T1": 3}


@pytest.mark.parametrize(("one", "other"), [((80, 0), (80, 0.02)), ((0, 179.9995), (0, -179.9995))])
def test_distance_is_in_metres_anywhere_on_earth(one, other):
    patients = [{"id": str(lon), "lat": lat, "lon": lon, "triage": "red"} for lat, lon in (one, other)]
    [site] = api.sites(api.load({"patients": patients}))
    assert abs(site.lon) == pytest.approx(abs(one[1]), abs=0.011)


def test_victims_join_a_listed_site_nearby():
    assert members(victims(0, 3) + victims(5, 2, 11), sites=[{"id": "hall", **place(0.2, 0)}]) == {
        "hall": 3,
        "site-T11": 2,
    }


def test_suggested_requests_follow_the_colours_and_the_settings():
    colours = ["red", "yellow", "yellow", "green", "green", "green", "black"]
    patients = [each | {"triage": colour} for each, colour in zip(victims(0, 7, trapped=True), colours, strict=True)]
    [site] = api.sites(api.load({"patients": patients}, settings={"suggest.red.priority": 8}))
    assert list(site.counts.values()) == [1, 2, 3, 1]
    assert [(each.resource, each.quantity, each.priority) for each in site.suggested] == [
        ("ALSAmbulance", 1, 8),
        ("SAR", 2, 9),
        ("BLSAmbulance", 2, 7),
        ("BLSAmbulance", 2, 3),
    ]


def test_a_commanders_requests_replace_the_suggested_ones_of_that_site():
    document = {"patients": victims(0, 3) + victims(5, 2, 11), "depots": [depot("D", {"ALS": 9}) | place(2, 2)]}
    replaced = allocated(document | {"requests": [request("site-T1", "ALS", 1)]})
    assert orders(replaced) == {("D", "site-T1", "ALS"): 1, ("D", "site-T11", "ALS"): 2}
    with pytest.raises(api.InputError, match=r"unknown id 'site-T2'.* the victims' sites are site-T1, site-T11"):
        api.load(document | {"requests": [request("site-T2", "ALS", 1)]})


def test_a_site_that_was_supplied_keeps_its_name_in_any_order_of_the_list(write):
    depots = [depot("D", {"ALS": 9}) | place(2, 2)]
    sent = write("sent.json", allocated({"patients": victims(0, 3), "depots": depots}).model_dump_json())
    world = api.load({"patients": victims(0, 2, 50) + victims(0, 3), "depots": depots}, sent=sent)
    assert orders(api.allocate(world, transport="memory")) == {("D", "site-T1", "ALS"): 2}


def test_the_columbus_exercise_has_its_two_venues(shared, larrey):
    _, out, _ = larrey("sites", "--patients", shared / "data/columbus/patients.csv", "--json")
    sizes = [len(site["patients"]) for site in json.loads(out)]
    assert (len(sizes), sum(sizes)) == (2, 60)
