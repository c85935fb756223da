"""Scenarios in which something happens after minute 0, with the answers worked out without the engine."""

import pytest
from cases import by_patient, patient, tabled_scenarios, vehicle
from evacuations import case, centre, evacuated, red_chance, trips
from hypothesis import given, settings
from hypothesis import strategies as st

TWO_CENTRES = {"minutes": {"H": 10, "G": 20}, "hospitals": [centre("H"), centre("G")]}
FAR_DEPOT = {"depots": [{"id": "D", "lat": 50.1, "lon": 10}]}


def change(minute, event, **fields):
    return {"minute": minute, "event": event} | fields


def test_nobody_waits_for_a_red_who_is_not_yet_found_and_a_loaded_trip_goes_on():
    evacuation = evacuated(case(patients=[patient("G", "green"), patient("P", found=1)]))
    assert trips(evacuation) == [("V", "G", "H", 2, 12), ("V", "P", "H", 29, 39)]
    assert [each.patient for each in evacuation.joins] == ["P"]
    assert 0 < evacuation.joins[0].messages < evacuation.messages.total


def test_a_vehicle_under_way_keeps_its_time_and_takes_the_red_who_is_found_meanwhile():
    patients = [patient("G", "green"), patient("P", found=3)]
    evacuation = evacuated(case({"H": 10, "D": 8}, vehicles=[vehicle("V", at="D")], patients=patients, **FAR_DEPOT))
    assert trips(evacuation) == [("V", "P", "H", 10, 20), ("V", "G", "H", 37, 47)]


def test_those_who_have_arrived_keep_their_team_busy():
    evacuation = evacuated(case(patients=[patient("P"), patient("Q", found=20)], **TWO_CENTRES))
    assert trips(evacuation) == [("V", "P", "H", 2, 12), ("V", "Q", "G", 32, 52)]
    assert "Second: H (10 min ride, 45 min wait), 40 min worse." in by_patient(evacuation)["Q"].reason


def test_those_who_have_arrived_keep_their_beds():
    patients = [patient("A", "green"), patient("B", "green", found=20)]
    evacuation = evacuated(case({"H": 10, "G": 20}, hospitals=[centre("H", 1), centre("G")], patients=patients))
    assert [each.hospital for each in evacuation.assignments] == ["H", "G"]


def test_a_patient_who_is_found_trapped_is_ready_once_freed():
    assert trips(evacuated(case(patients=[patient("P", found=5, trapped=True)]))) == [("V", "P", "H", 17, 27)]


def test_a_first_count_keeps_the_ambulance_for_the_red_who_comes():
    sites = [{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 4, "green": 1}}]
    evacuation = evacuated(case(sites=sites, patients=[patient("G", "green"), patient("P", found=4)]))
    assert trips(evacuation)[0] == ("V", "P", "H", 6, 16)


def test_a_first_count_fades_and_nobody_is_left_waiting_for_it():
    sites = [{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 12}}]
    [trip] = evacuated(case(sites=sites, patients=[patient("G", "green")])).trips
    assert trip.patients == ("G",)
    assert trip.loading <= 30


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([change(4, "delay", vehicle="V", minutes=6)], ("V", "P", "H", 2, 18)),
        ([change(0, "delay", vehicle="V", minutes=6)], ("V", "P", "H", 8, 18)),
        ([change(9, "vehicle_arrives", vehicle="V")], ("V", "P", "H", 11, 21)),
        ([change(1, "breakdown", vehicle="V"), change(30, "vehicle_arrives", vehicle="V")], ("V", "P", "H", 32, 42)),
        ([change(0, "hospital_closes", hospital="H")], ("V", "P", "G", 2, 22)),
        ([change(4, "hospital_closes", hospital="H")], ("V", "P", "G", 2, 26)),
        ([change(20, "hospital_closes", hospital="H")], ("V", "P", "H", 2, 12)),
        ([change(4, "beds", hospital="H", beds=0)], ("V", "P", "H", 2, 12)),
    ],
)
def test_a_change_alters_only_what_is_still_to_come(changes, expected):
    evacuation = evacuated(case(changes=changes, **TWO_CENTRES))
    assert trips(evacuation) == [expected]
    assert [(each.minute, each.event) for each in evacuation.changes] == [(c["minute"], c["event"]) for c in changes]


def test_after_a_breakdown_another_vehicle_fetches_the_patient_from_the_scene():
    vehicles, changes = [vehicle("V"), vehicle("W", at="D")], [change(5, "breakdown", vehicle="V")]
    evacuation = evacuated(case({"H": 10, "D": 8}, vehicles=vehicles, changes=changes, **FAR_DEPOT))
    assert trips(evacuation) == [("W", "P", "H", 15, 25)]
    assert evacuation.changes[0].redirected == ["P"]


def test_a_death_aboard_frees_the_vehicle_which_turns_back():
    patients = [patient("P"), patient("Y", "yellow")]
    evacuation = evacuated(case(patients=patients, changes=[change(4, "death", patient="P")]))
    assert trips(evacuation) == [("V", "Y", "H", 8, 18)]
    assert (evacuation.assignments[0].triage, evacuation.assignments[0].hospital) == ("black", None)


