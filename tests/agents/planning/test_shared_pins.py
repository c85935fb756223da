"""Several patients who are pinned to one vehicle."""

import pytest
from cases import patient, vehicle
from evacuations import case, centre, evacuated, trips, yellow_chance

from larrey.runners import api

PAIR = [patient("Y", "yellow"), patient("Z", "green")]
TWO_CENTRES = {"minutes": {"H": 10, "G": 30}, "hospitals": [centre("H"), centre("G")]}
BUS = vehicle("V", "PatientBus")


def pins(names, **hospitals):
    return [
        {"patient": each, "vehicle": "V"} | ({"hospital": hospitals[each]} if each in hospitals else {})
        for each in names
    ]


def live(patients, vehicles=None, **more):
    return api.live(api.load(case(patients=patients, vehicles=vehicles or [vehicle("V")], **TWO_CENTRES, **more)))


def pin(incident, name, minute=0, **fields):
    incident.report(minute, {"kind": "pin", "patient": name, "vehicle": "V", **fields})
    return next((sorted(each.patients), each.hospital) for each in incident.orders(minute) if each.vehicle == "V")


@pytest.mark.parametrize("protocol", ["peer", "exact"])
@pytest.mark.parametrize(
    ("more", "hospital", "end"),
    [
        ({"pins": pins("YZ")}, "H", 12),
        ({"pins": pins("YZ", Z="G")}, "G", 32),
        ({"pins": pins("YZ"), "suitability": {"Z": {"H": 0}}}, "G", 32),
    ],
)
def test_they_share_the_next_trip_to_a_hospital_that_all_may_go_to(protocol, more, hospital, end):
    evacuation = evacuated(case(patients=[patient("P"), *PAIR], **TWO_CENTRES, **more), protocol=protocol, gap=True)
    assert trips(evacuation)[0] == ("V", "Y", "Z", hospital, 2, end)
    assert evacuation.optimum.proven
    assert evacuation.optimum.survivors == pytest.approx(evacuation.survivors, abs=1e-3)


def test_exact_carries_two_pinned_patients_who_are_alike():
    yellows, double = [patient(each, "yellow") for each in "YZ"], vehicle("V", "BLSAmbulance", stretchers=2)
    hospitals = [centre("H", teams={"red": 1, "yellow": 2})]
    evacuation = evacuated(
        case(patients=yellows, vehicles=[double], hospitals=hospitals, pins=pins("YZ")), protocol="exact"
    )
    assert trips(evacuation) == [("V", "Y", "Z", "H", 2, 12)]
    assert evacuation.survivors == pytest.approx(2 * yellow_chance(12 - 5), abs=1e-6)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"patients": [patient("Y"), PAIR[1]]}, "has no room for Y too"),
        ({"pins": pins("ZY", Y="H", Z="G")}, "there is no hospital to which Y may go with them"),
        ({"patients": [{"id": "Y", "triage": "yellow", "lat": 50.2, "lon": 10}, PAIR[1]]}, "Y is at another place"),
    ],
)
def test_the_later_pin_is_refused_with_its_cause_if_they_cannot_be_one_trip(more, cause):
    with pytest.raises(api.InputError, match=rf"pins row 2 \(Y\): the pin cannot hold: V is pinned to Z, and {cause}"):
        evacuated(case(**TWO_CENTRES, **{"patients": PAIR, "pins": pins("ZY")} | more))


@pytest.mark.parametrize("command", [api.plan, api.schedule, api.simulate])
def test_only_an_evacuation_takes_two_pins_to_one_vehicle(command):
    with pytest.raises(api.InputError, match=r"contradictory pins: V is pinned to Z here and to Y in pins row 1$"):
        command(
            api.load(case(patients=PAIR, pins=pins("YZ"))), **{} if command is api.simulate else {"transport": "memory"}
        )


def test_the_second_takes_the_trip_to_its_own_hospital_and_the_place_of_an_unpinned_rider():
    incident = live([*PAIR, patient("X", "green")])
    assert pin(incident, "Z")[1] == "H"
    assert pin(incident, "X", hospital="G") == (["X", "Z"], "G")


def test_those_pinned_to_a_bus_keep_their_seats_while_they_board_one_by_one():
    incident = live([patient(each, "green") for each in "XZ"], [BUS])
    pin(incident, "X")
    assert pin(incident, "Z") == (["X", "Z"], "H")
    incident.report(1, {"kind": "progress", "patient": "X", "stage": "loaded", "vehicle": "V"})
    incident.orders(1)
    incident.report(1.5, {"kind": "progress", "patient": "Z", "stage": "loaded"})
    assert incident.destinations(2) == {"V": "H"}


@pytest.mark.parametrize(("name", "cause"), [("P", "and has no room for P too"), ("Z", "for a trip to H")])
def test_a_live_pin_that_cannot_join_is_refused(name, cause):
    incident = live([patient("P"), *PAIR])
    pin(incident, "Y", hospital="H")
    with pytest.raises(api.InputError, match=f"V is pinned to Y, {cause}"):
        pin(incident, name, hospital="G")


def test_the_later_live_pin_lapses_though_its_patient_was_tagged_first():
    incident = live([patient("Y", "green"), {"id": "Z", "triage": "green", "lat": 50.2, "lon": 10}])
    assert pin(incident, "Z")[0] == ["Z"]
    assert pin(incident, "Y")[0] == ["Z"]
