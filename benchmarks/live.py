"""A live server under load: how soon a new victim has an assignment, while devices report each second.

The rival is what a service without incremental repair would do: `plan` for the whole incident again, in memory.
"""

import argparse
import asyncio
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import asynccontextmanager, suppress
from itertools import count
from statistics import median, quantiles

from larrey.runners import api

COLOURS, INJURIES = ["red"] * 4 + ["yellow"] * 7 + ["green"] * 9, ["head", "chest", "burn", "extremity", "soft_tissue"]


class Connection:
    """HTTP by hand: a full client would take as much of the two cores as the server does."""

    def __init__(self, reader, writer, token):
        self.reader, self.writer, self.token = reader, writer, token

    def begin(self, method, path, body=None):
        content = b"" if body is None else json.dumps(body).encode()
        head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {self.token}\r\n"
        self.writer.write(
            f"{head}Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n".encode() + content
        )

    async def ask(self, method, path, body=None):
        self.begin(method, path, body)
        head = (await self.reader.readuntil(b"\r\n\r\n")).lower()
        content = await self.reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        if not head.startswith(b"http/1.1 2"):
            raise RuntimeError(f"{method} {path}: {content.decode()}")
        return json.loads(content)


class Load:
    def __init__(self, arguments, port, token):
        self.arguments, self.port, self.token, self.chance = arguments, port, token, random.Random(arguments.seed)
        self.scenario, self.ids = self._scenario(), count()
        self.acknowledged, self.assigned, self.done = [], [], Counter()
        self.path = ""

    def _near(self, spread):
        return {"lat": 40 + self.chance.uniform(-spread, spread), "lon": -83 + self.chance.uniform(-spread, spread)}

    def _victim(self, sites):
        site, jitter = self.chance.choice(sites), lambda: self.chance.gauss(0, 0.0004)
        fields = {"triage": self.chance.choice(COLOURS), "injuries": [self.chance.choice(INJURIES)]}
        return fields | {
            "lat": site["lat"] + jitter(),
            "lon": site["lon"] + jitter(),
            "age": self.chance.randint(3, 85),
        }

    def _scenario(self):
        size, half = self.arguments.patients, self.arguments.devices // 2
        sites = [{"id": f"S{n}", **self._near(0.02)} for n in range(4)]
        beds = {"red": size // 25 + 10, "yellow": size // 15 + 15, "green": size // 12 + 20}
        offers = (["TraumaCentre", "Neurosurgery"], ["BurnUnit"], ["PaediatricCare"], [], [])
        kinds, teams = ("ALSAmbulance", "BLSAmbulance"), ("FAR", "Paramedic", "MERIT", "SAR", "HART")
        return {
            "sites": sites,
            "hospitals": [
                {"id": f"H{n}", **self._near(0.12), "beds": beds, "offers": offers[n % 5]} for n in range(10)
            ],
            "depots": [{"id": f"D{n}", **self._near(0.1)} for n in range(8)],
            "vehicles": [{"id": f"A{n}", "type": kinds[n % 2], "at": f"D{n // 2 % 8}"} for n in range(half)],
            "responders": [{"id": f"R{n}", "type": teams[n % 5], "at": f"S{n % 4}"} for n in range(half)],
            "patients": [{"id": f"P{n}", **self._victim(sites)} for n in range(size)],
        }

    @asynccontextmanager
    async def connected(self):
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port, limit=1 << 24)
        try:
            yield Connection(reader, writer, self.token)
        finally:
            writer.close()

    async def report(self, connection, **report):
        await connection.ask(
            "POST", f"{self.path}/reports", {"reports": [{"id": str(next(self.ids)), "report": report}]}
        )

    async def device(self, unit):
        """Vehicles drive at 50 km/h, and responders walk."""
        home = next(each for each in (*self.scenario["depots"], *self.scenario["sites"]) if each["id"] == unit["at"])
        lat, lon, step = home["lat"], home["lon"], 1.25e-4 if unit["id"][0] == "A" else 1e-5
        goal = self.chance.choice(self.scenario["sites"])
        await asyncio.sleep(self.chance.random())
        async with self.connected() as connection:
            while True:
                began = time.perf_counter()
                away = max(step, abs(complex(goal["lat"] - lat, goal["lon"] - lon)))
                lat, lon = lat + step * (goal["lat"] - lat) / away, lon + step * (goal["lon"] - lon) / away
                await self.report(connection, kind="position", of=unit["id"], lat=lat, lon=lon)
                self.acknowledged.append(time.perf_counter() - began)
                await asyncio.sleep(began + 1 - time.perf_counter())

    async def listener(self, query=""):
        async with self.connected() as connection:
            connection.begin("GET", f"{self.path}/stream{query}")
            while await connection.reader.read(1 << 20):
                pass

    async def crews(self):
        """Loads and arrivals, as often as they come if each vehicle makes a round trip in 30 minutes."""
        pause, loaded = 15 * 60 / len(self.scenario["vehicles"]), []
        async with self.connected() as connection:
            for number, vehicle in enumerate(self.scenario["vehicles"]):
                await asyncio.sleep(pause)
                if number % 2 and loaded:
                    await self.report(connection, kind="progress", patient=loaded.pop(0), stage="arrived")
                    self.done["arrivals"] += 1
                    continue
                patients = (await connection.ask("GET", f"{self.path}?unit={vehicle['id']}"))["patients"].values()
                for patient in (each for each in patients if each.get("vehicle") == vehicle["id"]):
                    await self.report(connection, kind="progress", patient=patient["id"], stage="loaded")
                    loaded.append(patient["id"])
                    self.done["loadings"] += 1

    async def victim(self, tag):
        async with self.connected() as connection:
            began = time.perf_counter()
            await connection.ask("PUT", f"{self.path}/patients/{tag}", self._victim(self.scenario["sites"]))
            if not (await connection.ask("GET", f"{self.path}/patients/{tag}")).get("hospital"):
                raise RuntimeError(f"{tag} has no bed")
            self.assigned.append(time.perf_counter() - began)

    async def run(self):
        async with self.connected() as connection:
            self.path = (
                "/api/incidents/" + (await connection.ask("POST", "/api/incidents", {"scenario": self.scenario}))["id"]
            )
            await connection.ask("GET", f"{self.path}/schedule")
        units = [*self.scenario["vehicles"], *self.scenario["responders"]]
        work = [*map(self.device, units), *(self.listener(f"?unit={each['id']}") for each in units), self.listener()]
        async with asyncio.TaskGroup() as tasks:
            background = [tasks.create_task(each) for each in (*work, self.crews())]
            await asyncio.sleep(5)
            self.acknowledged.clear()
            began, victims = time.perf_counter(), []
            # Victims come at random, whether or not the last has been answered, so that a stall counts for all it hits.
            for number in range(self.arguments.victims):
                victims.append(tasks.create_task(self.victim(f"N{number}")))
                await asyncio.sleep(self.chance.expovariate(2))
            await asyncio.wait(victims)
            self.done["positions a second"] = round(len(self.acknowledged) / (time.perf_counter() - began))
            for task in background:
                task.cancel()


def spread(seconds):
    figures = {"median": median(seconds), "95%": quantiles(seconds, n=20)[-1], "worst": max(seconds)}
    return ", ".join(f"{name} {1000 * value:.0f} ms" for name, value in figures.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"patients": 1000, "devices": 200, "victims": 300, "seed": 0}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "larrey.runners", "serve", "--data", folder, "--port", "0", "--json", *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                url, _, token = json.loads(server.stdout.readline())["sign_in"].partition("/#token=")
                load = Load(arguments, int(url.rpartition(":")[2]), token)
                asyncio.run(load.run())
            finally:
                with suppress(ProcessLookupError):
                    server.terminate()
    world, began = api.load(load.scenario), time.perf_counter()
    api.plan(world, transport="memory")
    again = time.perf_counter() - began
    print(f"{arguments.patients} patients, {arguments.devices} devices with streams, {dict(load.done)}")
    print(f"report to assignment: {spread(load.assigned)}")
    print(f"position to receipt:  {spread(load.acknowledged)}")
    print(f"planning all again, unloaded: {again:.1f} s, {again / median(load.assigned):.0f} times the median")


if __name__ == "__main__":
    main()
