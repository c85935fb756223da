import pytest
from browser import chromium
from cases import hospital, patient, scenario, vehicle
from depots import depot, request

from larrey.environment.reading.loader import load_world
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.town import town, town_scenario, town_streets
from larrey.runners import api

PIXELS = """(isWanted) => {
    const canvas = document.querySelector(".leaflet-overlay-pane canvas");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value, i) => i % 4 === 0 && isWanted(value, data[i + 1], data[i + 2])).length;
}"""
RED_PIXELS = f"() => ({PIXELS})((r, g) => r > 190 && g < 60)"
BLUE_PIXELS = f"() => ({PIXELS})((r, g, b) => r < 60 && b > 150)"
MINT_PIXELS = f"() => ({PIXELS})((r, g, b) => r < 165 && g > 220 && b > 190)"


@pytest.fixture
def open_report(chromium_path, tmp_path):
    """Opens a world's report in Chromium; afterwards, asserts that it asked for nothing and complained of nothing."""
    trouble = []

    def open_report(world, plan):
        api.write_report(world, plan, tmp_path / "report.html")
        page = browser.new_page()
        page.on("request", lambda request: request.url.endswith("report.html") or trouble.append(request.url))
        page.on("console", lambda entry: entry.type != "error" or trouble.append(entry.text))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    with chromium(chromium_path) as browser:
        yield open_report
    assert not trouble


def test_the_report_draws_routes_and_shows_one_when_a_patient_is_chosen(open_report):
    world = town(0)
    page = open_report(world, api.plan(world, transport="memory"))
    page.wait_for_function(f"({RED_PIXELS})() > 500")
    assert page.locator("[data-choice]").count() == 24
    assert page.locator("#map .hospital").count() == 4
    page.locator("tr:has(.tag.green) button").first.click()
    page.wait_for_function(f"({RED_PIXELS})() === 0")
    assert page.locator("[aria-pressed=true]").count() == 1


def test_an_evacuation_shows_its_charts_and_one_route_when_a_patient_is_chosen(open_report):
    hostile = "</script><img src=x onerror=alert(1)>"
    document = town_scenario(0)
    document["hospitals"][0]["name"] = hostile
    world = load_world(document, roads=RoadNetwork(town_streets()))
    page = open_report(world, api.evacuate(world, transport="memory"))
    page.wait_for_function(f"({RED_PIXELS})() > 500")
    assert page.locator("main img").evaluate_all("all => all.map(each => each.naturalWidth > 0)") == [True, True]
    assert page.locator("[data-choice]").count() == 24
    assert hostile in page.locator("main").inner_text()
    page.locator("tr:has(.tag.green) button").first.click()
    page.wait_for_function(f"({RED_PIXELS})() === 0")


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
    page.locator("[data-choice]").click()
    assert page.locator("img").count() == 0
    assert page.locator("h1").inner_text() == hostile
    assert page.locator(".label", has_text=hostile).count() == 2


def test_an_allocation_shows_one_depots_routes_when_it_is_chosen(open_report):
    world = town(0)
    page = open_report(world, api.allocate(world, transport="memory"))
    page.wait_for_function(f"({BLUE_PIXELS})() > 500")
    assert page.locator("#map .depot").count() == 3
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 3
    routes = page.evaluate("routeLayer.getLayers().length")
    page.locator("[data-choice=west]").click()
    assert 0 < page.evaluate("routeLayer.getLayers().length") < routes


def test_the_heat_map_shows_the_streets_before_and_after(open_report):
    world = load_world(town_scenario(0), roads=RoadNetwork(town_streets()))
    page = open_report(world, api.prepare(world, "ALS", 3, region="map", points=100, new_depots=3))
    page.wait_for_function(f"({MINT_PIXELS})() > 100")
    after = page.evaluate(MINT_PIXELS)
    assert page.locator("#map .changed").count() == 3
    page.get_by_role("button", name="Before").click()
    page.wait_for_function(f"({MINT_PIXELS})() < {after / 2}")
    assert page.locator("#map .changed").count() == 0


@pytest.mark.parametrize("command", ["allocate", "prepare"])
def test_users_text_stays_text_in_the_depots_pages(open_report, command):
    hostile = "</script><img src=x onerror=alert(1)>$\\frac{$\x01\u75c5"
    sites = [{"id": f"S{hostile}", "lat": 50, "lon": 10}]
    world = api.load(
        {"sites": sites, "depots": [depot(hostile, {hostile: 1})], "requests": [request(f"S{hostile}", hostile, 2)]}
    )
    result = api.allocate(world, transport="memory") if command == "allocate" else api.prepare(world, hostile, 1, add=1)
    page = open_report(world, result)
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.locator("td", has_text="<img src=x").count() > 0


@pytest.mark.parametrize(("command", "pictures"), [("schedule", 3), ("simulate", 3)])
def test_the_schedule_and_the_simulation_show_their_charts(open_report, root, command, pictures):
    world = api.load(root / "examples/collapse.yaml")
    if command == "schedule":
        result = api.schedule(world, transport="memory", iterations=100)
    else:
        result = api.simulate(world, policy="round-robin", against=["nearest"], runs=3)
    page = open_report(world, result)
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * pictures
    assert page.locator("table").count() >= 3
