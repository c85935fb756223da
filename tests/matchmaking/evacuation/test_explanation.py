import pytest
from cases import by_patient, hospital, patient, vehicle
from evacuations import case, centre
from planning_states import planning_state

from larrey.agents.runtime.counting import MessageCounter
from larrey.matchmaking.evacuation.explanation import EvacuationExplanation
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable

TWO_CENTRES = {"minutes": {"H": 10, "G": 20}, "hospitals": [centre("H"), centre("G")]}
TWO_AMBULANCES = [vehicle("V"), vehicle("W")]


def explained(document, beds=None, destinations=None, state=None, **lists):
    """Each vehicle's trips are written as "H:PQ G:R"."""
    state = state or planning_state(document)
    trips = {
        name: [PlannedTrip("S", each[0], tuple(each[2:])) for each in text.split()] for name, text in lists.items()
    }
    timetable = Timetable(EvacuationProblem(state), Decisions(trips, destinations or {}, beds or {}))
    return EvacuationExplanation(timetable, state.world).evacuation("peer", "memory", MessageCounter().counts())


def test_the_second_choice_is_given_with_the_minutes_by_which_it_is_worse():
    [assignment] = explained(case(**TWO_CENTRES), V="H:P").assignments
    assert assignment.reason == "10 min ride, no wait for a team. Second: G (20 min ride, no wait), 5 min worse."
    assert assignment.second == "G"


def test_a_nearer_hospital_is_said_to_lack_something():
    [assignment] = explained(case({"H": 10, "G": 2}, hospitals=[centre("H"), hospital("G")]), V="H:P").assignments
    assert (
        "G (2 min ride, no wait; lacks trauma centre, which delays the right care by an assumed 30 min), 26 min worse."
        in assignment.reason
    )


def test_a_second_choice_that_is_better_is_said_to_be_so_with_what_it_would_cost_the_queue():
    document = case(patients=[patient("P"), patient("Q")], vehicles=TWO_AMBULANCES, **TWO_CENTRES)
    reason = explained(document, V="G:P", W="H:Q").assignments[0].reason
    assert reason.endswith("5 min better for this patient, but another there would wait 75 min longer.")


def test_a_longer_ride_is_said_to_delay_the_vehicles_next_trip():
    hospitals, patients = [hospital("H"), centre("G")], [patient("P"), patient("Y", "yellow")]
    reason = (
        explained(case({"H": 10, "G": 20}, hospitals=hospitals, patients=patients), V="H:P H:Y").assignments[0].reason
    )
    assert "The hospital lacks trauma centre, which delays the right care by an assumed 30 min." in reason
    assert reason.endswith("25 min better for this patient, but V would be back 20 min later for its next trip.")


def test_a_nearer_hospital_is_said_to_be_full_or_not_on_the_way_of_a_shared_trip():
    hospitals, patients = [centre("H", 0), centre("G")], [patient("Y", "yellow"), patient("Z", "green")]
    reason = explained(case({"H": 10, "G": 20}, hospitals=hospitals, patients=patients), V="G:YZ").assignments[1].reason
    assert reason.endswith("10 min better for this patient, but the trip is shared with Y and it has no bed left.")


@pytest.mark.parametrize(
    ("other", "diverting", "cause"),
    [
        ([], [], "no other hospital suits"),
        ([centre("G")], ["G"], "diversion at G"),
        ([centre("G", red=0)], [], "no red team at G"),
    ],
)
def test_the_lack_of_a_second_choice_has_its_cause(other, diverting, cause):
    document = case(hospitals=[centre("H"), *other])
    [assignment] = explained(document, state=planning_state(document, diverting=diverting), V="H:P").assignments
    assert assignment.reason.endswith(f"No second choice: {cause}.")


def test_a_service_that_no_hospital_lists_is_said_to_be_missing_from_the_offers():
    evacuation = explained(case(patients=[patient("P", injuries=["burn"])]), V="H:P")
    assert any(each.startswith("No hospital has burn unit among its offers") for each in evacuation.warnings)


def test_no_cause_is_made_up_for_a_choice_that_has_none():
    assert (
        explained(case(**TWO_CENTRES), V="G:P").assignments[0].reason.endswith("for this patient, and was not taken.")
    )


