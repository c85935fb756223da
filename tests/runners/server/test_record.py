"""A patient's colour and findings, when several people report on one tag."""

import pytest
from clock import ago
from server import scenario

WALKS, FAST = {"walks": True}, {"walks": False, "respiratory_rate": 40}
LEFT = {"kind": "progress", "patient": "T", "stage": "left"}


def tag(patient="T", **fields):
    return {"kind": "tag", "patient": patient, "site": "S", **fields}


@pytest.fixture
def incident(start):
    return start(scenario(start=ago(minutes=60)))


@pytest.fixture(scope="module")
def team(server):
    return server.as_("responder")


@pytest.fixture
def phone(incident, team):
    def send(device, *reports):
        receipts = incident.send(*reports, client=team, device=device)
        assert [each["outcome"] for each in receipts] == ["stored"] * len(reports), receipts
        return receipts[-1]["id"]

    return send


def state(incident, patient="T"):
    """The colour, and the alerts of doubt that list the patient."""
    colour = incident.patient(patient)["triage"]
    alerts = (name for name, each in incident.alerts().items() if patient in each["patients"])
    return colour, *(name.removeprefix("doubt-") for name in alerts if name.startswith("doubt-"))


def conflicts(incident):
    return [each for each in incident.alerts().values() if each["conflict"]]


def test_vitals_never_lower_a_category_in_one_batch_or_when_it_comes_late(incident, phone):
    phone("a", tag(triage="red"), tag(vitals=WALKS))
    phone("b", tag("late", vitals=WALKS))
    phone("a", tag("late", triage="red", _at=ago(minutes=5)))
    assert state(incident) == state(incident, "late") == ("red", "vitals")


def test_a_colour_from_vitals_follows_them_also_over_several_reports(incident, phone):
    phone("a", tag(vitals=WALKS))
    assert state(incident) == ("green",)
    phone("a", tag(vitals={"walks": False}))
    assert state(incident) == ("green", "vitals")
    phone("b", tag(vitals={"respiratory_rate": 40}))
    assert state(incident) == ("red",)
    assert [(each["triage"], each["by"]) for each in incident.patient("T")["triages"]][-1] == ("red", "vital signs")
    phone("a", tag("split", vitals={"walks": False}))
    phone("b", tag("split", vitals={"respiratory_rate": 20, "radial_pulse": True, "avpu": "U"}))
    assert state(incident, "split") == ("red",)


def test_worse_vitals_are_planned_for_until_a_person_who_has_seen_them_decides(incident, phone):
    phone("a", tag(triage="green"))
    phone("b", tag(vitals=FAST))
    assert state(incident) == ("red", "worse")
    assert incident.alerts()["doubt-worse"]["level"] == "critical"
    phone("c", tag(triage="yellow", seen=incident.patient("T")["reports"]))
    phone("b", tag(vitals={"heart_rate": 90}))
    assert state(incident) == ("yellow",)


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([tag(triage="green", vitals=FAST)], ("green", "vitals")),
        ([tag(triage="yellow"), tag(vitals={"respiratory_rate": 40})], ("yellow", "vitals")),
        ([tag(triage="black"), tag(vitals=FAST)], ("red", "worse")),
        ([tag(triage="expectant"), tag(vitals=FAST)], ("expectant",)),
        ([tag(vitals=WALKS), tag(vitals={"breathing": False, "breathes_after_airway": True})], ("red",)),
        ([tag(triage="untriaged"), tag(vitals=FAST)], ("red",)),
    ],
)
def test_vitals_are_weighed_against_what_was_said_before(incident, phone, reports, expected):
    phone("a", *reports)
    assert state(incident) == expected


@pytest.mark.parametrize(
    "sign",
    [{"breathing": False}, {"catastrophic_bleeding": True}, {"gcs": 3}, {"systolic_bp": 50}, {"walks": False}],
    ids=str,
)
def test_a_sign_against_green_is_flagged_until_one_who_has_seen_it_decides(incident, phone, sign):
    phone("a", tag(triage="green"))
    phone("b", tag(vitals=sign))
    phone("c", tag(vitals={"heart_rate": 80}))
    assert state(incident) == ("green", "vitals")
    phone("a", tag(triage="green", seen=incident.patient("T")["reports"]))
    assert state(incident) == ("green",)


