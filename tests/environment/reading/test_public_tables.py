"""Agencies' own lists, checked against a plain reading of their cells."""

import csv
import json
import math
import re
from collections import Counter

import pytest

from larrey.runners import api


@pytest.fixture
def public(shared):
    def public(section, name, encoding="utf-8-sig", titles=0, **options):
        path = shared / "data" / "tables" / name
        lines = path.read_text(encoding).splitlines()[titles:]
        return api.import_table(section, path, **options), list(csv.DictReader(lines))

    return public


def points(records, lat="lat", lon="lon"):
    return [(float(each[lat]), float(each[lon])) for each in records]


def test_the_federal_register_of_the_united_states(public):
    table, rows = public("hospitals", "us_hifld_hospitals_oh_md_ny_dc.csv")
    by_id, kept = {row["ID"]: row for row in rows}, {each["id"]: each for each in table.records}

    assert len(kept) + len(table.left_out) == len(rows)
    assert Counter(why for _, why in table.left_out)["closed"] == sum(row["STATUS"] == "CLOSED" for row in rows)
    assert points(kept.values()) == points(map(by_id.get, kept), "LATITUDE", "LONGITUDE")
    for key, hospital in kept.items():
        row, offers = by_id[key], hospital.get("offers", [])
        assert row["TYPE"] in ("GENERAL ACUTE CARE", "CRITICAL ACCESS", "CHILDREN", "MILITARY")
        assert sum(hospital["beds"].values()) == math.ceil((50 if row["BEDS"] == "-999" else int(row["BEDS"])) / 20)
        assert ("Helipad" in offers) == (row["HELIPAD"] == "Y")
        assert any("Trauma" in each for each in offers) == (row["TRAUMA"] != "NOT AVAILABLE")
    general = {key for key, row in by_id.items() if (row["TYPE"], row["STATUS"]) == ("GENERAL ACUTE CARE", "OPEN")}
    assert all(any(word in by_id[key]["NAME"] for word in ("CANCER", "SURG", "REHAB")) for key in general - set(kept))


def test_the_australian_register_with_its_bands_and_descriptions(public):
    table, rows = public("hospitals", "au_myhospitals.csv", "mac_roman")
    by_id = {row["Hospital_ID"]: row for row in rows}
    surge = {"<50": 2, "50-99": 3, "100-199": 5, "200-500": 10, ">500": 25, "": 3}

    assert len(table.records) + len(table.left_out) == len(rows)
    assert points(table.records) == points((by_id[each["id"]] for each in table.records), "Latitude", "Longitude")
    for hospital in table.records:
        row = by_id[hospital["id"]]
        assert hospital["name"] == " ".join(row["Hospital name"].split())
        assert sum(hospital["beds"].values()) == surge[row["Beds"]]
    emergency = {key: text for key, row in by_id.items() if "emergency department" in (text := row["Description"])}
    general = {key for key, text in emergency.items() if "children" in text or not re.search("women|eye", text)}
    assert {each["id"] for each in table.records} == general


def test_the_hospitals_of_washington_with_their_ticked_services(public):
    table, rows = public("hospitals", "us_dc_hospitals.csv")
    receiving = [row for row in rows if "Y" in row.values()]

    assert [each["id"] for each in table.records] == [row["OBJECTID"] for row in receiving]
    assert points(table.records) == points(receiving, lon="long")
    for service, column in {"BurnUnit": "CRITICAL_BURNS", "TraumaCentre": "ADULT_MAJOR_TRAUMA"}.items():
        assert [service in each.get("offers", []) for each in table.records] == [
            row[column] == "Y" for row in receiving
        ]


def test_floridas_free_beds_are_read_by_themselves_and_update_known_hospitals(public):
    name = "us_florida_bed_availability.csv"
    table, rows = public("hospitals", name)
    first, second = rows[1:3]
    known = [{"id": first["FileNumber"]}, {"id": "other", "name": second["ProviderName"].title()}]
    world = api.load({"hospitals": [each | {"lat": 29.6, "lon": -82.3, "beds": 1} for each in known]})

    assert [(each["id"], each["beds"]) for each in table.records] == [
        (row["FileNumber"], int(row["Available"])) for row in rows[1:]
    ]
    assert [why for _, why in table.left_out] == ["row of totals"]
    updated = public("hospitals", name, world=world)[0].records
    assert [each["beds"] for each in updated] == [int(first["Available"]), int(second["Available"])]


def test_the_firehouses_of_new_york(public):
    table, rows = public("depots", "us_fdny_firehouses.csv")

    assert [each["name"] for each in table.records] == [" ".join(row["FacilityName"].split()) for row in rows]
    assert points(table.records) == points(rows, "Latitude", "Longitude")


def test_the_stations_of_manhattan_below_their_title(public):
    table, rows = public("depots", "us_manhattan_ems_stations.csv", titles=1)

    assert points(table.records) == points(rows, "y", "x")
    assert [sum(each["stock"].values()) for each in table.records] == [int(row["capacity"]) for row in rows]
    assert "(4) was kept, though its note says" in table.notes[0]


def test_the_stations_and_calls_of_winchester(public, shared):
    calls, rows = public("calls", "us_winchester_ems_calls_2024.csv")
    path = shared / "data" / "tables" / "us_winchester_fire_stations.geojson"
    stations = [tuple(each["geometry"]["coordinates"]) for each in json.loads(path.read_text())["features"]]

    assert points(calls.records) == points(rows, "Latitude", "Longitude")
    assert [each["time"] for each in calls.records] == [row["CallDateTime"].replace(" ", "T") for row in rows]
    assert points(api.import_table("depots", path).records, "lon", "lat") == stations


def test_the_hospital_and_fire_stations_on_the_map_of_liechtenstein(shared):
    path = shared / "data" / "roads" / "liechtenstein.osm.pbf"

    assert [len(api.import_table(section, path).records) for section in ("hospitals", "depots")] == [1, 6]
