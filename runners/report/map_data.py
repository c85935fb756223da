"""What the report's map draws, as plain values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from larrey.environment import timeline
from larrey.environment.geometry import Floats, Point, point_of
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.world import World
from larrey.matchmaking.plan import Plan
from larrey.ontology.triage import Triage

_STEPS_PER_DEGREE = 100_000
_MARGIN_DEGREES = 0.1
_RANK_OF_KIND = {"motorway": "major", "trunk": "major", "primary": "major", "secondary": "middle", "tertiary": "middle"}


def packed(line: Floats | Sequence[Point]) -> list[int]:
    """A line as whole steps from each point to the next, which takes a third of the space."""
    steps = np.rint(np.reshape(line, (-1, 2)) * _STEPS_PER_DEGREE).astype(int)
    return [int(step) for step in np.diff(steps, axis=0, prepend=[[0, 0]]).ravel()]


def map_data(world: World, plan: Plan) -> dict[str, Any]:
    for change in timeline.in_order(world):
        if change.event in {"road_closes", "retriage", "death"}:
            world = timeline.after(world, change, None)
    scenario, roads = world.scenario, world.roads
    loads = {load.hospital: sum(load.patients.values()) for load in plan.hospitals}
    stations = defaultdict(list)
    for vehicle in world.vehicles.values():
        stations[point_of(vehicle.position)].append(vehicle.id)
    scenes = (point_of(patient.position) for patient in world.patients.values())
    places = [*stations, *scenes, *map(point_of, scenario.hospitals)]
    return {
        "stepsPerDegree": _STEPS_PER_DEGREE,
        "credit": roads.credit if roads else "No road map: straight lines",
        "streets": _streets(roads, np.array(places)) if roads else {},
        "rivers": [packed(river) for river in roads.rivers] if roads else [],
        "closures": [{"at": point_of(each), "radius": each.radius_m, "name": each.name} for each in scenario.closures],
        "hospitals": [
            {"at": point_of(each), "name": each.title, "load": loads[each.id]} for each in scenario.hospitals
        ],
        "stations": [{"at": point, "vehicles": vehicles} for point, vehicles in stations.items()],
        "patients": list(_patients(world)),
        "trips": list(_trips(world, plan)),
    }


def _patients(world: World) -> Iterator[dict[str, Any]]:
    places = world.scenario.places
    for patient in sorted(world.scenario.patients, key=lambda each: _layer(each.colour)):
        site = patient.site and places[patient.site].title
        yield {
            "id": patient.id,
            "at": point_of(world.patients[patient.id].position),
            "triage": patient.colour,
            "site": site,
        }


def _layer(triage: Triage) -> int:
    """The least urgent are drawn first, so that red lies on top."""
    return -list(Triage).index(triage)


def _streets(roads: RoadNetwork, places: Floats) -> dict[str, list[list[int]]]:
    """The streets around the incident by rank, so that a whole region's map does not swell the page."""
    book = roads.book
    low, high = places.min(axis=0) - _MARGIN_DEGREES, places.max(axis=0) + _MARGIN_DEGREES
    inside = ((low <= book.points) & (book.points <= high)).all(axis=1)
    streets = defaultdict(list)
    for road in np.unique(book.road_of_point[inside]).tolist():
        streets[_RANK_OF_KIND.get(book.kinds[road].removesuffix("_link"), "minor")].append(packed(book.line(road)))
    return streets


def _trips(world: World, plan: Plan) -> Iterator[dict[str, Any]]:
    for each in sorted(plan.assignments, key=lambda each: _layer(each.triage)):
        if each.hospital is None:
            continue
        scene, hospital = world.patients[each.patient].position, world.hospitals[each.hospital].position
        vehicle = world.vehicles.get(each.vehicle or "")
        flies = vehicle is not None and world.ontology.is_a(vehicle.type, "Aircraft")
        legs = [(scene, hospital), *([(vehicle.position, scene)] if vehicle else [])]
        onward, *approach = (packed([*map(point_of, leg)] if flies else world.travel.line(*leg)) for leg in legs)
        yield {
            "patient": each.patient,
            "triage": each.triage,
            "onward": onward,
            "approach": approach[0] if approach else None,
            "straight": flies or each.estimated,
        }
