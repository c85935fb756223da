"""Where patients and vehicles are taken to be, when the reports of it are wrong, late or at odds."""

from datetime import datetime, timedelta

import pytest
from server import scenario

from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.runners import api

WRONG = {"0, 0": (0, 0), "489 km off": (54.5, 10), "swapped in latitude and longitude": (10, 50)}
every_wrong_position = pytest.mark.parametrize(("cause", "point"), WRONG.items(), ids=["zero", "far", "swapped"])


def at(point):
    return {"lat": point[0], "lon": point[1]}


def eta(incident, tag):
    return next(each["eta"] for each in incident.get("/plan")["assignments"] if each["patient"] == tag)


@every_wrong_position
@pytest.mark.parametrize(
    ("earlier", "believed"),
    [({"site": "S"}, [50, 10]), ({"lat": 50.01, "lon": 10.01}, [50.01, 10.01]), ({}, None)],
    ids=["site", "position", "nothing"],
)
def test_a_patient_with_an_unbelievable_position_is_fetched_from_the_last_believable(
    start, cause, point, earlier, believed
):
    incident = start(scenario(vehicles=1))
    incident.do("tag", patient="T", triage="red", **earlier)
    incident.do("tag", patient="T", **at(point))
    assert incident.patient("T").get("at") == believed
    assert incident.get("/orders")[0]["point"] == (believed or [50, 10])
    assert eta(incident, "T") < 20
    alert = incident.alerts()["doubted-position"]
    assert (alert["patients"], f"T is {cause}." in alert["text"]) == (["T"], True)
    incident.do("tag", patient="T", lat=50.001, lon=10)
    assert "doubted-position" not in incident.alerts()


@every_wrong_position
def test_a_vehicle_with_an_unbelievable_position_is_planned_from_the_last_believable(start, cause, point):
    incident = start(scenario(vehicles=1))
    incident.do("position", of="A1", lat=50.01, lon=10.02)
    incident.do("position", of="A1", **at(point))
    incident.put("T", site="S", triage="red")
    assert incident.get()["vehicles"]["A1"]["point"] == [50.01, 10.02]
    assert eta(incident, "T") < 20
    assert f"A1 is {cause}." in incident.alerts()["doubted-unit"]["text"]
    assert len(incident.get("/tracks")["A1"]) == 2


def test_a_far_position_is_believed_once_a_site_is_there_and_so_is_the_way_to_it(start):
    incident = start(scenario(vehicles=1))
    incident.do("tag", patient="T", triage="red", lat=54.5, lon=10)
    incident.do("position", of="A1", lat=52.2, lon=10)
    assert incident.alerts().keys() >= {"doubted-position", "doubted-unit"}
    incident.do("site", record={"id": "north", "lat": 54.5, "lon": 10.001})
    assert incident.alerts().keys().isdisjoint({"doubted-position", "doubted-unit"})
    assert incident.patient("T")["at"] == [54.5, 10]


def broken_down(start, **position):
    incident = start(scenario(["red"]))
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1")
    incident.orders()
    if position:
        incident.do("position", of="A1", **position)
    incident.do("service", vehicle="A1", in_service=False)
    return incident


def test_the_relief_is_sent_to_the_vehicle_that_broke_down_and_goes_on_from_there(start, server):
    incident = broken_down(start, lat=50.012, lon=10.0)
    shown = incident.get(client=server.as_("responder", "A2"))["patients"]["P1"]
    assert shown == incident.patient("P1")
    assert (shown["at"], shown.get("site"), shown["stranded"]["relief"]) == ([50.012, 10], None, "A2")
    assert [(each["vehicle"], each["point"]) for each in incident.get("/orders")] == [("A2", [50.012, 10])]
    alert = incident.alerts()["stranded-A1"]
    assert (alert["level"], alert["patients"], alert["text"].endswith("take over: A2.")) == ("critical", ["P1"], True)
    incident.do("progress", server.as_("responder", "A2"), patient="P1", stage="loaded")
    assert incident.orders() == {"P1": ("A2", "near")}
    assert "stranded-A1" not in incident.alerts()


