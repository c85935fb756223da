import re
from datetime import datetime, timedelta

import clock
from console_page import Console
from playwright.sync_api import expect
from server import scenario

#: The wait for a command's answer ends when the test says.
GIVING_UP = """{
  const later = setTimeout;
  globalThis.setTimeout = (act, delay) => (delay === 12_000 ? void (globalThis.giveUp = act) : later(act, delay));
}"""
AN_HOUR_FAST = "{ const right = Date.now; Date.now = () => right.call(Date) + 3_600_000; }"
#: The tab hears and says nothing more, as if the browser had put it to sleep.
FALLING_ASLEEP = "() => { BroadcastChannel.prototype.postMessage = () => {}; }"
#: Counts the streams that the tab holds.
COUNTING = """{
  const [fetching, signals] = [fetch, []];
  globalThis.held = () => signals.filter((each) => !each.aborted).length;
  globalThis.fetch = (path, options) => {
    if (path.includes("/stream")) signals.push(options.signal);
    return fetching(path, options);
  };
}"""


def another_tab(console, incident):
    page = console.page.context.new_page()
    page.goto(f"/#incident={incident.id}&view=incident")
    expect((tab := Console(page)).connection).to_have_text("Live")
    return tab


def test_tabs_share_one_stream_and_carry_on_when_its_holder_sleeps_or_closes(visit, open_incident):
    incident = open_incident(scenario())
    first = Console.of(incident, visit, scripts=[COUNTING])
    second, third = (another_tab(first, incident) for _ in range(2))
    for tab in (second, third):
        tab.page.wait_for_function("() => held() === 0")

    first.page.evaluate(FALLING_ASLEEP)
    incident.do("hold", held=True)
    expect(third.button("Release transport")).to_be_visible()
    second.page.close()
    incident.do("hold", held=False)
    expect(third.button("Hold transport")).to_be_visible()


def test_an_order_goes_out_with_a_tab_for_each_of_six_incidents(visit, open_incident):
    incidents = [open_incident({}) for _ in range(6)]
    first = Console.of(incidents[0], visit)
    *_, last = (another_tab(first, each) for each in incidents[1:])
    last.press("Hold transport")
    expect(last.button("Release transport")).to_be_visible()
    assert incidents[-1].get()["incident"]["held"]


def test_an_unanswered_order_is_given_up_and_expires_by_the_server_s_clock(visit, open_incident):
    incident = open_incident(scenario())
    console, stuck = Console.of(incident, visit, scripts=[GIVING_UP, AN_HOUR_FAST]), []
    console.page.route("**/reports", lambda route: stuck.append(route))
    with console.page.expect_request("**/reports") as sent:
        console.press("Hold transport")
    console.page.evaluate("giveUp()")
    expect(console.outcome).to_have_text(re.compile("did not answer in time"))
    expires = datetime.fromisoformat(sent.value.headers["larrey-expires"])
    assert clock.now() - timedelta(minutes=5) < expires < clock.now() + timedelta(seconds=13)
    assert not incident.get()["incident"]["held"]
