"""What crews and hospitals have really done outranks what they were told."""

import clock
import pytest
from server import scenario


def with_a_trauma_centre(*patients, **more):
    stated = scenario(patients, **more)
    stated["hospitals"][0]["offers"] = ["TraumaCentre"]
    return stated


def test_a_crew_that_names_another_hospital_is_followed_and_that_hospital_is_warned(start, server):
    incident, crew = start(with_a_trauma_centre("red", vehicles=1)), server.as_("responder", "A1")
    assert incident.orders() == {"P1": ("A1", "near")}
    incident.do("progress", crew, patient="P1", stage="loaded", hospital="far")
    patient = incident.patient("P1")
    assert (patient["hospital"], patient["reason"]) == ("far", "The crew has named the hospital.")
    news = {party: (call["news"], call["acknowledged"]) for party, call in patient["calls"].items()}
    assert news == {
        "hospital/far": ("new", False),
        "hospital/near": ("cancelled", False),
        "vehicle/A1": ("redirected", True),
    }
    assert incident.get(client=server.as_("hospital", "far"))["patients"]["P1"]["triage"] == "red"
    alert = incident.alerts()["deviation-A1"]
    assert alert["text"] == "A1 is heading for far, though the right care would begin sooner at near."
    assert (alert["level"], alert["patients"]) == ("critical", ["P1"])

    incident.do("progress", crew, patient="P1", stage="loaded", hospital="near")
    assert incident.orders() == {"P1": ("A1", "near")}
    assert "deviation-A1" not in incident.alerts()


def test_a_hospital_that_the_transport_officer_names_is_news_to_a_crew_that_reports_for_itself(start, server):
    incident = start(scenario(["red"], vehicles=1))
    crew, officer = server.as_("responder"), server.as_("responder")
    assert incident.orders() == {"P1": ("A1", "near")}

    def call_after_loading(client, **heading):
        incident.do("progress", client, patient="P1", stage="loaded", vehicle="A1", **heading)
        return incident.patient("P1")["calls"]["vehicle/A1"]

    assert call_after_loading(crew)["acknowledged"]
    call = call_after_loading(officer, hospital="far")
    assert (call["news"], call["acknowledged"]) == ("redirected", False)
    incident.do("acknowledgement", crew, patient="P1", order=call["order"], party="vehicle", id="A1")
    call = call_after_loading(crew, hospital="near")
    assert (call["news"], call["acknowledged"]) == ("redirected", True)


def test_a_harmless_deviation_raises_nothing_and_gives_its_bed_to_another(start):
    stated = scenario(["green"], vehicles=1, beds=1)
    incident = start(stated)
    assert incident.orders()["P1"] == ("A1", "near")
    incident.put("P2", site="S", triage="green")
    incident.do("progress", patient="P1", stage="loaded", hospital="far")
    assert incident.orders() == {"P1": ("A1", "far"), "P2": (None, "near")}
    assert "deviation-A1" not in incident.alerts()


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ({"kind": "pin", "patient": "P1", "hospital": "near"}, "against the commander's pin"),
        ({"kind": "diversion", "hospital": "far", "diverting": True}, "which is diverting"),
    ],
)
def test_of_a_crews_word_and_an_order_against_it_the_later_holds(start, order, cause):
    incident = start(scenario(["yellow"], vehicles=1))
    incident.send(order)
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1", hospital="far")
    assert incident.orders() == {"P1": ("A1", "far")}
    assert incident.alerts()["deviation-A1"]["text"] == f"A1 is heading for far, {cause}."
    incident.send(order)
    assert incident.orders() == {"P1": ("A1", "near")}


def test_a_phone_is_told_which_hospitals_divert(start, server):
    incident = start(scenario())
    incident.do("diversion", hospital="far", diverting=True)
    hospitals = incident.get(client=server.as_("responder"))["hospitals"]
    assert {name: each["diverting"] for name, each in hospitals.items()} == {"near": False, "far": True}


def test_a_crew_is_followed_to_a_hospital_that_cannot_meet_a_need(start):
    incident = start(with_a_trauma_centre(vehicles=1))
    incident.put("P1", site="S", triage="yellow", needs=["TraumaCentre"])
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1", hospital="far")
    assert incident.orders() == {"P1": ("A1", "far")}
    assert "cannot treat" in incident.alerts()["deviation-A1"]["text"]


