"""`larrey import`, `export` and `query`."""

import json
import socket

import pytest
from alerts import alert
from cases import patient, scenario
from full_incident import FULL
from server import eventually
from standards import schema_faults, valid_text
from tak_listener import listening

LIST = "Casualties\nNr;Sichtung;Wetter;GPS\n007;SK I;nass;47.5, 7.25\n008;;;47.5, 7.26\nSumme;2;;\n"


@pytest.fixture
def full(write):
    return write("full.json", FULL)


def test_import_shows_the_columns_what_it_assumed_and_what_it_left_out(larrey, write):
    code, out, _ = larrey("import", "patients", write("list.csv", LIST))

    words = " ".join(out.split())
    assert code == 0
    for part in ("2 read, 1 left out", "Sichtung triage", "Wetter not used", "latitude first", "Untriaged", "totals"):
        assert part in words


def test_import_prints_only_the_records_as_json_and_writes_a_scenario(larrey, write, tmp_path):
    _, out, err = larrey("import", "patients", write("list.csv", LIST), "--json", "--out", tmp_path / "out.json")

    assert json.loads(out)[0] == {"id": "007", "triage": "red", "lat": 47.5, "lon": 7.25}
    assert json.loads((tmp_path / "out.json").read_text()) == {"patients": json.loads(out)}
    assert "row of totals" in err


def test_import_takes_columns_a_grid_and_settings(larrey, write):
    path = write("list.csv", "who,state,e,n\nP,delayed,500000,5538631\n")
    flags = ["--column", "id=who", "--column", "triage=state", "--crs", "EPSG:25832", "--set", "delayed_means=yellow"]

    [record] = json.loads(larrey("import", "patients", path, *flags, "--json")[1])

    assert record == {"id": "P", "triage": "yellow", "lat": pytest.approx(50, abs=1e-5), "lon": 9}


def test_import_reads_an_alert(larrey, write):
    assert json.loads(larrey("import", "alert", write("a.cap", alert()), "--json")[1])["name"] == "Train derailed"


def test_beds_from_have_change_the_plan(larrey, write, full):
    have = larrey("export", full, "--format", "have")[1].replace("Quantity>2<", "Quantity>0<")

    plan = json.loads(larrey("plan", full, "--beds", write("b.xml", have), "--transport", "memory", "--json")[1])

    assert {each["hospital"] for each in plan["assignments"]} == {"H2", None}


@pytest.mark.parametrize(("name", "format"), [("map.kml", "kml"), ("list.xlsx", "xlsx"), ("graph.ttl", "rdf")])
def test_export_tells_the_format_by_the_files_ending(larrey, shared, full, tmp_path, name, format):
    _, out, _ = larrey("export", full, "--out", tmp_path / name, "--no-personal", "--json")

    assert json.loads(out)["format"] == format
    assert "Quist" not in valid_text(shared, format, (tmp_path / name).read_bytes())


@pytest.mark.parametrize("scheme", ["tcp", "udp"])
def test_export_feeds_tak(larrey, shared, full, scheme):
    with listening(scheme) as (address, events):
        sent = json.loads(larrey("export", full, "--feed", address, "--json")[1])["events"]
        eventually(lambda: len(events) == sent)

    assert sent == 14
    assert [fault for each in events for fault in schema_faults(shared, "cot", each)] == []


def test_a_feed_that_is_not_taken_fails_with_its_address(larrey, full):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        code, _, err = larrey("export", full, "--no-plan", "--feed", address)

    assert code == 1
    assert f"{address} could not be sent to" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--format: give one of"),
        (["--feed", "nowhere"], "expected tcp://HOST:PORT"),
        (["--format", "kml", "--feed", "nowhere"], "only with the format cot"),
        (["--format", "kml", "--json"], "--out: give a file"),
    ],
)
def test_export_refuses_flags_that_do_not_fit(larrey, full, flags, cause):
    code, _, err = larrey("export", full, *flags)

    assert code == 2
    assert cause in err


def test_export_never_writes_over_its_input(larrey, full):
    assert larrey("export", full, "--format", "fhir", "--out", full)[0] == 2
    assert json.loads(full.read_text()) == FULL


def test_query_takes_the_text_or_a_file(larrey, write, full):
    text = "SELECT ?tag { [] a :RedPatient; :id ?tag; :goesTo [] }"

    assert json.loads(larrey("query", full, text, "--json")[1]) == [{"tag": "001"}]
    assert "001" in larrey("query", full, write("red.rq", text))[1]


def test_an_export_has_the_later_trips_if_it_is_to_evacuate(larrey, write):
    case = write("case.json", scenario(patients=[patient("P1"), patient("P2")]))
    arguments = ("export", case, "--format", "geojson")

    assert ['"V/2"' in larrey(*arguments, *flag)[1] for flag in ([], ["--evacuate"])] == [False, True]


def test_choices_for_a_hospital_list_are_added_to_a_file_that_later_runs_read(larrey, write, tmp_path):
    table, words = write("list.csv", "id,lat,lon,type\nA,50,10,K=1\nB,50,10,K2\n"), tmp_path / "words.yaml"
    for choice in ("type:K=1=unfit", "type:K2=fit"):
        assert larrey("import", "hospitals", table, "--take", choice, "--save-words", words)[0] == 0
    _, out, err = larrey("import", "hospitals", table, "--hospital-words", words, "--json")

    assert [(each["id"], each.get("type")) for each in json.loads(out)] == [("B", None)]
    assert "type K=1 1 unfit by your own choice" in " ".join(err.split())
    assert "expected COLUMN:VALUE=HOW" in larrey("import", "hospitals", table, "--take", "K2=fit")[2]
