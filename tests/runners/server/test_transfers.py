"""Patients who must go on from one hospital to another."""

from server import scenario


def three_hospitals(*patients, vehicles=2):
    """Only the farthest has a burn unit."""
    stated = scenario(patients, vehicles)
    stated["hospitals"].append({"id": "burns", "lat": 50.6, "lon": 10.0, "beds": 5, "offers": ["BurnUnit"]})
    return stated


def bring(incident, tag, hospital):
    incident.do("progress", patient=tag, stage="loaded", vehicle="A1")
    incident.do("progress", patient=tag, stage="arrived", hospital=hospital)


def test_a_patient_whose_hospital_lacks_the_care_is_flagged_and_goes_on_with_the_whole_history(start, server):
    incident, near = start(three_hospitals()), server.as_("hospital", "near")
    incident.put("B", site="S", triage="yellow", injuries=["burn"], trapped=True, note="allergic to latex")
    bring(incident, "B", "near")
    assert incident.alerts()["transfer"]["patients"] == ["B"]
    assert incident.get()["patients"]["B"]["referral"]["lacks"] == ["burn unit"]
    assert "burn" not in str(incident.get(client=server.as_("viewer"))["patients"])

    incident.do("transfer", near, patient="B")
    incident.do("progress", near, patient="B", stage="handed_over")
    [order] = [each for each in incident.get("/orders") if each["patients"]]
    assert (order["site"], order["patients"], order["hospital"]) == ("near", ["B"], "burns")
    picture = incident.get()
    assert "transfer" not in incident.alerts()
    assert [picture["hospitals"][each]["left"]["any"] for each in ("near", "burns")] == [4, 4]

    incident.do("progress", patient="B", stage="loaded")
    assert incident.get()["hospitals"]["near"]["left"]["any"] == 5
    incident.do("progress", server.as_("hospital", "burns"), patient="B", stage="arrived")
    patient = incident.patient("B")
    assert (patient["stage"], patient["hospital"], patient["note"]) == ("arrived", "burns", "allergic to latex")
    [stay] = patient["stays"]
    assert (stay["hospital"], stay["vehicle"]) == ("near", "A1")
    assert stay["loaded"] <= stay["arrived"] <= stay["handed_over"] <= stay["left"]
    assert incident.alerts().keys().isdisjoint({"transfer", "doubted-arrival", "unloaded-arrival"})


def test_a_commander_may_keep_the_patient_there_or_undo_the_transfer(start):
    incident = start(three_hospitals())
    incident.put("B", site="S", triage="yellow", injuries=["burn"])
    bring(incident, "B", "near")
    before = incident.patient("B")["stages"]
    transfer = incident.do("transfer", patient="B", hospital="far")
    vehicle, hospital = incident.orders()["B"]
    assert hospital == "far"
    incident.do("retraction", report=transfer)
    patient = incident.patient("B")
    assert (patient["stage"], patient["hospital"], patient["vehicle"]) == ("arrived", "near", "A1")
    assert patient["stages"]["arrived"] == before["arrived"]
    assert patient["calls"]["hospital/far"]["news"] == "cancelled"
    assert vehicle not in [each["vehicle"] for each in incident.get("/orders") if each["patients"]]
    incident.do("dismissal", conflict=incident.get()["patients"]["B"]["referral"]["dismissal"])
    assert "transfer" not in incident.alerts()


def test_a_hospital_is_emptied_to_the_next_that_can_take_its_patients(start):
    incident = start(three_hospitals())
    tags = {"R": "red", "Y": "yellow", "G": "green"}
    incident.send(*({"kind": "tag", "patient": tag, "triage": each, "walk_in": "near"} for tag, each in tags.items()))
    diversion = {"kind": "diversion", "hospital": "near", "diverting": True}
    incident.send(diversion, *({"kind": "transfer", "patient": tag} for tag in tags))
    orders = incident.orders()
    assert {hospital for _, hospital in orders.values()} == {"far"}
    assert {orders["R"][0], orders["Y"][0]} == {"A1", "A2"}
    assert {each["site"] for each in incident.get("/orders")} == {"near"}


def test_a_transfer_that_cannot_be_is_refused_with_the_cause(start, server):
    incident = start(three_hospitals("yellow", "yellow"))
    bring(incident, "P1", "near")
    for report, client, cause in [
        ({"patient": "P2"}, None, "P2 is in no hospital"),
        ({"patient": "P9"}, None, "there is no patient 'P9'"),
        ({"patient": "P1", "hospital": "near"}, None, "is the one that P1 is in"),
        ({"patient": "P1", "hospital": "nowhere"}, None, "there is no hospital 'nowhere'"),
        ({"patient": "P1"}, server.as_("hospital", "far"), "speaks only for far"),
        ({"patient": "P1"}, server.as_("responder"), "may not send 'transfer'"),
    ]:
        [receipt] = incident.send({"kind": "transfer", **report}, client=client)
        assert receipt["outcome"] != "stored"
        assert cause in str(receipt)


def test_a_late_tap_of_the_first_crew_takes_nobody_out_of_the_transfer(start, server):
    incident, first = start(three_hospitals("red")), server.as_("responder", "A1")
    bring(incident, "P1", "near")
    incident.send(
        {"kind": "transfer", "patient": "P1", "hospital": "far"},
        {"kind": "pin", "patient": "P1", "vehicle": "A2", "hospital": "far"},
    )
    for stage in ("assigned", "loaded"):
        assert incident.orders() == {"P1": ("A2", "far")}
        incident.do("progress", first, patient="P1", stage="arrived")
        assert (incident.patient("P1")["stage"], incident.orders()) == (stage, {"P1": ("A2", "far")})
        incident.do("progress", patient="P1", stage="loaded")
    incident.do("progress", server.as_("responder", "A2"), patient="P1", stage="arrived")
    assert (incident.patient("P1")["stage"], incident.patient("P1")["hospital"]) == ("arrived", "far")


def test_a_crew_that_takes_a_patient_on_without_a_transfer_is_followed(start):
    incident = start(three_hospitals("yellow", vehicles=1))
    bring(incident, "P1", "near")
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1")
    assert incident.patient("P1")["stage"] == "arrived"
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1", hospital="burns")
    incident.put("P2", site="S", triage="red")
    assert incident.orders() == {"P1": ("A1", "burns"), "P2": (None, "near")}
    patient = incident.patient("P1")
    assert (patient["calls"]["hospital/burns"]["news"], patient["stays"][0]["hospital"]) == ("new", "near")
