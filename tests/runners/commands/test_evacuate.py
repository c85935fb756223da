import csv
import json
import random
import re

import pytest
from cases import patient
from evacuations import case, centre, evacuated

from larrey.matchmaking.plan import Plan
from larrey.runners import api
from larrey.runners.report.plan_map import plan_map

QUEUE = case(patients=[patient("P"), patient("Q"), patient("G", "green", max_minutes=30)], hospitals=[centre("H", 3)])


@pytest.fixture(scope="module")
def columbus(shared):
    data = shared / "data"
    return {
        "roads": data / "roads/columbus.osm.pbf",
        "hospitals": data / "tables/us_hifld_hospitals_oh_md_ny_dc.csv",
        "patients": data / "columbus/patients.csv",
        "vehicles": data / "columbus/vehicles.csv",
    }


def rows_of(file):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))


def test_the_demo_shares_and_repeats_trips_and_has_all_the_keys_of_a_plan(larrey, tmp_path):
    code, out, _ = larrey("evacuate", "--demo", "--json", "--transport", "memory", "--trace", tmp_path / "trace.jsonl")
    result = json.loads(out)
    assert (code, result["protocol"]) == (0, "peer")
    assert len({each["vehicle"] for each in result["trips"]}) < len(result["trips"])
    assert any(len(each["patients"]) > 1 for each in result["trips"])
    assert result.keys() >= {*Plan.model_fields, "trips", "survivors"}
    assert result["trips"][0].keys() >= {"vehicle", "patients", "site", "hospital", "start", "end"}
    assert all(each["care"] >= each["eta"] for each in result["assignments"] if each["triage"] != "black")
    assert [join["patient"] for join in result["joins"]] == ["P25"]
    assert len((tmp_path / "trace.jsonl").read_text().splitlines()) == result["messages"]["total"]


def test_the_terminal_shows_reasons_trips_teams_over_time_and_who_is_late(larrey, write):
    out = " ".join(larrey("evacuate", write("case.json", QUEUE), "--transport", "memory")[1].split())
    assert re.search(r"[PQ] red H 39 min 87 min 10 min ride, 48 min wait for a team\.", out)
    assert re.search(r"V 2 min S 12 min H red [PQ] 29 min S 39 min H red [PQ] 56 min S 66 min H green G", out)
    assert "Teams 0 min 30 min 60 min Longest wait" in out
    assert "H red 1 1 1+1 1+1 48 min" in out
    assert "G green 66 min 56 min 10 min 36 min" in out
    assert "busy for 75 min with a red patient" in out


def test_a_wait_without_a_team_is_not_given_as_no_wait(larrey, write):
    hospitals = [each | {"teams": {"red": 0, "yellow": 0}} for each in QUEUE["hospitals"]]
    out = " ".join(
        larrey("evacuate", write("case.json", QUEUE | {"hospitals": hospitals}), "--transport", "memory")[1].split()
    )
    assert "0+2 no team" in out


def test_those_who_are_left_for_one_reason_share_a_row(larrey, write):
    document = case(hospitals=[centre("H", 0)], patients=[patient(name, "green") for name in "abc"])
    out = " ".join(larrey("evacuate", write("case.json", document), "--transport", "memory")[1].split())
    assert "green 3 - Left: no bed that suits is left. a, b, c" in out


def test_users_text_stays_text_in_the_terminal(larrey, write):
    file = write("case.json", case(hospitals=[centre("H", name="[/bold]")], patients=[patient("[red]\x1b[2J")]))
    out = larrey("evacuate", file, "--transport", "memory")[1]
    assert "[/bold]" in out
    assert "[red] [2J" in out
    assert "\x1b" not in out


