import signal

from clock import LARREY
from maps import osm, place, way
from server import Incident, Server


def test_a_scenario_on_real_streets_opens_once_and_a_closure_changes_its_orders(tmp_path, write):
    write("town.osm", osm(way(1, [0, 10, 20]), way(2, [0, 1, 2, 3]), way(3, [3, 13, 23, 22, 21, 20], maxspeed="15")))
    scenario = {
        "name": "Old Bridge",
        "roads": "town.osm",
        "sites": [{"id": "S", **place(0, 0)}],
        "hospitals": [{"id": "east", **place(2, 0), "beds": 5}, {"id": "north", **place(0, 3), "beds": 5}],
        "vehicles": [{"id": "A1", "type": "ALSAmbulance", "at": "S"}],
        "patients": [{"id": "P1", "site": "S", "triage": "red"}],
    }
    with Server(tmp_path, write("scenario.json", scenario), command=LARREY) as server:
        incident = Incident(server, "old-bridge")
        assert incident.orders() == {"P1": ("A1", "east")}
        closure = incident.do("closure", record={"id": "C", **place(1.5, 0), "radius_m": 50})
        assert incident.orders() == {"P1": ("A1", "north")}
        assert "/#token=" in server.sign_in

        server.process.send_signal(signal.SIGTERM)
        server.process.communicate()
        assert server.process.returncode == 0
        server.start()
        assert server.sign_in is None
        assert [each["id"] for each in server.commander.get("/api/incidents").json()] == ["old-bridge"]
        assert incident.orders() == {"P1": ("A1", "north")}
        incident.do("retraction", report=closure)
        assert incident.get()["closures"] == {}
