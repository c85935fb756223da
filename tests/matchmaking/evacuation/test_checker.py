import math
from dataclasses import replace

import pytest
from cases import hospital, patient, scenario, vehicle
from planning_states import planning_state

from larrey.environment.planning_state import FirstCount, VehicleOrder
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable
from larrey.ontology.triage import Triage

RED, YELLOW, GREEN = patient("R"), patient("Y", "yellow"), patient("G", "green")
TWO_HOSPITALS = [hospital("H"), hospital("K")]
TWO_VEHICLES = [vehicle("V"), vehicle("W")]
COUNT = FirstCount("S", 0, {Triage.RED: 3}, {}, {})
EXPECTED = " S red 1"


def trip(*patients, to="H", place="S", not_before=0):
    return PlannedTrip(place, to, patients, not_before)


def timetable(trips, destinations=None, beds=None, state=None, **sections):
    """H is 10 minutes from the site. Loading and handover take 5 minutes each."""
    usual = {"patients": [RED], "minutes": {"S": {"H": 10}}, "durations": {"load": 5, "handover": 5}}
    problem = EvacuationProblem(planning_state(scenario(**usual | sections), **state or {}))
    trips = trips if isinstance(trips, dict) else {"V": trips}
    return Timetable(problem, Decisions(trips, destinations or {}, beds or {}))


def faults(*arguments, **sections):
    return violations(timetable(*arguments, **sections))


def test_a_plan_with_a_load_a_shared_trip_and_an_expected_victim_is_sound():
    trips = {"V": [trip("Y", "G")], "W": [trip(EXPECTED)]}
    state = {"loads": {"V": ["R"]}, "first_counts": [COUNT]}
    assert faults(trips, {"V": "H"}, state=state, patients=[RED, YELLOW, GREEN], vehicles=TWO_VEHICLES) == []


def test_a_patient_is_booked_once():
    assert faults([trip("R"), trip("R")]) == ["R is booked 2 times"]
    assert faults([trip("R")], beds={"R": "H"}) == ["R is booked 2 times"]


def test_only_what_exists_is_booked():
    assert faults({"X": [trip("Q", to="Z")]}) == [
        "Q is not a waiting patient",
        "X is not a vehicle in service",
        "Z is not a hospital",
    ]


def test_a_trip_starts_where_its_patients_are():
    assert faults([trip("R", place="H")]) == ["R is not at H"]


def test_a_trip_has_patients():
    assert faults([trip("R"), trip()]) == ["V has a trip with no patient"]


def test_a_red_rides_alone_and_a_yellow_needs_a_stretcher():
    assert faults([trip("R", "G")], patients=[RED, GREEN]) == ["V has no room for R, G"]
    yellows = [YELLOW, patient("Z", "yellow")]
    assert faults([trip("Y", "Z")], patients=yellows) == ["V has no room for Y, Z"]
    assert faults([trip("Y", "Z")], patients=yellows, vehicles=[vehicle("V", stretchers=2)]) == []


def test_a_suitability_of_zero_forbids():
    assert faults([trip("R")], suitability={"R": {"V": 0, "H": 0}}) == ["V may not carry R", "H does not suit R"]


def test_a_helicopter_needs_a_landing_place_at_both_ends():
    sites = [{"id": "S", "lat": 50, "lon": 10, "landing": False}]
    assert faults([trip("R")], sites=sites, vehicles=[vehicle("V", "Helicopter")]) == [
        "V cannot land at H",
        "V may not carry R",
    ]


def test_all_times_are_finite():
    assert faults([trip("R", not_before=math.inf)]) == ["V never gets by S to H"]


def test_a_red_is_not_left_behind_for_want_of_a_bed():
    assert faults([], hospitals=[hospital("H", 0)]) == ["R is left behind though V could fetch it"]
    assert faults([], beds={"R": "H"}) == ["R is left behind though V could fetch it"]


@pytest.mark.parametrize(
    ("beds", "diverting", "found"),
    [(2, [], ["G is left behind though V could fetch it"]), (1, [], []), (2, ["H"], [])],
)
def test_a_green_is_left_behind_only_if_no_open_hospital_has_a_bed(beds, diverting, found):
    sections = {"patients": [RED, GREEN], "hospitals": [hospital("H", beds)]}
    assert faults([trip("R")], state={"diverting": diverting}, **sections) == found


def test_one_whom_no_vehicle_can_take_has_a_bed():
    bus = [vehicle("V", "PatientBus")]
    assert faults([], vehicles=bus) == ["R has no bed though H would take it"]
    assert faults([], beds={"R": "H"}, vehicles=bus) == []


def test_an_expected_victim_may_be_left_out_and_has_no_bed():
    state = {"first_counts": [COUNT]}
    assert faults([trip("R")], state=state) == []
    assert faults([trip("R")], beds={EXPECTED: "H"}, state=state) == [f"{EXPECTED} has a bed before being found"]


