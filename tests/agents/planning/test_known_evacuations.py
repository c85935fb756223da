"""Evacuations in which all is known at minute 0, with the answers worked out without the engine."""

import pytest
from cases import by_patient, hospital, patient, vehicle
from evacuations import case, centre, evacuated, red_chance, trips, yellow_chance

from larrey.runners import api

TWO_REDS = {"patients": [patient("P"), patient("Q")]}
TWO_AMBULANCES = {"vehicles": [vehicle("V"), vehicle("W")]}


@pytest.fixture(params=["peer", "exact"])
def evacuate(request):
    return lambda document: evacuated(document, protocol=request.param)


@pytest.mark.parametrize(
    ("kind", "offers", "clock"),
    [
        ("ALSAmbulance", ["TraumaCentre"], 12 - 5),
        ("BLSAmbulance", ["TraumaCentre"], 12),
        ("ALSAmbulance", ["TraumaUnit"], 12 - 5 + 22.5),
        ("ALSAmbulance", [], 12 - 5 + 30),
    ],
)
def test_the_clock_runs_slower_in_the_right_vehicle_and_on_at_the_wrong_hospital(kind, offers, clock):
    evacuation = evacuated(case(vehicles=[vehicle("V", kind)], hospitals=[hospital("H", offers=offers)]))
    assert (evacuation.assignments[0].eta, evacuation.assignments[0].care) == (12, 12)
    assert evacuation.survivors == pytest.approx(red_chance(clock), abs=1e-6)
    assert evacuation.cost == pytest.approx(1 - red_chance(clock), abs=1e-6)


def test_the_second_to_arrive_waits_until_the_only_team_is_free(evacuate):
    evacuation = evacuate(case(**TWO_REDS, **TWO_AMBULANCES))
    assert [(each.eta, each.care) for each in evacuation.assignments] == [(12, 12), (12, 87)]
    assert evacuation.survivors == pytest.approx(red_chance(7) + red_chance(82), abs=1e-6)


def test_a_free_team_farther_away_beats_a_queue_nearby(evacuate):
    evacuation = evacuate(case({"H": 10, "G": 20}, hospitals=[centre("H"), centre("G")], **TWO_REDS, **TWO_AMBULANCES))
    assert sorted((each.hospital, each.care) for each in evacuation.assignments) == [("G", 22), ("H", 12)]


def test_a_vehicle_comes_back_for_the_next_red_since_a_red_rides_alone(evacuate):
    evacuation = evacuate(case(hospitals=[centre("H", red=2)], vehicles=[vehicle("V", stretchers=2)], **TWO_REDS))
    assert [(len(each.patients), each.start, each.end) for each in evacuation.trips] == [(1, 2, 12), (1, 29, 39)]
    assert [(each.site, each.start, each.end) for each in evacuation.moves] == [("S", 17, 27)]


def test_a_green_takes_the_seat_beside_a_yellow(evacuate):
    assert trips(evacuate(case(patients=[patient("Y", "yellow"), patient("G", "green")]))) == [
        ("V", "G", "Y", "H", 2, 12)
    ]


def test_the_bus_takes_all_greens_at_once_and_no_stretcher_case(evacuate):
    patients = [patient("P"), patient("Q"), *(patient(name, "green") for name in "abc")]
    evacuation = evacuate(case(vehicles=[vehicle("V"), vehicle("bus", "PatientBus")], patients=patients))
    assert [each for each in trips(evacuation) if each[0] == "bus"] == [("bus", "a", "b", "c", "H", 2, 12)]


def test_a_free_red_does_not_wait_for_a_trapped_one(evacuate):
    patients = [patient("P", trapped=True), patient("Q")]
    evacuation = evacuate(case(patients=patients, hospitals=[centre("H", red=2)], durations={"free": 40}))
    assert trips(evacuation) == [("V", "Q", "H", 2, 12), ("V", "P", "H", 42, 52)]


