from browser import serious_barriers
from phone import Phone
from playwright.sync_api import expect
from server import eventually, scenario

FILL_STORAGE = "() => { IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') } }"


def tagged(incident):
    return [each["report"]["patient"] for each in incident.log("tag")]


def test_reports_made_offline_outlast_a_reload_and_arrive_once_and_in_order(join, open_incident):
    incident = open_incident(scenario())
    phone = join(incident, service_workers="allow").installed()
    phone.lose_connection()
    phone.triage("T1", "Red")
    assert phone.page.reload().from_service_worker
    phone.triage("T2", "Green")
    phone.toast.get_by_role("button", name="Undo").tap()
    phone.triage("T3", "Yellow")
    second_tab = phone.page.context.new_page()
    second_tab.goto("/field")
    Phone(second_tab).tab("Outbox, 4 not sent").tap()
    expect(Phone(second_tab).screen.get_by_role("heading")).to_have_text("4 not sent yet")
    assert tagged(incident) == []

    phone.regain_connection()
    assert tagged(incident) == ["T1", "T2", "T3"]
    assert sorted(incident.orders()) == ["T1", "T3"]


def test_a_report_whose_answer_was_lost_is_sent_again_and_stored_once(join, open_incident):
    incident = open_incident(scenario())
    phone = join(incident)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.page.route("**/reports", lose_the_answer, times=1)
    with phone.page.expect_response("**/reports") as second_answer:
        phone.triage("T1", "Red")
    assert [each["outcome"] for each in second_answer.value.json()["receipts"]] == ["repeat"]
    phone.has_sent_all()
    assert tagged(incident) == ["T1"]


def test_a_refused_report_is_kept_with_its_cause_and_can_go_to_the_next_incident(join, open_incident):
    closed = open_incident(scenario())
    phone = join(closed)
    closed.do("closing")
    expect(phone.notices).to_contain_text("The incident was closed")
    phone.number.fill("T1")
    phone.tap("Red")
    expect(phone.toast).to_contain_text("Refused: the incident was closed")
    expect(phone.notices).to_contain_text("1 report could not be delivered.")
    following = open_incident(scenario())
    phone.page.reload()
    phone.tab("Outbox").tap()
    expect(phone.screen.locator(".problem")).to_contain_text("the incident was closed")
    assert serious_barriers(phone.page) == []
    phone.tap("Send to this incident")
    eventually(lambda: (tagged(closed), tagged(following)) == ([], ["T1"]))
    phone.has_sent_all()


def test_triage_may_begin_before_the_incident_is_opened(visit, server, open_incident):
    phone = Phone(visit(server, "/field", server.token_for("responder"), **Phone.AT_THE_SITE)).live()
    phone.triage("T1", "Red")
    incident = open_incident(scenario())
    phone.page.reload()
    assert eventually(lambda: tagged(incident)) == ["T1"]


def test_with_a_full_storage_the_app_warns_and_still_delivers(join, open_incident):
    incident = open_incident(scenario())
    phone = join(incident)
    phone.lose_connection()
    phone.page.evaluate(FILL_STORAGE)
    phone.triage("T1", "Red")
    expect(phone.notices).to_contain_text("Keep this page open: 1 report would be lost.")
    phone.regain_connection()
    assert tagged(incident) == ["T1"]


def test_reports_wait_for_a_new_code_when_the_token_is_revoked(join, server, open_incident):
    incident = open_incident(scenario())
    phone = join(incident)
    server.commander.delete(f"/api/tokens/{server.commander.get('/api/tokens').json()[-1]['id']}")
    phone.triage("T1", "Red")
    phone.notices.get_by_role("button", name="Sign in").tap()
    assert tagged(incident) == []
    phone.dialog.get_by_label("Token or sign-in link").fill(server.token_for("responder"))
    phone.tap("Sign in")
    phone.live().has_sent_all()
    assert tagged(incident) == ["T1"]
