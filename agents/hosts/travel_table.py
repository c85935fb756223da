"""The minutes of the journeys that a host's agents reckon with. The server looks them up, so a host needs no map."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, fields
from typing import TypeAlias

from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.times import Times
from larrey.ontology.profiles import VehicleProfile

#: By start and end. None where there is no way.
_Rows: TypeAlias = dict[str, dict[str, float | None]]


@dataclass(frozen=True)
class TravelTable:
    #: From places to hospitals, and back.
    road: _Rows = field(default_factory=dict)
    air: _Rows = field(default_factory=dict)
    #: From where each vehicle stands: to places, and with a load to hospitals.
    approaches: _Rows = field(default_factory=dict)
    deliveries: _Rows = field(default_factory=dict)

    def update(self, other: "TravelTable") -> "TravelTable":
        """Gives the entries that were new."""
        changes = TravelTable()
        for part in (each.name for each in fields(self)):
            for start, row in getattr(other, part).items():
                known = getattr(self, part).setdefault(start, {})
                if new := {end: minutes for end, minutes in row.items() if known.get(end, -1) != minutes}:
                    getattr(changes, part)[start] = new
                    known |= new
        return changes


def table_for(
    problem: EvacuationProblem, vehicles: Collection[str], places: Collection[str], hospitals: Collection[str]
) -> TravelTable:
    times, table = problem.times, TravelTable()
    for flies in {False, *(name in problem.aircraft for name in vehicles)}:
        rows = table.air if flies else table.road
        for starts, ends in (places, hospitals), (hospitals, places):
            for start in starts:
                rows.setdefault(start, {}).update(_row(times.between, start, ends, flies))
    for name in vehicles:
        vehicle, flies = problem.vehicles[name], name in problem.aircraft
        table.approaches[name] = _row(times.approach, vehicle.profile, places, flies)
        table.deliveries[name] = _row(times.delivery, vehicle.profile, hospitals if vehicle.load else (), flies)
    return table


def _row(minutes: Callable[..., float], start: object, ends: Iterable[str], flies: bool) -> dict[str, float | None]:
    return {end: each if (each := minutes(start, end, flies)) < math.inf else None for end in ends}


class TabledTimes(Times):
    """Raises KeyError for a journey that it has not been told of."""

    def __init__(self, load: float, handover: float) -> None:
        self.load, self.handover, self.table = load, handover, TravelTable()

    def between(self, start: str, end: str, flies: bool) -> float:
        return _minutes((self.table.air if flies else self.table.road)[start][end])

    def approach(self, vehicle: VehicleProfile, place: str, flies: bool) -> float:
        return _minutes(self.table.approaches[vehicle.id][place])

    def delivery(self, vehicle: VehicleProfile, hospital: str, flies: bool) -> float:
        return _minutes(self.table.deliveries[vehicle.id][hospital])


def _minutes(entry: float | None) -> float:
    return math.inf if entry is None else entry
