"""What must hold under every protocol."""

import pytest
from cases import COLOURS, by_patient, hospital, patient, planned, scenario, tabled_scenarios, vehicle
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from referee import Referee

from larrey.runners import api

pytestmark = pytest.mark.parametrize("protocol", ["market", "classic", "exact"])


@settings(max_examples=120)
@given(tabled_scenarios(), st.sampled_from(["time", "published"]), st.integers(0, 9))
def test_random_cases_keep_the_rules(protocol, document, objective, seed):
    Referee(document).assert_sound(planned(document, protocol=protocol, objective=objective, seed=seed))


@settings(max_examples=60)
@given(tabled_scenarios(), st.data())
def test_pins_taken_from_any_feasible_plan_are_kept(protocol, document, data):
    upside_down = dict(zip(COLOURS, (1, 3, 10), strict=True))
    other = [each for each in planned(document | {"settings": {"weights": upside_down}}).assignments if each.hospital]
    assume(other)
    pins = []
    for each in data.draw(st.lists(st.sampled_from(other), min_size=1, unique_by=lambda each: each.patient)):
        fields = (
            data.draw(st.sampled_from([["vehicle"], ["hospital"], ["vehicle", "hospital"]]))
            if each.vehicle
            else ["hospital"]
        )
        pins.append({"patient": each.patient} | {field: getattr(each, field) for field in fields})
    pinned = document | {"pins": pins}
    Referee(pinned).assert_sound(planned(pinned, protocol=protocol))


@settings(max_examples=60)
@given(st.data())
def test_mixed_fleets_with_helicopters_give_a_plan_that_passes_the_checker(protocol, data):
    def spread():
        return {"lat": 50 + data.draw(st.integers(0, 9)) / 10, "lon": 10}

    def several(make, least):
        return [make(number) for number in range(data.draw(st.integers(least, 5)))]

    types = st.sampled_from(["Helicopter", "ALSAmbulance", "PatientBus"])
    pads = st.sampled_from([[], ["Helipad"]])
    document = scenario(
        hospitals=several(lambda n: hospital(f"H{n}", 2, offers=data.draw(pads), **spread()), 1),
        vehicles=several(lambda n: vehicle(f"V{n}", data.draw(types), at=None, **spread()), 0),
        patients=several(lambda n: patient(f"P{n}", data.draw(st.sampled_from(COLOURS)), found=n % 2), 1),
    )
    world = api.load(document)
    for each in api.plan(world, protocol=protocol, transport="memory").assignments:
        if each.vehicle and world.vehicles[each.vehicle].type == "Helicopter":
            assert "Helipad" in world.hospitals[each.hospital].offers


def test_the_urgent_come_first_when_vehicles_and_beds_are_short(protocol):
    patients = [patient(colour, colour) for colour in ("black", "green", "yellow", "red")]
    plan = planned(scenario(patients=patients, hospitals=[hospital("H", 2)]), protocol=protocol)
    assert [(each.vehicle, each.hospital) for each in plan.assignments] == [
        (None, None),
        (None, None),
        (None, "H"),
        ("V", "H"),
    ]
    assert [each.reason.split(":")[0] for each in plan.assignments[:3]] == ["Triaged black", "No bed", "Waits"]


def test_a_pin_outranks_urgency(protocol):
    patients, pins = [patient("P"), patient("Q", "green")], [{"patient": "Q", "vehicle": "V"}]
    plan = by_patient(planned(scenario(patients=patients, hospitals=[hospital("H", 1)], pins=pins), protocol=protocol))
    assert (plan["Q"].vehicle, plan["Q"].hospital, plan["P"].hospital) == ("V", "H", None)


def test_a_red_newcomer_takes_the_vehicle_of_a_green_and_its_messages_are_counted(protocol):
    plan = planned(scenario(patients=[patient("Q", "green"), patient("P", found=5)]), protocol=protocol)
    assert [each.vehicle for each in plan.assignments] == [None, "V"]
    [join] = plan.joins
    assert join.patient == "P"
    assert 0 < join.messages < plan.messages.total


def test_a_holder_steps_aside_so_that_nobody_is_left_out(protocol):
    document = scenario(
        patients=[patient("P"), patient("Q", "green")],
        hospitals=[hospital("H", 1), hospital("G", 1)],
        vehicles=[vehicle("V"), vehicle("W")],
        suitability={"P": {"H": 1, "G": 0.2, "V": 1, "W": 0.2}, "Q": {"G": 0, "W": 0}},
    )
    assert [(each.vehicle, each.hospital) for each in planned(document, protocol=protocol).assignments] == [
        ("W", "G"),
        ("V", "H"),
    ]


@pytest.mark.parametrize("objective", ["time", "published"])
def test_patients_are_spread_to_spare_a_queue(protocol, objective):
    document = scenario(
        patients=[patient(f"P{n}", "green") for n in range(4)],
        hospitals=[hospital("H", comfortable=2), hospital("G", comfortable=2)],
        vehicles=[],
        minutes={"S": {"H": 10, "G": 11}},
        km={"S": {"H": 10, "G": 11}},
    )
    assert planned(document, protocol=protocol, objective=objective).cost == 42


def test_a_stretcher_case_waits_rather_than_ride_in_a_bus(protocol):
    patients = [patient("R"), patient("Y", "yellow"), patient("G", "green")]
    document = scenario(vehicles=[vehicle("bus", "PatientBus")], patients=patients, suitability={"R": {"bus": 1}})
    plan = by_patient(planned(document, protocol=protocol))
    assert {name: each.vehicle for name, each in plan.items()} == {"R": None, "Y": None, "G": "bus"}
    assert plan["R"].reason.startswith("Waits: no vehicle has a stretcher.")
    assert not plan["R"].needs_air

    fitted = document | {"vehicles": [vehicle("bus", "PatientBus", stretchers=2)]}
    assert by_patient(planned(fitted, protocol=protocol))["R"].vehicle == "bus"


def test_a_pin_that_puts_a_stretcher_case_in_a_bus_is_refused(protocol):
    document = scenario(vehicles=[vehicle("bus", "PatientBus")], pins=[{"patient": "P", "vehicle": "bus"}])
    with pytest.raises(api.InputError, match=r"pins row 1 .* bus has a suitability of 0 for P: it has no stretcher"):
        planned(document, protocol=protocol)


def test_one_who_turns_red_leaves_the_bus_unless_already_aboard(protocol):
    worsens = {"minute": 2, "event": "retriage", "patient": "P", "triage": "red"}
    document = scenario(vehicles=[vehicle("bus", "PatientBus")], patients=[patient("P", "green")])
    assert planned(document | {"changes": [worsens]}, protocol=protocol).assignments[0].vehicle is None

    boards = {"minute": 1, "event": "loaded", "patient": "P"}
    plan = planned(document | {"changes": [boards, worsens]}, protocol=protocol)
    assert plan.assignments[0].vehicle == "bus"
    assert "P was triaged red after bus began loading, and has no stretcher in it." in plan.warnings
