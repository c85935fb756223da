import math
import random
from collections import Counter
from contextlib import suppress

import pytest
from server import scenario

from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.agents.runtime.messages import encode
from larrey.environment.live.builder import StateBuilder
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import VehicleOrder
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.runners import api

BUS = {"id": "bus", "type": "PatientBus", "at": "S", "seats": 50}


def opened(patients=(), fleet=None, **more):
    return InMemoryIncident(api.load(scenario(patients, **more) | ({} if fleet is None else {"vehicles": fleet})))


def ambulances(count):
    return [{"id": f"A{n + 1}", "type": "ALSAmbulance", "at": "S"} for n in range(count)]


def trauma_centre(name, lat, lon, **more):
    return {"id": name, "lat": lat, "lon": lon, "beds": 200, "offers": ["TraumaCentre"], **more}


def test_a_bus_takes_all_the_greens_at_once_and_never_a_red():
    live = opened(["red", *["green"] * 22], [BUS], beds=30)
    [order] = live.orders(0)
    assert sorted(order.patients) == sorted(f"P{n}" for n in range(2, 24))


def test_twenty_reds_are_spread_over_three_equal_trauma_centres():
    hospitals = [trauma_centre("N", 50.03, 10), trauma_centre("W", 50, 9.953), trauma_centre("E", 50, 10.048)]
    live = opened(["red"] * 20, ambulances(20), hospitals=hospitals)
    # With three red teams each, two must wait for a third turn, wherever they go.
    assert sorted(Counter(each.hospital for each in live.orders(0)).values()) in ([6, 7, 7], [6, 6, 8])


def test_a_red_goes_past_the_hospital_that_walk_ins_have_filled():
    live = opened([], ambulances(2), hospitals=[trauma_centre("near", 50.02, 10), trauma_centre("far", 50.1, 10)])
    live.report(0, {"kind": "tag", "patient": "R", "triage": "red", "site": "S"})
    assert [each.hospital for each in live.orders(0) if each.patients] == ["near"]
    for number, colour in enumerate(["red"] * 10 + ["yellow"] * 40 + ["green"] * 100):
        live.report(0, {"kind": "tag", "patient": f"W{number}", "triage": colour})
        live.report(0, {"kind": "progress", "patient": f"W{number}", "stage": "arrived", "hospital": "near"})
    live.report(0, {"kind": "tag", "patient": "new", "triage": "red", "site": "S"})
    assert [each.hospital for each in live.orders(0)] == ["far", "far"]


def test_the_trapped_hold_no_ambulance_while_a_free_red_waits():
    live = opened([], ambulances(1), durations={"free": 40})
    for name in ("T1", "T2"):
        live.report(0, {"kind": "tag", "patient": name, "triage": "red", "site": "S", "trapped": True})
    assert live.orders(0) == [VehicleOrder("A1", "S")]
    live.report(1, {"kind": "tag", "patient": "free", "triage": "red", "site": "S"})
    assert live.orders(1)[0].patients == ("free",)


def test_ambulances_stand_by_for_expected_reds_until_the_site_is_clear():
    hospitals = [trauma_centre("H", 50.15, 10, teams={"red": 12})]
    live = opened(["green"] * 8, ambulances(4), hospitals=hospitals)
    live.report(0, {"kind": "estimate", "site": "S", "red": 12, "green": 8, "hazards": "fuel"})
    assert sum(each == VehicleOrder(each.vehicle, "S") for each in live.orders(0)) >= 3
    live.report(1, {"kind": "estimate", "site": "S", "clear": True})
    assert [len(each.patients) for each in live.orders(1)] == [2, 2, 2, 2]


def test_a_first_count_sends_vehicles_before_anybody_is_tagged_and_fades():
    live = opened(vehicles=1, sites=[{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 5}}])
    assert live.orders(0) == [VehicleOrder("A1", "S")]
    assert live.orders(120) == [VehicleOrder("A1")]


def test_reds_take_yellow_beds_and_a_pin_may_overbook():
    hospitals = [
        trauma_centre("near", 50.02, 10, beds={"red": 0, "yellow": 10, "green": 0}),
        trauma_centre("full", 50.1, 10, beds=0),
    ]
    live = opened(["red", "red"], ambulances(2), hospitals=hospitals)
    assert [each.hospital for each in live.orders(0)] == ["near", "near"]
    live.report(0, {"kind": "pin", "patient": "P1", "hospital": "full"})
    assert {each.patients: each.hospital for each in live.orders(0)} == {("P1",): "full", ("P2",): "near"}


