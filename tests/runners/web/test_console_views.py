import re
from datetime import timedelta

import clock
import pytest
from browser import MARKUP, PHONE, serious_barriers
from console_page import Console
from playwright.sync_api import expect
from server import scenario

#: Each view, with something that it shows once it has loaded.
VIEWS = {
    "map": MARKUP,
    "forecast": "red team",
    "patients": MARKUP,
    "hospitals": MARKUP,
    "units": "Paramedic",
    "supply": MARKUP,
    "arrivals": MARKUP,
    "schedule": MARKUP,
    "preparedness": "Points unserved",
    "messages": "TripOffer",
    "files": "Casualty list",
    "access": "first commander",
    "incident": MARKUP,
}


@pytest.fixture
def busy(open_incident):
    """Something for every view, and markup for every name."""
    plan = scenario(["red", "yellow", "green", "red", "red"], responders=[{"id": "R", "type": "Paramedic", "at": "S"}])
    plan["depots"][0]["stock"] = {"blankets": 10}
    plan["requests"] = [{"site": "S", "resource": "blankets", "quantity": 12, "priority": 5}]
    plan["durations"] = dict.fromkeys(("move", "sort", "move_to_loading"), 0)
    for section in ("sites", "hospitals", "depots", "patients"):
        plan[section][0]["name"] = MARKUP
    return open_incident(plan, name=MARKUP)


def test_every_view_keeps_markup_as_text_and_has_no_serious_barrier(visit, busy):
    console = Console.of(busy, visit)
    barriers = serious_barriers(console.page)
    for view, words in VIEWS.items():
        console.show(view)
        expect(console.main.get_by_text(words).filter(visible=True).first).to_be_visible()
        barriers += serious_barriers(console.page, "main")
    console.press("Red P5", console.decisions)
    expect(console.details).to_contain_text("Why this hospital")
    barriers += serious_barriers(console.page, ".details")
    console.press("Choose far")
    expect(console.dialog).to_contain_text("What it costs")
    assert barriers + serious_barriers(console.page, "dialog") == []
    expect(console.page.locator("img[src=x]")).to_have_count(0)


def test_on_a_phone_decisions_come_first_and_every_view_fits_the_screen(visit, busy):
    console = Console.of(busy, visit, **PHONE)
    expect(console.decisions).to_be_in_viewport()
    assert serious_barriers(console.page) == []
    for view in VIEWS:
        console.page.get_by_role("navigation").get_by_role("button", name=view).tap()
        expect(console.page.locator(".frame")).to_have_attribute("data-view", view)
        assert console.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"], view
    console.show("map")
    console.button("hospital far").tap()
    console.button("Divert far").tap()
    expect(console.details).to_contain_text("Diverting")


def test_the_keyboard_alone_overrides_an_assignment_and_keeps_its_place(visit, open_incident):
    incident = open_incident(scenario(["red"]))
    console = Console.of(incident, visit)

    def reach(name):
        for _ in range(60):
            console.page.keyboard.press("Tab")
            if console.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent") == name:
                return console.page.keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {name}")

    reach("patients")
    reach("Override P1")
    console.page.keyboard.type("far")
    expect(console.button("Confirm override")).to_be_enabled()
    reach("Confirm override")
    expect(console.row("Patients", "P1")).to_contain_text("farOverridden")
    expect(console.button("Override P1")).to_be_focused()


def test_a_lost_link_is_shown_and_what_was_missed_is_caught_up(visit, open_incident):
    incident = open_incident(scenario())
    console = Console.of(incident, visit)
    console.page.context.set_offline(True)
    expect(console.connection).to_have_text("Offline")
    console.press("Hold transport")
    expect(console.outcome).to_contain_text("The server cannot be reached.")
    incident.put("P1", site="S", triage="red")
    console.page.context.set_offline(False)
    expect(console.button("1 red on scene")).to_be_visible()
    expect(console.page.get_by_role("banner")).to_contain_text(re.compile(r"Livedata \d s old"))


def test_a_replay_shows_any_moment_and_takes_no_orders(visit, open_incident):
    start = clock.now() - timedelta(minutes=30)
    incident = open_incident(scenario(start=start.isoformat()))
    for minute, report in (
        (5, {"kind": "tag", "triage": "red", "lat": 50, "lon": 10}),
        (10, {"kind": "progress", "stage": "loaded", "vehicle": "A1"}),
        (20, {"kind": "progress", "stage": "arrived", "hospital": "near"}),
    ):
        incident.do(**report, patient="P1", _at=(start + timedelta(minutes=minute)).isoformat())
    console = Console.of(incident, visit)
    console.press("Replay")
    for minute, count in ((7, "1 red on scene"), (1, "0 in all on scene"), (15, "1 red on the way")):
        console.page.get_by_label("Time of the replay").fill(str(60 * minute))
        expect(console.button(count)).to_be_visible()
    expect(console.button("Hold transport")).to_have_count(0)
    console.page.get_by_label("Speed").select_option("300")
    console.press("Play")
    expect(console.button("1 red arrived")).to_be_visible()
    console.press("Back to live")
    expect(console.button("Hold transport")).to_be_visible()


def test_a_drawn_region_is_surveyed_before_and_after_a_what_if(visit, busy):
    busy.do("stock", depot="D", stock={"blankets": 20})
    console = Console.of(busy, visit)
    console.show("preparedness")
    console.press("Draw a region")
    area = console.main.get_by_role("application", name="Map of response times")
    for x, y in ((200, 200), (450, 200), (320, 450)):
        area.click(position={"x": x, "y": y})
    console.press("Done")
    expect(console.main).to_contain_text(re.compile(r"\d{3} points"))
    console.press("New depot")
    console.confirm("Try it", {"Units": 5})
    area.click(position={"x": 320, "y": 280})
    expect(console.button("What if")).to_be_visible()
    before, after = (
        60 * int(minutes) + int(seconds)
        for minutes, seconds in re.findall(r"(\d+):(\d\d) min", console.row("Response times", "Mean").inner_text())
    )
    assert after < before
    assert list(busy.get()["depots"]) == ["D"]


def test_a_code_signs_in_a_viewer_who_sees_no_names_until_it_is_revoked(visit, server, open_incident):
    incident = open_incident(scenario())
    incident.put("P1", site="S", triage="red", name="Ada Example")
    console = Console.of(incident, visit)
    console.show("access")
    console.press("Read-only console")
    console.fill({"Name in the log": "Town hall"})
    console.press("Make the code")
    viewer = Console(visit(server, console.dialog.get_by_label("Sign-in link").input_value()))
    viewer.show("patients")
    expect(viewer.row("Patients", "P1")).to_contain_text("near")
    expect(viewer.main).not_to_contain_text("Ada")
    expect(viewer.page.get_by_role("button", name=re.compile("Override|Hold"))).to_have_count(0)
    console.confirm("Close")
    console.press("Revoke Town hall")
    console.confirm("Revoke")
    expect(viewer.connection).to_have_text("Signed out")
