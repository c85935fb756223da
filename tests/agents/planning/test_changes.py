import pytest
from cases import by_patient, hospital, patient, planned, scenario, vehicle
from maps import osm, place, way

pytestmark = pytest.mark.parametrize("protocol", ["market", "classic", "exact"])

TWO = [patient("P", "yellow"), patient("Q", "green")]
NEAR_AND_FAR = {"hospitals": [hospital("H"), hospital("G")], "minutes": {"S": {"H": 10, "G": 20}}}


def change(event, minute=5, **fields):
    return {"minute": minute, "event": event, **fields}


def held(plan):
    return [(each.vehicle, each.hospital) for each in plan.assignments]


@pytest.mark.parametrize(
    "event",
    [
        change("retriage", patient="Q", triage="red"),
        change("death", patient="P"),
        change("retriage", patient="P", triage="black"),
    ],
)
def test_the_vehicle_goes_to_whoever_is_now_most_urgent(protocol, event):
    plan = planned(scenario(patients=TWO, changes=[event], minutes={"S": {"H": 10}}), protocol=protocol)
    assert [each.vehicle for each in plan.assignments] == [None, "V"]
    assert by_patient(plan)["Q"].eta == 15


def test_a_patient_triaged_down_gives_up_the_vehicle_and_changes_ward(protocol):
    document = scenario(
        patients=[patient("P"), patient("Q", "yellow")],
        hospitals=[hospital("H", {"red": 1, "yellow": 1}), hospital("G", {"green": 1})],
        changes=[change("retriage", patient="P", triage="green")],
    )
    plan = planned(document, protocol=protocol)
    assert held(plan) == [(None, "G"), ("V", "H")]
    assert plan.changes[0].redirected == ["P"]


def test_a_patient_triaged_black_can_be_triaged_again(protocol):
    document = scenario(patients=[patient("P", "black")], changes=[change("retriage", patient="P", triage="red")])
    assert held(planned(document, protocol=protocol)) == [("V", "H")]


def test_a_loaded_patient_keeps_the_vehicle_against_a_red_newcomer(protocol):
    patients = [patient("Q", "green"), patient("P", found=9)]
    document = scenario(
        patients=patients, changes=[change("loaded", patient="Q")], minutes={"V": {"S": 4}, "S": {"H": 10}}
    )
    plan = planned(document, protocol=protocol)
    assert held(plan) == [("V", "H"), (None, "H")]
    assert by_patient(plan)["Q"].eta == 15


def test_a_loaded_patient_keeps_the_vehicle_even_with_no_bed_left(protocol):
    changes = [change("loaded", patient="P"), change("hospital_closes", 6, hospital="H")]
    plan = planned(scenario(changes=changes), protocol=protocol)
    assert held(plan) == [("V", None)]
    assert "needs a bed" in plan.warnings[0]


def test_a_vehicle_is_used_from_when_it_arrives(protocol):
    document = scenario(changes=[change("vehicle_arrives", 30, vehicle="V")], minutes={"S": {"H": 10}})
    assert planned(document, protocol=protocol).assignments[0].eta == 40


def test_after_a_breakdown_the_most_urgent_gets_the_remaining_vehicle(protocol):
    document = scenario(patients=TWO, vehicles=[vehicle("V"), vehicle("W")])
    broken, other = (each.vehicle for each in planned(document, protocol=protocol).assignments)
    changes = [change("loaded", patient="P"), change("breakdown", 6, vehicle=broken)]
    assert held(planned(document | {"changes": changes}, protocol=protocol)) == [(other, "H"), (None, "H")]


@pytest.mark.parametrize(
    ("event", "hospitals"),
    [(change("beds", hospital="H", beds=1), ["H", "G"]), (change("hospital_closes", hospital="H"), ["G", "G"])],
)
def test_patients_leave_a_hospital_that_loses_beds(protocol, event, hospitals):
    plan = planned(scenario(patients=TWO, changes=[event], **NEAR_AND_FAR), protocol=protocol)
    assert [each.hospital for each in plan.assignments] == hospitals


def test_new_beds_are_given_to_those_without(protocol):
    document = scenario(patients=TWO, hospitals=[hospital("H", 0)], changes=[change("beds", hospital="H", beds=1)])
    assert held(planned(document, protocol=protocol)) == [("V", "H"), (None, None)]


def test_a_pin_to_a_closed_hospital_lapses_with_a_warning(protocol):
    pins, changes = [{"patient": "P", "hospital": "G"}], [change("hospital_closes", hospital="G")]
    plan = planned(scenario(pins=pins, changes=changes, **NEAR_AND_FAR), protocol=protocol)
    assert held(plan) == [("V", "H")]
    assert any("pin of P lapsed" in warning for warning in plan.warnings)


def test_a_closed_road_sends_the_patient_the_other_way(protocol, write):
    document = scenario(
        roads=str(write("town.osm", osm(way(1, [0, 10, 20, 30, 40, 50])))),
        sites=[{"id": "S", **place(2, 0)}],
        hospitals=[hospital("H", **place(0, 0)), hospital("G", **place(5, 0))],
    )
    assert held(planned(document, protocol=protocol)) == [("V", "H")]
    changes = [change("road_closes", **place(1, 0), radius_m=50)]
    assert held(planned(document | {"changes": changes}, protocol=protocol)) == [("V", "G")]


@pytest.mark.parametrize(("threshold", "vehicle_id"), [(27, "W"), (31, "V")])
def test_an_order_changes_only_for_a_gain_above_the_threshold(protocol, threshold, vehicle_id):
    """The new vehicle is 3 minutes nearer to a red patient, which is a gain of 30."""
    document = scenario(
        vehicles=[vehicle("V"), vehicle("W")],
        hospitals=[hospital("H", offers=["TraumaCentre"])],
        minutes={"S": {"V": 10, "W": 7, "H": 10}},
        changes=[change("vehicle_arrives", vehicle="W")],
        settings={"reorder_gain": threshold},
    )
    plan = planned(document, protocol=protocol)
    assert plan.assignments[0].vehicle == vehicle_id
    assert bool(plan.changes[0].redirected) is (vehicle_id == "W")