def test_a_grave_sign_stands_until_it_is_observed_again_by_one_who_knew_of_it(incident, phone):
    phone("a", tag(vitals=WALKS | {"catastrophic_bleeding": True}), tag(vitals=WALKS))
    phone("b", tag(vitals=WALKS | {"catastrophic_bleeding": False}))
    assert state(incident) == ("green", "vitals")
    phone("a", tag(vitals={"catastrophic_bleeding": False}))
    assert state(incident) == ("green",)


def test_lowering_a_red_is_flagged_if_a_red_sign_was_not_seen(incident, phone):
    first = phone("a", tag(triage="red"))
    phone("a", tag(vitals={"respiratory_rate": 40}))
    phone("b", tag(triage="green", phase=2, seen=[first]))
    assert state(incident) == ("green", "vitals")


def test_a_second_triage_has_not_read_anothers_vitals_off_the_paper_tag(incident, phone):
    phone("a", tag(vitals=FAST))
    phone("b", tag(triage="green", phase=2))
    assert state(incident) == ("red", "worse")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("red", 2), ("green", 1), ("red", "triage")),
        (("red", 1), ("black", 1), ("red", "triage")),
        (("red", 2), ("yellow", 2), ("red", "triage")),
        (("green", 1), ("red", 2), ("red",)),
        (("red", 1), ("yellow", 2), ("yellow",)),
    ],
)
def test_of_two_phones_categories_only_a_second_triage_lowers_the_first(incident, phone, first, second, expected):
    for device, (triage, phase) in zip("ab", (first, second), strict=True):
        phone(device, tag(triage=triage, phase=phase))
    assert state(incident) == expected


def test_a_draft_does_not_undo_a_triage_that_it_has_not_seen(incident, phone):
    first = phone("a", tag(triage="yellow"))
    phone("a", tag(triage="red"))
    phone("b", tag(triage="green", phase=2, seen=[first]), tag("other", triage="green"))
    assert state(incident) == ("red", "triage")
    incident.do("tag", patient="T", triage="yellow", corrects=True)
    assert state(incident) == ("yellow",)


@pytest.mark.parametrize("is_printed", [False, True])
def test_a_green_tag_that_is_merged_into_a_red_one_leaves_it_red(incident, phone, is_printed):
    incident.do("tag_stock", name="box", triage="red", tags=["T"] if is_printed else [])
    phone("a", tag(triage=None if is_printed else "red"), tag("G", triage="green", phase=2))
    incident.do("merger", tag="G", into="T")
    assert state(incident) == ("red", "triage")


def test_a_client_replaces_its_own_entry_and_keeps_anothers_findings(incident, team, phone):
    incident.put("T", team, site="S", triage="red", injuries=["head"], age=30)
    phone("b", tag(injuries=["burn"]))
    patient = incident.put("T", team, site="S", triage="green", injuries=["chest"]).json()
    assert (patient["triage"], patient["injuries"], patient.get("age")) == ("green", ["burn", "chest"], None)
    assert incident.put("T", team, site="S", vitals=FAST).json()["triage"] == "red"
    assert state(incident) == ("red",)


def test_a_red_tag_on_one_who_has_left_is_planned_for_and_flagged(incident, phone):
    phone("a", tag(triage="green"), LEFT)
    phone("b", tag(triage="red"))
    assert all(incident.patient("T").get(name) for name in ("vehicle", "hospital"))
    assert [each["patients"] for each in conflicts(incident)] == [["T"]]


def test_a_red_tag_on_one_in_hospital_is_a_critical_alert_and_can_be_split_off(incident, phone):
    phone("a", tag(triage="green"))
    incident.do("progress", patient="T", stage="handed_over", hospital="near")
    phone("b", tag(triage="red"))
    [alert] = conflicts(incident)
    assert (alert["level"], alert["patients"]) == ("critical", ["T"])
    incident.do("split", reports=alert["conflict"]["reports"], to="T-B")
    assert (state(incident), state(incident, "T-B"), conflicts(incident)) == (("green",), ("red",), [])
    assert incident.patient("T-B")["vehicle"]


