"""What must not grow with a server's past, with its number of incidents, or with the square of its victims.

All times are processor times.
"""

import asyncio
import json
import resource
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from datetime import timedelta
from itertools import product
from pathlib import Path
from statistics import median

from comparison import Comparison, apart
from disaster import Disaster
from live import LARREY

from larrey.environment.live.events import LARREY as AUTHOR
from larrey.environment.live.events import Event
from larrey.environment.live.reports import RoadMap, Tagging, Whereabouts
from larrey.environment.storage.database import Database
from larrey.environment.storage.journal import Journal
from larrey.environment.storage.log import Log
from larrey.runners import api
from larrey.runners.server.service import Service, Setup

UNITS, TEN_MINUTES, STREETS = 200, 600, 60
#: Half the time from one checkpoint to the next.
TAIL_SECONDS = 12


async def drive(folder: Path, seconds: range) -> None:
    """Each unit reports each second, and has moved far enough for its track to keep the position."""
    with Database.at(folder) as database:
        service = Service(database, Setup())
        await service.registry.open(api.load(Disaster(0).scenario(20, UNITS)), AUTHOR, False, incident="long")
        start = service.facts("long").opening.start
        for second in seconds:
            at, lat = start + timedelta(seconds=second), 40 + second % TEN_MINUTES * 1.5e-4
            reports = (Whereabouts(of=f"A{unit}", lat=lat, lon=-83 + unit / 1e4) for unit in range(UNITS))
            await service.journal.record(
                [Event("long", f"{second}/{each.of}", each, AUTHOR, at, at) for each in reports]
            )
        await service.journal.close()


def repeat(folder: Path, times: int) -> None:
    """Copies the ten minutes' positions and stretches, since recording eight hours would take ten minutes."""
    with Database.at(folder) as database, database.writing() as connection:
        run = connection.exec_driver_sql
        end, count = run("SELECT max(seq) FROM events").scalar(), UNITS * TEN_MINUTES
        for shift in range(count, times * count, count):
            run(
                f"INSERT INTO events SELECT seq + {shift}, incident, 'copy' || (seq + {shift + 10**9}), at, received, "
                f"author, report FROM events WHERE seq > {end - count} AND seq <= {end}"
            )
            run(
                f"INSERT INTO stretches SELECT seq + {shift}, incident, earliest, latest, '[]', units, fixes "
                f"FROM stretches WHERE seq <= {end}"
            )
        run(f"UPDATE checkpoints SET seq = seq + {(times - 1) * count}")


def reading_seconds(folder: Path) -> float:
    with Database.at(folder) as database:
        began, journal = time.process_time(), Journal(Log(database))
        journal.resume()
        journal.everything()
        return time.process_time() - began


def starting_seconds(folder: Path) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, command = used(), [*LARREY, "serve", "--data", folder, "--port", "0", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        json.loads(server.stdout.readline())
        server.kill()
    return used() - before


def start(seeds):
    with tempfile.TemporaryDirectory() as folder:
        long, short = Path(folder, "long"), Path(folder, "short")
        asyncio.run(drive(short, range(TEN_MINUTES)))
        shutil.copytree(short, long)
        repeat(long, 48)
        for each in (long, short):
            asyncio.run(drive(each, range(TEN_MINUTES, TEN_MINUTES + TAIL_SECONDS)))
        for work, measure in (("a start", starting_seconds), ("of that, reading the log", reading_seconds)):
            pairs = [(measure(long), measure(short)) for _ in seeds]
            yield Comparison(f"{work}, after eight hours of 200 units", "after ten minutes", pairs, at_most=True)


def megabytes_for_sites(seed: int, victims: int) -> float:
    scenario = Disaster(seed).scenario(victims, 0) | {"sites": []}
    world = api.load(scenario)
    tracemalloc.start()
    api.sites(world)
    return tracemalloc.get_traced_memory()[1] / 1e6


def sites(seeds):
    pairs = [(apart(megabytes_for_sites, seed, 20_000), apart(megabytes_for_sites, seed, 2500)) for seed in seeds]
    yield Comparison("`sites`, memory for 20,000 victims", "2,500 victims", pairs, at_most=True, unit="MB")


def town(number: int) -> bytes:
    """A grid of streets, a little further east for each number."""
    step, span = 0.3 / STREETS, range(STREETS)
    nodes = (
        f'<node id="{1 + y * STREETS + x}" lat="{39.85 + y * step:.6f}" lon="{-83.15 + x * step + number / 1e5:.6f}"/>'
        for y, x in product(span, span)
    )
    lines = [[y * STREETS + x for x in span] for y in span] + [[y * STREETS + x for y in span] for x in span]
    corners = ("".join(f'<nd ref="{1 + each}"/>' for each in line) for line in lines)
    ways = (f'<way id="{n}">{each}<tag k="highway" v="primary"/></way>' for n, each in enumerate(corners, 1))
    return f'<?xml version="1.0"?><osm version="0.6">{"".join([*nodes, *ways])}</osm>'.encode()


async def tagging_seconds(seed: int, incidents: int) -> float:
    """From a tag until all plans have been looked at."""
    disaster, seconds = Disaster(seed), []
    with tempfile.TemporaryDirectory() as folder, Database.at(Path(folder)) as database:
        service = Service(database, Setup())
        async with service.running():
            for number in range(incidents):
                scenario = json.loads(json.dumps(disaster.scenario(2, 2)).replace('"id": "A', f'"id": "{number}A'))
                road_map = RoadMap(file=service.journal.log.keep(town(number)), name="town.osm")
                await service.registry.open(api.load(scenario), AUTHOR, False, road_map=road_map, incident=str(number))
            await service.planning.caught_up(600)
            for number in range(15):
                began = time.process_time()
                tag = Tagging(patient=f"T{number}", triage="green", site="S0")
                await service.journal.record([Event("0", tag.patient, tag, AUTHOR, *[service.journal.now()] * 2)])
                service.planning.wake()
                await service.planning.caught_up(600)
                seconds.append(time.process_time() - began)
            if service.planning.failures:
                raise RuntimeError(service.planning.failures)
    return median(seconds)


def maps(seeds):
    pairs = [tuple(1000 * asyncio.run(tagging_seconds(seed, count)) for count in (9, 8)) for seed in seeds]
    yield Comparison("a tag, with nine open incidents on different maps", "eight", pairs, at_most=True, unit="ms")
