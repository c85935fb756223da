"""Finding the header, and what each of its cells means."""

import pytest

from larrey.runners import api

DEPOT = {"id": "D", "name": "Nord", "lat": 47.5, "lon": 7.25}


@pytest.mark.parametrize(
    "header",
    [
        "DEPOTCODE;FIREHOUSENAME;GEOLATITUDE;GEOLONGITUDE",
        "stationnumber;nameofstation;latwgs84;lonwgs84",
        "id;Naem;Lattitude;Longtitude",
        "Identifer;Staton name;Latiude;Logitude",
        "id;nome;latitudine;longitudine",
        "id;FACILITY_N;POINTY;POINTX",
    ],
)
def test_headers_may_be_run_together_misspelt_or_cut_short(read, header):
    assert read("depots", f"{header}\nD;Nord;47.5;7.25").records == [DEPOT]


def test_a_guess_at_the_spelling_is_stated_and_yields_to_a_header_that_is_spelt_right(read):
    table = read("vehicles", "id,tpye,lat,lon,strechers,Sets,seats\nV,ALS,47,7,2,9,3")

    assert table.records == [{"id": "V", "type": "ALSAmbulance", "lat": 47, "lon": 7, "stretchers": 2, "seats": 3}]
    assert "'strechers' was read as stretchers" in " ".join(table.notes)


@pytest.mark.parametrize("header", ["altitude", "county", "states", "lage", "paid", "walls", "weeds", "page"])
def test_another_word_is_not_taken_for_a_slip(read, header):
    for section, more in (("patients", "triage"), ("depots", "stock")):
        table = read(section, f"name,{more},position,{header}\nA,red,47.5 7.25,1")
        assert table.columns[-1] == (header, None)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("geo_point;X;Y", "47.5, 7.25;368200.5;5262200.5"),
        ("X;Y;Lat (WGS84);GPS_LONG", "368200;5262200;47.5;7.25"),
        ("Latitude;Longitude;y;x", "5262200;368200;47.5;7.25"),
        ("geometry;geo_point_2d", "POINT (368200 5262200);47.5, 7.25"),
        ("geometry;lat;lon", "POINT (368200 5262200);47.5;7.25"),
        ("wkt;lat;lon", "POINT (0 0);47.5;7.25"),
    ],
)
@pytest.mark.parametrize("crs", [None, "EPSG:25832"])
def test_degrees_are_preferred_to_a_grid(read, header, cells, crs):
    assert read("depots", f"id;name;{header}\nD;Nord;{cells}", crs=crs).records == [DEPOT]


def test_a_row_that_is_only_on_the_grid_is_converted_or_listed(read):
    content = "id;point;x;y\nA;50.1, 9.1;507150;5549750\nB;50.2, 9.1;507140;5560870\nC;;500000;5538631"

    assert "--crs" in read("depots", content).left_out[0][1]
    assert [round(each["lat"], 4) for each in read("depots", content, crs="EPSG:25832").records] == [50.1, 50.2, 50]


def abbreviated():
    rows = [
        f"{n},U.S.F. {n}/B,R. do Olmo {'n.e.' if n == 24 else ''}s/n/e/{n},POINT ({-88000 - n}.25 {-104000 + n}.5)"
        for n in range(1, 40)
    ]
    return "\n".join(["CD_EQ,DSG,MRD,GMT", *rows])


def test_a_table_of_unknown_abbreviations_shows_its_first_row_and_asks_for_all_that_is_missing(read):
    with pytest.raises(api.InputError) as refused:
        read("depots", abbreviated())

    columns, grid = map(str, refused.value.problems)
    assert "row 1: no column for id; the header has CD_EQ, DSG, MRD, GMT; name it with --column" in columns
    assert "GMT: it is not in degrees" in grid
    table = read("depots", abbreviated(), columns={"name": "DSG"}, crs="EPSG:3763")
    assert (len(table.records), table.records[0]["name"], round(table.records[0]["lat"], 1)) == (39, "U.S.F. 1/B", 38.7)


def test_a_table_that_begins_with_its_data_is_asked_for_a_header(read):
    with pytest.raises(api.InputError, match=r"no header row found; row 1 has D, 47\.5012, 7\.2533"):
        read("depots", "D,47.5012,7.2533\nE,47.6012,7.3533")


@pytest.mark.parametrize("header", ["Identification;Latest triage class", "Wristband tag no.;Class"])
def test_two_columns_are_enough_for_patients_at_the_only_site(read, header):
    table = read("patients", f"{header}\n71;red\n72;green", scenario={"sites": [{"id": "S", "lat": 47, "lon": 7}]})

    assert [(each["id"], each["triage"]) for each in table.records] == [("71", "red"), ("72", "green")]


def test_a_fleet_with_no_types_is_told_how_to_give_one_for_all(read):
    with pytest.raises(api.InputError, match="--set vehicle_type=BLSAmbulance"):
        read("vehicles", "id,at\nM1,S")

    assert read("vehicles", "id,at\nM1,S", vehicle_type="ALS").records[0]["type"] == "ALSAmbulance"
    mixed = read("vehicles", "id,at,type\nM1,S,\nM2,S,bus", vehicle_type="BLS")
    assert [each["type"] for each in mixed.records] == ["BLSAmbulance", "PatientBus"]
