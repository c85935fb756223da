"""One incident, played across the console, the field app and the hospital board.

The `visit` fixture fails it if any request leaves the server's origin, or any page breaks its security policy.
"""

import maps
from browser import MARKUP, serious_barriers
from console_page import Console
from phone import Phone
from playwright.sync_api import expect

#                   22 --- 32 North
#                   |
# A1    01 -- 11 -- 21
#       |           |
# Crash 00 -- 10 -- 20 East
STREETS = maps.osm(*(maps.way(n, nodes) for n, nodes in enumerate(([0, 10, 20], [0, 1, 11, 21, 20], [21, 22, 32]), 1)))
SCENARIO = {
    "sites": [{"id": "Crash", **maps.place(0, 0)}],
    "hospitals": [{"id": "East", "beds": 3, **maps.place(2, 0)}, {"id": "North", "beds": 3, **maps.place(3, 2)}],
    "vehicles": [{"id": "A1", "type": "ALSAmbulance", **maps.place(0, 1)}],
}


def located(east, north):
    return Phone.AT_THE_SITE | {"geolocation": dict(zip(("latitude", "longitude"), maps.at(east, north), strict=True))}


def join_link(console):
    console.show("access")
    console.press("Field app")
    console.press("Make the code")
    link = console.page.get_by_label("Sign-in link").input_value()
    console.page.keyboard.press("Escape")
    return link


def test_a_patient_tagged_offline_is_rerouted_overridden_loaded_and_arrives(visit, server, open_incident):
    incident = open_incident(SCENARIO)
    server.commander.put(f"{incident.path}/map", params={"name": "streets.osm"}, content=STREETS).raise_for_status()
    console = Console.of(incident, visit)
    medic = Phone(visit(server, join_link(console), **located(0, 0) | {"service_workers": "allow"})).live()
    crew = Phone(visit(server, "/field", server.token_for("responder", "A1"), **located(0, 1))).live()
    east, north = (visit(server, "/hospital", server.token_for("hospital", name)) for name in ("East", "North"))

    medic.installed().lose_connection()
    medic.triage("T1", "Red")
    medic.open_tag("T1")
    medic.screen.get_by_label("Name").fill(MARKUP)
    medic.tap("Save")
    expect(medic.toast).to_contain_text("T1 saved")
    medic.page.reload()
    expect(medic.tab("Outbox")).to_have_accessible_name("Outbox, 2 not sent")
    assert incident.orders() == {}
    medic.regain_connection()
    assert len(incident.log("tag")) == 2

    console.show("patients")
    row = console.main.get_by_role("row").filter(has_text="T1")
    for words in (MARKUP, "A1", "East"):
        expect(row).to_contain_text(words)
    expect(east.get_by_role("listitem", name="T1")).to_contain_text(MARKUP)
    east.get_by_role("button", name="Acknowledge T1").click()
    crew.tab("Orders").tap()
    crew.tap("Accepted")
    expect(crew.screen.get_by_role("article")).to_contain_text(MARKUP)
    route = crew.screen.get_by_role("figure", name="Route")
    expect(route).to_contain_text("To hospital 2.0 km")

    console.show("map")
    console.press("Close a road")
    console.point_at(["site Crash", "hospital East"])
    expect(route).to_contain_text("To hospital 4.0 km")

    console.show("patients")
    console.press("Override T1")
    console.confirm("Confirm override", {"Hospital": "North"})
    expect(crew.screen).to_contain_text("Redirected: take T1 to North")
    expect(route).to_contain_text("To hospital 5.0 km")
    expect(east.get_by_role("list", name="No longer coming")).to_contain_text("T1")
    assert serious_barriers(crew.page) == []

    crew.tap("Accepted", "Loaded")
    expect(north.get_by_role("listitem", name="T1")).to_contain_text("On the way in A1")
    crew.tap("Arrived")
    north.get_by_role("button", name="Handed over T1").click()
    expect(row).to_contain_text("Handed over")
    expect(crew.screen).to_contain_text("No order now")
    assert serious_barriers(console.page) + serious_barriers(north) == []
    for page in (console.page, medic.page, crew.page, east, north):
        expect(page.locator("img[src='x']")).to_have_count(0)
    assert "script-src 'self';" in server.commander.get("/hospital").headers["content-security-policy"]
