"""Beds, vehicles and stock: one figure for each, whoever asks and whatever is saved."""

import pytest
from server import scenario

WARDS = {"red": 2, "yellow": 2, "green": 2}
TENTS = {"id": "D", "lat": 50, "lon": 10.03, "stock": {"tent": 5}}


def near(incident):
    return incident.get()["hospitals"]["near"]


def progress(incident, patient, *stages, **fields):
    for stage in stages:
        incident.orders()
        incident.do("progress", patient=patient, stage=stage, **fields)


@pytest.mark.parametrize("colour", ["green", "black", "expectant"])
def test_triage_after_the_handover_changes_neither_beds_nor_teams(start, colour):
    incident = start(scenario(["red"], beds=WARDS))
    progress(incident, "P1", "loaded", "arrived", "handed_over")
    before = near(incident)
    incident.do("tag", patient="P1", triage=colour, phase=2, corrects=True)
    assert incident.patient("P1")["triage"] == colour
    assert (near(incident)["free"], list(before["busy_until"])) == (WARDS | {"red": 1}, ["red"])
    assert near(incident) == before


def test_a_walk_in_with_no_colour_takes_a_red_bed_until_the_first_triage(start, server):
    incident, desk = start(scenario(beds=WARDS)), server.as_("hospital", "near")
    incident.do("progress", desk, patient="W", stage="arrived")
    assert near(incident)["free"] == WARDS | {"red": 1}
    assert incident.alerts()["arrived-untriaged"]["patients"] == ["W"]
    incident.do("tag", desk, patient="W", triage="green")
    assert (near(incident)["free"], "arrived-untriaged" in incident.alerts()) == (WARDS | {"green": 1}, False)


def test_a_loaded_patient_who_becomes_expectant_keeps_the_bed(start):
    incident = start(scenario(["red"], beds={"red": 1, "yellow": 0, "green": 0}))
    progress(incident, "P1", "loaded")
    incident.do("tag", patient="P1", triage="expectant", corrects=True)
    incident.put("T", site="S", triage="red")
    assert [hospital for _, hospital in incident.orders().values()] == ["near", "far"]
    assert near(incident)["left"]["red"] == 0
    progress(incident, "P1", "arrived")
    assert near(incident)["free"]["red"] == 0


@pytest.mark.parametrize("colour", ["green", "untriaged"])
def test_a_loaded_patient_has_a_hospital_before_one_on_scene(start, colour):
    only = [{"id": "near", "lat": 50.02, "lon": 10.0, "beds": 1}]
    incident = start(scenario(["green"], vehicles=1, hospitals=only))
    assert incident.orders() == {"P1": ("A1", "near")}
    incident.do("tag", patient="T", site="S", triage=colour)
    progress(incident, "T", "loaded", vehicle="A1")
    assert incident.orders() == {"P1": (None, None), "T": ("A1", "near")}


def test_incidents_agree_on_the_beds_of_a_hospital_that_they_share(start):
    def beds(*incidents):
        return [(near(each)["free"]["any"], near(each)["left"]["any"]) for each in incidents]

    first = start(scenario(["red"]))
    first.do("beds", hospital="near", free=20)
    second = start(scenario(beds=7))
    assert beds(first, second) == [(20, 19)] * 2
    second.do("hospital", record=scenario(beds=30)["hospitals"][0])
    assert beds(first, second) == [(30, 29)] * 2
    first.do("vetting", required=True)
    first.put("T", site="S", triage="green")
    assert beds(first, second) == [(30, 29)] * 2
    progress(first, "P1", "loaded", "arrived")
    assert beds(first, second) == [(29, 29)] * 2


def test_incidents_agree_on_where_a_vehicle_that_they_share_is(start):
    def points(*incidents):
        return [each.get()["vehicles"]["A1"]["point"] for each in incidents]

    first = start(scenario(["red"], vehicles=1))
    first.do("position", of="A1", lat=50.005, lon=10.01)
    second = start(scenario(vehicles=1, hospitals=[{"id": "other", "lat": 50, "lon": 9.9, "beds": 5}]))
    assert points(first, second) == [[50.005, 10.01]] * 2
    progress(first, "P1", "loaded", "arrived")
    assert points(first, second) == [[50.02, 10]] * 2
    second.do("position", of="A1", lat=50.03, lon=10)
    assert points(first, second) == [[50.03, 10]] * 2


def test_a_vehicle_that_a_depot_sent_can_be_removed_and_its_id_is_not_given_again(start):
    incident = start(scenario(["red"], vehicles=0, depots=[TENTS | {"stock": {"ALSAmbulance": 2}}]))
    request = {"site": "S", "resource": "ALSAmbulance", "priority": 9}
    incident.do("request", record=request | {"quantity": 1})
    assert incident.orders() == {"P1": ("D-ALSAmbulance-1", "near")}
    removal = incident.do("removal", of="vehicle", id="D-ALSAmbulance-1")
    assert (incident.orders(), incident.get()["vehicles"]) == ({"P1": (None, "near")}, {})
    incident.do("request", record=request | {"quantity": 2})
    assert incident.orders() == {"P1": ("D-ALSAmbulance-2", "near")}
    incident.do("retraction", report=removal)
    assert len(incident.get()["vehicles"]) == 2


@pytest.mark.parametrize(
    "saving",
    [
        {"kind": "depot", "record": TENTS | {"stock": {"tent": 2}}},
        {"kind": "depot", "record": TENTS | {"stock": {"tent": 99}}, "details_only": True},
        {"kind": "stock", "depot": "D", "stock": {"tent": 2}},
    ],
    ids=["as shown", "details only", "counted"],
)
def test_stock_that_is_under_way_outlasts_the_saving_of_its_depot(start, saving):
    incident, request = start(scenario(depots=[TENTS])), {"site": "S", "resource": "tent", "priority": 5}
    incident.do("request", record=request | {"quantity": 3})
    assert incident.get()["depots"]["D"]["stock"] == {"tent": 2}
    incident.do(**saving)
    assert incident.get()["depots"]["D"]["stock"] == {"tent": 2}
    incident.do("request", record=request | {"quantity": 0})
    assert incident.get()["depots"]["D"]["stock"] == {"tent": 5}


@pytest.mark.parametrize(
    ("beds", "more", "expected"),
    [(4, {}, (4, True)), (9, {"details_only": True}, (4, True)), (9, {}, (9, False))],
    ids=["as shown", "details only", "counted"],
)
def test_assumed_beds_stay_assumed_until_someone_counts_them(start, beds, more, expected):
    incident, record = start(scenario(["red"])), scenario()["hospitals"][0]
    incident.do("hospital", record=record, beds_assumed=True)
    progress(incident, "P1", "loaded", "arrived")
    incident.do("hospital", record=record | {"name": "Infirmary", "beds": beds}, **more)
    shown = near(incident)
    assert (shown["name"], (shown["free"]["any"], shown["assumed"])) == ("Infirmary", expected)
