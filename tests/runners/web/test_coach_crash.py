"""A coach crash from the first counts to a clear scene, on all the pages. The transport point loses its link."""

from console_page import Console
from playwright.sync_api import expect
from server import eventually

HOSPITALS = {"0124143205": "City General", "0124143206": "Valley Hospital"}
SCENARIO = {
    "sites": [{"id": "coach", "name": "Coach on the ring road", "lat": 50.0, "lon": 10.0}],
    "hospitals": [
        {"id": "0124143205", "name": "City General", "lat": 50.02, "lon": 10.0, "beds": 12},
        {"id": "0124143206", "name": "Valley Hospital", "lat": 50.09, "lon": 10.0, "beds": 12},
    ],
    "vehicles": [
        {"id": name, "type": kind, "at": "coach"}
        for name, kind in (("A1", "ALSAmbulance"), ("A2", "ALSAmbulance"), ("Bus", "PatientBus"))
    ],
}
GREENS = [f"G{n}" for n in range(1, 6)]


def become(phone, vehicle):
    phone.tab("Device").tap()
    phone.screen.get_by_label("Unit").select_option(vehicle)
    expect(phone.page.get_by_role("banner")).to_contain_text(vehicle)
    phone.tab("Orders").tap()


def test_a_coach_crash_from_first_counts_to_a_clear_scene(visit, join, server, open_incident):
    incident = open_incident(SCENARIO, name="Coach crash")
    board = visit(server, "/hospital", server.token_for("hospital", "0124143205"))
    medic, officer = join(incident), join(incident)

    # The hospital knows what to expect before anybody is tagged.
    medic.tab("Report").tap()
    medic.tap("More red", "More yellow", "Add 5 green")
    medic.screen.get_by_label("Road crash").check()
    medic.tap("Send report")
    expect(board.get_by_role("region", name="Expect")).to_contain_text("only counted so far")

    medic.tab("Triage").tap()
    medic.triage("R1", "Red")
    medic.screen.get_by_label("Trapped").check()
    medic.triage("Y1", "Yellow")
    for tag in GREENS[:4]:
        medic.triage(tag, "Green")
    officer.tab("Transport").tap()
    expect(officer.screen.get_by_role("region", name="Ready to go").get_by_role("listitem")).to_have_count(5)
    first = officer.screen.get_by_role("article", name="Load for").filter(has_text="R1")
    expect(first).to_contain_text("To City General")
    first.get_by_role("button", name="Loaded").tap()
    eventually(lambda: incident.patient("R1")["stage"] == "loaded")
    expect(officer.screen).to_contain_text("is kept on this phone")

    # The last victim is tagged while the officer cannot hear of it.
    officer.lose_connection()
    medic.triage("G5", "Green")
    medic.tab("Report").tap()
    medic.tap("Site clear")
    officer.tap("Freed Y1")
    officer.screen.get_by_role("article", name="Load for Bus").get_by_role("button", name="Change").tap()
    officer.scan_into_vehicle(*GREENS)
    officer.tap("Green", "Loaded: 5")
    officer.screen.get_by_role("article", name="Load for").filter(has_text="Y1").get_by_text("Loaded").tap()
    left = officer.screen.get_by_role("article", name="has left")
    expect(left).to_have_count(3)
    told = dict(each.split(" to ") for each in left.locator("p").all_inner_texts())
    medic.has_sent_all()
    assert incident.patient("Y1")["stage"] != "loaded"

    officer.regain_connection()
    expect(officer.screen.get_by_role("status", name="Ready")).to_have_text("The site is clear")
    orders = incident.orders()
    assert {vehicle: HOSPITALS[hospital] for vehicle, hospital in orders.values()} == told
    assert {orders[tag][0] for tag in GREENS} == {"Bus"}
    officer.page.close()

    crew = medic
    become(crew, orders["R1"][0])
    crew.tap("Arrived")
    board.get_by_role("button", name="Handed over R1").click()
    for vehicle, step in (("Bus", "All there"), (orders["Y1"][0], "Arrived")):
        become(crew, vehicle)
        crew.tap(step)
        expect(crew.toast).to_contain_text(f"arrived at {told[vehicle]}")
    eventually(lambda: incident.orders() == {})
    crew.page.close()
    here = sum(hospital == "0124143205" for _, hospital in orders.values())
    expect(board.get_by_role("list", name="Arrived", exact=True).get_by_role("heading")).to_have_count(here)

    console = Console.of(incident, visit)
    console.show("patients")
    rows = console.main.get_by_role("row")
    expect(rows.filter(has_text="Handed over")).to_contain_text("City General")
    expect(rows.filter(has_text="Arrived")).to_have_count(6)
