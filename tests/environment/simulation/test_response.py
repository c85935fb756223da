from collections import Counter

import pytest
from cases import hospital, patient, scenario, vehicle
from schedules import responder
from simulations import centre, doings, follow, only, play, red_chance, simple

from larrey.environment.agenda import Move, Trip
from larrey.environment.simulation.conditions import Survival
from larrey.ontology.errors import UnsoundPlanError


def care(model):
    return {name: each.care for name, each in model.picture.admissions.items()}


def test_care_begins_when_a_team_is_free_in_order_of_arrival_and_the_ambulance_does_not_wait():
    model = play(simple(4, hospitals=[centre("H", red_teams=2)]), "nearest")
    assert [trip.end for trip in doings(model, Trip)] == [10, 30, 50, 70]
    assert care(model) == {"P0": 10, "P1": 30, "P2": 85, "P3": 105}


def test_a_yellow_patient_does_not_wait_behind_the_red_ones():
    patients = [patient("P0"), patient("P1"), patient("Y", "yellow")]
    model = play(simple(patients=patients, hospitals=[centre("H", red_teams=1)]), "nearest")
    assert care(model) == {"P0": 10, "P1": 85, "Y": 50}


def test_one_who_worsens_in_the_queue_is_taken_by_a_red_team():
    no_yellow_team = [centre("H", teams={"red": 1, "yellow": 0})]
    steady, worsening = (
        play(simple(1, "yellow", hospitals=no_yellow_team, minutes={"S": {"H": 0}}), "nearest", only(yellow_worsens=n))
        for n in (0, 1)
    )
    assert (care(steady), steady.survivors(Survival())) == ({"P0": None}, pytest.approx(0, abs=1e-6))
    assert (worsening.picture.admissions["P0"].colour, care(worsening)["P0"] > 0) == ("red", True)


@pytest.mark.parametrize(
    ("kind", "offers", "clock"),
    [
        ("ALSAmbulance", ["MajorTraumaCentre"], 5),
        ("BLSAmbulance", ["MajorTraumaCentre"], 10),
        ("ALSAmbulance", [], 35),
    ],
)
def test_the_clock_slows_in_a_vehicle_that_suits_and_a_hospital_that_lacks_something_adds_to_it(kind, offers, clock):
    model = play(simple(vehicles=[vehicle("V", kind)], hospitals=[centre("H", offers=offers)]), "nearest")
    assert model.survivors(Survival()) == pytest.approx(red_chance(clock))


def test_loading_and_handing_over_count_once_a_trip():
    (trip,) = doings(play(simple(2, "green", durations={"load": 2, "handover": 5}), "nearest"), Trip)
    assert (len(trip.patients), trip.start, trip.end, trip.free) == (2, 2, 12, 17)


def test_without_responders_a_trapped_patient_is_freed_after_the_usual_time():
    (trip,) = doings(play(simple(patients=[patient("P", trapped=True)]), "nearest"), Trip)
    assert trip.start == 10


def test_people_who_walk_in_are_never_found_and_take_the_nearest_hospitals_teams():
    patients = [patient("A"), patient("B"), patient("stuck", trapped=True)]
    hospitals = [centre("far"), centre("H", red_teams=1)]
    document = simple(patients=patients, hospitals=hospitals, minutes={"S": {"H": 10, "far": 20}})
    model = play(document, "quota", only(red_walks_in=1))
    admissions = model.picture.admissions
    assert (model.picture.found, {admissions[each].hospital for each in "AB"}) == (["stuck"], {"H"})
    assert sorted(care(model).values())[-1] == pytest.approx(min(each.arrived for each in admissions.values()) + 150)


def test_the_first_count_includes_those_who_leave_so_vehicles_are_sent_for_them():
    document = simple(3, vehicles=[vehicle(f"V{n}", at="H") for n in range(5)])
    model = play(document, "nearest", only(red_walks_in=1, found_within=5))
    assert (len(doings(model, Move)), doings(model, Trip)) == (3, [])


@pytest.mark.parametrize(
    ("kind", "patients"),
    [
        ("PatientBus", [patient("A", "yellow")]),
        ("ALSAmbulance", [patient("A"), patient("B", "green")]),
        ("ALSAmbulance", [patient("A", "yellow"), patient("B", "yellow")]),
        ("ALSAmbulance", [patient(each, "green") for each in "ABC"]),
    ],
)
def test_a_crew_refuses_a_load_that_its_cabin_does_not_hold(kind, patients):
    order = "S", tuple(each["id"] for each in patients), "H"
    with pytest.raises(UnsoundPlanError, match="V cannot follow the order"):
        follow(simple(patients=patients, vehicles=[vehicle("V", kind)]), {0: order})


