"""Patients who need decontamination."""

from server import scenario


def with_a_shower(vehicles=2):
    stated = scenario(vehicles=vehicles)
    stated["hospitals"][1]["offers"] = ["Decontamination", "Helipad"]
    return stated


def test_nobody_is_fetched_until_decontaminated(start):
    incident = start(with_a_shower(vehicles=1))
    incident.put("C", site="S", triage="red", decontamination="needed")
    patient = incident.patient("C")
    assert "vehicle" not in patient
    assert patient["reason"].startswith("Goes once decontaminated.")
    alert = incident.alerts()["contamination"]
    assert (alert["level"], alert["patients"]) == ("critical", ["C"])
    assert "red-waiting" not in incident.alerts()
    incident.do("pin", patient="C", hospital="near")
    assert incident.orders() == {"C": (None, "near")}
    incident.do("tag", patient="C", decontamination="gross")
    assert incident.orders() == {"C": ("A1", "near")}
    assert "contamination" not in incident.alerts()


def test_a_commander_sends_them_as_they_are_but_not_by_air_nor_with_the_clean(start):
    stated = with_a_shower(vehicles=0) | {"settings": {"flight_gain": 0}}
    stated["vehicles"] = [{"id": "heli", "type": "Helicopter", "at": "S"}, {"id": "bus", "type": "bus", "at": "D"}]
    incident = start(stated)
    for tag, colour in {"R": "red", "G1": "green", "G2": "green"}.items():
        incident.put(tag, site="S", triage=colour, decontamination="needed")
        incident.do("pin", patient=tag, hospital="far")
    assert incident.orders() == {"R": (None, "far"), "G1": ("bus", "far"), "G2": ("bus", "far")}
    incident.put("clean", site="S", triage="green")
    incident.do("pin", patient="clean", hospital="far")
    trips = [set(each["patients"]) for each in incident.get("/plan")["trips"]]
    assert sorted(trips, key=len) == [{"clean"}, {"G1", "G2"}]

    incident.do("pin", patient="R", vehicle="heli", hospital="far")
    assert incident.orders()["R"] == (None, "far")
    assert incident.alerts()["lapsed"]["patients"] == ["R"]
    incident.do("tag", patient="R", decontamination="secondary")
    assert incident.orders()["R"] == ("heli", "far")


def test_one_who_is_loaded_all_the_same_goes_where_it_can_be_done(start):
    incident = start(with_a_shower())
    incident.put("C", site="S", triage="yellow", decontamination="needed")
    incident.do("progress", patient="C", stage="loaded", vehicle="A1")
    assert incident.orders() == {"C": ("A1", "far")}
    incident.do("progress", patient="C", stage="loaded", hospital="near")
    assert incident.alerts()["deviation-A1"]["patients"] == ["C"]


def test_one_who_is_in_a_hospital_that_cannot_wash_is_flagged_and_goes_on_to_one_that_can(start):
    stated = with_a_shower()
    stated["hospitals"].append({"id": "next door", "lat": 50.021, "lon": 10.0, "beds": 5})
    incident = start(stated)
    incident.do("tag", patient="C", triage="yellow", decontamination="needed", walk_in="near")
    alerts = incident.alerts()
    assert alerts["contamination"]["patients"] == alerts["transfer"]["patients"] == ["C"]
    incident.do("transfer", patient="C")
    assert incident.orders()["C"] in [("A1", "far"), ("A2", "far")]
