"""The first report, the steps that take one tap, and crews who do other than they were told."""

from browser import MARKUP, serious_barriers
from playwright.sync_api import expect
from server import eventually, scenario


def test_a_first_report_makes_its_own_site_and_site_clear_keeps_the_rest(join, open_incident):
    incident = open_incident(scenario(sites=[]))
    phone = join(incident)
    phone.tab("Report").tap()
    phone.tap("More red", "Add 5 green", "Add 5 green")
    for answer in ("Major incident declared", "Road crash", "Fuel", "Traffic"):
        phone.screen.get_by_label(answer).check()
    phone.screen.get_by_label("Exact location").fill(MARKUP)
    phone.page.reload()
    expect(phone.screen.get_by_label("Number of green")).to_have_value("10")
    expect(phone.screen).to_contain_text("Changes not sent yet")
    assert serious_barriers(phone.page) == []
    phone.tab("Triage").tap()
    expect(phone.screen).to_contain_text("GPS ±7 m")
    phone.tab("Report").tap()
    phone.tap("Send report")

    [(site, report)] = eventually(lambda: incident.get()["estimates"]).items()
    said = {"red": 1, "yellow": 0, "green": 10, "major_incident": True, "hazards": "Fuel, Traffic"}
    assert report.items() >= (said | {"incident_type": "Road crash", "clear": False}).items()
    assert incident.get()["sites"][site].items() >= {"name": MARKUP, "lat": 50.0002, "lon": 10.0001}.items()
    assert any(each["site"] == site for each in incident.get("/orders"))
    phone.tap("Site clear")
    eventually(lambda: incident.get()["estimates"][site]["clear"])
    assert incident.get()["estimates"][site].items() >= said.items()


def test_freed_decontaminated_and_same_family_are_one_tap_each(join, open_incident):
    incident = open_incident(scenario())
    incident.do("tag", patient="T1", site="S", triage="yellow", group="Smith", trapped=True)
    incident.do("tag", patient="T2", site="S", triage="green", decontamination="needed")
    phone = join(incident)
    phone.open_tag("T1")
    phone.tap("Freed")
    expect(phone.screen).to_contain_text("Was trapped")
    phone.tap("Close this tag")
    phone.open_tag("T2")
    phone.tap("Decontaminated", "Same family as T1")
    expect(phone.screen).to_contain_text("Family: with T1")
    phone.has_sent_all()
    assert incident.patient("T1")["freed"]
    assert incident.patient("T2").items() >= {"decontamination": "gross", "group": "Smith"}.items()
    assert "Smith" not in str(incident.get(client=incident.server.as_("responder")))


def test_an_offline_crew_takes_other_patients_elsewhere_and_reports_the_arrival(join, open_incident):
    given = scenario(["red"], vehicles=1)
    others = [{"id": f"{n:010}", "name": f"Clinic {n}", "lat": 50.2 + n / 50, "lon": 10, "beds": 2} for n in range(9)]
    incident = open_incident(given | {"hospitals": given["hospitals"] + others})
    phone = join(incident, "A1")
    phone.tab("Orders").tap()
    phone.tap("Accepted")
    phone.lose_connection()
    phone.tap("Load another patient")
    phone.scan_into_vehicle("X1", "X2")
    phone.tap("Green", "Loaded: 2")
    trip = phone.screen.get_by_role("article", name="Shared trip")
    expect(trip).to_contain_text("2 aboard to near")
    expect(trip.get_by_role("group", name="Aboard").get_by_role("listitem")).to_contain_text(["X1", "X2"])

    phone.tap("Other hospital")
    expect(phone.dialog.get_by_role("button", name="km")).to_have_count(6)
    phone.dialog.get_by_role("searchbox").fill("clinic 8")
    phone.tap("Clinic 8")
    expect(trip).to_contain_text("2 aboard to Clinic 8")
    phone.regain_connection()
    eventually(lambda: [incident.orders()[tag] for tag in ("X1", "X2")] == [("A1", "0000000008")] * 2)

    phone.lose_connection()
    phone.tap("All there")
    expect(phone.toast).to_contain_text("2 arrived at Clinic 8")
    phone.regain_connection()
    arrived = {"stage": "arrived", "triage": "green", "hospital": "0000000008"}
    assert all(incident.patient(tag).items() >= arrived.items() for tag in ("X1", "X2"))
    assert incident.orders() == {"P1": ("A1", "near")}
