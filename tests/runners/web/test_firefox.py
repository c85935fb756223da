"""The main path, in the other browser that Debian has."""

from browser import DESKTOP, PHONE
from firefox import firefox
from server import eventually, scenario


def test_a_patient_goes_from_the_first_count_to_the_handover_in_firefox(program, server, open_incident, tmp_path):
    path = program("firefox-esr")
    incident = open_incident(scenario(vehicles=1))
    with firefox(path, tmp_path / "profile") as browser:

        def visit(page, token, device):
            opened = browser.visit(f"{server.url}{page}#token={token}&incident={incident.id}", device["viewport"])
            opened.shows("Live")
            return opened

        officer = visit("/field", server.token_for("responder"), PHONE)
        officer.press("Report", "More red", "Road crash", "Send report")
        assert eventually(lambda: incident.get()["estimates"])["S"]["red"] == 1
        officer.press("Triage")
        officer.type("Tag number", "T1")
        officer.press("Immediate", "Transport")
        officer.shows("To near")
        officer.press("Loaded")
        eventually(lambda: incident.patient("T1")["stage"] == "loaded")
        officer.close()

        board = visit("/hospital", server.token_for("hospital", "near"), DESKTOP)
        board.shows("On the way in A1")
        board.press("Acknowledge T1")
        crew = visit("/field", server.token_for("responder", "A1"), PHONE)
        crew.press("Orders", "Arrived")
        board.press("Handed over T1")
        board.shows("T1 is handed over")
        for page in (crew, board):
            page.close()

        console = visit("/", server.token, DESKTOP)
        console.press("Patients")
        console.shows("Handed over", "main")
        assert browser.faults == []
    assert (incident.patient("T1")["vehicle"], incident.patient("T1")["hospital"]) == ("A1", "near")
