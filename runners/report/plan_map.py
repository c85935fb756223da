"""What the map of a transport plan or an evacuation draws, as plain values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from larrey.environment import timeline
from larrey.environment.geometry import point_of
from larrey.environment.starting_state import patient_states
from larrey.environment.stock import mobilised
from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.plan import Plan
from larrey.ontology.profiles import Position
from larrey.ontology.triage import SERIOUS, Triage
from larrey.runners.report.basemap import basemap, packed

#: More labels than this cover each other.
_MOST_LABELS = 15


def plan_map(world: World, plan: Plan) -> dict[str, Any]:
    world = mobilised(world, plan.dispatches)
    for change in timeline.in_order(world):
        if change.event == "road_closes":
            world = timeline.after(world, change, None)
    scenario = world.scenario
    loads = {load.hospital: sum(load.patients.values()) for load in plan.hospitals}
    labelled = _labelled(plan)
    stations = defaultdict(list)
    for vehicle in world.vehicles.values():
        stations[point_of(vehicle.position)].append(vehicle.id)
    scenes = (point_of(patient.position) for patient in world.patients.values())
    places = [*stations, *scenes, *map(point_of, scenario.hospitals)]
    return {
        "script": "plan.js",
        **basemap(world, places),
        "hospitals": [
            {"at": point_of(each), "name": each.title, "load": loads[each.id], "isLabelled": each.id in labelled}
            for each in scenario.hospitals
        ],
        "stations": [{"at": point, "vehicles": vehicles} for point, vehicles in stations.items()],
        "patients": list(_patients(world, {each.patient: each.triage for each in plan.assignments})),
        "trips": list(_trips(world, plan)),
    }


def _labelled(plan: Plan) -> set[str]:
    """The hospitals that the first view shows by name. Of many, those that get only green patients are not."""
    used = {load.hospital for load in plan.hospitals if any(load.patients.values())}
    serious = {load.hospital for load in plan.hospitals if any(map(load.patients.get, SERIOUS))}
    return serious if serious and len(used) > _MOST_LABELS else used


def _patients(world: World, colours: Mapping[str, Triage]) -> Iterator[dict[str, Any]]:
    places = world.scenario.places
    for patient in sorted(world.scenario.patients, key=lambda each: _layer(colours[each.id])):
        site = patient.site and places[patient.site].title
        yield {
            "id": patient.id,
            "at": point_of(world.patients[patient.id].position),
            "triage": colours[patient.id],
            "site": site,
        }


def _layer(triage: Triage) -> int:
    """The least urgent are drawn first, so that red lies on top."""
    return -list(Triage).index(triage)


def _trips(world: World, plan: Plan) -> Iterator[dict[str, Any]]:
    @cache
    def line(start: Position, end: Position, flies: bool) -> list[int]:
        return packed([point_of(start), point_of(end)] if flies else world.travel.line(start, end))

    fetched = _fetched(world, plan)
    for each in sorted(plan.assignments, key=lambda each: _layer(each.triage)):
        if each.hospital is None:
            continue
        start, scene = fetched.get(each.patient) or (None, world.patients[each.patient].position)
        flies = world.flies(each.vehicle)
        yield {
            "patient": each.patient,
            "triage": each.triage,
            "onward": line(scene, world.hospitals[each.hospital].position, flies),
            "approach": line(start, scene, flies) if start else None,
            "straight": flies or each.estimated,
        }


def _fetched(world: World, plan: Plan) -> dict[str, tuple[Position, Position]]:
    """For each who is carried, where the vehicle comes from and where it loads."""
    at = {name: each.position for name, each in world.vehicles.items()}
    if not isinstance(plan, Evacuation):
        carried = ((each.patient, each.vehicle) for each in plan.assignments if each.vehicle)
        return {name: (at[vehicle], world.patients[name].position) for name, vehicle in carried}
    fetched, patients = dict[str, tuple[Position, Position]](), patient_states(world)
    for trip in plan.trips:
        fetched |= {name: (at[trip.vehicle], patients[name].profile.position) for name in trip.patients}
        at[trip.vehicle] = world.hospitals[trip.hospital].position
    return fetched
