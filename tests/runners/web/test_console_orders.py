import re

import maps
from console_page import Console
from playwright.sync_api import expect
from server import Incident, eventually, scenario

DEPOTS = [
    {"id": "D", "lat": 50.0, "lon": 10.03, "stock": {"blankets": 10}},
    {"id": "E", "lat": 50.0, "lon": 10.2, "stock": {"blankets": 10}},
]


def test_an_incident_is_set_up_from_nothing_and_a_clicked_road_is_closed(visit, server, open_incident, write):
    console = Console.of(open_incident({}), visit)
    console.show("incident")
    console.press("Start an incident")
    console.confirm("Start", {"Name": "Bus crash"})
    expect(console.page.get_by_role("heading", level=1)).to_have_text("Bus crash")
    incident = Incident(server, server.commander.get("/api/incidents").json()[0]["id"])

    console.press("Load a road map", console.overview)
    console.fill({"Map file": write("town.osm", maps.osm(maps.way(1, [0, 10, 20]), maps.way(2, [0, 1, 11, 21, 20])))})
    expect(console.dialog).to_contain_text("Kilometres6")
    assert incident.get()["incident"]["map"] is None
    console.confirm("Load")

    console.press("Load hospitals")
    console.fill({"Table file": write("h.csv", "id,lat,lon,beds,type\nH,{},{},4,<b>K9\n".format(*maps.at(2, 0)))})
    expect(console.row("First records", "H")).to_contain_text("UnconfirmedHospital")
    console.dialog.get_by_label("Take <b>K9 as").select_option("fit")
    expect(console.row("Values", "<b>K9")).to_contain_text("1 fit")
    with console.page.expect_download() as saving:
        console.press("Save these choices")
    assert saving.value.path().read_text() == "type:\n  <b>K9: fit\n"
    assert incident.get()["hospitals"] == {}
    console.confirm("Load")

    console.press("Place a site")
    console.page.keyboard.press("Enter")
    console.confirm("Save", {"Name": "Bend", "Latitude": 0, "Longitude": 0})
    # A form offers the places that the console knows when it is opened.
    expect(console.button("site Bend")).to_be_attached()
    console.press("Add a vehicle")
    console.confirm("Save", {"Call sign": "A1", "Stands at": "Bend"})
    console.show("patients")
    console.press("Add a patient")
    console.confirm("Save", {"Tag": "P1", "Category": "red"})
    expect(console.row("Patients", "P1")).to_contain_text("A1")
    direct = eventually(lambda: incident.get()["routes"].get("P1"))

    console.show("map")
    console.press("Close a road")
    console.point_at(["site Bend", "hospital H"], 0.3)
    expect(console.outcome).to_contain_text("The road is closed.")
    assert incident.get()["routes"]["P1"] != direct
    console.press("Undo")
    eventually(lambda: incident.get()["routes"]["P1"] == direct)

    console.show("incident")
    console.press("Close the incident")
    console.confirm("Close the incident")
    expect(console.page.get_by_text("This incident was closed")).to_be_visible()


def test_places_are_placed_edited_moved_and_removed_on_the_map(visit, open_incident):
    stated = scenario()
    stated["hospitals"][0]["type"] = "UnconfirmedHospital"
    incident = open_incident(stated)
    console = Console.of(incident, visit)
    console.press("Place a depot")
    console.point_at(["site S", "hospital far"])
    console.confirm("Save", {"Name": "Barn", "Resource": "oxygen", "Units": 7})
    barn = incident.get()["depots"]["Barn"]
    assert (barn["stock"], round(barn["lat"], 2)) == ({"oxygen": 7}, 50.05)

    console.press("hospital near")
    console.press("Edit")
    console.fill({"Free red beds": 1})
    console.press("Save")
    expect(console.dialog.get_by_role("alert")).to_contain_text("either by colour or as one number")
    console.confirm("Save", {"Or: free beds for any colour": "", "Takes emergencies": "AcuteHospital"})
    near = incident.get()["hospitals"]["near"]
    assert (near["free"], near["type"]) == ({"red": 1, "yellow": 0, "green": 0}, "AcuteHospital")

    console.press("depot Barn")
    console.press("Move")
    expect(console.main).to_contain_text("Click where Barn is")
    console.point_at(["site S", "hospital far"], 0.8)
    console.confirm("Save")
    assert round(incident.get()["depots"]["Barn"]["lat"], 2) == 50.08
    console.press("depot Barn")
    console.press("Remove")
    expect(console.button("depot Barn")).to_have_count(0)


def test_an_assignment_explains_itself_and_an_override_shows_its_cost_first(visit, open_incident):
    incident = open_incident(scenario(["red"]))
    console = Console.of(incident, visit)
    console.press("1 red on scene")
    console.press("Red P1", console.main)
    first, second = (console.details.get_by_role("listitem").nth(place) for place in (0, 1))
    expect(first).to_contain_text("nearChosen")
    expect(second).to_contain_text("far6 min worse")

    console.press("Choose far")
    expect(console.row("Changes", "P1")).to_contain_text("far")
    expect(console.dialog).to_contain_text(re.compile(r"Expected survivors0\.\d+ → 0\.\d+ \(\u22120\.0\d\)"))
    assert incident.orders()["P1"][1] == "near"
    console.confirm("Confirm override")
    expect(console.details).to_contain_text("farOverridden")

    console.show("incident")
    console.press("Undo P1 overridden: far")
    expect(console.row("Decisions", "P1 overridden")).to_contain_text("Undone")
    assert "pin" not in incident.patient("P1")


