"""Breakdowns, doubted arrivals, closing with a patient aboard, and forms that are saved as they were shown."""

from console_page import Console
from playwright.sync_api import expect
from server import eventually, scenario


def order_on(phone):
    phone.tab("Orders").tap()
    return phone.screen.get_by_role("article", name="Order for P1")


def test_a_commander_places_a_broken_vehicle_and_its_relief_takes_the_patient_over(open_incident, visit, join):
    incident = open_incident(scenario(["red"]))
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1")
    incident.orders()
    incident.do("service", vehicle="A1", in_service=False)
    console = Console.of(incident, visit)
    expect(console.decisions).to_contain_text("A1 is out of service with patients aboard")
    console.press("Enter position A1")
    console.confirm("Save", {"Latitude": 50.012, "Longitude": 10})
    console.decisions.get_by_role("button", name="P1").first.click()
    expect(console.details).to_contain_text("50.01200, 10.00000")
    broken, relief = (join(incident, name, geolocation=None, permissions=[]) for name in ("A1", "A2"))
    expect(order_on(broken)).to_contain_text("Stay with the patient: A2 takes over")
    expect(order_on(relief)).to_contain_text("A1, out of service at the pin")
    console.show("Files")
    console.press("Order sheets")
    console.confirm("Show")
    expect(console.page.locator("section.order")).to_contain_text("A1, out of service50.01200, 10.00000")
    relief.tap("Accepted", "Loaded")
    eventually(lambda: incident.orders() == {"P1": ("A2", "near")})


def test_the_board_asks_before_one_on_scene_arrives_and_a_commander_settles_a_doubt(open_incident, visit, server):
    incident = open_incident(scenario(["red", "yellow"]))
    board = visit(server, "/hospital", server.token_for("hospital", "near"))
    board.get_by_role("button", name="Acknowledge P1").click()
    board.get_by_role("button", name="Arrived P1").dblclick()
    expect(board.get_by_role("dialog")).to_contain_text("P1 was last reported on scene")
    assert incident.log("progress") == []
    board.get_by_role("button", name="P1 is here").click()
    eventually(lambda: incident.patient("P1")["stage"] == "arrived")

    incident.do("progress", server.as_("hospital", "near"), patient="P2", stage="arrived")
    incident.do("tag", patient="P9", triage="green", lat=10, lon=50)
    expect(board.get_by_role("listitem", name="P2")).to_contain_text("not confirmed")
    console = Console.of(incident, visit)
    console.press("Has not arrived P2")
    expect(console.decisions).not_to_contain_text("says the hospital")
    assert "P2" in incident.orders()
    console.press("Keep the planned place")
    expect(console.decisions).not_to_contain_text("position")
    assert incident.patient("P9")["site"] == "S"


def test_a_crew_brings_its_patient_in_after_the_closing(open_incident, visit, join):
    incident = open_incident(scenario(["red", "red"]))
    for tag, (vehicle, _) in zip(("P1", "P2"), incident.orders().values(), strict=True):
        incident.do("progress", patient=tag, stage="loaded", vehicle=vehicle)
    phone = join(incident, incident.patient("P1")["vehicle"])
    expect(order_on(phone)).to_be_visible()
    following = open_incident(scenario())
    incident.do("closing")
    expect(phone.notices).to_contain_text("The incident was closed")
    with phone.page.expect_response("**/api/incidents"):
        phone.page.reload()
    expect(order_on(phone)).to_contain_text("Drive to the hospital")
    phone.tap("Arrived")
    eventually(lambda: incident.patient("P1")["stage"] == "arrived")
    console = Console.of(incident, visit)
    console.press("Has arrived P2")
    eventually(lambda: sum(each["arrived"] for each in following.get()["hospitals"].values()) == 2)


def test_a_form_states_beds_and_stock_only_if_they_were_altered(open_incident, visit):
    incident = open_incident(scenario(depots=[{"id": "D", "lat": 50, "lon": 10.03, "stock": {"tent": 5}}]))
    incident.do("hospital", record=scenario()["hospitals"][0], beds_assumed=True)
    console = Console.of(incident, visit)

    def edit(name):
        console.press(name, console.main)
        console.press("Edit", console.details)

    edit("depot D")
    incident.do("request", record={"site": "S", "resource": "tent", "quantity": 3, "priority": 5})
    assert incident.get()["depots"]["D"]["stock"] == {"tent": 2}
    console.confirm("Save")
    assert incident.get()["depots"]["D"]["stock"] == {"tent": 2}
    for fields, is_assumed in (({}, True), ({"Or: free beds for any colour": 7}, False)):
        edit("hospital near")
        console.confirm("Save", fields)
        assert incident.get()["hospitals"]["near"]["assumed"] is is_assumed
