import pytest
from cases import hospital, patient, scenario, vehicle
from playwright.sync_api import sync_playwright

from larrey.environment.town import town
from larrey.runners import api

RED_PIXELS = """() => {
    const canvas = document.querySelector(".leaflet-overlay-pane canvas");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value, i) => i % 4 === 0 && value > 190 && data[i + 1] < 60).length;
}"""


@pytest.fixture
def open_report(program, tmp_path):
    """Opens a world's report in Chromium; afterwards, asserts that it asked for nothing and complained of nothing."""
    trouble = []
    executable = program("chromium")

    def open_report(world, plan):
        api.write_report(world, plan, tmp_path / "report.html")
        page = browser.new_page()
        page.on("request", lambda request: request.url.endswith("report.html") or trouble.append(request.url))
        page.on("console", lambda entry: entry.type != "error" or trouble.append(entry.text))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=executable, args=quiet)
        yield open_report
        browser.close()
    assert not trouble


def test_the_report_draws_routes_and_shows_one_when_a_patient_is_chosen(open_report):
    world = town(0)
    page = open_report(world, api.plan(world, transport="memory"))
    page.wait_for_function(f"({RED_PIXELS})() > 500")
    assert page.locator("[data-patient]").count() == 24
    assert page.locator("#map .hospital").count() == 4
    page.locator("tr:has(.tag.green) button").first.click()
    page.wait_for_function(f"({RED_PIXELS})() === 0")
    assert page.locator("[aria-pressed=true]").count() == 1


def test_users_text_stays_text_in_the_page(open_report):
    hostile = "</script><img src=x onerror=alert(1)>"
    document = scenario(
        name=hostile,
        sites=[{"id": "S", "name": hostile, "lat": 50, "lon": 10}],
        hospitals=[hospital("H", name=hostile)],
        vehicles=[vehicle(f"V{hostile}")],
        patients=[patient(hostile)],
    )
    world = api.load(document)
    page = open_report(world, api.plan(world, transport="memory"))
    page.locator("[data-patient]").click()
    assert page.locator("img").count() == 0
    assert page.locator("h1").inner_text() == hostile
    assert page.locator(".label", has_text=hostile).count() == 2
