import re

from console_page import Console
from playwright.sync_api import expect
from server import eventually, scenario


def test_a_first_report_gives_a_forecast_a_price_and_fallback_lists_before_any_tag(visit, open_incident):
    plan = scenario(sites=[], vehicles=4, beds=20)
    plan["hospitals"] = [plan["hospitals"][0] | {"name": "St Near", "teams": {"red": 1, "yellow": 3}}]
    incident = open_incident(plan)
    console = Console.of(incident, visit)
    console.press("First report")
    counts = {"Red": 3, "Yellow": 1, "Name of the site": "Bend", "Latitude": 50, "Longitude": 10, "Hazards": "Fuel"}
    console.confirm("Save", counts)
    expect(console.overview).to_contain_text("Hazards: Fuel")
    expect(console.overview).to_contain_text(re.compile(r"Scene clear: \d\d:\d\d.*St NearRed teams run out at"))

    console.press("What would help")
    load = console.main.get_by_role("region", name="Load over the next two hours")
    expect(load).to_contain_text("1 red team, up to 2 waiting")
    expect(load).to_contain_text("3 yellow teams, nobody waits")
    expect(console.row("What would help", "St Near").get_by_role("button", name="Set teams")).to_be_visible()
    console.press("Put survival first")
    expect(console.dialog).to_contain_text(re.compile(r"Among the reds[+\N{MINUS SIGN}]\d"))
    assert incident.get()["incident"]["priority"] == "urgency"
    console.press("Cancel")

    console.show("files")
    console.press("Fallback lists")
    expect(console.page.get_by_role("heading", name="Fallback lists for Bend")).to_be_visible()
    [lists] = incident.get("/fallback")["sites"].values()
    expect(console.page.get_by_role("table", name="red list").locator(".box")).to_have_count(len(lists["red"]))
    assert len(re.findall(rb"/Type /Page\b", console.page.pdf())) == 1


def test_a_crew_is_followed_by_radio_and_its_patients_are_found_and_transferred(visit, open_incident):
    incident = open_incident(scenario(["green", "green"], vehicles=1))
    incident.do("tag", patient="P1", name="Zoë Müller", corrects=True)
    incident.orders()
    console = Console.of(incident, visit)
    console.show("units")
    console.press("Acknowledge for A1")
    console.press("Loaded into A1")
    expect(console.outcome).to_contain_text("P1, P2 are in A1, bound for near.")
    assert all(each["calls"]["vehicle/A1"]["acknowledged"] for each in incident.get()["patients"].values())
    console.press("A1", console.main)
    console.press("Heading elsewhere")
    console.confirm("Report", {"Heading for": "far"})
    expect(console.details).to_contain_text("Bound forfar")
    console.press("Arrived with A1", console.details)
    expect(console.outcome).to_contain_text("P1, P2 have arrived at far.")

    console.show("patients")
    console.press("Find a person")
    console.fill({"Name": "zoe mueller"})
    console.press("Search")
    expect(console.dialog).to_contain_text("At far")
    console.press("Show P1")
    console.press("Transfer", console.details)
    console.confirm("Transfer")
    expect(console.outcome).to_contain_text("P1 goes on to near")
    expect(console.row("Patients", "P1")).to_contain_text("Awaits transfer")
    console.show("hospitals")
    console.press("far", console.main)
    console.press("Transfer all")
    console.confirm("Transfer all")
    expect(console.outcome).to_contain_text("P2 goes on to near")
    assert incident.get()["hospitals"]["far"]["diverting"]
    console.show("access")
    expect(console.row("Searches for a person", "zoe mueller").first).to_be_visible()


def test_patients_and_vehicles_are_kept_back_and_let_go(visit, open_incident):
    plan = scenario(["red", "green", "green"], vehicles=4)
    plan["vehicles"].append({"id": "Heli", "type": "Helicopter", "at": "D"})
    incident = open_incident(plan)
    incident.do("tag", patient="P1", decontamination="needed")
    console = Console.of(incident, visit)
    console.show("units")
    console.press("Hold some")
    console.dialog.get_by_label("Green").check()
    console.confirm("Hold", {"Site": "S"})
    expect(console.outcome).to_contain_text("Transport is held for green at S.")
    console.press("Keep in reserve")
    console.confirm("Save", {"Type": "ALSAmbulance", "How many": 2})
    console.press("Ground helicopters")
    expect(console.row("Vehicles", "In reserve")).to_have_count(2)
    expect(console.row("Vehicles", "Heli")).to_contain_text("Grounded")
    assert not any(vehicle for vehicle, _ in incident.orders().values())

    console.press("P1 is decontaminated", console.decisions)
    eventually(lambda: incident.orders()["P1"][0])
    console.press("Release S")
    eventually(lambda: incident.orders()["P2"][0])
    console.show("patients")
    console.press("Green P2", console.main)
    console.press("Same family")
    console.confirm("Save", {"Same family as the tag": "P3"})
    assert [incident.patient(tag).get("group") for tag in ("P1", "P2", "P3")] == [None, *["Family of P3"] * 2]


def test_schedule_and_arrivals_follow_the_orders_even_if_the_schedule_is_old(visit, open_incident):
    incident = open_incident(scenario(["red", "red"], vehicles=1))
    [first] = (tag for tag, (vehicle, _) in incident.orders().items() if vehicle)
    console, old = Console.of(incident, visit), incident.get("/schedule")
    console.page.route("**/schedule", lambda route: route.fulfill(json=old))
    console.show("schedule")
    bars = console.main.get_by_role("img")
    expect(bars).to_have_count(2)
    expect(console.main.get_by_role("img", name=re.compile(f"^(?!{first}).*not ordered yet"))).to_be_visible()

    incident.do("pin", patient=first, vehicle="A1", hospital="far")
    due = incident.get()["patients"][first]["eta"][11:16]
    expect(console.main.get_by_role("img", name=re.compile(f"{first} to far, red, .* to {due}$"))).to_be_visible()
    console.show("arrivals")
    expect(console.main.get_by_role("img", name=f"{first}, red, expected at {due}")).to_be_visible()
    incident.do("hold", held=True)
    expect(console.main).to_contain_text("Expected0")
    console.show("schedule")
    expect(bars).to_have_count(0)
