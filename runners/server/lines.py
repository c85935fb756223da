"""The ways of the trips that are ordered or under way, as lines for a map."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

from larrey.agents.planning.live.planner import Round
from larrey.environment.geometry import Point, point_of
from larrey.environment.travel import Travel
from larrey.ontology.profiles import Position

Line: TypeAlias = tuple[Point, ...]
#: For each patient with a vehicle, the way of the vehicle to the scene and the way on to hospital.
Ways: TypeAlias = Mapping[str, tuple[Line, Line]]


class Lines:
    def __init__(self) -> None:
        self._line = lru_cache(4096)(_line)
        self._travel: Travel | None = None

    def of(self, outcome: Round) -> Ways:
        problem, ways = outcome.timetable.problem, {}
        if self._travel is not problem.times.travel:
            self._travel = problem.times.travel
            self._line.cache_clear()
        for name, (vehicle, hospital) in outcome.holdings.items():
            if vehicle and hospital:
                travel = None if vehicle in problem.aircraft else self._travel
                here, there = problem.vehicles[vehicle].profile.position, problem.state.places[hospital]
                if patient := problem.patients.get(name):
                    scene = patient.profile.position
                    ways[name] = self._line(travel, here, scene), self._line(travel, scene, there)
                else:
                    ways[name] = (), self._line(travel, here, there)
        return ways


def _line(travel: Travel | None, start: Position, end: Position) -> Line:
    return tuple(travel.line(start, end)) if travel else (point_of(start), point_of(end))