def test_pins_are_kept():
    pins = [{"patient": "Y", "vehicle": "V", "hospital": "K"}]
    sections = {"patients": [RED, YELLOW], "hospitals": TWO_HOSPITALS, "pins": pins}
    assert faults([trip("Y", to="K"), trip("R")], **sections) == []
    assert faults([trip("R"), trip("Y")], **sections) == [
        "Y is not in the next trip of V, as its pin says",
        "Y does not go to K, as its pin says",
    ]
    assert faults([], {"V": "H"}, state={"loads": {"V": ["Y"]}}, **sections) == ["Y does not go to K, as its pin says"]


def test_a_diverting_hospital_takes_only_the_seriously_hurt_who_have_no_other():
    state = {"diverting": ["H"]}
    assert faults([trip("R")], state=state) == []
    assert faults([trip("R")], state=state, hospitals=TWO_HOSPITALS) == ["R goes to H, which is diverting"]
    assert faults([trip("G")], state=state, patients=[GREEN]) == ["G goes to H, which is diverting"]


def test_a_hospital_without_a_team_is_no_reason_to_avoid_a_diverting_one():
    hospitals = [hospital("H"), hospital("K", teams={"red": 0})]
    assert faults([trip("R")], state={"diverting": ["H"]}, hospitals=hospitals) == []


def test_only_a_pin_lets_a_green_overbook():
    trips, sections = [trip("R"), trip("G")], {"patients": [RED, GREEN], "hospitals": [hospital("H", 1)]}
    assert faults(trips, **sections) == ["H has no bed for 1 of its green patients"]
    assert faults(trips, pins=[{"patient": "G", "hospital": "H"}], **sections) == []


def test_nobody_waits_over_ten_minutes_for_someone_less_urgent():
    def after(minutes, red=RED, **sections):
        trips = {"V": [trip("Y")], "W": [trip("R", not_before=minutes)]}
        return faults(trips, patients=[red, YELLOW], vehicles=TWO_VEHICLES, **sections)

    assert after(11) == ["R waits 11 minutes after V has left with someone less urgent"]
    assert after(10) == []
    assert after(11, red=patient("R", found=6)) == []
    assert after(11, suitability={"R": {"V": 0}}) == []
    assert after(11, pins=[{"patient": "R", "vehicle": "W"}]) == []
    assert after(11, settings={"priority": "survival"}) == []


def test_survival_does_not_let_a_green_go_first():
    assert faults([trip("G"), trip("Y")], patients=[YELLOW, GREEN], settings={"priority": "survival"}) == [
        "Y waits 30 minutes after V has left with someone less urgent"
    ]


def test_just_the_loaded_vehicles_have_a_destination():
    assert faults([], state={"loads": {"V": ["R"]}}) == ["V is loaded and has no destination"]
    assert faults([trip("R")], {"V": "H"}) == ["V has a destination and no load"]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"loading": 29}, "loads at 29, before it is there with everybody ready at 30"),
        ({"start": 30}, "leaves at 30 and not at 35"),
        ({"end": 44.999}, "arrives at 44.999 and not at 45"),
        ({"free": 55}, "is free at 55 and not at 50"),
    ],
)
def test_wrong_times_are_found(change, fault):
    plan = timetable([trip("R"), trip("Y")], patients=[RED, YELLOW])
    plan.trips["V"][1] = replace(plan.trips["V"][1], **change)
    assert violations(plan) == [f"V, with Y, {fault}"]


def test_nobody_is_loaded_before_being_ready():
    plan = timetable([trip("R")], patients=[patient("R", found=7)])
    plan.trips["V"] = timetable([trip("R")]).trips["V"]
    assert violations(plan) == ["V, with R, loads at 0, before it is there with everybody ready at 7"]


@pytest.mark.parametrize(
    ("care", "fault"),
    [
        ({"Q": 45}, "care of Q at H begins at 45, though its turn comes at 90"),
        ({"R": 120, "Q": 45}, "care of R at H begins at 120, though its turn comes at 15"),
    ],
)
def test_a_team_takes_one_patient_at_a_time_in_order_of_arrival(care, fault):
    plan = timetable([trip("R"), trip("Q")], patients=[RED, patient("Q")])
    assert violations(plan) == []
    plan.care.update(care)
    assert violations(plan)[0] == fault


@pytest.mark.parametrize("order", [VehicleOrder("V"), VehicleOrder("V", "S"), VehicleOrder("V", "S", ("Y",), "H")])
def test_an_order_is_the_first_trip(order):
    plan = timetable([trip("R"), trip("Y")], patients=[RED, YELLOW])
    plan.orders["V"] = order
    assert violations(plan) == ["the order for V does not match its first trip"]
