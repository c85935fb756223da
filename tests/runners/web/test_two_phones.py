"""Two phones and the console on one patient's tag."""

import re

import pytest
from browser import serious_barriers
from console_page import Console
from playwright.sync_api import expect
from server import eventually, scenario


@pytest.fixture
def incident(open_incident):
    return open_incident(scenario(), name="Crash")


def save(phone):
    phone.tap("Save")
    expect(phone.toast).to_contain_text(re.compile(r"\bsaved"))


def test_what_two_phones_write_unseen_is_kept_from_both_and_the_commander_decides(join, visit, incident):
    incident.do("tag", patient="T1", triage="yellow", site="S")
    one, other = join(incident), join(incident)
    for phone in (one, other):
        phone.open_tag("T1")
        expect(phone.screen).to_contain_text("Assigned")
    one.lose_connection()
    for phone, injury, note, age, colour in (
        (other, "Head injury", "Allergic to penicillin", "34", "Red"),
        (one, "Burns", "Cooled", "30", "Green"),
    ):
        phone.screen.get_by_label(injury).check()
        phone.screen.get_by_label("Note").fill(note)
        phone.screen.get_by_role("spinbutton", name="Age").fill(age)
        phone.screen.get_by_role("radio", name=colour).check()
        save(phone)
    one.regain_connection()
    expect(one.screen.get_by_label("Note")).to_have_value("Allergic to penicillin | Cooled")
    expect(one.screen.get_by_role("radio", name="Red")).to_be_checked()
    expect(one.screen).to_contain_text("The category is in doubt")
    assert incident.patient("T1")["injuries"] == ["head", "burn"]

    console = Console.of(incident, visit)
    expect(console.decisions).to_contain_text("Reports disagree on the category of 1 patient")
    console.button("Decide on T1", console.decisions).first.click()
    expect(console.dialog.get_by_role("row")).to_have_count(4)
    assert serious_barriers(console.page, "dialog") == []
    console.confirm("Decide", {"Category": "yellow", "Age": 34})
    expect(console.decisions).not_to_contain_text("disagree")
    assert [incident.patient("T1")[name] for name in ("triage", "age")] == ["yellow", 34]

    incident.do("tag", patient="T1", site="S")
    console.show("Patients")
    console.press("Yellow T1", console.main)
    expect(console.details).to_contain_text("Site")
    console.press("Edit tag")
    console.confirm("Save", {"Age": "", "Site": ""})
    assert incident.patient("T1").keys() & {"age", "site", "note"} == {"note"}


def test_a_second_phone_is_told_of_a_triage_and_its_draft_does_not_undo_a_newer_one(join, incident):
    one, other = join(incident), join(incident)
    one.triage("X-KRCFJF", "Yellow")
    other.number.fill("xkrcfjf")
    expect(other.screen).to_contain_text("There is already a tag X-KRCFJF")
    other.tap("Use X-KRCFJF")
    expect(other.screen).to_contain_text("Already triaged yellow")
    other.tap("Green")
    expect(other.dialog).to_contain_text("Lower X-KRCFJF?")
    other.tap("Change to green")
    eventually(lambda: incident.patient("X-KRCFJF")["triage"] == "green")

    other.open_tag("X-KRCFJF")
    expect(other.screen).to_contain_text("Assigned")
    other.screen.get_by_role("radio", name="Green").click()
    other.screen.get_by_label("Burns").check()
    one.triage("X-KRCFJF", "Red")
    incident.do("tag", patient="X-KRCFJF", injuries=["head"])
    expect(other.toast).to_contain_text("has since been triaged red. Your unsaved green is dropped.")
    expect(other.screen).to_contain_text("Changed since you began: injuries")
    save(other)
    other.has_sent_all()
    patient = incident.patient("X-KRCFJF")
    assert (patient["triage"], patient["injuries"], patient.get("doubts")) == ("red", ["head", "burn"], None)


def test_the_commander_sees_who_said_that_a_red_patient_has_left_and_has_them_fetched(join, visit, incident):
    incident.do("progress", patient="T1", stage="found")
    phone = join(incident)
    phone.open_tag("T1")
    incident.do("tag", patient="T1", triage="red", site="S")
    phone.tap("Left on their own")
    console = Console.of(incident, visit)
    console.button("Settle T1", console.decisions).click()
    expect(console.dialog.get_by_role("row").last).to_contain_text("left")
    console.confirm("Settle", {"Verdict": "split"})
    eventually(lambda: incident.patient("T1")["stage"] == "assigned")


def test_guide_me_records_that_it_is_a_child_and_the_finding_that_decided(join, incident):
    phone = join(incident)
    phone.number.fill("T1")
    phone.tap("Guide me", "8 or under", "No", "Yes", "46 or over", "Red")
    phone.toast.get_by_role("button", name="Details").tap()
    expect(phone.screen).to_contain_text("Age 8 or under")
    expect(phone.screen).to_contain_text("respiratory rate: 46 or over")
    phone.has_sent_all()
    patient = incident.patient("T1")
    assert (patient["triage"], patient["age_at_most"], patient.get("doubts")) == ("red", 8, None)
