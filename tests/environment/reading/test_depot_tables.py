import json

import pytest

from larrey.runners import api


def stocks(*files, **settings):
    return {each.id: each.stock for each in api.load(depots=files, settings=settings).scenario.depots}


@pytest.mark.parametrize(
    ("headers", "cells", "stock"),
    [
        ("ALS ambulances;Bus", "2;1", {"ALSAmbulance": 2, "PatientBus": 1}),
        ("Stock", '"ALS:2; blankets=1,000"', {"ALS": 2, "blankets": 1000}),
        ("Stock", "2 ALS, 1.000 wool blankets", {"ALS": 2, "wool blankets": 1000}),
        ("Resource;Quantity", "tents;7", {"tents": 7}),
        ("Capacity", "5", {"BLSAmbulance": 5}),
        ("ALS;Units", "0;5", {"ALSAmbulance": 0}),
        ("Units", "N/A", {"tents": 1}),
    ],
)
def test_stock_is_read_however_it_is_laid_out(write, headers, cells, stock):
    table = write("depots.csv", f"Station;Lat;Lon;{headers}\nD;50,1;10;{cells}\n")
    assert stocks(table, usual_stock={"tents": 1}) == {"D": stock}


def test_tables_are_joined_with_their_ids_kept_apart_and_closed_depots_left_out(write):
    ems = write("ems.csv", "id,lat,lon,ALS,status\n1,50,10,2,open\n2,50,10,2,Closed\n")
    fire = write("fire.csv", "id,lat,lon,FAR\n1,50,10,4\n")
    assert stocks(ems, fire) == {"1": {"ALSAmbulance": 2}, "fire-1": {"FAR": 4}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [("[]", "not an allocation"), ('{"dispatches": 3}', "list of records"), ('{"dispatches": [{}]}', "row 1: depot")],
)
def test_a_file_that_is_no_earlier_round_is_refused(write, content, cause):
    with pytest.raises(api.InputError, match=cause):
        api.load(sent=write("sent.json", content))


def test_both_commands_run_on_manhattan_with_its_stations_and_firehouses(shared, larrey, write):
    data = shared / "data"
    inputs = ["--roads", data / "roads/manhattan.osm.pbf", "--stock", "FAR=1", "--json"]
    for name in ("us_manhattan_ems_stations.csv", "us_fdny_firehouses.csv"):
        inputs += ["--depots", data / "tables" / name]
    patients = write("p.csv", "id,lat,lon,triage,trapped\nT1,40.7527,-73.9772,yellow,yes\n")
    allocation = json.loads(
        larrey("allocate", *inputs, "--patients", patients, "--set", "suggest.trapped.resource=FAR")[1]
    )
    assert {each["resource"] for each in allocation["dispatches"]} == {"BLSAmbulance", "FAR"}
    assert all(0 < each["eta"] < 5 and each["via"] for each in allocation["dispatches"])

    readiness = json.loads(
        larrey(
            "prepare",
            *inputs,
            "--resource",
            "FAR",
            "--demand",
            3,
            "--region",
            "40.75,-73.99,40.77,-73.97",
            "--points",
            50,
            "--add",
            2,
        )[1]
    )
    assert len(readiness["depots"]) == 8 + 219
    assert readiness["proven"]
    assert 0 < readiness["mean"] < readiness["before"]["mean"] < 5


def test_a_depot_whose_closing_date_is_past_is_left_out(read):
    table = read("depots", "id,lat,lon,DATE_FIN\nA,50,10,\nB,50,10,2011-02-03T06:59:59\nC,50,10,31/12/2099")

    assert [each["id"] for each in table.records] == ["A", "C"]


def test_a_list_of_depots_with_no_position_at_all_is_refused(read):
    with pytest.raises(api.InputError, match="no row has a position"):
        read("depots", "id,lat,lon\nA,,\nB,,")