def on_a_line(**sections):
    """A degree of latitude takes 100 minutes: H is 10 minutes north of S, and G and T are 10 minutes south."""
    usual = scenario(
        sites=[{"id": "S", "lat": 50, "lon": 10}, {"id": "T", "lat": 49.9, "lon": 10}],
        hospitals=[hospital("H", lat=50.1), hospital("G", lat=49.9)],
        patients=[patient("P"), patient("Q", "yellow"), patient("R", "green")],
        durations={"load": 0, "handover": 0},
        settings={"detour": 1, "blue_lights": 1, "estimate_kmh": 111.195 * 0.6},
    )
    return usual | sections


@pytest.mark.parametrize(("stated", "arrives"), [({}, 18), ({"S": {"H": 10, "G": 10}, "H": {"G": 7}}, 17)])
def test_a_redirected_load_turns_where_it_is_or_on_stated_minutes_at_the_better_end(stated, arrives):
    model = follow(on_a_line(minutes=stated), {0: ("S", ("P",), "H"), 4: (None, (), "G")})
    admission = model.picture.admissions["P"]
    assert (admission.hospital, admission.arrived) == ("G", pytest.approx(arrives, abs=0.05))


def test_a_crew_that_is_called_off_stops_where_it_is():
    model = follow(on_a_line(vehicles=[vehicle("V", at="H")]), {0: ("S",), 4: (), 20: ("S", ("P",), "H")})
    assert doings(model, Trip)[0].start == pytest.approx(26, abs=0.05)


@pytest.mark.parametrize(
    ("orders", "begun", "changes"),
    [
        ({0: ("S",), 4: ("S", ("P",), "H")}, 1, {}),
        ({0: ("S", ("Q",), "H"), 4: ("S", ("Q", "R"), "H")}, 1, {}),
        ({0: ("S",), 12: ()}, 1, {}),
        ({0: ("S",), 4: ()}, 1, {"called_off": 1}),
        ({0: ("S",), 4: ("T",)}, 2, {"other_site": 1}),
        ({0: ("S",), 12: (), 14: ("T",)}, 2, {"moved_on": 1}),
        ({0: ("S", ("Q",), "H"), 4: ("S", ("P",), "G")}, 2, {"other_patient": 1}),
        ({0: ("S", ("Q", "R"), "H"), 4: ("S", ("Q",), "H")}, 2, {"other_patient": 1}),
        ({0: ("S", ("Q",), "H"), 4: ("S",)}, 2, {"other_patient": 1}),
        ({0: ("S", ("P",), "H"), 4: ("S", ("P",), "G")}, 2, {"other_hospital": 1}),
        ({0: ("S", ("P",), "H"), 14: ("S", ("P",), "G")}, 2, {"redirected": 1}),
    ],
)
def test_what_counts_as_a_change_of_order(orders, begun, changes):
    log = follow(on_a_line(vehicles=[vehicle("V", at="H")]), orders).order_log
    assert (log.orders, log.changes) == (begun, Counter(changes))


def test_each_kind_of_noise_has_its_effect():
    found = [each.found for each in play(simple(30), "nearest", only(found_within=10)).picture.world.scenario.patients]
    assert 0 < min(found) < 4 < 7 < max(found) <= 10
    for noise, colour in ((only(under_triage=1), "green"), (only(over_triage=1), "red")):
        assert play(simple(1, "yellow"), "nearest", noise).picture.world.patients["P0"].triage == colour
    rides = [trip.end - trip.start for trip in doings(play(simple(60), "nearest", only(travel=0.3)), Trip)]
    assert (sum(rides) / 60, max(rides) > 15) == (pytest.approx(10, abs=1), True)
    rides = [trip.end - trip.start for trip in doings(play(simple(25), "nearest", only(breakdowns_per_hour=1)), Trip)]
    assert {round(each) for each in rides} == {10, 40}
    begins = care(play(simple(30, hospitals=[centre("H", red_teams=1)]), "nearest", only(care=0.3)))
    assert ((begins["P29"] - 10) / 29, begins["P1"] != 85) == (pytest.approx(75, abs=10), True)
    steady, worsening = (play(simple(12, "yellow"), "nearest", only(yellow_worsens=share)) for share in (0, 1))
    assert sum(each.colour == "red" for each in worsening.victims.values()) > 3
    assert worsening.survivors(Survival()) < steady.survivors(Survival()) - 0.5


def test_a_wrong_first_report_costs_time_and_misplaces_the_ambulances():
    far_off = simple(vehicles=[vehicle("V", at="H")])
    assert doings(play(far_off, "nearest", only(place_error_m=2000, found_within=5)), Move)[0].end > 10

    def sent(error, number):
        document = simple(4, vehicles=[vehicle(f"V{n}", at="H") for n in range(9)])
        moves = doings(play(document, "nearest", only(count_error=error, found_within=5), number), Move)
        return sum(each.start == 0 for each in moves)

    assert {sent(0, number) for number in range(5)} == {4}
    assert len({sent(1, number) for number in range(5)}) > 1


def test_the_second_triage_corrects_the_first():
    crew = [responder("sar", "SAR"), responder("medic", "Paramedic")]
    model = play(simple(1, responders=crew), "nearest", only(under_triage=1))
    assert model.picture.world.patients["P0"].triage == "red"
