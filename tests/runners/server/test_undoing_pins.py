"""Retracting a pin gives back the orders that it displaced."""

import pytest
from server import scenario

PINS = [
    {"patient": "P1", "hospital": "far"},
    {"patient": "P3", "vehicle": "A1"},
    {"patient": "P4", "vehicle": "A2", "hospital": "far"},
    {"patient": "P5", "vehicle": "A3"},
    {"patient": "P6", "vehicle": "A1", "hospital": "far"},
]


@pytest.mark.parametrize("pin", PINS, ids=str)
def test_every_order_is_as_before(start, pin):
    incident = start(scenario(["red", "red", "yellow", "yellow", "green", "green"], vehicles=3))
    before, of_vehicles = incident.orders(), incident.get("/orders")
    pinned = incident.do("pin", **pin)
    assert incident.orders() != before
    incident.do("retraction", report=pinned)
    assert (incident.orders(), incident.get("/orders")) == (before, of_vehicles)
    assert "pinned" not in incident.patient(pin["patient"])["reason"]


def test_what_has_moved_or_has_been_needed_since_stays(start):
    incident = start(scenario(["yellow", "green"], vehicles=1))
    assert incident.orders()["P1"] == ("A1", "near")
    pinned = incident.do("pin", patient="P1", hospital="far")
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded", hospital="far")
    incident.do("retraction", report=pinned)
    assert incident.orders()["P1"] == ("A1", "far")


def test_a_crew_that_was_redirected_by_mistake_is_sent_back(start):
    incident = start(scenario(["yellow"], vehicles=1))
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded")
    pinned = incident.do("pin", patient="P1", hospital="far")
    assert incident.orders() == {"P1": ("A1", "far")}
    incident.do("retraction", report=pinned)
    assert incident.orders() == {"P1": ("A1", "near")}