def test_a_commander_may_choose_the_relief(start):
    incident = broken_down(start)
    incident.do("vehicle", record={"id": "A3", "type": "ALSAmbulance", "at": "far"})
    incident.do("pin", patient="P1", vehicle="A3")
    assert incident.patient("P1")["stranded"]["relief"] == "A3"


def test_a_relief_is_timed_from_where_and_when_it_took_over():
    live = InMemoryIncident(api.load(scenario(["red"], durations={"load": 2})))
    live.report(1, {"kind": "progress", "patient": "P1", "stage": "loaded", "vehicle": "A1"})
    live.report(4, {"kind": "position", "of": "A1", "lat": 50.012, "lon": 10})
    live.report(5, {"kind": "service", "vehicle": "A1", "in_service": False})
    live.orders(5)
    live.report(20, {"kind": "progress", "patient": "P1", "stage": "loaded", "vehicle": "A2"})
    live.orders(20)
    relief = live.timetable.problem.vehicles["A2"]
    assert (relief.load.left, relief.profile.position.lat) == (22, 50.012)


def test_a_commander_is_asked_where_a_vehicle_broke_down_that_sent_no_position(start):
    incident = broken_down(start)
    assert "Its position is not known" in incident.alerts()["stranded-A1"]["text"]
    assert incident.get("/orders")[0]["site"] == "S"
    incident.do("vehicle", record={"id": "A1", "type": "ALSAmbulance", "lat": 50.012, "lon": 10})
    assert "not known" not in incident.alerts()["stranded-A1"]["text"]
    assert incident.get("/orders")[0]["point"] == [50.012, 10]


@pytest.fixture
def tapped(start, server):
    """P1 is on scene, and its hospital has reported the arrival."""
    incident, near = start(scenario(["red"], vehicles=1)), server.as_("hospital", "near")
    incident.orders()
    incident.do("progress", near, patient="P1", stage="arrived")
    return incident, near


def test_a_hospitals_tap_leaves_one_who_is_on_scene_in_the_plan_and_asks_the_commander(tapped):
    incident, near = tapped
    assert incident.orders() == {"P1": ("A1", "near")}
    assert incident.get()["hospitals"]["near"]["free"] == {"any": 5}
    assert incident.alerts()["doubted-arrival"]["patients"] == ["P1"]
    incident.do("progress", patient="P1", stage="loaded")
    assert incident.patient("P1")["stage"] == "loaded"
    incident.do("progress", near, patient="P1", stage="arrived")
    assert (incident.patient("P1")["stage"], "doubted-arrival" in incident.alerts()) == ("arrived", False)


@pytest.mark.parametrize(
    ("is_from_the_hospital", "answer", "stage"),
    [
        (True, {"stage": "arrived", "confirmed": True}, "arrived"),
        (True, {"stage": "handed_over"}, "handed_over"),
        (False, {"stage": "arrived"}, "arrived"),
        (False, {"stage": "found"}, "assigned"),
    ],
)
def test_a_person_settles_a_doubted_arrival(tapped, is_from_the_hospital, answer, stage):
    incident, near = tapped
    incident.do("progress", near if is_from_the_hospital else None, patient="P1", **answer)
    assert incident.patient("P1")["stage"] == stage
    assert not [name for name in incident.alerts() if name.endswith("-arrival")]


def test_an_arrival_that_was_due_counts_without_a_loading_until_the_scene_says_otherwise(start, server):
    quick = {"minutes": {"D": {"S": 1}, "S": {"near": 1}}, "durations": {"load": 1}}
    incident = start(scenario(["red"], vehicles=1, **quick))
    incident.orders()
    incident.do("progress", server.as_("hospital", "near"), patient="P1", stage="arrived")
    assert (incident.orders(), incident.alerts()["unloaded-arrival"]["patients"]) == ({}, ["P1"])
    incident.do("progress", server.as_("responder"), patient="P1", stage="treated")
    assert incident.orders() == {"P1": ("A1", "near")}
    assert incident.alerts()["doubted-arrival"]["patients"] == ["P1"]


