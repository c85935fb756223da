"""Holds, reserves, helicopters, and vehicles that another incident needs more."""

import pytest
from server import scenario


def carried(incident):
    return {tag for tag, (vehicle, _) in incident.orders().items() if vehicle}


def test_transport_is_held_by_colour_and_by_site_and_the_vehicles_serve_the_rest(start):
    stated = scenario(["red", "green"], vehicles=4)
    stated["sites"].append({"id": "T", "lat": 50.0, "lon": 10.06, "expected": {"red": 4}})
    stated["patients"].append({"id": "at T", "lat": 50.0, "lon": 10.061, "triage": "red"})
    incident = start(stated)
    incident.do("hold", held=True, site="T")
    incident.do("hold", held=True, colours=["green"])
    assert carried(incident) == {"P1"}
    assert {each["site"] for each in incident.get("/orders")} == {"S", None}
    assert incident.patient("P2")["reason"] == "Transport is held."
    alerts, shown = incident.alerts(), incident.get()["incident"]
    assert alerts["red-held"]["patients"] == ["at T"]
    assert "no-bed" not in alerts
    assert not shown["held"]
    assert [(each["site"], len(each["colours"])) for each in shown["holds"]] == [(None, 1), ("T", 3)]
    forecast = incident.get("/forecast")
    assert (forecast["held"], forecast["clear"]["all"]) == (5, None)

    incident.do("pin", patient="P2", hospital="near")
    assert carried(incident) == {"P1", "P2"}
    incident.do("hold", held=True)
    assert carried(incident) == set()
    incident.do("estimate", site="T", clear=True)
    incident.do("hold", held=False, colours=["red"])
    assert carried(incident) == {"P1"}
    incident.do("hold", held=False)
    assert carried(incident) == {"P1", "P2"}
    incident.do("hold", held=False, site="T")
    assert carried(incident) == {"P1", "P2", "at T"}


def test_a_reserve_keeps_back_those_that_are_least_needed_in_every_incident(start):
    incident = start(scenario(["red", "yellow"], vehicles=3))
    before = incident.orders()
    [idle] = {"A1", "A2", "A3"} - {vehicle for vehicle, _ in before.values()}
    reserve = {"kind": "reserve", "type": "ALS", "count": 1, "_id": "one"}
    assert [incident.send(reserve)[0]["outcome"] for _ in range(2)] == ["stored", "repeat"]
    incident.put("P3", site="S", triage="green", needs=["Helipad"])
    other = start(scenario(["green"], vehicles=3))
    assert carried(other) == set()
    assert {tag: incident.orders()[tag] for tag in before} == before
    assert [name for name, each in incident.get()["vehicles"].items() if each["reserved"]] == [idle]

    incident.do("reserve", type="ALSAmbulance", count=2)
    assert carried(incident) == {"P1"}
    assert incident.get()["incident"]["reserves"] == {"ALSAmbulance": 2}
    incident.do("reserve", type="ALSAmbulance", count=0)
    assert (carried(incident), carried(other)) == ({"P1", "P2"}, {"P1"})
    [receipt] = incident.send({"kind": "reserve", "type": "Helicoptr", "count": 1})
    assert "is no type of vehicle" in str(receipt)


@pytest.mark.parametrize("colour", ["expectant", "untriaged"])
def test_a_pin_sends_one_who_would_get_no_transport(start, colour):
    incident = start(scenario(["red"], vehicles=1))
    incident.do("pin", patient="P1", hospital="near")
    incident.do("tag", patient="P1", triage="expectant", seen=incident.patient("P1")["reports"])
    incident.do("tag", patient="X", site="S", **({"triage": colour} if colour == "expectant" else {}))
    assert carried(incident) == set()
    pin = incident.do("pin", patient="X", hospital="far")
    assert incident.orders()["X"] == ("A1", "far")
    assert incident.patient("X")["triage"] == colour
    incident.do("retraction", report=pin)
    assert incident.orders()["X"] == (None, None)


@pytest.mark.parametrize("reds_first", [True, False])
def test_a_red_in_one_incident_gets_a_vehicle_that_was_ordered_for_greens_in_another(start, reds_first):
    empty, full = scenario(vehicles=2, beds=9), scenario(["green"] * 4, vehicles=2, beds=9)
    reds, greens = (start(empty), start(full)) if reds_first else reversed([start(full), start(empty)])
    assert len(carried(greens)) == 4
    reds.put("R", site="S", triage="red")
    vehicle = reds.orders()["R"][0]
    assert vehicle in ("A1", "A2")
    assert {each["vehicle"] for each in greens.get("/orders")} == {"A1", "A2"} - {vehicle}
    assert len(carried(greens)) == 2

    greens.send(*({"kind": "progress", "patient": tag, "stage": "loaded"} for tag in carried(greens)))
    reds.put("R2", site="S", triage="red")
    assert carried(reds) == {"R"}


def by_air(km, **settings):
    return scenario(["red"], vehicles=1) | {
        "hospitals": [{"id": "H", "lat": 50 + km / 111, "lon": 10.0, "beds": 5, "offers": ["Helipad"]}],
        "vehicles": [{"id": "A1", "type": "ALSAmbulance", "at": "D"}, {"id": "heli", "type": "Helicopter", "at": "S"}],
        "settings": settings,
    }


@pytest.mark.parametrize(
    ("km", "settings", "vehicle"), [(3, {}, "A1"), (3, {"flight_gain": 0}, "heli"), (30, {}, "heli")]
)
def test_a_helicopter_flies_only_where_that_is_worth_a_flight(start, km, settings, vehicle):
    incident = start(by_air(km, **settings))
    assert incident.orders() == {"P1": (vehicle, "H")}
    if not settings:
        incident.put("G", site="S", triage="green")
        assert [each["vehicle"] for each in incident.get("/plan")["trips"] if "G" in each["patients"]] == ["A1"]


def test_helicopters_are_grounded_together(start):
    incident = start(by_air(30))
    incident.do("grounding", grounded=True)
    assert incident.orders() == {"P1": ("A1", "H")}
    assert [each["site"] for each in incident.get("/orders") if each["vehicle"] == "heli"] == [None]
    assert incident.get()["vehicles"]["heli"]["grounded"]
    incident.do("pin", patient="P1", vehicle="heli")
    assert "heli is grounded" in incident.patient("P1")["reason"]
    incident.do("grounding", grounded=False)
    assert incident.orders() == {"P1": ("heli", "H")}
