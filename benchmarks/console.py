"""The console in Chromium with 2,000 patients, beside the same console with 20 in the same run.

Each second every vehicle and responder moves and one more victim is tagged. On the map the view is also panned.
"""

import shutil
import time
from itertools import count
from statistics import median
from typing import NamedTuple

import httpx
from comparison import Comparison
from disaster import Disaster
from live import serving
from playwright.sync_api import sync_playwright

FEW, MANY, SECONDS, VIEWS = 20, 2000, 10, ("map", "patients", "arrivals", "schedule")
WATCH = """
const seen = (window.seen = { updates: [], frames: 0 });
const note = (entries) => seen.updates.push(...entries.getEntries().map((each) => each.duration));
new PerformanceObserver(note).observe({ type: "measure" });
const frame = () => requestAnimationFrame(() => frame(seen.frames++));
frame();
"""


class Incident:
    def __init__(self, client, size, seed):
        disaster = Disaster(seed)
        self.client, self.chance, self.ids = client, disaster.chance, count()
        self.scenario = disaster.scenario(size, vehicles=100, responders=100)
        self.id = client.post("/api/incidents", json={"scenario": self.scenario}).raise_for_status().json()["id"]
        self.path = f"/api/incidents/{self.id}"
        # Each answer waits some seconds for the agents.
        while not all("hospital" in each for each in client.get(self.path).json()["patients"].values()):
            pass
        client.get(f"{self.path}/schedule").raise_for_status()
        places = {each["id"]: each for each in (*self.scenario["sites"], *self.scenario["depots"])}
        units = (*self.scenario["vehicles"], *self.scenario["responders"])
        self.points = {each["id"]: self.near(places[each["at"]], 0.005) for each in units}

    def near(self, place, degrees):
        return {axis: place[axis] + self.chance.gauss(0, degrees) for axis in ("lat", "lon")}

    def send(self, *reports):
        batch = [{"id": str(next(self.ids)), "report": each} for each in reports]
        self.client.post(f"{self.path}/reports", json={"reports": batch}).raise_for_status()

    def second(self):
        """A step is about 14 m, as at 50 km/h."""
        victim = {"patient": f"N{next(self.ids)}", "triage": "yellow", **self.near(self.scenario["sites"][0], 4e-4)}
        self.points = {name: self.near(point, 1e-4) for name, point in self.points.items()}
        moves = ({"kind": "position", "of": name, **point} for name, point in self.points.items())
        self.send({"kind": "tag", **victim}, *moves)


class Pace(NamedTuple):
    frames_a_second: float
    redraw_ms: float


def watched(page, incident, view) -> Pace:
    page.get_by_role("navigation").get_by_role("button", name=view).click()
    page.wait_for_timeout(2000)
    page.evaluate("seen.updates.length = seen.frames = 0")
    began = time.perf_counter()
    for second in range(SECONDS):
        incident.second()
        if view == "map":
            page.get_by_role("application").press(("ArrowLeft", "ArrowRight")[second % 2])
        page.wait_for_timeout(max(0, 1000 * (began + second + 1 - time.perf_counter())))
    seen = page.evaluate("seen")
    return Pace(seen["frames"] / (time.perf_counter() - began), median(seen["updates"]))


def measured(url, token, seed):
    headers, figures = {"Authorization": f"Bearer {token}"}, {}
    with (
        httpx.Client(base_url=url, headers=headers, timeout=600, trust_env=False) as client,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser,
    ):
        for size in (FEW, MANY):
            incident = Incident(client, size, seed)
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.add_init_script(WATCH)
                page.goto(f"{url}/#token={token}&incident={incident.id}")
                figures |= {(view, size): watched(page, incident, view) for view in VIEWS}
            incident.send({"kind": "closing"})
    return figures


def comparisons(seeds):
    runs = []
    for seed in seeds:
        with serving() as (url, token, _):
            runs.append(measured(url, token, seed))
    for view in VIEWS:
        few, many = (median(run[view, size].frames_a_second for run in runs) for size in (FEW, MANY))
        pairs = [(run[view, MANY].redraw_ms, run[view, FEW].redraw_ms) for run in runs]
        work, note = (
            f"console, {MANY:,} patients: a redraw of {view.title()}",
            f"{many:.0f} frames a second against {few:.0f}",
        )
        yield Comparison(work, f"{FEW} patients", pairs, at_most=True, unit="ms", note=note)
