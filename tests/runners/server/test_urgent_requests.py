"""A request that is more urgent than one which has taken the stock."""

from datetime import datetime, timedelta

import clock
import pytest
from inner_server import InnerServer
from server import scenario


def two_sites(resource="tent", **more):
    sites = [{"id": "S", "name": "Bridge", "lat": 50, "lon": 10}, {"id": "T", "name": "Tunnel", "lat": 50, "lon": 10.4}]
    depots = [{"id": "D", "lat": 50, "lon": 10.2, "stock": {resource: 4, "blanket": 9}}]
    return scenario(vehicles=0, sites=sites, depots=depots, **more)


def request(site, quantity, priority, resource="tent"):
    return {
        "kind": "request",
        "record": {"site": site, "resource": resource, "quantity": quantity, "priority": priority},
    }


def shipments(picture, key="shipments"):
    return {(each["site"], each["resource"]): each for each in picture["supply"][key]}


def sent(picture, key="shipments"):
    return {name: each["quantity"] for name, each in shipments(picture, key).items()}


def alerts(picture):
    return [(each["level"], each["text"]) for each in picture["alerts"]["all"] if each["id"].startswith("supply")]


@pytest.fixture
def at_minute(tmp_path):
    """Sends reports at a minute of the incident, and gives the picture."""
    began = clock.now()
    server = InnerServer(tmp_path, began, commander="commander")
    path = "/" + server.ask("commander", "", {"scenario": two_sites()})["id"]

    def send(minute, *reports):
        server.now = began + timedelta(minutes=minute)
        batch = [{"id": f"{minute}/{number}", "report": each} for number, each in enumerate(reports)]
        assert {
            each["outcome"] for each in server.ask("commander", f"{path}/reports", {"reports": batch})["receipts"]
        } == {"stored"}
        return server.ask("commander", path)

    yield send
    server.close()


def test_it_takes_over_what_is_on_the_road_and_the_rest_drives_on(at_minute):
    before = shipments(at_minute(0, request("S", 4, 1), request("S", 2, 1, "blanket")))
    picture = at_minute(5, request("T", 3, 10))
    after = shipments(picture)
    assert sent(picture) == {("S", "tent"): 1, ("T", "tent"): 3, ("S", "blanket"): 2}
    assert (after["S", "blanket"], after["S", "tent"]["eta"]) == (before["S", "blanket"], before["S", "tent"]["eta"])
    # The two sites are equally far from the depot, and the way back to it takes 5 minutes.
    due, was_due = (datetime.fromisoformat(each["eta"]) for each in (after["T", "tent"], before["S", "tent"]))
    assert (due - was_due).total_seconds() == pytest.approx(600, abs=2)
    text = "Redirected to Tunnel, which is more urgent than Bridge: 3 tent from D. Tell the drivers."
    assert alerts(picture) == [("warning", text)]
    undone = at_minute(6, {"kind": "retraction", "report": "5/0"})
    assert (sent(undone), alerts(undone)) == ({("S", "tent"): 4, ("S", "blanket"): 2}, [])


def test_the_commander_is_asked_about_what_has_arrived(at_minute):
    at_minute(0, request("S", 4, 1))
    picture = at_minute(60, request("T", 3, 10))
    [(level, text)] = alerts(picture)
    assert (sent(picture), level) == ({("S", "tent"): 4}, "critical")
    assert text.startswith("Tunnel lacks 3 tent at priority 10. What went to Bridge at a lower priority cannot be")
    assert alerts(at_minute(61, {"kind": "stock", "depot": "D", "stock": {"tent": 3}})) == []


def test_a_pin_stands_and_so_does_a_request_that_is_as_urgent(at_minute):
    at_minute(0, request("S", 4, 5))
    picture = at_minute(1, request("T", 3, 5))
    assert (sent(picture), alerts(picture)) == ({("S", "tent"): 4}, [])
    at_minute(
        2, request("T", 0, 5), {"kind": "supply_pin", "depot": "D", "site": "S", "resource": "tent", "quantity": 4}
    )
    picture = at_minute(3, request("T", 3, 10))
    assert (sent(picture), [level for level, _ in alerts(picture)]) == ({("S", "tent"): 4}, ["critical"])


def test_a_redirection_waits_for_approval_and_lapses_on_arrival(at_minute):
    at_minute(0, request("S", 4, 1))
    picture = at_minute(1, {"kind": "vetting", "required": True}, request("T", 4, 10))
    assert (sent(picture), sent(picture, "proposed")) == ({("S", "tent"): 4}, {("T", "tent"): 4})
    picture = at_minute(60, {"kind": "priority", "priority": "urgency"})
    assert (picture["supply"]["proposed"], len(alerts(picture))) == ([], 1)


def test_the_ambulances_that_drive_on_keep_their_names(start):
    incident = start(two_sites("ALSAmbulance"))
    incident.send(request("S", 4, 1, "ALSAmbulance"))
    before = shipments(incident.get())["S", "ALSAmbulance"]["vehicles"]
    incident.send(request("T", 1, 10, "Ambulance"))
    picture = incident.get()
    assert sent(picture) == {("S", "ALSAmbulance"): 3, ("T", "ALSAmbulance"): 1}
    assert (shipments(picture)["S", "ALSAmbulance"]["vehicles"], len(picture["vehicles"])) == (before[:3], 4)
