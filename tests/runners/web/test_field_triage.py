import pytest
from browser import MARKUP, PHONE, serious_barriers
from phone import NFC, Phone
from photographs import photograph, printed, record
from playwright.sync_api import expect
from server import scenario


@pytest.fixture
def incident(open_incident):
    return open_incident(scenario(), name="Crash")


def test_scanning_the_consoles_code_joins_the_incident(visit, server, incident, film):
    link = f"{server.url}/field#token={server.token_for('responder', 'A1')}&incident={incident.id}"
    record(film, photograph(printed(link, ec_level="Q"), width=400, turn=0.2))
    phone = Phone(visit(server, "/field", **Phone.AT_THE_SITE))
    phone.tap("Scan the console's code")
    expect(phone.live().page.get_by_role("banner")).to_contain_text("CrashDrillA1")
    assert "token" not in phone.page.url


def test_first_triage_is_a_scan_and_one_tap_and_has_the_position(join, incident, film):
    phone = join(incident)
    record(film, photograph(printed("A-1042"), turn=2, tilt=0.2))
    phone.lose_connection()
    phone.tap("Scan tag")
    expect(phone.number).to_have_value("A-1042")
    phone.tap("Red")
    expect(phone.toast).to_contain_text("Red A-1042")
    assert serious_barriers(phone.page) == []
    phone.regain_connection()
    patient = incident.patient("A-1042")
    assert (patient["triage"], patient["at"], patient["radius"]) == ("red", [50.0002, 10.0001], 7)

    # Of this kind of code the app knows nothing, so the server reads it.
    record(film, photograph(printed("B-7", "DataMatrix"), width=200))
    phone.tap("Scan tag")
    expect(phone.number).to_have_value("B-7")


def test_with_a_keyboard_and_no_gps_or_camera_the_patient_is_at_the_site(visit, server, incident):
    phone = Phone(visit(server, "/field", server.token_for("responder"), permissions=[])).live()
    phone.page.get_by_role("button", name="Red").press("Enter")
    expect(phone.screen).to_contain_text("Scan or type the tag's number first.")
    phone.page.get_by_role("button", name="Scan tag").press("Enter")
    expect(phone.dialog).to_contain_text("the code.")
    phone.page.keyboard.press("Escape")
    phone.number.press_sequentially("7/ü #1")
    for key in ("Enter", "Tab", "Tab", "Enter"):
        phone.page.keyboard.press(key)
    expect(phone.toast).to_contain_text("Yellow 7/ü #1")
    expect(phone.number).to_be_focused()
    phone.has_sent_all()
    assert incident.get()["patients"]["7/ü #1"]["site"] == "S"


def test_the_walk_asks_the_incidents_own_system_and_records_what_was_seen(join, open_incident):
    incident = open_incident(scenario(settings={"triage_system": "tst"}))
    phone = join(incident)
    phone.number.fill("T1")
    phone.tap("Guide me", "Yes", "Back", "No", "No")
    expect(phone.dialog.get_by_role("heading", level=3)).to_have_text("Are they talking?")
    assert serious_barriers(phone.page) == []
    phone.tap("No", "Yes", "Red")
    expect(phone.toast).to_contain_text("Red T1")
    phone.has_sent_all()
    [report] = (each["report"] for each in incident.log("tag"))
    seen = {"walks": False, "catastrophic_bleeding": False, "talking": False, "breathing": True}
    assert (report["triage"], report["vitals"]) == ("red", seen)


def test_second_triage_adds_to_the_whole_tag_and_a_draft_outlasts_a_reload(join, incident):
    incident.do("tag", patient="T1", triage="yellow", site="S", injuries=["head"])
    phone = join(incident)
    phone.open_tag("T1")
    expect(phone.screen.get_by_label("Head injury")).to_be_checked()
    typed = {"Name": MARKUP, "Age": "41", "Pulse a minute": "130", "Drug or measure": "Morphine", "Dose": "5 mg"}
    for label, text in typed.items():
        phone.screen.get_by_role("textbox", name=label).or_(phone.screen.get_by_role("spinbutton", name=label)).fill(
            text
        )
    phone.screen.get_by_label("Burns").check()
    phone.screen.get_by_role("radio", name="Red").check()
    phone.page.reload()
    phone.open_tag("T1")
    expect(phone.screen.get_by_label("Dose")).to_have_value("5 mg")
    phone.tap("Save")
    expect(phone.screen.locator(".person")).to_have_text(f"{MARKUP}, age 41")
    phone.has_sent_all()
    expect(phone.screen.get_by_text("Morphine 5 mg")).to_have_count(1)
    assert serious_barriers(phone.page) == []
    patient = incident.patient("T1")
    assert (patient["triage"], patient["name"], sorted(patient["injuries"])) == ("red", MARKUP, ["burn", "head"])
    assert (patient["vitals"][0]["heart_rate"], patient["drugs"][0]["dose"]) == (130, "5 mg")


def hold(phone, chip):
    phone.page.evaluate("holdChip", chip)


def write(phone, chip):
    phone.tap("Write NFC")
    expect(phone.dialog).to_be_visible()
    hold(phone, chip)
    expect(phone.dialog).to_be_hidden()
    return phone.page.evaluate("heldChip")


def test_a_chip_carries_the_tag_between_two_phones_that_have_no_connection(join, incident):
    writer, reader = (join(incident, scripts=[NFC]) for _ in range(2))
    for phone in (writer, reader):
        phone.lose_connection()
        phone.tap("NFC")
    blank = {"serialNumber": "04:a2:3b", "room": 800, "records": []}
    hold(writer, blank)
    expect(writer.number).to_have_value("04A23B")
    writer.tap("Red")
    writer.toast.get_by_role("button", name="Details").tap()
    writer.screen.get_by_label("Drug or measure").fill("Tourniquet")
    chip = write(writer, blank)
    expect(writer.toast).to_have_text("04A23B is on the chip")

    hold(reader, chip)
    expect(reader.screen.get_by_role("list", name="Findings and treatment")).to_contain_text("Given: Tourniquet")
    expect(reader.screen.get_by_role("radio", name="Red")).to_be_checked()

    anothers = blank | {"records": [{"recordType": "text", "data": "T9"}]}
    assert write(reader, anothers) == anothers
    expect(reader.toast).to_contain_text("This chip belongs to T9")
    write(reader, blank | {"room": 80})
    expect(reader.toast).to_contain_text("It lacks all but the number and the category.")


def test_the_app_can_be_installed(visit, server):
    page = visit(server, "/field", **PHONE)
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (manifest["errors"], manifest["manifest"]["display"]) == ([], "kStandalone")
    assert all(server.commander.get(each["url"]).is_success for each in manifest["manifest"]["icons"])