def test_a_loaded_vehicle_has_no_order_and_goes_where_its_crew_says_unless_that_diverts():
    live = opened(["red"], vehicles=1)
    live.orders(0)
    live.report(4, {"kind": "progress", "patient": "P1", "stage": "loaded", "hospital": "far"})
    assert (live.orders(4), live.destinations(4), live.destinations(5)) == ([], {"A1": "far"}, {"A1": "far"})
    live.report(5, {"kind": "diversion", "hospital": "far", "diverting": True})
    assert live.destinations(5) == {"A1": "near"}
    live.report(5, {"kind": "diversion", "hospital": "far", "diverting": False})
    assert live.destinations(6) == {"A1": "near"}


def test_a_shared_trip_keeps_its_places_while_the_crew_reports_one_by_one():
    live = opened(["green"] * 3, [BUS])
    live.orders(0)
    live.report(0, {"kind": "progress", "patient": "P1", "stage": "loaded"})
    live.orders(1)
    live.report(1, {"kind": "progress", "patient": "P2", "stage": "loaded"})
    live.orders(10)
    assert [each.patients for each in live.timetable.trips["bus"]] == [("P1", "P2"), ("P3",)]


def test_asking_again_in_the_same_minute_plans_only_if_there_is_news():
    live = opened(["red"])
    live.orders(3)
    planned = live.timetable
    live.destinations(3)
    assert live.timetable is planned
    live.report(3, {"kind": "diversion", "hospital": "near", "diverting": True})
    assert [each.hospital for each in live.orders(3) if each.patients] == ["far"]


def test_a_hold_stands_down_those_who_stand_by_too():
    live = opened(vehicles=1, sites=[{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 5}}])
    live.orders(0)
    hold = live.report(0, {"kind": "hold", "held": True})
    assert live.orders(0) == [VehicleOrder("A1")]
    live.report(1, {"kind": "retraction", "report": hold})
    assert live.orders(1) == [VehicleOrder("A1", "S")]


def test_with_priority_survival_a_yellow_may_leave_before_a_red():
    live = opened(["red", "yellow"], ambulances(1), hospitals=[trauma_centre("H", 50.4, 10, teams={"red": 1})])
    for name in ("W1", "W2", "W3", "W4"):
        live.report(0, {"kind": "tag", "patient": name, "triage": "red"})
        live.report(0, {"kind": "progress", "patient": name, "stage": "arrived", "hospital": "H"})
    assert live.orders(0)[0].patients == ("P1",)
    live.report(0, {"kind": "priority", "priority": "survival"})
    assert live.orders(0)[0].patients == ("P2",)


@pytest.mark.parametrize(
    ("minute", "report", "cause"),
    [
        (0, {"kind": "estimate", "site": "Z", "red": 1}, "estimate: site: there is no site 'Z'"),
        (0, {"kind": "estimate", "site": "S", "red": -1}, "estimate.red: Input should be greater than or equal to 0"),
        (0, {"kind": "teams", "hospital": "nera", "red": 1}, "there is no hospital 'nera'"),
        (0, {"kind": "heading", "vehicle": "A1"}, "'heading' found using 'kind' does not match"),
        (0, "tag", "should be a valid dictionary"),
        (-1, {"kind": "hold", "held": True}, "minute: should be a number from 0"),
        (math.nan, {"kind": "hold", "held": True}, "minute: should be a number from 0"),
    ],
)
def test_a_refusal_names_its_cause(minute, report, cause):
    with pytest.raises(api.InputError, match=cause):
        opened().report(minute, report)


def test_a_closed_incident_gives_no_orders_and_takes_no_reports():
    live = opened(["red"])
    live.report(1, {"kind": "closing"})
    assert live.orders(2) == []
    with pytest.raises(api.InputError, match="was closed"):
        live.report(2, {"kind": "hold", "held": True})


def test_no_message_between_agents_holds_a_name_an_address_a_note_or_an_exact_age():
    live, said = opened(), []
    live.counter.sent = lambda message, sent=live.counter.sent: (said.append(encode(message)), sent(message))
    personal = {"name": "Secretname", "address": "Secret street", "note": "Secret", "age": 47.125}
    live.report(0, {"kind": "tag", "patient": "T", "site": "S", "triage": "red", **personal})
    assert [each.hospital for each in live.orders(0) if each.patients] == ["near"]
    assert '"age":' in "".join(said)
    assert not [each for each in said if "Secret" in each or '"age":47' in each]