def test_a_patient_who_is_triaged_anew_counts_in_the_new_colour():
    changes = [change(5, "retriage", patient="P", triage="red")]
    evacuation = evacuated(case(patients=[patient("P", "black")], changes=changes))
    assert evacuation.survivors == pytest.approx(red_chance(17 - 5), abs=1e-6)


def test_a_change_in_a_patient_who_has_arrived_is_only_noted():
    evacuation = evacuated(case(changes=[change(30, "death", patient="P")]))
    assert trips(evacuation) == [("V", "P", "H", 2, 12)]
    assert "Minute 30: P had reached hospital, so the death changes nothing." in evacuation.warnings


def test_a_patient_who_is_reported_loaded_leaves_then():
    document = case({"H": 10, "D": 8}, vehicles=[vehicle("V", at="D")], changes=[change(6, "loaded", patient="P")])
    assert trips(evacuated(document | FAR_DEPOT)) == [("V", "P", "H", 6, 16)]


def test_a_road_that_closes_strands_only_those_who_have_not_left():
    changes = [change(5, "road_closes", lat=50, lon=10, radius_m=50)]
    document = case(patients=[patient("P"), patient("Y", "yellow")], changes=changes) | {"minutes": {}}
    red, yellow = evacuated(document).assignments
    assert (red.hospital, yellow.hospital) == ("H", None)
    assert yellow.reason == "Left: cut off, with no open road to any hospital that suits."


def test_a_pin_lapses_when_its_hospital_closes():
    pins, changes = [{"patient": "P", "hospital": "G"}], [change(3, "hospital_closes", hospital="G")]
    evacuation = evacuated(case(patients=[patient("P", trapped=True)], pins=pins, changes=changes, **TWO_CENTRES))
    assert trips(evacuation) == [("V", "P", "H", 12, 22)]
    assert evacuation.warnings[0] == "The pin of P lapsed at minute 3: G is no longer one of the hospitals."


def test_with_responders_a_patient_is_ready_when_their_tasks_are_done():
    durations = {"locate": 5, "sieve": 0, "move": 0, "sort": 0, "move_to_loading": 0}
    document = case(responders=[{"id": "R", "type": "FAR", "at": "S"}], durations=durations)
    # A fire crew takes twice as long to locate as a search team.
    assert trips(evacuated(document)) == [("V", "P", "H", 12, 22)]


def test_responders_who_lack_a_skill_hold_nobody_up():
    evacuation = evacuated(case(responders=[{"id": "R", "type": "HART", "at": "S"}]))
    assert trips(evacuation) == [("V", "P", "H", 2, 12)]
    assert "nobody waits for their tasks: none can locate" in evacuation.warnings[-1]


def test_the_gap_of_a_late_find_is_to_a_planner_who_knew_of_it():
    document = case({"H": 10, "D": 8}, vehicles=[vehicle("V", at="D")], patients=[patient("P", found=8)], **FAR_DEPOT)
    assert evacuated(document, gap=True).gap == pytest.approx(1 - red_chance(23) / red_chance(15), abs=1e-4)


def test_changes_leave_no_gap_to_give():
    evacuation = evacuated(case(changes=[change(1, "breakdown", vehicle="V")]), gap=True)
    assert (evacuation.gap, evacuation.optimum) == (None, None)
    assert "no gap" in evacuation.warnings[-1]


@st.composite
def eventful_scenarios(draw):
    document = draw(tabled_scenarios(most_patients=7, most_vehicles=3))
    patients, hospitals, vehicles = (
        [each["id"] for each in document[key]] for key in ("patients", "hospitals", "vehicles")
    )
    kinds = [
        {"event": st.just("death") | st.just("loaded"), "patient": st.sampled_from(patients)},
        {
            "event": st.just("retriage"),
            "patient": st.sampled_from(patients),
            "triage": st.sampled_from(["red", "green"]),
        },
        {"event": st.just("hospital_closes"), "hospital": st.sampled_from(hospitals)},
        {"event": st.just("beds"), "hospital": st.sampled_from(hospitals), "beds": st.integers(0, 3)},
    ]
    if vehicles:
        kinds += [
            {"event": st.just("breakdown") | st.just("vehicle_arrives"), "vehicle": st.sampled_from(vehicles)},
            {"event": st.just("delay"), "vehicle": st.sampled_from(vehicles), "minutes": st.integers(1, 20)},
        ]
    changes = st.one_of([st.fixed_dictionaries(each | {"minute": st.integers(9, 70)}) for each in kinds])
    document["sites"][0]["expected"] = draw(st.none() | st.just({"red": 3}))
    return document | {"changes": draw(st.lists(changes, max_size=5))}


@settings(max_examples=25)
@given(eventful_scenarios())
def test_whatever_happens_the_rounds_add_up_to_one_evacuation(document):
    evacuation = evacuated(document)
    found = {each["id"]: each["found"] for each in document["patients"]}
    assert [each.patient for each in evacuation.assignments] == list(found)
    carried = [name for trip in evacuation.trips for name in trip.patients]
    assert sorted(carried) == [each.patient for each in evacuation.assignments if each.vehicle]
    for trip in evacuation.trips:
        assert max(found[each] for each in trip.patients) <= trip.loading <= trip.start <= trip.end
