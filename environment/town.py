"""The demonstration: a generated town on a river, with a train crash on one bank and a fire on the other."""

import math
import random
from itertools import pairwise, product
from typing import Any

from larrey.environment.geometry import METRES_PER_DEGREE, Point
from larrey.environment.reading.loader import load_world
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.rules import Driver
from larrey.environment.roads.streets import StreetMap
from larrey.environment.world import World

_SOUTH_WEST = (47.0, 7.0)
_BLOCK_M = 220
_COLUMNS, _ROWS = 37, 25
#: The river runs between this row of junctions and the next.
_SOUTH_BANK = 11
_BRIDGES = (6, 18, 30)
_FEW_VEHICLES = ("ALS-1", "ALS-2", "ALS-3", "BLS-1", "BLS-2", "BLS-3", "Bus-1", "Heli-1")

_INJURIES = {
    "red": (["head"], ["chest"], ["head", "chest"], ["burn", "extremity"]),
    "yellow": (["extremity"], ["extremity", "face"], ["burn"], ["chest"]),
    "green": (["soft_tissue"], ["face"], ["external"], []),
    "black": (["head"],),
}


def _point(column: float, row: float) -> Point:
    """Bends the grid, most of all along the river."""
    meander = 1.7 * math.sin(column / 4.2) * math.exp(-(((row - _SOUTH_BANK - 0.5) / 9) ** 2))
    east, north = column + 0.6 * math.sin(row / 4), row + meander
    lat = _SOUTH_WEST[0] + north * _BLOCK_M / METRES_PER_DEGREE
    return lat, _SOUTH_WEST[1] + east * _BLOCK_M / METRES_PER_DEGREE / math.cos(math.radians(lat))


def _at(column: float, row: float) -> dict[str, float]:
    lat, lon = _point(column, row)
    return {"lat": round(lat, 6), "lon": round(lon, 6)}


def town_streets() -> StreetMap:
    chance, driver = random.Random(0), Driver()
    street_map = StreetMap(credit="A generated town")
    street_map.rivers = [[_point(step / 4, _SOUTH_BANK + 0.5) for step in range(-12, 4 * _COLUMNS + 9)]]
    for column, row in product(range(_COLUMNS), range(_ROWS)):
        street_map.points[column * _ROWS + row] = _point(column + chance.gauss(0, 0.06), row + chance.gauss(0, 0.06))

    def tags(line: int, one: tuple[int, int], other: tuple[int, int]) -> dict[str, str] | None:
        if (one[1], other[1]) == (_SOUTH_BANK, _SOUTH_BANK + 1) and one[0] not in _BRIDGES:
            return None
        if line % 6 == 0 and line not in {0, _COLUMNS - 1}:
            return {"highway": "primary" if line % 12 else "secondary"}
        from_centre = math.hypot((one[0] - _COLUMNS / 2) / _COLUMNS, (one[1] - _ROWS / 2) / _ROWS)
        if chance.random() < 0.05 + 4 * from_centre**3:
            return None
        return {"highway": "residential", "oneway": ("yes", "-1")[line % 2] if from_centre < 0.15 else "no"}

    lines = [(column, [(column, row) for row in range(_ROWS)]) for column in range(_COLUMNS)]
    lines += [(row, [(column, row) for column in range(_COLUMNS)]) for row in range(_ROWS - 1)]
    for line, junctions in lines:
        for block in pairwise(junctions):
            nodes = [column * _ROWS + row for column, row in block]
            if (block_tags := tags(line, *block)) and (
                street := driver.street(len(street_map.streets), nodes, block_tags)
            ):
                street_map.streets.append(street)
    return street_map


def town_scenario(seed: int) -> dict[str, Any]:
    """The seed decides who is hurt, where and how."""
    chance = random.Random(seed)
    colours = ["red"] * 6 + ["yellow"] * 9 + ["green"] * 8 + ["black"]
    chance.shuffle(colours)
    patients = [
        {
            "id": f"P{number:02}",
            "site": "station" if number <= 16 else "market",
            "triage": colour,
            "age": chance.randint(4, 15) if chance.random() < 0.15 else chance.randint(18, 85),
            "injuries": chance.choice(_INJURIES[colour]),
            "found": 12 if number > len(colours) else 0,
        }
        for number, colour in enumerate([*colours, "red"], start=1)
    ]
    fleet = [("ALSAmbulance", "ALS", 7), ("BLSAmbulance", "BLS", 9), ("PatientBus", "Bus", 1)]
    vehicles = [
        {"id": f"{prefix}-{number}", "type": kind, "at": ("west", "east", "south")[number % 3]}
        for kind, prefix, count in fleet
        for number in range(1, count + 1)
    ]
    return {
        "name": "Train crash and fire in a river town",
        "start": "2026-05-05T10:15:00+02:00",
        "sites": [
            {"id": "station", "name": "Railway station", **_at(20, 8)},
            {"id": "market", "name": "Market hall", **_at(14, 15)},
        ],
        "hospitals": [
            _hospital("UH", "University Hospital", (29, 18), (4, 4, 4), 9, "LevelITraumaCentre", "Helipad"),
            _hospital("DH", "District Hospital", (8, 6), (2, 4, 5), 7, "TraumaUnit"),
            _hospital("CH", "Children's Hospital", (6, 19), (2, 2, 2), 4, "TraumaCentre")
            | {"type": "ChildrensHospital"},
            _hospital("BC", "Regional Burn Centre", (44, 4), (2, 2, 0), 4, "BurnUnit", "TraumaCentre", "Helipad"),
        ],
        "depots": [
            {"id": "west", "name": "West station", **_at(3, 12)},
            {"id": "east", "name": "East station", **_at(33, 12)},
            {"id": "south", "name": "South station", **_at(18, 2)},
        ],
        "vehicles": [*vehicles, {"id": "Heli-1", "type": "Helicopter", "at": "UH", "rate": 12}],
        "patients": patients,
        "closures": [{"name": "Middle bridge", **_at(_BRIDGES[1], _SOUTH_BANK + 0.5), "radius_m": 70}],
    }


def _hospital(
    hospital_id: str, name: str, block: tuple[int, int], beds: tuple[int, int, int], comfortable: int, *offers: str
) -> dict[str, Any]:
    by_colour = dict(zip(("red", "yellow", "green"), beds, strict=True))
    return {
        "id": hospital_id,
        "name": name,
        **_at(*block),
        "beds": by_colour,
        "comfortable": comfortable,
        "offers": offers,
    }


def town(seed: int, few_vehicles: bool = False) -> World:
    """With few vehicles, they have to share trips and come back."""
    scenario = town_scenario(seed)
    if few_vehicles:
        scenario["vehicles"] = [each for each in scenario["vehicles"] if each["id"] in _FEW_VEHICLES]
    return load_world(scenario, roads=RoadNetwork(town_streets()))