def test_a_loaded_patient_is_compared_from_where_the_vehicle_is():
    state = planning_state(case(**TWO_CENTRES), now=30, loads={"V": ["P"]}, busy={"G": 70})
    [assignment] = explained(None, destinations={"V": "H"}, state=state).assignments
    assert (assignment.eta, assignment.care) == (40, 40)
    assert "Second: G (20 min ride, 20 min wait), 25 min worse." in assignment.reason


@pytest.mark.parametrize(
    ("fields", "minutes", "late"), [({}, 58, None), ({}, 70, 12), ({"found": 20}, 70, 12), ({"max_minutes": 9}, 10, 3)]
)
def test_lateness_counts_from_being_found(fields, minutes, late):
    evacuation = explained(case({"H": minutes}, patients=[patient("P", **fields)]), V="H:P")
    assert (evacuation.assignments[0].late, evacuation.assignments[0].needs_air) == (late, bool(late))
    warning = f"1 red will arrive after the time limit, by up to {late} min: P."
    assert (warning in evacuation.warnings) == bool(late)


@pytest.mark.parametrize(("minutes", "is_told"), [(10, True), (25, False)])
def test_a_long_wait_for_a_team_is_a_warning_though_nobody_arrives_late(minutes, is_told):
    evacuation = explained(case({"H": minutes}, patients=[patient("P"), patient("Q")]), V="H:P H:Q")
    waits = [each for each in evacuation.warnings if "for a team" in each]
    assert waits == ["1 red will wait over 30 min for a team, up to 48 min: Q."] * is_told


def test_those_who_are_left_are_told_apart_by_cause():
    patients = [patient("P"), patient("Q", needs=["BurnUnit"]), patient("R", "black")]
    evacuation = explained(case(patients=patients, vehicles=[vehicle("V", "PatientBus")]), beds={"P": "H"})
    assert [(each.hospital, each.reason) for each in evacuation.assignments] == [
        ("H", "Left: no vehicle in service suits and can get through."),
        (None, "Left: every hospital does not meet the need for burn unit."),
        (None, "Triaged black: no transport."),
    ]
    assert (evacuation.without_vehicle["red"], evacuation.without_bed["red"], evacuation.cost) == (2, 1, 2)


def test_where_no_team_treats_the_colour_care_never_begins():
    evacuation = explained(case(hospitals=[centre("H", red=0)]), V="H:P")
    assert (evacuation.assignments[0].care, evacuation.assignments[0].chance) == (None, 0)
    assert evacuation.warnings[0] == "Taken to a hospital that has no team for their colour: P."


def test_a_yellow_whose_bed_a_red_has_taken_moves_down_too():
    hospitals = [centre("H", {"yellow": 1, "green": 1})]
    evacuation = explained(case(hospitals=hospitals, patients=[patient("P"), patient("Y", "yellow")]), V="H:P H:Y")
    assert evacuation.warnings[0] == "Red or yellow patients in beds of a lower colour: 2 at H."


def test_a_lapsed_pin_is_named_with_its_cause():
    document = case(pins=[{"patient": "P", "hospital": "G"}], suitability={"P": {"G": 0}}, **TWO_CENTRES)
    evacuation = explained(document, V="H:P")
    assert "The pin has lapsed: G has a suitability of 0 for P." in by_patient(evacuation)["P"].reason
    assert evacuation.warnings[0] == "The pin of P has lapsed: G has a suitability of 0 for P."


def test_only_what_is_not_stated_is_said_to_be_assumed():
    stated = " ".join(explained(case(), V="H:P").warnings)
    assumed = " ".join(explained(case(hospitals=[centre("H", teams=None)]) | {"minutes": {}}, V="H:P").warnings)
    for words in ("since none are stated: H 3/6.", "straight lines"):
        assert words in assumed
        assert words not in stated


def test_a_ride_beyond_the_patients_budget_is_reported():
    document = case(patients=[patient("P", max_cost=5)], km={"S": {"H": 8}})
    assert "P (8.0 against 5)" in explained(document, V="H:P").warnings[0]
