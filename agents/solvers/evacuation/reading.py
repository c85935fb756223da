"""Reads a solution in whole numbers as trips of named vehicles and patients."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from larrey.agents.solvers.evacuation.instance import EvacuationInstance, Group, VehicleGroup
from larrey.agents.solvers.evacuation.model import EvacuationModel, RouteKey
from larrey.agents.solvers.evacuation.wards import ArrivalVariables
from larrey.environment.geometry import Floats
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip
from larrey.ontology.capacities import Space

_IMPOSSIBLE = 1e12


class SolutionReading(NamedTuple):
    decisions: Decisions
    #: Pairs of patients of whom the solution has the first seen before the second.
    precedences: list[tuple[str, str]]


class _Run(NamedTuple):
    loading: float
    route: RouteKey
    patients: tuple[str, ...]


def read(model: EvacuationModel, values: Floats) -> SolutionReading:
    destinations = {
        name: max(columns, key=lambda each: values[columns[each]]) for name, columns in model.destinations.items()
    }
    named = _named(model, values)
    runs = sorted(_runs(model, values, named), key=lambda run: (not run.route.fleet.pinned, run.loading))
    trips: dict[str, list[PlannedTrip]] = {}
    for fleet in (each for each in model.instance.fleets if not each.pinned):
        own = [each for each in runs if each.route.fleet.unpinned == fleet]
        trips |= _chained(model.instance, fleet, own, destinations)
    carried, beds = {name for run in runs for name in run.patients}, dict[str, str]()
    for group, columns in model.beds.items():
        hospitals = (name for name, column in columns.items() for _ in range(int(values[column])))
        beds |= zip((each.id for each in group.patients if each.id not in carried), hospitals, strict=True)
    precedences: list[tuple[str, str]] = []
    for ward in model.wards.values():
        queue = [
            named[turn.arrivals, turn.step].pop() for turn in ward.turns(values) if (turn.arrivals, turn.step) in named
        ]
        precedences += pairwise(queue)
    return SolutionReading(Decisions(trips, destinations, beds), precedences)


def _named(model: EvacuationModel, values: Floats) -> dict[tuple[ArrivalVariables, int], list[str]]:
    """Within a group, whoever is ready first leaves first."""
    seats, named = defaultdict[Group, list[tuple[ArrivalVariables, int]]](list), defaultdict(list)
    for riders in model.riders.values():
        for group, each in riders.items():
            seats[group] += [(each, step) for step in np.repeat(each.steps, values[each.columns].astype(int)).tolist()]
    for group, taken in seats.items():
        for patient, seat in zip(group.patients, sorted(taken, key=lambda seat: seat[1]), strict=False):
            named[seat].append(patient.id)
    return dict(named)


def _runs(
    model: EvacuationModel, values: Floats, named: Mapping[tuple[ArrivalVariables, int], list[str]]
) -> Iterator[_Run]:
    for route, columns in model.trips.items():
        for step in np.flatnonzero(values[columns]).tolist():
            loading, alone, sharing = model.grid[route.place][step], list[str](), list[str]()
            for group, each in model.riders[route].items():
                (alone if group.terms.space is Space.WHOLE else sharing).extend(named.get((each, step), ()))
            shared = int(values[columns[step]]) - len(alone)
            parties = [*([each] for each in alone), *(sharing[at::shared] for at in range(shared))]
            yield from (_Run(loading, route, tuple(each)) for each in parties if each)


def _chained(
    instance: EvacuationInstance, fleet: VehicleGroup, runs: Sequence[_Run], destinations: Mapping[str, str]
) -> dict[str, list[PlannedTrip]]:
    """An assignment problem: each run follows a vehicle's start or an earlier run, and is as little late as can be."""
    vehicles, times = [name for name, own in instance.fleet_of.items() if own.unpinned == fleet], instance.times
    costs = np.full((len(runs), len(vehicles) + len(runs)), math.inf)
    pinned = {run.route.fleet for run in runs if run.route.fleet.pinned}
    for row, (loading, (own, place, _), _) in enumerate(runs):
        for column, name in enumerate(vehicles):
            if instance.fleet_of[name] == own or not (own.pinned or instance.fleet_of[name] in pinned):
                costs[row, column] = _first_there(instance, name, destinations.get(name), place) - loading
        for column, (began, (_, start, hospital), _) in enumerate(() if own.pinned else runs[:row], len(vehicles)):
            busy = times.load + instance.ride(start, hospital, fleet.flies) + times.handover
            costs[row, column] = began + busy + times.between(hospital, place, fleet.flies) - loading
    trips, driver = defaultdict(list), dict(enumerate(vehicles))
    rows, columns = linear_sum_assignment(np.minimum(np.maximum(costs, 0) ** 2, _IMPOSSIBLE))
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        if costs[row, column] < math.inf and column in driver:
            _, (_, place, hospital), patients = runs[row]
            driver[len(vehicles) + row] = driver[column]
            trips[driver[column]].append(PlannedTrip(place, hospital, patients))
    return dict(trips)


def _first_there(instance: EvacuationInstance, vehicle: str, destination: str | None, place: str) -> float:
    if destination is None:
        return instance.problem.reaches(vehicle, place)
    back = instance.times.between(destination, place, instance.fleet_of[vehicle].flies)
    return instance.unloads(vehicle, destination) + instance.times.handover + back
