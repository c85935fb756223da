"""What hurried fingers and small screens do to the field app, and whether it tells the truth about the outcome."""

import pytest
from browser import PHONE
from phone import Phone
from playwright.sync_api import expect
from server import scenario

# As on an iPhone, a context plays only once it has been resumed within a tap.
FUSSY_AUDIO = """{
  window.tones = 0;
  const unlocked = new WeakSet();
  window.AudioContext = class extends AudioContext {
    get state() { return unlocked.has(this) ? "running" : "suspended"; }
    async resume() { if (["click", "touchend", "keydown"].includes(window.event?.type)) unlocked.add(this); }
  };
  OscillatorNode.prototype.start = function () { window.tones += unlocked.has(this.context); };
  OscillatorNode.prototype.stop = () => {};
}"""


def test_a_double_tap_acts_once_and_its_toast_hides_no_control_and_tells_the_truth(join, open_incident):
    incident = open_incident(scenario())
    phone = join(incident, viewport={"width": 360, "height": 640})
    phone.number.fill("T1")
    phone.screen.get_by_text("Trapped").dblclick()
    phone.screen.get_by_role("button", name="Red").dblclick()
    expect(phone.toast).to_contain_text("T1")
    expect(phone.screen.get_by_role("alert")).to_have_count(0)
    expect(phone.notices).to_contain_text("Choose your unit")
    for control in phone.screen.get_by_role("button").all():
        expect(control).to_be_in_viewport(ratio=0.99)
    phone.has_sent_all()
    assert [each["report"]["trapped"] for each in incident.log("tag")] == [True]

    phone.tab("Report").tap()
    phone.screen.get_by_role("button", name="More red").dblclick()
    expect(phone.screen.get_by_label("Number of red")).to_have_value("2")

    # A confirmation follows what became of the report.
    phone.tab("Triage").tap()
    phone.lose_connection()
    incident.do("tag", patient="T2", triage="red", site="S")
    phone.triage("T2", "Green")
    expect(phone.toast).to_contain_text("Not sent yet")
    phone.regain_connection()
    expect(phone.toast).to_contain_text("T2 counts as red")

    incident.do("closing")
    expect(phone.notices).to_contain_text("closed")
    phone.number.fill("T3")
    phone.page.wait_for_function("(closed) => Date.now() > closed + 2000", arg=phone.page.evaluate("Date.now()"))
    phone.tap("Red")
    expect(phone.toast).to_contain_text("Refused: the incident was closed")


@pytest.mark.parametrize("page", ["/field", "/hospital"])
def test_one_tap_lets_a_later_order_ring(visit, server, open_incident, page):
    incident = open_incident(scenario(vehicles=1))
    token = server.token_for(*{"/field": ("responder", "A1"), "/hospital": ("hospital", "near")}[page])
    opened = Phone(visit(server, page, token, scripts=[FUSSY_AUDIO], **PHONE, service_workers="block")).live().page
    hint = opened.get_by_text("Tap anywhere" if page == "/field" else "Turn sound on")
    hint.tap()
    expect(hint).to_be_hidden()
    incident.put("T1", site="S", triage="red")
    opened.wait_for_function("() => window.tones > 0")
