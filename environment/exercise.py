"""Aldossary and Coates's three scenarios, with health profiles drawn as they draw them, on any road map."""

import random
from collections.abc import Iterator
from typing import Any

import numpy as np

from larrey.environment.geometry import in_space
from larrey.environment.roads.network import RoadNetwork

#: For each size and site: casualties, the trapped, and those with head, chest, extremity and external injuries.
_CASUALTIES = {
    70: ((40, 14, 32, 21, 24, 20), (20, 13, 14, 10, 11, 7), (10, 4, 10, 2, 4, 7)),
    100: ((50, 25, 33, 21, 22, 25), (30, 11, 21, 14, 15, 15), (20, 11, 14, 7, 7, 14)),
    200: ((100, 37, 71, 60, 48, 48), (50, 26, 36, 22, 29, 29), (50, 27, 36, 23, 25, 26)),
}
_BEDS = {70: (50, 40), 100: (70, 80), 200: (90, 140)}
SIZES = tuple(_CASUALTIES)
_DISABLING = ("head", "chest", "extremity", "external")
_WALKING_SHARE, _LESSER_INJURY = 1 / 7, 0.5
#: The vehicles at each station or hospital, by the kind of team that each brings.
_TEAMS = {
    "AS1": {"HART": 2, "MERIT": 2, "Paramedic": 4},
    "AS2": {"HART": 1, "MERIT": 2, "Paramedic": 3},
    "H1": {"Paramedic": 2},
    "H2": {"Paramedic": 1},
    "FS1": {"FAR": 2, "SAR": 2},
    "FS2": {"FAR": 2, "SAR": 3},
}
_CREW = 3
_SITES = {"S1": "Arena", "S2": "Park", "S3": "Museum"}
_DEPOTS = {"AS1": "Ambulance station 1", "AS2": "Ambulance station 2", "FS1": "Fire station 1", "FS2": "Fire station 2"}
#: Without a map, places lie around this point, at most so many degrees away.
_NOWHERE, _NOWHERE_REACH = (52.48, -1.9), 0.08


def exercise(size: int, seed: int, roads: RoadNetwork | None) -> dict[str, Any]:
    chance = random.Random(seed)
    central, outlying = _spots(chance, roads)
    sites = [{"id": key, "name": name, **central.pop()} for key, name in _SITES.items()]
    patients = [
        each
        for site, counts in zip(_SITES, _CASUALTIES[size], strict=True)
        for each in _casualties(chance, site, *counts)
    ]
    crews = [
        (f"{at}-{kind}-{n + 1}", kind, at) for at, teams in _TEAMS.items() for kind in teams for n in range(teams[kind])
    ]
    ambulances = {
        crew: f"A{number}" for number, crew in enumerate((each for each, kind, _ in crews if kind == "Paramedic"), 1)
    }
    return {
        "name": f"Three incidents with {size} casualties, seed {seed}",
        "start": "2026-06-06T13:00+01:00",
        "sites": sites,
        "hospitals": [
            {"id": f"H{n}", "name": f"Hospital {n}", **outlying.pop(), "beds": beds, "offers": ["MajorTraumaCentre"]}
            for n, beds in enumerate(_BEDS[size], start=1)
        ],
        "depots": [{"id": key, "name": name, **outlying.pop()} for key, name in _DEPOTS.items()],
        "vehicles": [
            {"id": ambulances[crew], "type": "ALSAmbulance", "at": at} for crew, _, at in crews if crew in ambulances
        ],
        "responders": [
            {"id": f"{crew}{'abc'[seat]}", "type": kind, "at": at, "vehicle": ambulances.get(crew, crew)}
            for crew, kind, at in crews
            for seat in range(_CREW)
        ],
        "patients": [{"id": f"C{number:03}", **each} for number, each in enumerate(patients, start=1)],
        "settings": {"triage_system": "sieve"},
    }


def _spots(chance: random.Random, roads: RoadNetwork | None) -> tuple[list[dict[str, float]], list[dict[str, float]]]:
    """Points on the roads near the middle of the map, and anywhere on it."""
    if roads is None:
        points = np.array([[each + chance.uniform(-1, 1) * _NOWHERE_REACH for each in _NOWHERE] for _ in range(200)])
    else:
        points = roads.book.points[roads.snapper.rough_gaps(roads.book.points) < 30]
    space = in_space(points)
    ranked = points[np.linalg.norm(space - np.median(space, axis=0), axis=1).argsort(kind="stable")].round(6).tolist()
    central, outlying = (
        [dict(zip(("lat", "lon"), chance.choice(some), strict=True)) for _ in range(6)]
        for some in (ranked[: len(ranked) // 4 + 1], ranked)
    )
    return central, outlying


def _casualties(chance: random.Random, site: str, count: int, trapped: int, *injured: int) -> Iterator[dict[str, Any]]:
    """The paper's counts are met exactly. About one in seven walks, if the counts leave room."""
    hurt = range(max(*injured, trapped, count - round(count * _WALKING_SHARE)))
    groups = {injury: set(chance.sample(hurt, number)) for injury, number in zip(_DISABLING, injured, strict=True)}
    caught = set(chance.sample(hurt, trapped))
    for number in chance.sample(range(count), count):
        injuries = [injury for injury, members in groups.items() if number in members]
        lesser = [injury for injury in ("face", "soft_tissue") if chance.random() < _LESSER_INJURY]
        vitals = _vitals(chance, injuries)
        vitals["walks"] = not injuries and number not in caught
        yield {
            "site": site,
            "age": chance.randint(16, 85),
            "injuries": injuries + lesser,
            "trapped": number in caught,
            "vitals": vitals,
        }


def _vitals(chance: random.Random, injuries: list[str]) -> dict[str, Any]:
    gcs = chance.choice([(13, 15), (9, 12), (3, 8)]) if "head" in injuries else (13, 15)
    rates = [*range(1, 12), *range(21, 41)] if "chest" in injuries else range(12, 21)
    return {
        "breathing": True,
        "respiratory_rate": chance.choice(rates),
        "heart_rate": chance.randint(101, 190) if "external" in injuries else chance.randint(60, 100),
        "systolic_bp": chance.randint(30, 140),
        "gcs": chance.randint(*gcs),
    }
