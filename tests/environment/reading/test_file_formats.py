"""Every format of file gives the same records."""

import bz2
import json
from datetime import datetime

import pytest
from table_files import OF_ANY_TABLE, OF_POSITIONS, delimited, geojson, xlsx, zipped

from larrey.runners import api

TABLES = {
    "patients": (
        [
            ["id", "name", "lat", "lon", "triage", "age"],
            ["007", "Zoë", 47.5, -7.25, "rot", 34],
            ["8", "", 47.0, -7.5, "P3", 0.5],
        ],
        [
            {"id": "007", "name": "Zoë", "lat": 47.5, "lon": -7.25, "triage": "red", "age": 34},
            {"id": "8", "lat": 47, "lon": -7.5, "triage": "green", "age": 0.5},
        ],
    ),
    "hospitals": (
        [["id", "lat", "lon", "free beds", "helipad"], ["H1", 47.5, 7.25, 1200, "yes"], ["H2", 47.6, 7.3, 0, "no"]],
        [
            {"id": "H1", "lat": 47.5, "lon": 7.25, "beds": 1200, "offers": ["Helipad"]},
            {"id": "H2", "lat": 47.6, "lon": 7.3, "beds": 0},
        ],
    ),
    "depots": (
        [["id", "lat", "lon", "ALS", "stock"], ["D", 47.5, 7.25, 2, "tents:6"]],
        [{"id": "D", "lat": 47.5, "lon": 7.25, "stock": {"ALSAmbulance": 2, "tents": 6}}],
    ),
    "vehicles": (
        [["id", "type", "lat", "lon", "rate"], ["V", "RTW", 47.5, 7.25, 1.125]],
        [{"id": "V", "type": "ALSAmbulance", "lat": 47.5, "lon": 7.25, "rate": 1.125}],
    ),
    "requests": (
        [["site", "resource", "quantity", "priority"], ["S", "blankets", 40, 7]],
        [{"site": "S", "resource": "blankets", "quantity": 40, "priority": 7}],
    ),
    "calls": (
        [["lat", "lon", "time"], [47.5, 7.25, "2026-05-04 08:30"]],
        [{"lat": 47.5, "lon": 7.25, "time": "2026-05-04T08:30:00"}],
    ),
}
WRITERS = OF_ANY_TABLE | OF_POSITIONS
PATIENTS = [["id", "lat", "lon", "triage"], ["P1", 47.5, 7.25, "red"]]
MAP = """<?xml version="1.0"?>
<osm version="0.6">
  <way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/>
    <tag k="amenity" v="hospital"/><tag k="name" v="Hôpital Nord"/><tag k="beds" v="400"/></way>
  <node id="1" lat="47.000" lon="7.000"/><node id="2" lat="47.002" lon="7.000"/>
  <node id="3" lat="47.002" lon="7.002"/><node id="4" lat="47.000" lon="7.002"/>
  <node id="5" lat="47.001" lon="7.0012"><tag k="amenity" v="hospital"/></node>
  <node id="6" lat="47.1" lon="7.1"><tag k="amenity" v="hospital"/><tag k="emergency" v="no"/></node>
  <node id="8" lat="47.2" lon="7.2"><tag k="emergency" v="ambulance_station"/><tag k="name" v="West"/></node>
</osm>""".encode()


@pytest.mark.parametrize(
    ("section", "name"),
    [(section, name) for section in TABLES for name in (OF_ANY_TABLE if section == "requests" else WRITERS)],
)
def test_each_kind_of_table_reads_the_same_in_each_format(read, section, name):
    rows, records = TABLES[section]

    assert read(section, WRITERS[name](rows), name).records == records


@pytest.mark.parametrize("name", ["list.xlsx", "list.json", "list.yaml", "list.kml"])
def test_the_format_is_told_by_the_content_and_not_by_the_name(read, name):
    rows, records = TABLES["patients"]

    assert read("patients", WRITERS[name](rows), "download.csv").records == records


def test_a_workbook_gives_the_sheet_that_is_titled_for_the_kind_or_the_one_that_is_named(read):
    old, new = ([["id", "lat", "lon", "beds"], [name, 47, 7, 3]] for name in ("old", "new"))
    content = xlsx(Archive=old, Kliniken=new)

    table = read("hospitals", content)

    assert [each["id"] for each in table.records] == ["new"]
    assert "sheet 'Archive'" in table.left_out[0][0]
    assert [each["id"] for each in read("hospitals", content, sheet="archive").records] == ["old"]


