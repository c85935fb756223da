"""What a hospital does beside waiting for those who were ordered to it."""

from browser import MARKUP, serious_barriers
from playwright.sync_api import expect
from server import scenario


def click(board, *names):
    for name in names:
        board.locator("body, dialog").last.get_by_role("button", name=name, exact=True).click()


def test_a_hospital_admits_anothers_patient_corrects_it_later_and_asks_for_a_transfer(visit, server, open_incident):
    given = scenario(["yellow", "red"])
    given["hospitals"][1] |= {"id": "0124143205", "name": "County Burn Centre", "offers": ["BurnUnit"]}
    incident = open_incident(given)
    incident.do("pin", patient="P1", hospital="0124143205")
    incident.do("beds", server.as_("hospital", "near"), hospital="near", free=50)
    board = visit(server, "/hospital", server.token_for("hospital", "near"))
    toast, dialog = board.get_by_role("status", name="Last action"), board.get_by_role("dialog")
    expect(board.get_by_role("listitem", name="P2").get_by_role("button")).to_have_text(["Acknowledge"])

    click(board, "At the door")
    board.get_by_label("Tag number").fill("P1")
    board.get_by_label("Name", exact=True).fill("Wrong")
    click(board, "Admit", "P1 is here")
    expect(toast).to_contain_text("P1 has arrived")
    assert incident.patient("P1").items() >= {"stage": "arrived", "hospital": "near", "name": "Wrong"}.items()

    board.reload()
    click(board, "Correct P1")
    board.get_by_label("Name", exact=True).fill(MARKUP)
    click(board, "Save")
    expect(board.get_by_role("listitem", name="P1")).to_contain_text(MARKUP)
    assert "disputed" not in incident.patient("P1")

    click(board, "Transfer P1")
    board.get_by_label("Burn unit").check()
    click(board, "Ask for the transfer")
    expect(toast).to_contain_text("Transfer of P1 asked for. To County Burn Centre")
    expect(board.get_by_role("list", name="To be transferred")).to_contain_text("To County Burn Centre")
    expect(board.locator("body")).not_to_contain_text("0124143205")

    click(board, "Your entries", "Take back: P1 to be transferred", "Take back: Free beds: 50")
    expect(dialog.get_by_text("taken back", exact=True)).to_have_count(2)
    assert serious_barriers(board) == []
    assert (incident.patient("P1")["stage"], incident.get()["hospitals"]["near"]["free"]) == ("arrived", {"any": 4})