def test_reds_take_yellow_beds_before_anybody_is_over_capacity(evacuate):
    evacuation = evacuate(case(hospitals=[centre("H", {"yellow": 10})], **TWO_REDS))
    assert [each.hospital for each in evacuation.assignments] == ["H", "H"]
    assert evacuation.hospitals[0].over_capacity == 0
    assert "Red or yellow patients in beds of a lower colour: 2 at H." in evacuation.warnings


def test_with_no_bed_a_red_goes_over_capacity_and_a_green_stays(evacuate):
    evacuation = evacuate(case(hospitals=[centre("H", 0)], patients=[patient("P"), patient("G", "green")]))
    assert trips(evacuation) == [("V", "P", "H", 2, 12)]
    assert evacuation.without_bed == {"red": 0, "yellow": 0, "green": 1}
    assert evacuation.warnings[:2] == ["Left: no bed that suits is left: G (green).", "Over capacity: H by 1."]


def test_pins_outrank_the_nearer_hospital_and_its_beds(evacuate):
    pins = [{"patient": "P", "hospital": "G", "vehicle": "W"}, {"patient": "Q", "hospital": "G"}]
    hospitals = [centre("H"), centre("G", 1)]
    evacuation = evacuate(case({"H": 10, "G": 30}, hospitals=hospitals, pins=pins, **TWO_REDS, **TWO_AMBULANCES))
    assert sorted(trips(evacuation)) == [("V", "Q", "G", 2, 32), ("W", "P", "G", 2, 32)]
    assert "Vehicle pinned by the commander. Hospital pinned by the commander." in evacuation.assignments[0].reason
    assert "Over capacity: G by 1." in evacuation.warnings


def test_a_pin_that_no_plan_can_keep_is_refused():
    document = case(vehicles=[vehicle("V", "PatientBus")], pins=[{"patient": "P", "vehicle": "V"}])
    with pytest.raises(api.InputError, match=r"pins row 1 \(P\): the pin cannot hold: V has a suitability of 0"):
        evacuated(document)


@pytest.mark.parametrize(
    ("priority", "survivors"),
    [("urgency", red_chance(62) + yellow_chance(369 - 60)), ("survival", yellow_chance(62) + red_chance(369 - 60))],
)
def test_only_under_the_priority_of_survival_does_a_yellow_leave_before_a_red(evacuate, priority, survivors):
    patients = [patient("P"), patient("Y", "yellow")]
    evacuation = evacuate(case({"H": 120}, patients=patients, settings={"priority": priority}))
    assert by_patient(evacuation)["P"].eta == (122 if priority == "urgency" else 369)
    assert evacuation.survivors == pytest.approx(survivors, abs=1e-6)


def test_a_depots_vehicle_sets_off_from_its_site_when_it_is_due():
    document = case(
        {"H": 10, "D": 7},
        vehicles=[],
        depots=[{"id": "D", "lat": 50.1, "lon": 10, "stock": {"ALSAmbulance": 1}}],
        requests=[{"site": "S", "resource": "ALSAmbulance", "quantity": 1, "priority": 5}],
    )
    evacuation = evacuated(document)
    assert trips(evacuation) == [("D-ALSAmbulance-1", "P", "H", 9, 19)]
    assert [each.eta for each in evacuation.dispatches] == [7]


def test_minutes_that_are_stated_for_a_patient_hold():
    document = case()
    document["minutes"]["P"] = {"H": 25}
    assert evacuated(document).assignments[0].eta == 27


@pytest.mark.parametrize("options", [{"gap": True}, {"protocol": "exact"}])
def test_the_best_plan_has_no_gap(options):
    evacuation = evacuated(case(**TWO_REDS, **TWO_AMBULANCES), **options)
    assert (evacuation.gap, evacuation.optimum.proven) == (0, True)
    assert evacuation.optimum.survivors == pytest.approx(red_chance(7) + red_chance(82), abs=1e-5)
