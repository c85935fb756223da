"""The places of a schedule, numbered, with the travel between them at every hour."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import HOURS_IN_A_WEEK, NEVER
from larrey.environment.geometry import Floats, Ints
from larrey.matchmaking.problem import TransportProblem
from larrey.ontology.profiles import Position
from larrey.ontology.records import Place, Site


class Geography(NamedTuple):
    numbers: dict[Position, int]
    minutes: Floats
    table_of_hour: Ints
    minute_of_start: float

    def at(self, minute: float) -> Floats:
        """The table by road, and the table by air."""
        return self.minutes[[self.table_of_hour[int((minute + self.minute_of_start) // 60) % HOURS_IN_A_WEEK], 0]]


def geography(problem: TransportProblem, sites: Sequence[Place], starts: Iterable[Position]) -> Geography:
    world, begins = problem.world, problem.world.scenario.start
    ends = [*map(Position.of, sites), *(each.position for each in world.hospitals.values())]
    places = [*ends, *(each for each in dict.fromkeys(starts) if each not in ends)]
    minute_of_start = begins.minute + (begins.second + begins.microsecond / 1e6) / 60 if begins else 0.0
    middles = [60 * hour + 30 - minute_of_start for hour in range(HOURS_IN_A_WEEK if begins else 1)]
    _, firsts, numbers = np.unique(
        [world.travel.pace(each) for each in middles], return_index=True, return_inverse=True
    )
    by_road = (world.travel.table(places, ends, middles[hour]) for hour in firsts.tolist())
    minutes = np.stack([_by_air(problem, sites, places, ends), *by_road]).clip(max=NEVER)
    for number, place in enumerate(ends):
        minutes[:, [row for row, other in enumerate(ends) if other == place], number] = 0
    table_of_hour = np.resize(numbers + 1, HOURS_IN_A_WEEK)
    return Geography({place: places.index(place) for place in places}, minutes, table_of_hour, minute_of_start)


def _by_air(problem: TransportProblem, sites: Sequence[Place], places: list[Position], ends: list[Position]) -> Floats:
    world = problem.world
    aircraft = {each.position: each for each in world.vehicles.values() if world.flies(each.id)}
    if not aircraft:
        return np.full((len(places), len(ends)), np.inf)
    minutes = np.array([[world.travel.fly(start, end).minutes for end in ends] for start in places], float)
    for row in (row for row in range(len(ends), len(places)) if places[row] in aircraft):
        flights = (world.travel.fly_to_scene(aircraft[places[row]], end) for end in ends[: len(sites)])
        minutes[row, : len(sites)] = [each.minutes for each in flights]
    can_land = [
        *(not isinstance(site, Site) or site.landing for site in sites),
        *(problem.directory.hospitals[name][1].has_helipad for name in world.hospitals),
    ]
    return np.where(can_land, minutes, np.inf)
