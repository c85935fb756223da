"""Stores incidents with every kind of report, for later releases to open. Run it once for each new format:

python tests/support/stored_format.py tests/environment/storage/formats/v2
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import clock
from alerts import alert, follow_up
from maps import osm, place, way
from server import LARREY, Server, eventually

SCENARIO = {
    "sites": [{"id": "S", "name": "Brücke", **place(0, 0)}],
    "hospitals": [
        {"id": "near", **place(2, 0), "beds": {"red": 2, "yellow": 3, "green": 9}, "offers": ["BurnUnit"]},
        {"id": "far", **place(4, 0), "beds": 9, "comfortable": 4},
    ],
    "depots": [{"id": "D", **place(1, 1), "stock": {"tent": 4, "BLSAmbulance": 1}}],
    "vehicles": [{"id": f"A{number}", "type": "ALSAmbulance", "at": "D"} for number in (1, 2, 3)],
    "responders": [{"id": "R1", "type": "Paramedic", "at": "S"}],
    "patients": [{"id": f"P{n}", "site": "S", "triage": each} for n, each in enumerate(["red", "yellow", "green"], 1)],
}
STREETS = osm(way(1, [0, 10, 20, 30, 40]), way(2, [10, 11, 21, 31, 30]))
TAG = {
    "name": "Test Person",
    "age": 40,
    "sex": "female",
    "address": "1 Test Street",
    "note": "=1+1",
    "injuries": ["burn"],
    "vitals": {"respiratory_rate": 34},
    "drugs": [{"drug": "morphine"}],
    "decontamination": "gross",
    "group": "Test family",
}
METHANE = {
    "major_incident": True,
    "exact_location": "north end",
    "incident_type": "collision",
    "hazards": "fuel",
    "access": "from the east",
    "emergency_services": "fire",
}


def report_on_patients(incident):
    incident.do("tag", patient="P1", phase=2, triage="red", **TAG)
    incident.do("tag_stock", name="box", triage="green", tags=["007", "008", "009"])
    incident.do("tag", patient="007", **place(0, 0.02), accuracy_m=5)
    incident.do("tag", patient="008", site="S")
    incident.do("merger", tag="008", into="007")
    incident.do("split", reports=[incident.do("tag", patient="P3", triage="black")], to="P4")
    incident.do("retraction", report=incident.do("tag", patient="P2", triage="green"))
    incident.do("dismissal", conflict="none")
    child = incident.do("tag", patient="P3", age_at_most=8, vitals={"walks": True, "heart_rate_band": "99 or under"})
    incident.do("tag", patient="P3", note="seen", seen=[child], clear=["name"])
    incident.do("tag", patient="W", triage="green", walk_in="far")
    incident.do("progress", patient="W", stage="arrived", hospital="far", confirmed=True)
    incident.do("retraction", report=incident.do("transfer", patient="W", hospital="near"))
    incident.do("task_done", patient="P2", task="treat")
    incident.do("pin", patient="P2", hospital="far")
    incident.do("acknowledgement", patient="P1", order=incident.patient("P1")["order"], party="hospital", id="near")
    for stage in ("loaded", "arrived", "handed_over"):
        incident.do("progress", patient="P1", stage=stage)
        incident.orders()
    incident.do("progress", patient="P2", stage="loaded", hospital="far")


def report_on_resources(incident):
    incident.do("position", of="R1", **place(0, 0.01))
    for number, point in enumerate([(0, 0), (0.05, 0), (0, 0.05)]):
        incident.do("reader", record={"id": f"X{number}", **place(*point)})
        incident.do("signal", tag="P3", reader=f"X{number}", dbm=-80)
    incident.do("beds", hospital="far", free=7)
    incident.do("hospital", record=SCENARIO["hospitals"][1] | {"name": "Far"}, details_only=True)
    incident.do("diversion", hospital="far", diverting=False, takes_nobody=False)
    incident.do("stock", depot="D", stock={"tent": 5, "BLSAmbulance": 1})
    incident.do("service", vehicle="A3", in_service=False)
    incident.do("request", record={"site": "S", "resource": "tent", "quantity": 3, "priority": 4})
    incident.do("supply_pin", depot="D", site="S", resource="tent", quantity=3)
    incident.do("closure", record={"id": "C1", **place(2.5, 0), "radius_m": 50})
    incident.do("site", record={"id": "gone", **place(1, 0)})
    incident.do("removal", of="site", id="gone")
    incident.do("contact", party="hospital", id="far", channels=[{"service": "SMSService", "address": "+100"}])
    eventually(lambda: incident.log("notice"))
    incident.do("estimate", site="S", red=1, yellow=1, green=2, **METHANE)
    incident.do("estimate", site="S", clear=True)
    incident.do("teams", hospital="far", red=2, yellow=4)
    incident.do("priority", priority="urgency")
    incident.do("hold", held=True, site="S", colours=["green"])
    incident.do("hold", held=False, site="S")
    incident.do("reserve", type="Helicopter", count=1)
    incident.do("grounding", grounded=True)
    incident.do("vetting", required=True)
    incident.put("T", site="S", triage="red")
    incident.do("approval", proposal=incident.patient("T")["proposal"]["order"])


def main(stem):
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        erased = server.open(SCENARIO, name="erased", drill=True, zone="+02:00")
        erased.do("tag", patient="P1", **TAG)
        erased.do("closing")
        server.commander.post(f"{erased.path}/erasure").raise_for_status()
        for message in (alert(status="Exercise"), follow_up("Cancel", 2, 1, status="Exercise")):
            server.commander.post("/api/incidents/from-file", content=message).raise_for_status()
        running = server.open(SCENARIO, name="running", zone="Europe/Zurich")
        server.commander.put(f"{running.path}/map", content=STREETS, params={"name": "town.osm"}).raise_for_status()
        report_on_patients(running)
        report_on_resources(running)
        pictures = {each.id: each.get() for each in (erased, running)}
        kept = ("incident", "patients", "hospitals", "depots", "sites", "closures", "supply")
        shown = {name: {section: picture[section] for section in kept} for name, picture in pictures.items()}
        subprocess.run([*LARREY, "backup", f"{stem}.sqlite", "--data", Path(folder, "data")], check=True)
        Path(f"{stem}.json").write_text(json.dumps(shown, indent=1) + "\n")


if __name__ == "__main__":
    clock.start()
    main(sys.argv[1])