def test_red_vitals_of_one_who_has_left_are_planned_for(incident, phone):
    phone("a", tag(triage="green"), LEFT)
    phone("b", tag(vitals=FAST))
    assert (incident.patient("T")["stage"], len(conflicts(incident))) == ("assigned", 1)


@pytest.mark.parametrize("way", ["retriaged", "late", "merged"])
def test_a_red_patient_who_is_said_to_have_left_unawares_is_flagged_and_can_be_fetched(incident, phone, way):
    if way == "merged":
        phone("a", tag(triage="red"), tag("G", triage="green"), LEFT | {"patient": "G"})
        incident.do("merger", tag="G", into="T")
    else:
        phone("a", tag(triage="green", _at=ago(minutes=9)))
        reports = [("a", tag(triage="red", _at=ago(minutes=5))), ("b", LEFT)]
        for device, report in reversed(reports) if way == "late" else reports:
            phone(device, report)
    [alert] = conflicts(incident)
    assert (alert["level"], alert["patients"], incident.patient("T")["stage"]) == ("critical", ["T"], "left")
    incident.do("split", reports=alert["conflict"]["reports"], to="T-B")
    assert (incident.patient("T")["stage"], conflicts(incident)) == ("assigned", [])


def test_one_who_knows_that_a_patient_is_red_may_say_that_they_have_left(incident, phone):
    phone("a", tag(triage="red"), LEFT, tag("U", triage="red"))
    incident.do("progress", patient="U", stage="left")
    assert conflicts(incident) == []


@pytest.mark.parametrize(("site", "levels"), [("S", ["critical"]), (None, [])])
def test_a_second_red_from_the_scene_is_no_paperwork_on_one_in_hospital(incident, phone, site, levels):
    phone("a", tag(triage="red"))
    incident.do("progress", patient="T", stage="handed_over", hospital="near")
    phone("b", tag(triage="red", phase=2, site=site))
    assert [each["level"] for each in conflicts(incident)] == levels


@pytest.mark.parametrize(("device", "levels"), [("other", ["critical"]), ("crew", []), ("first", [])])
def test_a_red_tag_from_the_scene_on_one_who_is_loaded_is_flagged_if_the_phone_is_new_to_it(
    incident, phone, device, levels
):
    phone("first", tag(triage="yellow"))
    phone("crew", {"kind": "progress", "patient": "T", "stage": "loaded", "vehicle": "A1"})
    phone(device, tag(triage="red"))
    assert [each["level"] for each in conflicts(incident)] == levels


def test_tags_that_differ_only_in_leading_zeros_are_put_to_the_commander(incident, phone):
    phone("a", *(tag(each, triage="green") for each in ("0417", "417", "4017", "4170")))
    assert [each["patients"] for each in conflicts(incident)] == [["0417", "417"]]


def test_a_responder_is_told_why_anothers_report_cannot_be_undone(incident, team):
    red = incident.do("tag", patient="T", triage="red")
    [receipt] = incident.send({"kind": "retraction", "report": red}, client=team)
    assert (receipt["status"], receipt["cause"]) == (403, "only its sender or a commander may retract a report")


def test_a_child_of_unknown_age_is_planned_as_a_child(start):
    town = scenario()
    town["hospitals"][0]["type"], town["hospitals"][1]["offers"] = "ChildrensHospital", []
    incident = start(town)
    incident.send(tag("child", triage="yellow", age_at_most=8), tag("adult", triage="yellow", age=40))
    child = incident.patient("child")
    assert (child["hospital"], child["age_at_most"], incident.patient("adult")["hospital"]) == ("near", 8, "far")
    assert "paediatric" in child["reason"].lower()


def test_findings_of_two_phones_are_both_kept_until_one_who_has_seen_them_removes_them(incident, phone):
    phone("b", tag(injuries=["head"], note="Allergic to penicillin", age=34))
    phone("a", tag(injuries=["extremity"], note="Splinted", age=30))
    patient = incident.patient("T")
    assert (patient["injuries"], patient["note"]) == (["head", "extremity"], "Allergic to penicillin | Splinted")
    assert (patient["age"], patient["disputed"]) == (30, {"age": [34, 30]})
    assert state(incident) == ("untriaged", "findings")
    phone("a", tag(injuries=["extremity"], age=34, seen=patient["reports"]))
    assert (incident.patient("T")["injuries"], state(incident)) == (["extremity"], ("untriaged",))


