import asyncio
import csv
import json
import re
import subprocess
import sys

import pytest
from cases import hospital, patient, scenario, vehicle
from maps import at, osm, way

from larrey.runners import api


def test_the_demo_plans_over_xmpp_and_prints_one_json_document(larrey):
    code, out, _ = larrey("demo", "--json")
    plan = json.loads(out)
    assert (code, plan["transport"], len(plan["assignments"])) == (0, "xmpp", 25)
    assert {"patient", "vehicle", "hospital", "eta", "reason"} <= plan["assignments"][0].keys()
    assert plan["messages"]["total"] == sum(plan["messages"]["by_stage"].values())
    assert [join["patient"] for join in plan["joins"]] == ["P25"]


def test_the_table_shows_who_goes_who_waits_loads_and_messages(larrey, root):
    _, out, _ = larrey("plan", root / "examples/pile-up.yaml", "--transport", "memory")
    assert re.search(r"P2 +yellow +B\d +District Hospital +~0\d:\d\d", out)
    assert re.search(r"Waiting\n.*\n.*\nP4 +green .*Waits: every vehicle", out)
    assert re.search(r"University Hospital +2 of 2", out)
    assert re.search(r"over memory: \d+ messages", out)


def test_users_text_is_neither_markup_nor_a_control_sequence_in_the_terminal(larrey, write):
    file = write("case.json", scenario(name="[/bold]", patients=[patient("[red]\x1b[2J:smile:")]))
    _, out, _ = larrey("plan", file, "--transport", "memory")
    assert "[/bold]" in out
    assert "[red] [2J:smile:" in out


def test_match_lists_the_best_first_and_leaves_out_zeros(larrey, write):
    document = scenario(
        vehicles=[vehicle("bls", "BLSAmbulance"), vehicle("als")],
        hospitals=[hospital("plain"), hospital("burns", offers=["BurnUnit"])],
        patients=[patient("P", needs=["BurnUnit"]), patient("Q", "black")],
    )
    _, out, _ = larrey("match", write("case.json", document), "--json")
    assert json.loads(out, object_pairs_hook=list) == [
        ("P", [("vehicles", [("als", 1), ("bls", 0.6)]), ("hospitals", [("burns", 0.3)])]),
        ("Q", [("vehicles", []), ("hospitals", [])]),
    ]
    assert "does not meet the need for burn unit" in larrey("match", write("case.json", document))[1]


@pytest.mark.parametrize(
    ("flags", "minutes"), [([], 2), (["--blue-lights"], 1.6), (["--at", "2026-05-04T08:30"], 2.667)]
)
def test_route_gives_car_times_by_default_and_null_where_there_is_no_way(larrey, write, flags, minutes):
    rows = "".join("{},{},{},{}\n".format(*at(0, 0), *at(*end)) for end in ((2, 0), (0, 5), (900, 0)))
    pairs = write("pairs.csv", "from_lat,from_lon,to_lat,to_lon\n" + rows)
    _, out, _ = larrey(
        "route", write("map.osm", osm(way(1, [0, 20]), way(2, [5, 15]))), "--pairs", pairs, "--json", *flags
    )
    assert json.loads(out) == [{"minutes": minutes, "km": 2}, None, None]


def test_route_is_told_its_columns_as_other_commands_are(larrey, write):
    pairs = write("pairs.csv", "a,b,c,d\n{},{},{},{}\n".format(*at(0, 0), *at(2, 0)))
    columns = [f"--column={each}" for each in ("from_lat=a", "from_lon=b", "to_lat=c", "to_lon=d")]
    _, out, _ = larrey("route", write("map.osm", osm(way(1, [0, 20]))), "--pairs", pairs, "--json", *columns)
    assert json.loads(out) == [{"minutes": 2, "km": 2}]


def test_a_trace_is_not_overwritten_by_its_graph(larrey, write):
    trace = write("run.jsonl", "kept")
    assert "would be overwritten" in larrey("trace", trace, "--graph", trace)[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--roads", "absent.pbf"], "absent.pbf: cannot be read"),
        (["--set", "surge"], "expected NAME=VALUE"),
        (["--set", "weights.red=-1"], "weights.red: should be greater than 0"),
        (["--report", "absent/report.html"], "cannot be written"),
        (["--report", "case.json"], "would be overwritten"),
        (["--protocol", "auction"], "is not market, classic, exact or a Python file"),
        (["--protocol", "absent.py"], "absent.py: cannot be read"),
        (["--fault", "loss=0.1"], "needs --transport memory"),
        (["--transport", "memory", "--fault", "lose=0.1"], "'lose' is not one of loss"),
        (["--transport", "memory", "--fault", "loss=1"], "loss: should be less than or equal to 0.9"),
        (["--xmpp-server", "host:port"], "expected [user@]host[:port]"),
    ],
)
def test_a_bad_flag_exits_2_with_its_cause(larrey, write, monkeypatch, arguments, message):
    monkeypatch.chdir(write("case.json", scenario()).parent)
    code, _, err = larrey("plan", "case.json", *arguments)
    assert code == 2
    assert message in err


def test_a_workbook_in_place_of_the_scenario_is_sent_to_the_flags_for_tables(larrey, write):
    code, _, err = larrey("plan", write("crash.xlsx", b"PK\x03\x04"))
    assert code == 2
    assert "a table goes in --patients" in err


def test_a_failed_run_leaves_an_earlier_report_as_it_was(larrey, write):
    report = write("report.html", "earlier")
    assert larrey("plan", write("case.json", scenario(hospitals=[])), "--report", report)[0] == 2
    assert report.read_text() == "earlier"


def test_help_imports_nothing_heavy():
    script = "import sys, larrey.runners.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pydantic", "rdflib", "spade"} & set(loaded)


def test_planning_works_inside_a_running_event_loop():
    async def notebook():
        return api.plan(api.load(scenario()))

    assert asyncio.run(notebook()).assignments[0].hospital == "H"


def test_columbus_with_the_federal_hospital_list_gets_a_sound_plan_over_xmpp(larrey, shared):
    data = shared / "data"
    files = {
        "roads": data / "roads/columbus.osm.pbf",
        "hospitals": data / "tables/us_hifld_hospitals_oh_md_ny_dc.csv",
        "patients": data / "columbus/patients.csv",
        "vehicles": data / "columbus/vehicles.csv",
    }
    code, out, _ = larrey("plan", "--json", *(part for flag, file in files.items() for part in (f"--{flag}", file)))
    plan = json.loads(out)
    assert (code, plan["transport"]) == (0, "xmpp")
    register = {row["ID"]: row for row in csv.DictReader(files["hospitals"].read_text("utf-8-sig").splitlines())}
    patients = list(csv.DictReader(files["patients"].read_text().splitlines()))
    for given, assigned in zip(patients, plan["assignments"], strict=True):
        if given["triage"] == "black":
            assert assigned["hospital"] is None
            continue
        there, is_child = register[assigned["hospital"]], int(given["age"]) < 16
        assert (there["STATUS"], there["STATE"]) == ("OPEN", "OH")
        assert there["TYPE"] == "GENERAL ACUTE CARE" or (there["TYPE"] == "CHILDREN" and is_child)
        if given["triage"] == "red":
            assert there["TRAUMA"] == "LEVEL I PEDIATRIC" if is_child else there["TRAUMA"] in {"LEVEL I", "LEVEL II"}
            assert 0 < assigned["eta"] < 30
    assert len({each["vehicle"] for each in plan["assignments"] if each["vehicle"]}) == 24
    assert any("assumed" in warning for warning in plan["warnings"])
