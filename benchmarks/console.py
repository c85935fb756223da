"""The console in Chromium with 2,000 patients, beside the same console with 20 in the same run.

Each second every vehicle and responder moves and one more victim is tagged. On the map the view is also panned.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import count
from pathlib import Path
from statistics import median, quantiles

import httpx
from live import Load
from playwright.sync_api import sync_playwright

SIZES, VIEWS = (20, 2000), ("map", "patients", "arrivals", "schedule")
WATCH = """
const seen = (window.seen = { updates: [], frames: [] });
const note = (entries) => seen.updates.push(...entries.getEntries().map((each) => each.duration));
new PerformanceObserver(note).observe({ type: "measure" });
const frame = (now) => requestAnimationFrame((next) => frame(next, seen.frames.push(next - now)));
requestAnimationFrame(frame);
"""


class Incident:
    def __init__(self, client, size, arguments):
        load = Load(argparse.Namespace(patients=size, devices=arguments.devices, seed=0), None, None)
        self.client, self.scenario, self.chance, self.ids = client, load.scenario, load.chance, count()
        self.id = client.post("/api/incidents", json={"scenario": self.scenario}).raise_for_status().json()["id"]
        self.path = f"/api/incidents/{self.id}"
        if arguments.roads:
            content, name = arguments.roads.read_bytes(), arguments.roads.name
            client.put(f"{self.path}/map", params={"name": name}, content=content).raise_for_status()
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


def watched(page, incident, view, seconds):
    """Frames a second, the 95th percentile of their gaps, the median redraw, and the page's processor time."""
    page.get_by_role("navigation").get_by_role("button", name=view).click()
    page.wait_for_timeout(2000)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    page.evaluate("seen.updates.length = seen.frames.length = 0")
    began = time.perf_counter()
    for second in range(seconds):
        incident.second()
        if view == "map":
            page.get_by_role("application").press(("ArrowLeft", "ArrowRight")[second % 2])
        page.wait_for_timeout(max(0, 1000 * (began + second + 1 - time.perf_counter())))
    seen, took = page.evaluate("seen"), time.perf_counter() - began
    busy = next(
        each["value"] for each in tools.send("Performance.getMetrics")["metrics"] if each["name"] == "TaskDuration"
    )
    tools.detach()
    return len(seen["frames"]) / took, quantiles(seen["frames"], n=20)[-1], median(seen["updates"]), 1000 * busy / took


def measured(url, token, arguments):
    headers, figures = {"Authorization": f"Bearer {token}"}, {}
    with (
        httpx.Client(base_url=url, headers=headers, timeout=600, trust_env=False) as client,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser,
    ):
        for size in SIZES:
            incident = Incident(client, size, arguments)
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.add_init_script(WATCH)
                page.goto(f"{url}/#token={token}&incident={incident.id}")
                figures |= {(view, size): watched(page, incident, view, arguments.seconds) for view in VIEWS}
            incident.send({"kind": "closing"})
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=10, help="for each view and size")
    parser.add_argument("--devices", type=int, default=200)
    parser.add_argument("--roads", type=Path, help="a map of the country around 40 N, 83 W")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "larrey.runners", "serve", "--data", folder, "--port", "0", "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                figures = measured(*json.loads(server.stdout.readline())["sign_in"].split("/#token="), arguments)
            finally:
                server.terminate()
    names = ("frames a second", "95% of frames, ms", "redraw, ms", "processor, ms a second")
    print(f"{SIZES[0]} patients, {SIZES[1]} patients, and their ratio")
    print(" " * 10, *(f"{name:>24}" for name in names))
    for view in VIEWS:
        pairs = zip(*(figures[view, size] for size in SIZES), strict=True)
        print(f"{view:10}", *(f"{few:10.1f} {many:6.1f} {many / few:5.2f}x" for few, many in pairs))


if __name__ == "__main__":
    main()
