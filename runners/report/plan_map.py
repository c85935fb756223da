"""What a transport plan's map draws, as plain values."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from larrey.environment import timeline
from larrey.environment.geometry import point_of
from larrey.environment.world import World
from larrey.matchmaking.plan import Plan
from larrey.ontology.triage import Triage
from larrey.runners.report.basemap import basemap, packed


def plan_map(world: World, plan: Plan) -> dict[str, Any]:
    for change in timeline.in_order(world):
        if change.event in {"road_closes", "retriage", "death"}:
            world = timeline.after(world, change, None)
    scenario = world.scenario
    loads = {load.hospital: sum(load.patients.values()) for load in plan.hospitals}
    stations = defaultdict(list)
    for vehicle in world.vehicles.values():
        stations[point_of(vehicle.position)].append(vehicle.id)
    scenes = (point_of(patient.position) for patient in world.patients.values())
    places = [*stations, *scenes, *map(point_of, scenario.hospitals)]
    return {
        "script": "plan.js",
        **basemap(world, places),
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


def _trips(world: World, plan: Plan) -> Iterator[dict[str, Any]]:
    for each in sorted(plan.assignments, key=lambda each: _layer(each.triage)):
        if each.hospital is None:
            continue
        scene, hospital = world.patients[each.patient].position, world.hospitals[each.hospital].position
        vehicle = world.vehicles.get(each.vehicle or "")
        flies = world.flies(each.vehicle)
        legs = [(scene, hospital), *([(vehicle.position, scene)] if vehicle else [])]
        onward, *approach = (packed([*map(point_of, leg)] if flies else world.travel.line(*leg)) for leg in legs)
        yield {
            "patient": each.patient,
            "triage": each.triage,
            "onward": onward,
            "approach": approach[0] if approach else None,
            "straight": flies or each.estimated,
        }
