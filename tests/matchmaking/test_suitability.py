import pytest
from cases import by_patient, hospital, patient, planned, scenario, scores, vehicle

from larrey.runners import api

FLEET = [vehicle("als"), vehicle("bls", "BLSAmbulance"), vehicle("bus", "PatientBus")]


def offering(**services):
    return [hospital(id, offers=offers) for id, offers in services.items()]


def test_the_degrees_of_match_rank_exact_specific_general_none():
    hospitals = offering(none=[], general=["TraumaUnit"], specific=["LevelITraumaCentre"], exact=["TraumaCentre"])
    ranked = list(scores(scenario(hospitals=hospitals, vehicles=[])).items())
    assert ranked == [("exact", 1), ("specific", 0.9), ("general", 0.6), ("none", 0.3)]


@pytest.mark.parametrize(
    ("triage", "expected"), [("red", [1, 0.6, 0]), ("yellow", [0.9, 1, 0]), ("green", [0.9, 0.9, 1])]
)
def test_each_colour_is_best_suited_by_the_vehicle_meant_for_it(triage, expected):
    found = scores(scenario(vehicles=FLEET, patients=[patient("P", triage)]))
    assert [found[id] for id in ("als", "bls", "bus")] == expected


@pytest.mark.parametrize(
    ("fields", "service"),
    [
        ({"injuries": ["head"]}, "Neurosurgery"),
        ({"injuries": ["burn"]}, "BurnUnit"),
        ({"injuries": ["chest"]}, "TraumaCentre"),
        ({"age": 6}, "PaediatricCare"),
    ],
)
def test_injuries_and_age_call_for_their_services(fields, service):
    found = scores(scenario(hospitals=offering(plain=[], right=[service]), patients=[patient("P", "yellow", **fields)]))
    assert (found["right"], found["plain"]) == (1, 0.3)


@pytest.mark.parametrize(("age", "expected"), [(6, 1), (40, 0.1), (None, 0.1)])
def test_a_childrens_hospital_is_a_last_resort_for_anyone_else(age, expected):
    document = scenario(hospitals=[hospital("H", type="ChildrensHospital")], patients=[patient("P", "green", age=age)])
    assert scores(document)["H"] == expected


def test_a_stated_need_forbids_whatever_does_not_meet_it():
    hospitals = offering(general=["TraumaUnit"], specific=["LevelITraumaCentre"])
    needy = patient("P", "green", needs=["TraumaCentre", "BLSAmbulance"])
    found = scores(scenario(hospitals=hospitals, vehicles=FLEET, patients=[needy]))
    assert [id for id, score in found.items() if score] == ["als", "bls", "specific"]


def test_with_no_hospital_for_an_injury_the_next_best_is_taken_with_a_warning():
    hospitals = offering(plain=[], trauma=["TraumaCentre"])
    plan = planned(scenario(hospitals=hospitals, patients=[patient("P", "yellow", injuries=["burn"])]))
    assert plan.assignments[0].hospital == "trauma"
    assert "No hospital within reach offers burn unit" in plan.warnings[0]


def test_an_unmet_need_leaves_the_patient_without_a_bed_and_says_why():
    [left] = planned(scenario(patients=[patient("P", needs=["BurnUnit"])])).assignments
    assert (left.vehicle, left.hospital) == (None, None)
    assert left.reason == "No bed: every hospital does not meet the need for burn unit."


def test_preferences_count_by_their_weight():
    hospitals = offering(both=["BurnUnit", "Obstetrics"], heavy=["BurnUnit"], light=["Obstetrics"], neither=[])
    choosy = patient("P", "green", prefers={"BurnUnit": 3, "Obstetrics": 1})
    found = scores(scenario(hospitals=hospitals, vehicles=[], patients=[choosy]))
    assert found == {"both": 1, "heavy": 0.8, "light": 0.4, "neither": 0.2}


def test_past_a_limit_on_time_or_cost_suitability_falls_in_proportion():
    document = scenario(
        hospitals=[hospital("near"), hospital("far")],
        vehicles=[vehicle("cheap", "PatientBus"), vehicle("dear", "PatientBus", rate=8)],
        patients=[patient("P", "green", max_minutes=20, max_cost=20)],
        minutes={"S": {"near": 20, "far": 40}},
        km={"S": {"near": 10, "far": 10}},
    )
    assert scores(document) == {"cheap": 1, "dear": 0.25, "near": 1, "far": 0.5}


@pytest.mark.parametrize(("drive", "flagged"), [(50, False), (51, True)])
def test_a_patient_whom_no_road_vehicle_can_bring_in_in_time_is_flagged_for_air(drive, flagged):
    patients = [patient("P"), patient("Q", "yellow")]
    plan = planned(scenario(patients=patients, minutes={"V": {"S": 10}, "S": {"H": drive}}))
    assert (by_patient(plan)["P"].needs_air, by_patient(plan)["Q"].needs_air) == (flagged, False)
    assert any("air transport" in warning for warning in plan.warnings) is flagged


def test_stated_suitability_overrides_only_its_own_pair():
    document = scenario(vehicles=[vehicle("V"), vehicle("W")], suitability={"P": {"V": 0.123456, "H": 0}})
    assert scores(document) == {"W": 1, "V": 0.123456, "H": 0}


@pytest.mark.parametrize("stated", [{}, {"P": {"V": 1}}])
@pytest.mark.parametrize("seated", [vehicle("V", "PatientBus"), vehicle("V", stretchers=0)])
def test_a_vehicle_without_a_stretcher_never_suits_a_stretcher_case(seated, stated):
    document = scenario(vehicles=[seated], patients=[patient("P", "yellow")], suitability=stated)
    match = api.match(api.load(document))["P"][0]
    assert (match.suitability, match.why) == (0, "V has no stretcher.")


def test_a_bus_with_stretchers_is_a_last_resort_for_a_stretcher_case():
    buses = [vehicle("plain", "PatientBus"), vehicle("fitted", "PatientBus", stretchers=2)]
    assert scores(scenario(vehicles=buses, hospitals=[])) == {"fitted": 0.06, "plain": 0}


def test_each_score_comes_with_a_sentence():
    child = patient("P", age=5, injuries=["burn", "head"])
    document = scenario(hospitals=offering(H=["LevelITraumaCentre"]), vehicles=[], patients=[child])
    [match] = api.match(api.load(document))["P"]
    assert match.suitability == round(0.9 * 0.6 * 0.3, 3)
    assert match.why == (
        "H offers emergency care, neurosurgery and level I trauma centre (more than the trauma centre called for); "
        "has only burn care in place of burn unit; lacks paediatric care."
    )
