"""What a bad network between the server and its hosts costs: the table of docs/hosts.md. See namespaces.py for needs.

Victims are tagged in real time. Each vehicle sets off when its host has heard of its first patient, and then drives
the last plan's trips; the survivors follow from that.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from random import Random
from statistics import mean, median
from typing import NamedTuple

import httpx
from namespaces import NEAR, Link, started, until

from larrey.environment.settings import Settings
from larrey.environment.wards import care_begins
from larrey.ontology.triage import Triage
from larrey.runners.hosts.prosody import set_up

LARREY = [sys.executable, "-m", "larrey.runners"]
VICTIMS, APART_SECONDS, TEAMS = 12, 10, {"red": 1, "yellow": 2}
#: When a partition begins, and for how long it lasts.
CUT_AT, CUT_SECONDS = 25, 30
HOSTS = {
    "east": ["hospital/H0", "hospital/H1"],
    "west": ["hospital/H2", "hospital/H3"],
    "fleet": [f"vehicle/A{number}" for number in range(6)],
}


class Network(NamedTuple):
    delay_ms: int = 0
    loss: int = 0
    is_cut: bool = False


NETWORKS = {
    "perfect": Network(),
    "200 ms each way": Network(200),
    "and 5% loss": Network(200, 5),
    f"and a partition of {CUT_SECONDS} s": Network(200, 5, is_cut=True),
}


def scenario(chance: Random) -> dict:
    """The ambulances wait at the scene, so that every second of delay counts."""
    hospitals = [
        {"id": f"H{n}", "lat": 50 + chance.uniform(0.03, 0.15), "lon": 10, "beds": 20, "teams": TEAMS} for n in range(4)
    ]
    vehicles = [{"id": f"A{n}", "type": "ALSAmbulance", "at": "S"} for n in range(6)]
    return {"sites": [{"id": "S", "lat": 50, "lon": 10}], "hospitals": hospitals, "vehicles": vehicles}


def start_all(stack: ExitStack, folder: Path, link: Link, heard: dict) -> httpx.Client:
    """`heard` gets the moment at which each agent's host is first told of each patient."""

    def listen(host: subprocess.Popen) -> None:
        for orders in map(json.loads, host.stdout):
            for booking in orders["bookings"]:
                heard.setdefault((orders["agent"], booking["patient"]), time.monotonic())

    files = set_up(folder, [f"{name}={','.join(agents)}" for name, agents in HOSTS.items()], NEAR, 5222, NEAR)
    started(stack, "prosody", "-F", "--config", files["prosody.cfg.lua"])
    for name in HOSTS:
        command = *link.far, *LARREY, "agent", files[name], "--json"
        host = started(stack, *command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        threading.Thread(target=listen, args=[host], daemon=True).start()
    flags = "--data", folder / "incidents", "--xmpp", files["larrey"], "--json"
    log = stack.enter_context((folder / "log").open("w"))
    said = json.loads(started(stack, *LARREY, "serve", *flags, stdout=subprocess.PIPE, stderr=log).stdout.readline())
    headers = {"Authorization": f"Bearer {said['sign_in'].partition('#token=')[2]}"}
    client = stack.enter_context(httpx.Client(base_url=said["url"], headers=headers, timeout=120, trust_env=False))

    def all_bargain() -> bool:
        time.sleep(0.5)
        lines = client.get("/metrics").text.splitlines()
        return all(each.endswith("1.0") for each in lines if each.startswith("larrey_agent_bargains"))

    until(all_bargain)
    return client


def run(network: Network, seed: int) -> dict:
    chance, heard, tagged, colours = Random(seed), {}, {}, {}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        link = Link(stack, folder, network.delay_ms)
        client = start_all(stack, folder, link, heard)
        link.lose(network.loss)
        path = "/api/incidents/" + client.post("/api/incidents", json={"scenario": scenario(chance)}).json()["id"]
        client.get(f"{path}/plan")

        def tag(name: str) -> None:
            tagged[name] = time.monotonic()
            client.put(f"{path}/patients/{name}", json={"site": "S", "triage": colours[name]})

        for seconds, loss in ((CUT_AT, 100), (CUT_AT + CUT_SECONDS, network.loss)) * network.is_cut:
            threading.Timer(seconds, link.lose, [loss]).start()
        with ThreadPoolExecutor(VICTIMS) as pool:
            for number in range(VICTIMS):
                colours[f"T{number}"] = chance.choice(["red", "yellow"])
                pool.submit(tag, f"T{number}")
                time.sleep(APART_SECONDS)

        def known_trips() -> list[dict] | None:
            trips = client.get(f"{path}/plan").json()["trips"]
            firsts = {each["vehicle"]: each["patients"][0] for each in sorted(trips, key=lambda each: -each["start"])}
            due = [(f"vehicle/{name}", patient) for name, patient in firsts.items()]
            due += [(f"hospital/{each['hospital']}", patient) for each in trips for patient in each["patients"]]
            is_whole = sum(len(each["patients"]) for each in trips) == VICTIMS
            return trips if is_whole and all(each in heard for each in due) else None

        trips = until(known_trips)
        return {
            "heard": [min(at for (_, each), at in heard.items() if each == name) - tagged[name] for name in tagged],
            "survivors": survivors(trips, colours, tagged, heard),
            "failures": (folder / "log").read_text().count("start afresh"),
        }


def survivors(trips: list[dict], colours: dict, tagged: dict, heard: dict) -> float:
    settings, began, free, arrivals = Settings(), min(tagged.values()), {}, defaultdict(list)
    for trip in sorted(trips, key=lambda each: each["start"]):
        vehicle, names = trip["vehicle"], trip["patients"]
        sets_off = free.get(vehicle) or (heard[f"vehicle/{vehicle}", names[0]] - began) / 60
        arrival, ride = sets_off + trip["end"] - trip["loading"], trip["end"] - trip["start"]
        free[vehicle] = arrival + trip["free"] - trip["end"] + ride
        for name in names:
            arrivals[trip["hospital"], Triage(colours[name])].append(arrival)
    return sum(
        settings.simulation.survival.chance(colour, begins)
        for (_, colour), minutes in arrivals.items()
        for begins in care_begins([0] * TEAMS[colour], sorted(minutes), settings.care_minutes[colour])
    )


def in_a_namespace(name: str, seed: int) -> dict:
    command = ["unshare", "--net", sys.executable, __file__, "--one", name, str(seed)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def row(name: str, runs: list[dict], perfect: list[dict]) -> str:
    seconds = [each for one in runs for each in one["heard"]]
    lost = [best["survivors"] - one["survivors"] for one, best in zip(runs, perfect, strict=True)]
    cells = (
        name,
        *(f"{pick(seconds):.1f} s" for pick in (median, max)),
        str(sum(each["failures"] for each in runs)),
        f"{mean(each['survivors'] for each in runs):.3f}",
        "" if runs is perfect else f"{mean(lost):.3f} ({min(lost):.3f} to {max(lost):.3f})",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--at-once", type=int, default=4, help="runs side by side; they mostly wait")
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        return print(json.dumps(run(NETWORKS[arguments.one[0]], int(arguments.one[1]))))
    with ThreadPoolExecutor(arguments.at_once) as pool:
        cases = product(range(arguments.seeds), NETWORKS)
        started_runs = [(name, pool.submit(in_a_namespace, name, seed)) for seed, name in cases]
    runs = {name: [each.result() for other, each in started_runs if other == name] for name in NETWORKS}
    print("| network | to an order, median | longest | epochs lost | survivors | lost |")
    print("|---" + "|--:" * 5 + "|")
    return print(*(row(name, each, runs["perfect"]) for name, each in runs.items()), sep="\n")


if __name__ == "__main__":
    main()
