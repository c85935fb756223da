import json
from datetime import datetime, timedelta

import pytest
from clock import ago, now
from server import scenario


def test_a_patient_that_is_put_gets_an_assignment_in_the_plan(start, server):
    incident = start(scenario(), name="Bridge")
    assert incident.put("007", site="S", triage="red").status_code == 201
    [assignment] = incident.get("/plan")["assignments"]
    assert (assignment["patient"], assignment["hospital"]) == ("007", "near")
    assert all(assignment[key] for key in ("vehicle", "eta", "reason"))
    assert {"id": incident.id, "name": "Bridge"}.items() <= server.commander.get("/api/incidents").json()[0].items()


def test_a_repeated_put_changes_nothing_also_after_a_newer_triage(start):
    incident = start(scenario())
    incident.put("T", site="S", triage="green")
    incident.do("tag", patient="T", triage="red", phase=2)
    assert incident.put("T", site="S", triage="green").status_code == 200
    assert incident.patient("T")["triage"] == "red"
    assert len(incident.log("tag")) == 2


def test_a_repeated_report_is_stored_once_and_another_with_its_id_is_refused(start):
    incident, report = start(scenario()), {"_id": "1", "kind": "tag", "patient": "T", "site": "S", "triage": "red"}
    outcomes = [incident.send(each)[0]["outcome"] for each in (report, report, report | {"triage": "green"})]
    assert outcomes == ["stored", "repeat", "refused"]
    assert len(incident.log("tag")) == 1


def test_a_bad_report_holds_up_no_other_and_is_told_its_cause(start):
    incident = start(scenario())
    bad, unknown, good = incident.send(
        {"kind": "tag", "patient": "T", "age": -3},
        {"kind": "beds", "hospital": "neer", "free": 2},
        {"kind": "tag", "patient": "T", "site": "S", "triage": "red"},
    )
    assert "age" in bad["cause"]
    assert "there is no hospital 'neer'" in unknown["cause"]
    assert good["outcome"] == "stored"


def test_a_report_from_an_offline_device_with_a_wrong_clock_lands_at_its_own_time(start):
    incident = start(scenario(start=ago(hours=1)))
    incident.do("tag", patient="T", site="S", triage="red", phase=2)
    late = {"kind": "tag", "patient": "T", "triage": "green", "age": 30, "_at": ago(days=-400, minutes=20)}
    incident.send(late, device="phone", sent=ago(days=-400))
    patient = incident.patient("T")
    assert (patient["triage"], patient["age"]) == ("red", 30)
    age = now() - datetime.fromisoformat(patient["triages"][0]["at"])
    assert timedelta(minutes=19) < age < timedelta(minutes=22)


def test_times_are_shown_in_the_zone_of_the_incident(start):
    incident = start(scenario(["red"]), zone="Asia/Kolkata")
    assert incident.patient("P1")["eta"].endswith("+05:30")


def test_the_log_says_who_reported_what(start, server):
    incident = start(scenario())
    team = server.client(server.token_for("responder", name="team 4"))
    incident.do("tag", team, patient="T", site="S", triage="red")
    incident.orders()
    assert [(each["by"], each["report"]["kind"]) for each in incident.log()[-3:]] == [
        ("team 4", "tag"),
        ("Larrey", "order"),
        ("Larrey", "heading"),
    ]


def test_the_whole_paper_tag_is_kept(start):
    incident = start(scenario())
    fields = {"name": 'Ünal "O\'Neil" <b>', "age": 34, "sex": "female", "address": "1; DROP TABLE events\nflat 2"}
    fields |= {"decontamination": "gross", "note": "=1+1"}
    incident.do("tag", patient="a/b c", site="S", triage="red", injuries=["burn"], drugs=[{"drug": "O2"}], **fields)
    patient = incident.patient("a/b c")
    assert fields.items() <= patient.items()
    assert (len(patient["injuries"]), patient["drugs"][0]["drug"]) == (1, "O2")


