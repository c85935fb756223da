import re

import pytest
from browser import MARKUP, PHONE, serious_barriers
from playwright.sync_api import expect
from server import scenario


@pytest.fixture
def open_board(visit, server):
    return lambda **options: visit(server, "/hospital", server.token_for("hospital", "near"), **options)


def listed(board, title):
    return board.get_by_role("list", name=title, exact=True).get_by_role("heading")


def click(board, *names):
    for name in names:
        board.locator("body, dialog").last.get_by_role("button", name=name, exact=True).click()


def is_told(board, words):
    expect(board.get_by_role("status", name="Last action")).to_contain_text(words)


def test_the_board_tells_who_comes_when_and_how_they_are_and_finds_them(open_board, open_incident):
    incident = open_incident(scenario(["green", "red"], vehicles=1))
    treatment = {"vitals": {"heart_rate": 128}, "drugs": [{"drug": "Ketamine", "dose": "30 mg"}]}
    incident.do("tag", patient="P2", name=MARKUP, note=MARKUP, injuries=["chest"], **treatment)
    incident.do("tag", patient="P1", name="Élève O'Test")
    due = incident.patient("P2")["eta"][11:16]
    board = open_board(timezone_id="Asia/Tokyo")
    expect(listed(board, "Coming")).to_have_text(["P2", "P1"])
    for words in (due, "Red", MARKUP, "A1 is ordered", "Thorax", "HR 128", "Ketamine 30 mg"):
        expect(board.get_by_role("listitem", name="P2")).to_contain_text(words)
    expect(board.get_by_role("listitem", name="P1")).to_contain_text("no time yet")
    assert board.locator("main img").count() == 0
    assert serious_barriers(board) == []

    for query, found in (("p2", ["P2"]), ("nobody", []), ("otest eleve", ["P1"])):
        board.get_by_role("searchbox").fill(query)
        expect(listed(board, "Coming")).to_have_text(found)
    click(board, "Acknowledge all (1)")
    is_told(board, "P1 acknowledged")
    assert [incident.patient(tag)["calls"]["hospital/near"]["acknowledged"] for tag in ("P1", "P2")] == [True, False]


def test_a_double_click_confirms_one_arrival_which_takes_a_bed_and_can_be_undone(open_board, open_incident):
    incident = open_incident(scenario(["red", "yellow"]))
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded")
    board = open_board()
    click(board, "Acknowledge P1")
    board.get_by_role("button", name="Arrived P1").dblclick()
    expect(listed(board, "Arrived")).to_have_text(["P1"])
    expect(board.get_by_role("spinbutton", name="Free beds")).to_have_value("4")
    assert len(incident.log("progress")) == 2
    click(board, "Undo")
    expect(listed(board, "Coming")).to_have_count(2)

    click(board, "Arrived P1")
    is_told(board, "P1 has arrived")
    incident.do("progress", patient="P1", stage="arrived")
    click(board, "Undo")
    is_told(board, "Undone. P1 still counts as here, by another report.")


def test_beds_by_colour_and_diversion_move_patients_elsewhere(open_board, open_incident):
    incident = open_incident(scenario(["red", "green"]))
    board = open_board(**PHONE)
    click(board, "Count by colour", "More red beds")
    for colour, beds in (("yellow", "12"), ("green", "0")):
        board.get_by_label(f"Free {colour} beds").fill(beds)
    click(board, "Report beds")
    expect(listed(board, "No longer coming")).to_have_text(["P2"])
    assert incident.get()["hospitals"]["near"]["free"] == {"red": 1, "yellow": 12, "green": 0}

    click(board, "Acknowledge P2", "Divert", "Divert")
    expect(listed(board, "No longer coming")).to_have_text(["P1"])
    assert {hospital for _, hospital in incident.orders().values()} == {"far"}
    assert serious_barriers(board) == []
    assert board.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    click(board, "Stop diverting")
    is_told(board, "You take patients again")
    assert not incident.get()["hospitals"]["near"]["diverting"]


def test_a_hospital_that_reports_no_red_team_loses_its_red_patient(open_board, open_incident):
    incident = open_incident(scenario(["red", "yellow"]))
    board = open_board()
    teams = board.get_by_role("form", name="Teams")
    expect(teams).to_contain_text("Assumed from your services.")
    click(board, "Fewer red teams", "Report teams")
    expect(listed(board, "No longer coming")).to_have_text(["P1"])
    expect(teams.get_by_role("status")).to_be_empty()
    assert incident.get()["hospitals"]["near"]["teams"] == {"red": 0, "yellow": 3}


def test_walk_ins_are_admitted_and_another_hospitals_patient_only_after_asking(open_board, open_incident):
    incident = open_incident(scenario(["red", "green"]))
    incident.do("pin", patient="P1", hospital="far")
    incident.do("progress", patient="P2", stage="left")
    board = open_board()
    click(board, "At the door")
    board.get_by_label("Tag number").fill("P1")
    click(board, "Admit")
    expect(board.get_by_role("dialog").last).to_contain_text("bound for another hospital")
    click(board, "Cancel")
    board.get_by_label("Tag number").fill("P2")
    click(board, "Admit")
    is_told(board, "P2 is admitted")
    expect(listed(board, "Arrived")).to_have_count(1)
    click(board, "At the door")
    for tag in ("P2", "p2"):
        board.get_by_label("Tag number").fill(tag)
        click(board, "Admit")
        expect(board.get_by_role("dialog")).to_contain_text("on your board already")
    board.keyboard.press("Escape")
    click(board, "At the door", "No tag")
    board.get_by_role("radio", name="Yellow").check()
    click(board, "Admit")
    expect(listed(board, "Arrived")).to_have_count(2)
    arrived = (each for each in incident.get()["patients"].values() if each["stage"] == "arrived")
    assert sorted((each["triage"], each["hospital"]) for each in arrived) == [("green", "near"), ("yellow", "near")]


def test_without_a_connection_the_board_says_so_and_keeps_what_was_typed(open_board, open_incident):
    incident = open_incident(scenario(["red"]))
    board = open_board()
    beds = board.get_by_role("spinbutton", name="Free beds")
    beds.fill("9")
    board.context.set_offline(True)
    expect(board.locator(".indicator")).to_have_text(re.compile(r"Offlinedata \d+ s old"))
    beds.press("Enter")
    is_told(board, "Not sent")
    expect(listed(board, "Coming")).to_have_text(["P1"])
    board.context.set_offline(False)
    beds.press("Enter")
    is_told(board, "Free beds reported")
    assert incident.get()["hospitals"]["near"]["free"] == {"any": 9}


def test_a_second_incident_that_sends_patients_is_not_missed(open_board, open_incident):
    open_incident(scenario(["red"]), name="Fire")
    open_incident(scenario(), name="Crash")
    board = open_board()
    expect(board.get_by_role("alert")).to_contain_text("Another incident is open: Fire, with 1 coming to you.")
    click(board, "Show")
    expect(listed(board, "Coming")).to_have_text(["P1"])


def test_a_commander_can_look_at_any_hospitals_board(visit, server, open_incident):
    open_incident(scenario(["red", "green"])).do("pin", patient="P2", hospital="far")
    board = visit(server, "/hospital", server.token)
    expect(listed(board, "Coming")).to_have_text(["P1"])
    board.get_by_label("Hospital", exact=True).select_option("far")
    expect(listed(board, "Coming")).to_have_text(["P2"])