def test_a_loading_that_comes_in_late_makes_the_arrival_count(tapped):
    incident, _ = tapped
    tap = datetime.fromisoformat(incident.log("progress")[0]["at"])
    incident.send(
        {"kind": "progress", "patient": "P1", "stage": "loaded", "_at": (tap - timedelta(seconds=1)).isoformat()}
    )
    assert (incident.patient("P1")["stage"], "doubted-arrival" in incident.alerts()) == ("arrived", False)


def test_a_companion_whose_arrival_is_forgotten_keeps_the_bed_when_the_vehicle_goes_on(start):
    incident = start(scenario(["yellow", "green"], vehicles=1, beds=2))
    progress = {"kind": "progress", "stage": "loaded", "vehicle": "A1", "hospital": "near"}
    incident.send(progress | {"patient": "P1"}, progress | {"patient": "P2"})
    incident.orders()
    incident.do("progress", patient="P1", stage="arrived")
    incident.put("T", site="S", triage="green")
    assert incident.get("/orders") == []
    incident.do("progress", patient="T", stage="loaded", vehicle="A1")
    assert incident.orders() == {"P2": ("A1", "near"), "T": ("A1", "far")}
    assert incident.alerts()["brought-in"]["patients"] == ["P2"]
    incident.do("progress", patient="P2", stage="arrived")
    assert (incident.orders(), incident.get("/orders")) == ({"T": ("A1", "far")}, [])
    assert "brought-in" not in incident.alerts()


def test_a_late_arrival_of_the_last_trip_does_not_free_a_vehicle_that_is_on_its_next():
    live = api.live(api.load(scenario(["red", "red"], vehicles=1)))
    for minute, patient, stage in ((5, "P1", "loaded"), (30, "P2", "loaded"), (31, "P1", "arrived")):
        live.report(
            minute, {"kind": "progress", "patient": patient, "stage": stage, "vehicle": "A1", "hospital": "near"}
        )
    assert (live.orders(31), live.destinations(31)) == ([], {"A1": "near"})


def test_a_yellow_patient_in_a_vehicle_without_a_stretcher_is_flagged(start):
    incident = start(scenario(["yellow", "green"]) | {"vehicles": [{"id": "bus", "type": "PatientBus", "at": "D"}]})
    for tag in ("P1", "P2"):
        incident.do("progress", patient=tag, stage="loaded", vehicle="bus")
    assert incident.alerts()["no-stretcher-bus"]["patients"] == ["P1"]


@pytest.fixture
def closed_and_open(start):
    first = start(scenario(["red", "green"], vehicles=1, beds=1))
    first.orders()
    first.do("progress", patient="P1", stage="loaded")
    second = start(scenario(["green"], vehicles=1, beds=1))
    first.do("closing")
    return first, second


def test_a_patient_who_is_aboard_at_the_closing_keeps_vehicle_and_bed_and_still_arrives(closed_and_open, server):
    first, second = closed_and_open
    assert second.orders() == {"P1": (None, "far")}
    assert (first.alerts()["still-aboard"]["patients"], "held-by-closed" in second.alerts()) == (["P1"], True)
    assert first.send({"kind": "progress", "patient": "P2", "stage": "loaded", "vehicle": "A1"})[0]["status"] == 409
    first.do("progress", server.as_("responder", "A1"), patient="P1", stage="arrived")
    first.do("progress", server.as_("hospital", "near"), patient="P1", stage="handed_over")
    assert second.orders() == {"P1": ("A1", "far")}
    assert (first.alerts(), second.get()["hospitals"]["near"]["free"]) == ({}, {"any": 0})


def test_a_crew_that_was_offline_at_the_closing_reports_loading_and_arrival_together(start):
    incident = start(scenario(["red"], vehicles=1))
    incident.orders()
    incident.do("closing")
    report, before = {"kind": "progress", "patient": "P1"}, incident.get()["incident"]["start"]
    incident.send(report | {"stage": "loaded", "_at": before}, report | {"stage": "arrived"})
    assert incident.patient("P1")["stage"] == "arrived"


def test_a_vehicle_whose_arrival_nobody_reports_is_freed_by_putting_it_in_service(closed_and_open):
    _, second = closed_and_open
    second.do("service", vehicle="A1", in_service=True)
    assert second.orders()["P1"][0] == "A1"