def two_sites(fleet):
    sites = [{"id": "S", "lat": 50.0, "lon": 10.0}, {"id": "T", "lat": 50.08, "lon": 10.0}]
    return opened([], fleet, sites=sites)


def test_the_only_ambulance_leaves_a_trapped_red_for_a_free_one_at_another_site():
    live = two_sites(ambulances(1))
    live.report(0, {"kind": "tag", "patient": "trapped", "triage": "red", "site": "S", "trapped": True})
    assert live.orders(0) == [VehicleOrder("A1", "S")]
    live.report(2, {"kind": "tag", "patient": "free", "triage": "red", "site": "T"})
    assert [each.patients for each in live.orders(2)] == [("free",)]


def test_a_yellow_does_not_wait_long_for_a_release_that_is_overdue():
    live = two_sites(ambulances(1))
    live.report(0, {"kind": "tag", "patient": "trapped", "triage": "red", "site": "S", "trapped": True})
    live.report(0, {"kind": "tag", "patient": "Y", "triage": "yellow", "site": "S"})
    assert 0 < next(minute for minute in range(60) if live.orders(minute)[0].patients) <= 20


def test_no_ambulance_is_called_from_afar_for_a_green_while_the_bus_fills():
    live = two_sites([BUS, {"id": "A1", "type": "ALSAmbulance", "at": "near"}])
    live.report(0, {"kind": "estimate", "site": "S", "red": 0, "yellow": 0, "green": 20})
    live.orders(0)
    live.report(1, {"kind": "tag", "patient": "G", "triage": "green", "site": "S"})
    assert set(live.orders(1)) == {VehicleOrder("bus", "S"), VehicleOrder("A1")}
    assert next(minute for minute in range(1, 60) if any(each.patients for each in live.orders(minute))) == 13


def test_a_yellow_takes_the_ambulance_that_was_ordered_for_greens():
    live = opened(["yellow", "green", "green", "green"], ambulances(2))
    assert sorted(len(each.patients) for each in live.orders(0)) == [2, 2]
    live.report(0, {"kind": "tag", "patient": "Y", "triage": "yellow", "site": "S"})
    assert {"P1", "Y"} <= {name for each in live.orders(0) for name in each.patients}


def test_a_crowd_of_greens_fills_the_bus_though_more_are_expected():
    stated = scenario(vehicles=6, beds=60)
    stated["vehicles"].append({"id": "bus", "type": "PatientBus", "at": "S"})
    live = api.live(api.load(stated))
    live.report(0, {"kind": "estimate", "site": "S", "green": 40})
    live.orders(0)
    for number in range(20):
        live.report(2, {"kind": "tag", "patient": f"G{number}", "site": "S", "triage": "green"})
    assert [len(each.patients) for each in live.orders(2) if each.vehicle == "bus"] == [20]


@pytest.mark.parametrize("seed", range(3))
def test_what_is_kept_from_the_last_round_is_what_would_be_worked_out_afresh(seed):
    chance = random.Random(seed)
    live = opened(chance.choices(["red", "yellow", "green"], k=9), ambulances(3), beds=20)
    for step in range(25):
        minute, tag, colour = step // 3, f"P{chance.randint(1, 12)}", chance.choice(["red", "yellow", "green"])
        reports = [
            {"kind": "tag", "patient": tag, "triage": colour, "site": "S", "group": chance.choice("ab")},
            {"kind": "progress", "patient": tag, "stage": "loaded", "vehicle": f"A{chance.randint(1, 3)}"},
            {"kind": "hold", "colours": [colour], "held": chance.random() < 0.5},
            {"kind": "diversion", "hospital": "near", "diverting": chance.random() < 0.5},
            {"kind": "position", "of": "A1", "lat": 50 + chance.random() / 100, "lon": 10},
        ]
        with suppress(api.InputError):
            live.report(minute, chance.choice(reports))
        live.orders(minute)
        kept, facts = live.timetable, live._round.facts
        state = StateBuilder(facts, kept.problem.state.world.ontology, None, False).build(
            Sharing(facts, ()), live._moment(minute)
        )
        assert (state.patients, state.held) == (kept.problem.state.patients, kept.problem.state.held)
        afresh = Timetable(kept.problem, kept.decisions)
        assert (afresh.trips, violations(afresh)) == (kept.trips, [])
