import re

import maps
from console_page import Console
from playwright.sync_api import expect
from server import eventually, scenario

LAPTOP = {"viewport": {"width": 1280, "height": 720}}
CUT_OFF = """() => [...document.querySelectorAll(".overview, .view:not([hidden]) .scrolling")]
  .filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.ariaLabel)"""


def register(count=60):
    """Each is 11 km further than the last, and the nearest is listed last."""
    names = (f"SAINT EXAMPLE UNIVERSITY HOSPITAL {n}" for n in range(count))
    rows = [f"{n:010},{name},{50.01 + n / 10},10,5,9,14\n" for n, name in enumerate(names)]
    return "".join(["id,name,lat,lon,beds_red,beds_yellow,beds_green\n", *reversed(rows)])


def test_a_register_is_ranked_searched_and_undone_and_the_map_frames_the_incident(visit, open_incident, write):
    incident = open_incident({})
    console = Console.of(incident, visit, **LAPTOP)
    console.press("Load hospitals")
    console.confirm("Load", {"Table file": write("register.csv", register())})
    expect(console.button("All 60 hospitals")).to_be_visible()
    console.press("Place a site")
    console.press("Use the centre")
    expect(console.main).to_contain_text("That was too far out.")
    console.press("Cancel")
    incident.do("vehicle", record={"id": "A1", "type": "ALSAmbulance", "lat": 50, "lon": 10.03})
    for tag, lat in (("T1", 50), ("T2", 50.03), ("T3", 50.03), ("T4", 50)):
        incident.do("tag", patient=tag, triage="red", lat=lat, lon=10, name="Maximiliane Mustermann-Beispiel")
    incident.do("progress", patient="T4", stage="left")

    def gap():
        one, other = (console.button(f"found site Site of {tag}").bounding_box()["y"] for tag in ("T1", "T2"))
        return one - other

    eventually(lambda: gap() > 100)
    console.show("patients")
    console.press("Override T1")
    hospitals = console.dialog.get_by_label("Hospital", exact=True)
    expect(hospitals.get_by_role("option").nth(1)).to_have_text("SAINT EXAMPLE UNIVERSITY HOSPITAL 0 (1.1 km)")
    console.dialog.get_by_label("Search hospitals").fill("univ 42")
    expect(hospitals).to_have_value("0000000042")
    console.press("Cancel")
    assert console.page.evaluate(CUT_OFF) == []

    console.show("hospitals")
    rows = console.row("Hospitals", "SAINT")
    expect(rows.first).to_contain_text("HOSPITAL 0")
    assert console.page.evaluate(CUT_OFF) == []
    console.page.get_by_label("Name of a hospital").fill("57")
    expect(rows).to_have_text([re.compile("HOSPITAL 57")])

    console.show("incident")
    console.press("Undo 60 hospitals saved")
    eventually(lambda: incident.get()["hospitals"] == {})


def test_vehicles_are_requested_for_a_site_that_larrey_has_found(visit, open_incident):
    depots = [{"id": "D", "lat": 50, "lon": 10.03, "stock": {"ALSAmbulance": 2}}]
    incident = open_incident(scenario(vehicles=0, sites=[], depots=depots))
    incident.do("tag", patient="T1", triage="red", lat=50, lon=10)
    incident.orders()
    console = Console.of(incident, visit)
    console.press("Request vehicles")
    console.confirm("Request", {"Quantity": 3})
    expect(console.outcome).to_contain_text("Site of T1 asks for 3 ALSAmbulance in all. 2 are sent. No depot has more")
    assert list(incident.get()["sites"]) == ["site-T1"]


def test_a_confirmation_tells_what_came_of_the_order(visit, open_incident):
    plan = scenario(["red"], suitability={"P1": {"far": 0}})
    plan["hospitals"][1]["name"] = "St Far"
    incident = open_incident(plan)
    incident.orders()
    console = Console.of(incident, visit)
    console.show("patients")
    console.press("Override P1")
    console.confirm("Confirm override", {"Hospital": "far"})
    expect(console.outcome).to_contain_text("The override of P1 cannot be kept now: St Far has a suitability of 0")
    expect(console.row("Patients", "P1")).to_contain_text("nearOverride to St Far not in force")
    expect(console.row("Patients", "P1")).not_to_contain_text("Overridden")

    incident.send(
        {"kind": "pin", "patient": "P1"}, {"kind": "vetting", "required": True}, {"kind": "hold", "held": True}
    )
    expect(console.button("Release transport")).to_be_visible()
    console.press("Approve P1")
    expect(console.outcome).to_contain_text("The order has not gone out: transport is held.")


def test_the_second_click_of_a_double_one_does_nothing(visit, open_incident):
    incident = open_incident(scenario())
    console = Console.of(incident, visit)
    console.press("Hold transport")
    release = console.button("Release transport")
    expect(release).to_be_enabled()
    release.dispatch_event("click", {"detail": 2})
    console.show("units")
    # A double tap counts as two single clicks.
    console.button("Stand down A1").evaluate("(button) => [button.click(), button.click()]")
    expect(console.button("Put in service A1")).to_be_enabled()
    assert [len(incident.log(kind)) for kind in ("hold", "service")] == [1, 1]


def test_nothing_is_placed_by_a_click_on_a_map_that_has_not_appeared(visit, open_incident):
    incident = open_incident({})
    console, waiting = Console.of(incident, visit), []
    console.press("Place a site")
    expect(console.dialog.get_by_label("Latitude")).to_have_value("")
    console.press("Cancel")

    console.page.route("**/map", lambda route: waiting.append(route))
    with console.page.expect_request("**/map"):
        incident.server.commander.put(f"{incident.path}/map", content=maps.osm(maps.way(1, [0, 10, 20])))
    console.press("Place a site")
    canvas = console.page.get_by_role("application")
    canvas.click()
    expect(console.main).to_contain_text("There is no map to point at yet.")
    waiting[0].continue_()
    expect(canvas).not_to_have_class(re.compile("void"))
    console.press("Use the centre")
    console.confirm("Save", {"Name": "Bend"})
    site = incident.get()["sites"]["Bend"]
    assert max(abs(site[axis] - at) for axis, at in zip(("lat", "lon"), maps.at(1, 0), strict=True)) < 0.001


def test_preparedness_follows_the_depots_and_a_closed_incident_has_nobody_fetching(visit, open_incident):
    incident = open_incident(scenario(["red"], depots=[{"id": "D", "lat": 50, "lon": 10.03, "stock": {"masks": 2}}]))
    console = Console.of(incident, visit)
    console.show("preparedness")
    mean, fleet = console.row("Response times", "Mean"), console.overview
    expect(mean).to_contain_text("never")
    incident.do("depot", record={"id": "E", "lat": 50, "lon": 10.01, "stock": {"masks": 3}})
    expect(mean).to_contain_text("min")

    expect(fleet).to_contain_text("Fetching1")
    incident.do("closing")
    expect(fleet).to_contain_text("Fetching0")
