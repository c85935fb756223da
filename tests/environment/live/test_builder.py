import pytest
from server import scenario

from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.environment.planning_state import VehicleOrder
from larrey.runners import api

DURATIONS = {"load": 2, "handover": 5, "free": 30}
MINUTES = {"D": {"S": 6}, "S": {"near": 4, "far": 15}}


def opened(*patients, **more):
    return InMemoryIncident(
        api.load(scenario(patients, **{"vehicles": 1, "durations": DURATIONS, "minutes": MINUTES} | more))
    )


def state_at(live, minute):
    live.orders(minute)
    return live.timetable.problem.state


def tag(live, minute, patient, **fields):
    live.report(minute, {"kind": "tag", "patient": patient, **fields})


def progress(live, minute, patient, stage, **fields):
    live.report(minute, {"kind": "progress", "patient": patient, "stage": stage, **fields})


def test_reports_within_one_tick_give_the_same_state_in_the_same_world():
    live = opened("red")
    live.orders(3)
    assert state_at(live, 3.1) == state_at(live, 3.9) != state_at(live, 4)
    assert state_at(live, 4).world is state_at(live, 90).world


def test_a_vehicle_is_due_by_the_time_of_its_order_and_then_counts_as_there():
    live = opened("red")
    live.orders(1)
    on_its_way, there = (state_at(live, minute).vehicles["A1"] for minute in (3, 8))
    assert (on_its_way.order, on_its_way.due) == (VehicleOrder("A1", "S", ("P1",), "near"), 7)
    assert (on_its_way.profile.position.keys, there.profile.position.keys, there.due) == (("D",), ("S",), 7)


def test_a_position_corrects_the_reckoning():
    live = opened("red")
    live.orders(0)
    live.report(5, {"kind": "position", "of": "A1", "lat": 50.0, "lon": 10.03})
    assert state_at(live, 5).vehicles["A1"].due == 11


def test_a_vehicle_that_is_stood_down_at_its_site_stays_there():
    live = opened("red")
    live.orders(0)
    progress(live, 10, "P1", "left")
    assert live.orders(10) == [VehicleOrder("A1")]
    assert state_at(live, 11).vehicles["A1"].profile.position.keys == ("S",)


def test_a_vehicle_leaves_after_loading_and_is_free_after_arrival_however_late_a_team_takes_over():
    live = opened("red")
    live.orders(0)
    progress(live, 6, "P1", "loaded")
    loaded = state_at(live, 6).vehicles["A1"]
    assert (loaded.load.left, loaded.free, loaded.load.hospital) == (8, 8, "near")
    progress(live, 12, "P1", "arrived")
    progress(live, 70, "P1", "handed_over")
    state = state_at(live, 70)
    assert (state.vehicles["A1"].free, state.vehicles["A1"].profile.position.keys) == (17, ("near",))
    assert state.hospitals["near"].teams_free["red"] == (145,)


def test_patients_without_a_site_are_grouped_into_places_that_never_move():
    live = opened()
    for name, lon in (("by", 10.004), ("first", 10.1), ("second", 10.103), ("apart", 10.2)):
        tag(live, 0, name, triage="green", lat=50, lon=lon)
    places = {name: each.place for name, each in state_at(live, 0).patients.items()}
    assert places == {"by": "S", "first": "site-first", "second": "site-first", "apart": "site-apart"}
    tag(live, 1, "first", lat=50, lon=10.3)
    state = state_at(live, 1)
    assert (state.places["site-first"].lon, state.places[state.patients["first"].place].lon) == (10.1, 10.3)


@pytest.mark.parametrize("freeing", [{"kind": "tag", "trapped": False}, {"kind": "task_done", "task": "free"}])
def test_a_trapped_patient_is_never_ready_until_a_report_frees_them(freeing):
    live = opened()
    tag(live, 2, "T", triage="red", site="S", trapped=True)
    # At minute 50 the release is 18 minutes overdue, and a third of the usual 30 is always still to go.
    assert [state_at(live, minute).patients["T"].ready for minute in (2, 22, 50)] == [32, 32, 50 + 18 + 10]
    live.report(51, freeing | {"patient": "T"})
    assert live.orders(51)[0].patients == ("T",)
    assert state_at(live, 55).patients["T"].ready == 51


def test_walk_ins_take_teams_and_beds_and_are_subtracted_from_the_first_counts_by_count_and_nearness():
    sites = [
        {"id": "S", "lat": 50.0, "lon": 10.0, "expected": {"red": 6}},
        {"id": "as-near", "lat": 50.04, "lon": 10.0, "expected": {"red": 2}},
        {"id": "distant", "lat": 51.0, "lon": 10.0, "expected": {"red": 6}},
    ]
    live = opened("red", sites=sites)
    for name in ("W1", "W2"):
        tag(live, 0, name, triage="red")
        progress(live, 0, name, "arrived", hospital="near")
    state = state_at(live, 0)
    near = state.hospitals["near"]
    assert (near.teams_free["red"], near.profile.capacity.wards) == ((150,), {"any": 3})
    assert [each.walked_in["red"] for each in state.first_counts] == [1.47, 0.49, 0.04]
    assert [each.tagged["red"] for each in state.first_counts] == [1, 0, 0]


def test_a_red_who_has_arrived_in_a_lower_bed_fills_that_ward():
    live = opened(beds={"red": 0, "yellow": 2, "green": 1})
    tag(live, 1, "W", triage="red")
    progress(live, 1, "W", "arrived", hospital="near")
    assert state_at(live, 1).hospitals["near"].profile.capacity.wards == {"red": 0, "yellow": 1, "green": 1}


def test_reported_teams_replace_only_the_figures_that_are_given():
    live = opened()
    live.report(0, {"kind": "teams", "hospital": "near", "yellow": 7})
    assert [len(each) for each in state_at(live, 0).hospitals["near"].teams_free.values()] == [1, 7]


def test_only_one_who_was_there_and_ready_is_passed_over_by_a_less_urgent_load():
    live = opened("red", "green")
    tag(live, 0, "trapped", triage="red", site="S", trapped=True)
    progress(live, 6, "P2", "loaded", vehicle="A1")
    tag(live, 7, "later", triage="red", site="S")
    tag(live, 7, "trapped", trapped=False)
    passed_over = {name: each.passed_over for name, each in state_at(live, 7).patients.items()}
    assert passed_over == {"P1": 8, "trapped": None, "later": None}


def test_the_patient_in_a_broken_vehicle_is_fetched_from_where_that_stands():
    live = opened("red", vehicles=2)
    progress(live, 6, "P1", "loaded", vehicle="A1")
    live.report(9, {"kind": "position", "of": "A1", "lat": 50.01, "lon": 10.0})
    live.report(9, {"kind": "service", "vehicle": "A1", "in_service": False})
    assert live.orders(9) == [VehicleOrder("A2", "site-P1", ("P1",), "near")]
    assert live.timetable.problem.state.places["site-P1"].lat == 50.01