@pytest.mark.parametrize("clearing", [{"clear": ["age", "site"]}, {"age": None, "site": None}])
def test_a_wrong_age_and_site_can_be_cleared(incident, phone, clearing):
    phone("a", tag(triage="red", age=7, name="Test"))
    incident.do("tag", patient="T", corrects=True, **clearing)
    assert incident.patient("T").keys() & {"age", "site", "name"} == {"name"}
    assert "both given and cleared" in incident.send(tag(clear=["site"]))[0]["cause"]


def test_a_walk_in_is_one_report_that_needs_a_free_tag_and_can_be_undone_and_made_again(incident, server, phone):
    desk, walk_in = server.as_("hospital", "near"), {"kind": "tag", "walk_in": "near", "triage": "green", "name": "One"}
    phone("a", tag(triage="red"))
    refusals = [{"patient": "T"}, {"patient": "W", "age": -1}, {"patient": "W", "walk_in": "far"}]
    assert [each["status"] for each in incident.send(*(walk_in | each for each in refusals), client=desk)] == [
        *(422, 422, 403)
    ]
    assert (state(incident), list(incident.get()["patients"])) == (("red",), ["T"])
    again = [walk_in | {"patient": "W", "_id": "1"}, {"kind": "retraction", "report": "1"}, walk_in | {"patient": "W"}]
    receipts = incident.send(*again, walk_in | {"patient": "W", "name": "Other"}, client=desk)
    assert [each["outcome"] for each in receipts] == ["stored", "stored", "stored", "refused"]
    assert [incident.patient("W")[name] for name in ("stage", "hospital", "name")] == ["arrived", "near", "One"]


def test_a_walk_in_in_two_reports_overwrites_nobody_and_can_be_undone_and_made_again(incident, server):
    desk = server.as_("hospital", "near")

    def admit(**fields):
        arrival = incident.do("progress", desk, patient="W", stage="arrived")
        incident.patient("W")
        return incident.do("tag", desk, patient="W", phase=2, **fields), arrival

    for report in admit(triage="yellow"):
        incident.do("retraction", desk, report=report)
    admit(triage="red", name="One")
    admit(triage="green", name="Other")
    assert state(incident, "W") == ("red", "triage", "findings")
    assert incident.patient("W")["disputed"] == {"name": ["One", "Other"]}


def test_tags_that_differ_only_in_spelling_are_put_to_the_commander_and_every_phone_knows_all_tags(
    incident, phone, team
):
    phone("a", *(tag(each, triage="red") for each in ("X-KRCFJF", "x-krcfjf", "XKRCFJF", "X-KRCFJE")))
    assert {each for alert in conflicts(incident) for each in alert["patients"]} == {"X-KRCFJF", "x-krcfjf", "XKRCFJF"}
    for other in ("x-krcfjf", "XKRCFJF"):
        incident.do("merger", tag=other, into="X-KRCFJF")
    assert not conflicts(incident)
    triaged = incident.get(client=team)["triaged"]
    assert {name: each["triage"] for name, each in triaged.items()} == {"X-KRCFJF": "red", "X-KRCFJE": "red"}


def test_a_report_with_the_id_of_a_position_is_refused(incident):
    position = {"kind": "position", "of": "A1", "lat": 50, "lon": 10, "_id": "1"}
    reports = position, position, position | {"lat": 50.01}, tag(triage="red", _id="1")
    assert [incident.send(each)[0]["outcome"] for each in reports] == ["stored", "repeat", "refused", "refused"]
    together = incident.send(position | {"_id": "2"}, tag(triage="red", _id="2"))
    assert [each["outcome"] for each in together] == ["stored", "refused"]


def test_a_colour_from_vitals_outlasts_their_erasure(incident, phone, server):
    phone("a", tag(vitals=FAST, age_at_most=12))
    incident.do("closing")
    server.commander.post(f"{incident.path}/erasure").raise_for_status()
    patient = incident.patient("T")
    assert (patient["triage"], patient.keys() & {"vitals", "age_at_most"}) == ("red", set())