def test_vitals_alone_give_a_colour_and_a_bare_tag_is_flagged(start):
    incident = start(scenario())
    incident.put("walker", site="S", vitals={"walks": True})
    incident.do("tag", patient="bare", site="S")
    assert incident.patient("walker")["triage"] == "green"
    assert incident.alerts()["to-triage"]["patients"] == ["bare"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"{", "not valid JSON"),
        (b"[]", "JSON object"),
        (b'{"triage": "red"}', "give 'site', or lat and lon"),
        (b'{"site": "nowhere", "triage": "red"}', "nowhere"),
        (b'{"site": "S", "triage": "purple"}', "purple"),
        (b'{"lat": NaN, "lon": 10, "triage": "red"}', "lat"),
        (b'{"lat": 95, "lon": 10, "triage": "red"}', "lat"),
        (b'{"site": "S", "triage": "red", "name": "\\ud800"}', "nicode"),
        (b'{"site": "S", "triage": "red", "id": "other"}', "the address names"),
        (b"[" * 100_000, "not valid JSON"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_patient_is_refused_with_its_cause(start, server, body, cause):
    incident = start(scenario())
    response = server.commander.put(f"{incident.path}/patients/T", content=body)
    assert response.status_code == 422
    assert cause in response.json()["detail"]
    assert not incident.log("tag")


def test_a_closed_incident_takes_only_what_happened_before(start):
    incident = start(scenario(start=ago(hours=1)))
    incident.do("closing")
    report = {"kind": "tag", "patient": "T", "site": "S", "triage": "red"}
    latest, earlier = incident.send(report, report | {"_at": ago(minutes=5)})
    assert (latest["status"], earlier["outcome"]) == (409, "stored")


def test_a_track_is_kept_and_silence_raises_an_alarm_unless_signed_off(start):
    incident = start(scenario(start=ago(hours=1), responders=[{"id": "R", "at": "S", "type": "Paramedic"}]))
    way = [{"kind": "position", "of": "R", "lat": 50 + n / 1000, "lon": 10, "_at": ago(minutes=5 - n)} for n in (1, 2)]
    incident.send(*way)
    assert incident.get("/tracks") == {"R": [5_000_100, 1_000_000, 100, 0]}
    assert "R" in incident.alerts()["silent"]["text"]
    incident.send(way[-1] | {"signing_off": True, "_at": ago(minutes=1)})
    assert "silent" not in incident.alerts()


def test_an_active_tag_is_located_by_three_readers(start):
    incident = start(scenario())
    incident.do("tag", patient="T", triage="red")
    for name, (lat, lon) in {"1": (50, 10), "2": (50.0004, 10), "3": (50, 10.0006)}.items():
        incident.do("reader", record={"id": name, "lat": lat, "lon": lon})
        incident.do("signal", tag="T", reader=name, dbm=-82)
    patient = incident.patient("T")
    assert patient["at"] == pytest.approx([50.0002, 10.0003], abs=2e-4)
    assert 1 < patient["radius"] < 100


def test_a_stream_gives_the_picture_and_then_what_changes(start, server):
    incident = start(scenario(["green"]))
    incident.orders()
    with server.commander.stream("GET", f"{incident.path}/stream") as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        events = (json.loads(line[5:]) for line in response.iter_lines() if line.startswith("data:"))
        assert list(next(events)["picture"]["patients"]) == ["P1"]
        incident.put("T", site="S", triage="red")
        changed = (next(events)["changes"].get("patients", {}).get("set", {}) for _ in range(30))
        assert list(next(each for each in changed if each.get("T", {}).get("hospital"))) == ["T"]


def test_a_replay_shows_the_incident_as_it_was(start):
    incident = start(scenario(start=ago(hours=1)))
    incident.send({"kind": "tag", "patient": "T", "lat": 50, "lon": 10, "triage": "green", "_at": ago(minutes=30)})
    incident.do("tag", patient="T", triage="red")
    assert incident.get(at=ago(minutes=40))["patients"] == {}
    assert incident.get(at=ago(minutes=20))["patients"]["T"]["triage"] == "green"