def test_a_plan_points_to_evacuate_only_when_people_wait(larrey, write):
    assert "larrey evacuate" in larrey("plan", write("many.json", QUEUE), "--transport", "memory")[1]
    assert "larrey evacuate" not in larrey("plan", write("one.json", case()), "--transport", "memory")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--demo"], "--demo: brings its own incident"),
        (["--protocol", "market"], "'market' is not peer, exact or a Python file"),
        (["--set", "priority=speed"], "priority: should be 'urgency' or 'survival'"),
        (["--report", "case.json"], "would be overwritten"),
        (["--fault", "loss=0.1"], "needs --transport memory"),
    ],
)
def test_a_bad_flag_exits_2_with_its_cause(larrey, write, monkeypatch, arguments, message):
    monkeypatch.chdir(write("case.json", case()).parent)
    code, _, err = larrey("evacuate", "case.json", *arguments)
    assert code == 2
    assert message in err


@pytest.mark.parametrize(("greens", "labels"), [(3, 4), (16, 1)])
def test_a_map_with_many_hospitals_names_those_with_serious_patients(greens, labels):
    hospitals = [centre(f"H{number}", 1) for number in range(greens + 1)]
    patients = [patient("P"), *(patient(f"G{number}", "green") for number in range(greens))]
    world = api.load(case(hospitals=hospitals, patients=patients) | {"minutes": {}})
    drawn = plan_map(world, api.evacuate(world, transport="memory"))["hospitals"]
    assert sum(each["isLabelled"] for each in drawn) == labels


def test_a_faulty_network_costs_messages_and_no_survivors():
    sound, faulty = evacuated(QUEUE), evacuated(QUEUE, faults={"loss": 0.2, "repeat": 0.1})
    assert faulty.survivors == sound.survivors
    assert faulty.messages.total > sound.messages.total


def test_an_evacuation_is_exported_as_a_plan_is():
    world = api.load(QUEUE)
    table = api.export(world, "csv", api.evacuate(world, transport="memory")).decode("utf-8-sig")
    assert [(row["vehicle"], row["hospital"]) for row in csv.DictReader(table.splitlines())] == [("V", "H")] * 3


def test_columbus_with_the_federal_hospital_list_is_cleared_over_xmpp(larrey, columbus):
    code, out, _ = larrey(
        "evacuate", "--json", *(part for flag, file in columbus.items() for part in (f"--{flag}", file))
    )
    result = json.loads(out)
    assert (code, result["transport"]) == (0, "xmpp")
    register = {row["ID"]: row for row in rows_of(columbus["hospitals"])}
    for given, assigned in zip(rows_of(columbus["patients"]), result["assignments"], strict=True):
        assert (assigned["vehicle"] is None) == (given["triage"] == "black")
        if given["triage"] == "red":
            assert register[assigned["hospital"]]["TRAUMA"].startswith("LEVEL I")
            assert assigned["care"] < 30
    assert any(warning.startswith("Teams (red/yellow) are assumed") for warning in result["warnings"])


def test_with_500_patients_no_red_rides_for_an_hour_and_the_greens_share_the_fleet(columbus):
    chance, tagged, fleet = random.Random(0), rows_of(columbus["patients"]), rows_of(columbus["vehicles"])
    stations = [row for row in fleet if row["type"].endswith("Ambulance")]
    patients = [
        chance.choice([row for row in tagged if row["triage"] == colour]) | {"id": f"{colour}-{number}"}
        for colour, count in (("red", 90), ("yellow", 160), ("green", 250))
        for number in range(count)
    ]
    document = {
        "patients": [row | {"injuries": list(filter(None, row["injuries"].split(";")))} for row in patients],
        "vehicles": [stations[number % len(stations)] | {"id": f"M{number}"} for number in range(100)],
    }
    world = api.load(document, roads=columbus["roads"], hospitals=columbus["hospitals"])
    evacuation = api.evacuate(world, transport="memory")

    assert evacuation.without_vehicle["red"] == evacuation.without_vehicle["yellow"] == 0
    reds = {each.patient for each in evacuation.assignments if each.triage == "red"}
    assert max(trip.end - trip.start for trip in evacuation.trips if trip.patients[0] in reds) < 60
    # The farthest bed is under three hours away, so nobody may wait for a vehicle to come back from there.
    assert max(trip.end for trip in evacuation.trips) < 6 * 60
