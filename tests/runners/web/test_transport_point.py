"""The officer who loads vehicles, with and without a link."""

from collections import Counter

from browser import serious_barriers
from photographs import photograph, printed, record
from playwright.sync_api import expect
from server import eventually, scenario


def at_the_site(*kinds):
    return [{"id": name, "type": kind, "at": "S"} for name, kind in kinds]


def test_twenty_are_scanned_onto_a_bus_which_one_tap_undoes(join, open_incident, film):
    fleet = {"vehicles": at_the_site(("bus", "PatientBus"))}
    incident = open_incident(scenario(["green"] * 21 + ["yellow"], beds=30) | fleet)
    record(film, photograph(printed("P21")))
    phone = join(incident)
    phone.tab("Transport").tap()
    expect(phone.screen.get_by_role("article", name="Load for bus")).to_contain_text("Here")
    phone.tap("Change", "Scan tags")
    expect(phone.dialog.last).to_contain_text("P21 is in: 1 so far")
    phone.tap("Done")
    phone.scan_into_vehicle(*(f"p{n}" for n in range(2, 21)), "P2", "P22")
    expect(phone.dialog).to_contain_text("bus has room for 20")
    assert serious_barriers(phone.page, "dialog") == []

    phone.page.reload()
    phone.tap("Change", "Take out P22", "Loaded: 20")
    expect(phone.screen.get_by_role("article", name="bus has left")).to_contain_text("bus to near")

    def aboard():
        return {tag for tag, each in incident.get()["patients"].items() if each["stage"] == "loaded"}

    eventually(lambda: aboard() == {f"P{n}" for n in range(2, 22)})
    phone.toast.get_by_role("button", name="Undo").tap()
    eventually(lambda: not aboard())


def test_with_no_link_the_most_urgent_go_first_by_the_fallback_list_whose_marks_outlast_a_reload(join, open_incident):
    given = scenario(["yellow", "green"]) | {"vehicles": at_the_site(("A1", "ALSAmbulance"))}
    for hospital in given["hospitals"]:
        hospital["teams"] = {"red": 1, "yellow": 1}
    incident = open_incident(given)
    incident.do("estimate", site="S", red=2, yellow=1, green=1)
    incident.do("hold", held=True, colours=["green"])
    listed = [each["hospital"] for each in incident.get("/fallback")["sites"]["S"]["red"][:2]]
    assert Counter(listed) == {"near": 1, "far": 1}
    phone = join(incident, service_workers="allow").installed()
    phone.tab("Transport").tap()
    expect(phone.screen).to_contain_text("is kept on this phone")
    expect(phone.screen).to_contain_text("The commander holds 1 here")

    phone.lose_connection()
    phone.tab("Triage").tap()
    for tag in ("R1", "R2"):
        phone.triage(tag, "Red")
    phone.tab("Transport").tap()
    load = phone.screen.get_by_role("article", name="Load for A1")
    for tag, hospital, unsent in zip(("R1", "R2"), listed, (4, 6), strict=True):
        expect(phone.screen).to_contain_text("going on by the fallback list")
        expect(load).to_contain_text(f"{tag}To {hospital}")
        phone.tap("Loaded", "Back, empty", "It is back")
        expect(phone.tab("Outbox")).to_have_accessible_name(f"Outbox, {unsent} not sent")
        if tag == "R1":
            phone.page.reload()
    expect(load.get_by_role("listitem")).to_contain_text(["P1"])
    expect(load.get_by_role("listitem")).to_have_count(1)
    assert serious_barriers(phone.page) == []

    phone.regain_connection()
    assert [(incident.patient(tag)["stage"], incident.patient(tag)["hospital"]) for tag in ("R1", "R2")] == [
        ("arrived", hospital) for hospital in listed
    ]


def test_with_no_link_a_vehicle_that_is_back_takes_the_red_whose_own_is_far_away(join, open_incident):
    far = {"id": "A2", "type": "ALSAmbulance", "lat": 50.13, "lon": 10}
    incident = open_incident(scenario(["red"]) | {"vehicles": [*at_the_site(("A1", "ALSAmbulance")), far]})
    incident.do("tag", patient="R0", triage="red", site="S")
    incident.do("progress", patient="R0", stage="loaded", vehicle="A1", hospital="far")
    incident.do("tag", patient="G1", triage="green", site="S")
    eventually(lambda: incident.orders()["P1"][0] == "A2")
    phone = join(incident)
    phone.tab("Transport").tap()
    expect(phone.screen.get_by_role("article", name="Load for A2")).to_contain_text("P1")
    phone.lose_connection()
    phone.tap("Back, empty", "It is back")
    expect(phone.screen.get_by_role("article", name="Load for A1")).to_contain_text("P1")
    expect(phone.screen.get_by_role("article", name="Load for").filter(has_text="P1")).to_have_count(1)