def test_whoever_a_crew_loads_goes_with_the_others_by_all_their_needs(start):
    stated = scenario(["red", "green"], vehicles=2)
    stated["hospitals"][1]["offers"] = ["BurnUnit"]
    incident = start(stated)
    incident.put("B", site="S", triage="green", needs=["BurnUnit"])
    ordered = incident.orders()["P1"][0]
    loaded = {"kind": "progress", "stage": "loaded", "vehicle": ordered}
    incident.send(*(loaded | {"patient": each} for each in ("P2", "B", "U7")))
    orders = incident.orders()
    assert [orders[each] for each in ("P2", "B", "U7")] == [(ordered, "far")] * 3
    assert orders["P1"][0] == ({"A1", "A2"} - {ordered}).pop()
    assert "more than it has room for" in incident.alerts()[f"deviation-{ordered}"]["text"]


def test_a_load_stays_together_until_each_has_arrived(start):
    incident = start(scenario(["green", "green"], vehicles=1))
    loaded = {"kind": "progress", "stage": "loaded", "vehicle": "A1", "_at": clock.ago(minutes=20)}
    incident.send(*(loaded | {"patient": each} for each in ("P1", "P2")))
    incident.put("P3", site="S", triage="red")
    arrival = {"kind": "progress", "patient": "P1", "stage": "arrived", "hospital": "far"}
    incident.send(arrival | {"_at": clock.ago(minutes=10)})
    assert incident.orders() == {"P2": ("A1", "far"), "P3": (None, "near")}
    assert incident.alerts()["still-in-vehicle"]["patients"] == ["P2"]
    incident.do("progress", patient="P2", stage="arrived")
    assert incident.patient("P2")["hospital"] == "far"
    assert incident.orders() == {"P3": ("A1", "near")}


def test_any_hospital_records_whoever_is_at_its_door(start, server):
    incident, far = start(scenario(["yellow", "yellow"], vehicles=2)), server.as_("hospital", "far")
    assert {hospital for _, hospital in incident.orders().values()} == {"near"}
    incident.do("progress", patient="P2", stage="loaded")
    arrivals = [{"kind": "progress", "patient": each, "stage": "arrived"} for each in ("P1", "P2")]
    receipts = incident.send(*arrivals, {"kind": "tag", "patient": "P1", "note": "came by taxi"}, client=far)
    assert [each["outcome"] for each in receipts] == ["stored"] * 3
    picture = incident.get()
    assert [(each["stage"], each["hospital"]) for each in picture["patients"].values()] == [("arrived", "far")] * 2
    assert [picture["hospitals"][each]["left"]["any"] for each in ("near", "far")] == [5, 3]
    assert not any(each["patients"] for each in incident.get("/orders"))
    assert incident.alerts()["unloaded-arrival"]["patients"] == ["P1"]


def test_a_helicopter_is_followed_to_a_hospital_with_no_listed_helipad(start):
    stated = scenario(["red", "red"]) | {"vehicles": [{"id": "heli", "type": "Helicopter", "at": "S"}]}
    stated["hospitals"][1]["offers"] = ["Helipad"]
    incident = start(stated)
    incident.do("progress", patient="P1", stage="loaded", vehicle="heli", hospital="near")
    assert incident.orders() == {"P1": ("heli", "near"), "P2": (None, "far")}
    assert "not known to have a helipad" in incident.alerts()["deviation-heli"]["text"]


def test_a_name_that_a_crew_gives_for_a_tag_is_kept_as_the_name(start, server):
    incident = start(scenario())
    incident.do("progress", patient="Test Person", stage="loaded", vehicle="A1")
    [patient] = incident.get()["patients"].values()
    assert (patient["name"], patient["id"][:2]) == ("Test Person", "T-")
    assert "Person" not in str(incident.get(client=server.as_("viewer")))
    incident.do("closing")
    server.commander.post(f"{incident.path}/erasure").raise_for_status()
    assert "Person" not in str([incident.get(), incident.log()])
