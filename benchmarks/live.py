"""A live server under load: how soon a new victim has an assignment, while devices report each second.

The rival is what a service without incremental repair would do: `plan` for the whole incident again, in memory.
"""

import asyncio
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import asynccontextmanager, contextmanager
from itertools import count
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlsplit

from comparison import Comparison, timed
from disaster import Disaster

from larrey.runners import api

LARREY, VICTIMS, PATIENCE = [sys.executable, "-m", "larrey.runners"], 200, 300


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
    def __init__(self, port, token, seed, patients, devices, every=1):
        """Each device reports `every` so many seconds."""
        self.port, self.token, self.disaster = port, token, Disaster(seed)
        self.chance, self.ids, self.every = self.disaster.chance, count(), every
        self.scenario = self.disaster.scenario(patients, devices // 2, devices // 2)
        self.acknowledged, self.assigned, self.done = [], [], Counter()
        self.last_green = next(each["id"] for each in self.scenario["patients"][::-1] if each["triage"] == "green")
        self.path = ""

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
        lat, lon, step = home["lat"], home["lon"], self.every * (1.25e-4 if unit["id"][0] == "A" else 1e-5)
        goal = self.chance.choice(self.scenario["sites"])
        await asyncio.sleep(self.every * self.chance.random())
        async with self.connected() as connection:
            while True:
                began = time.perf_counter()
                away = max(step, abs(complex(goal["lat"] - lat, goal["lon"] - lon)))
                lat, lon = lat + step * (goal["lat"] - lat) / away, lon + step * (goal["lon"] - lon) / away
                await self.report(connection, kind="position", of=unit["id"], lat=lat, lon=lon)
                self.acknowledged.append(time.perf_counter() - began)
                await asyncio.sleep(began + self.every - time.perf_counter())

    async def listener(self, query=""):
        await asyncio.sleep(4 * self.every * self.chance.random())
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
            await connection.ask("PUT", f"{self.path}/patients/{tag}", self.disaster.victim())
            # The server answers once it has planned, or else after 20 s.
            while not (await connection.ask("GET", f"{self.path}/patients/{tag}")).get("hospital"):
                if time.perf_counter() - began > PATIENCE:
                    raise RuntimeError(f"{tag} has no bed")
                await asyncio.sleep(1)
            self.assigned.append(time.perf_counter() - began)

    async def run(self, how_many):
        async with self.connected() as connection:
            opened = await connection.ask("POST", "/api/incidents", {"scenario": self.scenario})
            self.path = f"/api/incidents/{opened['id']}"
            while not (await connection.ask("GET", f"{self.path}/patients/{self.last_green}")).get("hospital"):
                pass
            await connection.ask("GET", f"{self.path}/schedule")
        units = [*self.scenario["vehicles"], *self.scenario["responders"]]
        work = [*map(self.device, units), *(self.listener(f"?unit={each['id']}") for each in units), self.listener()]
        async with asyncio.TaskGroup() as tasks:
            background = [tasks.create_task(each) for each in (*work, self.crews())]
            await asyncio.sleep(5 * self.every)
            self.acknowledged.clear()
            began, victims = time.perf_counter(), []
            # Victims come at random, whether or not the last has been answered, so that a stall counts for all it hits.
            for number in range(how_many):
                victims.append(tasks.create_task(self.victim(f"N{number}")))
                await asyncio.sleep(self.chance.expovariate(2))
            await asyncio.wait(victims)
            self.done["positions a second"] = round(len(self.acknowledged) / (time.perf_counter() - began))
            for task in background:
                task.cancel()
        async with self.connected() as connection:
            patients = (await connection.ask("GET", self.path))["patients"]
        if missing := [number for number in range(how_many) if f"N{number}" not in patients]:
            raise RuntimeError(f"{len(missing)} victims are lost")


@contextmanager
def serving(*flags):
    """Yields the address of a new server, a commander's token, and its process."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*LARREY, "serve", "--data", folder, "--port", "0", "--json", *map(str, flags)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                yield *json.loads(server.stdout.readline())["sign_in"].split("/#token="), server
            finally:
                server.terminate()


def loaded(seed: int, patients: int, devices: int, victims: int, *flags, every: int = 1) -> Load:
    with serving(*flags) as (url, token, server):
        load = Load(urlsplit(url).port, token, seed, patients, devices, every)
        asyncio.run(load.run(victims))
        load.done["MB"] = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1]) >> 10
    return load


def slowest_twentieth(seconds: list[float]) -> float:
    return quantiles(seconds, n=20)[-1]


def comparisons(seeds):
    loads = [loaded(seed, 1000, 200, VICTIMS) for seed in seeds]
    again = [timed(api.plan, api.load(load.scenario), transport="memory")[1] for load in loads]
    receipts = [seconds for load in loads for seconds in load.acknowledged]
    notes = {
        median: f"{min(load.done['positions a second'] for load in loads)} or more positions stored a second, "
        f"95% within {1000 * slowest_twentieth(receipts):.0f} ms",
        slowest_twentieth: f"the worst took {max(max(load.assigned) for load in loads):.1f} s",
    }
    for name, measure in (("median", median), ("95th percentile", slowest_twentieth)):
        pairs = [(1000 * measure(load.assigned), 1000 * theirs) for load, theirs in zip(loads, again, strict=True)]
        work = f"live server, report to assignment: {name}"
        yield Comparison(work, "planning all again, with no load", pairs, unit="ms", note=notes[measure])


def crowd(seeds):
    """Ten minutes at ten times the size, for the first seed only."""
    large, small = loaded(seeds[0], 10_000, 2000, 1200, every=5), loaded(seeds[0], 1000, 200, VICTIMS)
    notes = {
        median: f"{large.done['positions a second']} positions stored a second; {large.done['MB']:,} MB at the peak",
        slowest_twentieth: f"the worst took {max(large.assigned):.1f} s",
    }
    for name, measure in (("median", median), ("95th percentile", slowest_twentieth)):
        pair = 1000 * measure(large.assigned), 1000 * measure(small.assigned)
        work = f"the same with 10,000 patients and 2,000 devices: {name}"
        yield Comparison(work, "1,000 and 200", [pair], at_most=True, unit="ms", note=notes[measure])