def test_orders_wait_while_transport_is_held_or_until_they_are_approved(visit, open_incident):
    incident = open_incident(scenario())
    console = Console.of(incident, visit)
    console.press("Hold transport")
    expect(console.page.get_by_text("Transport is held: nobody")).to_be_visible()
    incident.put("P1", site="S", triage="red")
    expect(console.decisions).to_contain_text("1 red patient waits while transport is held")
    assert incident.orders()["P1"][0] is None
    console.press("Release transport")
    eventually(lambda: incident.orders()["P1"][0])

    console.show("incident")
    console.press("Require approval")
    expect(console.main).to_contain_text("Wait for a commander's approval")
    incident.put("P2", site="S", triage="yellow")
    expect(console.decisions).to_contain_text("1 order waits for approval")
    assert incident.orders()["P2"] == (None, None)
    console.press("Approve all")
    eventually(lambda: incident.orders()["P2"][0])


def test_a_commander_counts_frees_and_clears_a_site_and_sets_teams_and_priority(visit, open_incident):
    incident = open_incident(scenario())
    console = Console.of(incident, visit)
    console.show("incident")
    console.press("First report from S", console.main)
    console.confirm("Save", {"Red": 6})
    expect(console.overview).to_contain_text("Standing by2")
    incident.put("T", site="S", triage="red", trapped=True)
    console.press("Site clear S", console.main)
    expect(console.overview).to_contain_text("Standing by1")
    console.press("Put survival first")
    console.confirm("Put survival first")
    expect(console.main).to_contain_text("A yellow patient may leave before a red one")

    console.press("Red T", console.decisions)
    console.press("Report freed")
    expect(console.decisions).to_contain_text("Nothing at the moment")
    assert all(incident.orders()["T"])
    incident.do("progress", patient="T", stage="arrived")
    console.show("hospitals")
    expect(console.row("Hospitals", "near")).to_contain_text("Red busy until")
    console.press("near", console.main)
    console.press("Set teams of near")
    console.confirm("Save", {"Red teams": 2})
    expect(console.row("Hospitals", "near")).not_to_contain_text(re.compile("Assumed|busy"))


def test_a_request_is_dispatched_and_the_dispatch_can_be_overridden(visit, open_incident):
    incident = open_incident(scenario(depots=DEPOTS))
    console = Console.of(incident, visit)
    console.show("supply")
    console.press("Request resources")
    console.confirm("Request", {"Resource": "blankets", "Quantity": 8, "Priority": 9})
    expect(console.row("Dispatches", "blankets")).to_contain_text("DSblankets8")
    expect(console.main).to_contain_text("S from 9.0 to 0.0")

    console.press("Override blankets for S")
    console.fill({"Quantity": 3})
    expect(console.row("Changes", "blankets")).to_have_text(["DSblankets83", "ESblankets05"])
    console.confirm("Confirm override")
    expect(console.row("Dispatches", "blankets")).to_contain_text(["DSblankets3", "ESblankets5"])
    console.press("Undo")
    expect(console.row("Dispatches", "blankets")).to_contain_text(["DSblankets8"])


def test_two_people_on_one_tag_are_told_apart(visit, server, open_incident):
    incident = open_incident(scenario())
    for age, triage in ((8, "red"), (70, "green")):
        incident.do("tag", server.as_("responder"), patient="P1", site="S", age=age, triage=triage)
    console = Console.of(incident, visit)
    console.press("Settle P1")
    console.confirm("Settle")
    expect(console.decisions).to_contain_text("Nothing at the moment")
    assert {tag: each["age"] for tag, each in incident.get()["patients"].items()} == {"P1": 8, "P1-B": 70}


def test_a_proposal_without_a_vehicle_is_shown_as_a_bed(visit, open_incident):
    incident = open_incident(scenario())
    incident.do("vetting", required=True)
    incident.put("T", site="S", triage="red", trapped=True)
    console = Console.of(incident, visit)
    console.press("Review")
    expect(console.main).to_contain_text("A bed at near, no vehicle yet")


def test_the_override_says_why_a_patient_cannot_join_a_pinned_trip_and_lets_one_join_who_can(visit, open_incident):
    incident = open_incident(scenario(["yellow", "green", "red"]))
    incident.do("pin", patient="P1", vehicle="A1")
    console = Console.of(incident, visit)
    dialog = console.page.get_by_role("dialog")
    for name, words in (("Red P3", "A1 is pinned to P1, and has no room for P3 too"), ("Green P2", "What it costs")):
        console.page.keyboard.press("Escape")
        console.show("patients")
        console.press(name, console.main)
        console.page.get_by_role("button", name="Override").last.click()
        dialog.get_by_label("Vehicle").select_option("A1")
        expect(dialog).to_contain_text(words)
    console.confirm("Confirm override")
    expect(dialog).to_be_hidden()
    assert [incident.patient(each)["pin"]["vehicle"] for each in ("P1", "P2")] == ["A1", "A1"]