def test_patients_go_on_in_every_visible_sheet_and_a_hidden_one_is_named(read):
    sheets = {title: [PATIENTS[0], [title, 47, 7, "red"]] for title in ("North", "South", "Old")}

    table = read("patients", xlsx(hidden=["Old"], **sheets))

    assert [each["id"] for each in table.records] == ["North", "South"]
    assert [why for _, why in table.left_out] == ["hidden"]


def test_a_sheet_of_patients_with_a_faulty_header_is_refused_beside_a_sound_one(read):
    with pytest.raises(api.InputError, match=r"South.*no column for triage"):
        read("patients", xlsx(North=PATIENTS, South=[["id", "lat", "lon", "age"], ["P2", 47, 7, 30]]))


def test_a_workbooks_own_dates_and_a_header_of_two_rows_are_read(read):
    calls = [["lat", "lon", "time"], [47, 7, datetime(2026, 5, 4, 8, 30)]]
    beds = [["Name", "Lat", "Lon", "Beds", "", ""], ["", "", "", "Red", "Yellow", "Green"], ["H", 47, 7, 1, 2, 3]]

    assert read("calls", xlsx(calls)).records[0]["time"] == "2026-05-04T08:30:00"
    assert read("hospitals", xlsx(beds)).records[0]["beds"] == {"red": 1, "yellow": 2, "green": 3}


def test_geojson_is_converted_from_the_grid_that_it_names(read):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}

    [depot] = read("depots", geojson([["id", "lon", "lat"], ["D", 500_000, 5_538_631]], crs=crs)).records

    assert (depot["lat"], depot["lon"]) == pytest.approx((50, 9), abs=1e-5)


def test_a_shape_stands_for_its_centre(read):
    outline = {"type": "Polygon", "coordinates": [[[7, 47], [7, 48], [8, 48], [8, 47], [7, 47]]]}
    feature = {"type": "Feature", "geometry": outline, "properties": {"id": "D"}}

    assert read("depots", json.dumps(feature)).records == [{"id": "D", "lat": 47.5, "lon": 7.5}]


def test_a_placemarks_fields_are_found_in_its_description(read):
    cells = "<table><tr><td>Free beds</td><td>12</td></tr></table>"
    content = (
        f"<kml><Placemark><name>North</name><description><![CDATA[{cells}]]></description>"
        "<Point><coordinates>7.25,47.5</coordinates></Point></Placemark></kml>"
    )

    assert read("hospitals", content).records == [
        {"id": "North", "name": "North", "lat": 47.5, "lon": 7.25, "beds": 12}
    ]


@pytest.mark.parametrize("content", [MAP, bz2.compress(MAP)], ids=["plain", "packed"])
def test_a_map_gives_each_hospital_with_an_emergency_department_once_and_its_stations(read, content):
    table = read("hospitals", content, "town.osm")

    [hospital] = table.records
    assert (hospital["id"], hospital["name"], sum(hospital["beds"].values())) == ("way/7", "Hôpital Nord", 20)
    assert (hospital["lat"], hospital["lon"]) == pytest.approx((47.001, 7.001))
    assert [why for _, why in table.left_out] == ["listed twice", "with no emergency department stated"]
    assert read("depots", content, "town.osm").records == [{"id": "node/8", "name": "West", "lat": 47.2, "lon": 7.2}]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MAP, "holds hospitals and depots, but no patients"),
        ("<html><table></table></html>", "web page"),
        ("<alert/>", "import alert"),
        ("<kml><Placemark>", "not valid XML"),
        (b"%PDF-1.4\n\x01\x02\0", "not a text file"),
        (zipped(roads_shp="x"), "the .dbf, is missing"),
        (zipped(a_csv=delimited(PATIENTS), b_csv=delimited(PATIENTS)), "holds 2 tables"),
        (xlsx(PATIENTS)[:-200], "damaged"),
        (b"\x1f\x8b\x08 cut short", "damaged"),
    ],
    ids=range(9),
)
def test_a_file_that_holds_no_such_table_is_refused_for_what_it_is(read, content, cause):
    with pytest.raises(api.InputError, match=rf"list\.csv: .*{cause}"):
        read("patients", content)
