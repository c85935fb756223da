"""From a world to its readiness: response times as they are, after what-ifs, and after the solver's placings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from larrey.agents.planning.preparedness.placing import Placed, Placing, candidates_among, placed
from larrey.environment.call_points import CallPoint
from larrey.environment.geometry import Floats, point_of
from larrey.environment.stations import Station, WhatIf, after_what_ifs, stations_of
from larrey.environment.world import World
from larrey.matchmaking.supply.readiness import Coverage, DepotChange, DepotUnits, PointResponse, Readiness
from larrey.matchmaking.supply.response import Reach
from larrey.matchmaking.warnings import no_map_warning, off_map_warning
from larrey.ontology.errors import some, suggestion
from larrey.ontology.profiles import Position


@dataclass(frozen=True)
class Survey:
    """A demand for one resource, imagined at each of the points in turn."""

    world: World
    resource: str
    demand: int
    points: Sequence[CallPoint]

    @property
    def weights(self) -> Floats:
        return np.array([point.calls for point in self.points], float)

    def minutes(self, starts: Sequence[Position]) -> Floats:
        by_air = self.world.resources.flies(self.resource)
        table = self.world.travel.table(starts, [point.position for point in self.points], 0, by_air)
        return np.where([by_air and not point.landing for point in self.points], np.inf, table)

    def measured(self, stations: Mapping[str, Station]) -> tuple[Floats, Coverage]:
        stocked = [each for each in stations.values() if each.units]
        reach = Reach.of(self.minutes([each.position for each in stocked]), self.demand)
        units = np.array([min(each.units, each.most) for each in stocked], np.int64)
        response = reach.response(units)
        if not (served := np.isfinite(response)).any():
            return response, Coverage(mean=None, worst=None, unmet=None, unserved=len(response))
        mean, unmet = (
            round(float(np.average(each[served], weights=self.weights[served])), 6)
            for each in (response, reach.unmet(units))
        )
        return response, Coverage(mean=mean, worst=response[served].max(), unmet=unmet, unserved=(~served).sum())


def readiness(survey: Survey, what_ifs: Sequence[WhatIf], placing: Placing, notes: Sequence[str]) -> Readiness:
    today = stations_of(survey.world, survey.resource)
    stations = supposed = after_what_ifs(today, what_ifs)
    outcome: Placed | None = None
    if placing.is_asked:
        spots = placing.candidates or candidates_among(survey.points, survey.weights)
        candidates = list(spots) if placing.new_depots else []
        minutes = survey.minutes([*(each.position for each in supposed.values()), *candidates])
        outcome = placed(supposed, candidates, Reach.of(minutes, survey.demand), survey.weights, placing)
        stations = outcome.stations

    earlier, before = survey.measured(today)
    response, after = (earlier, before) if stations == today else survey.measured(stations)
    shifts = {name: each.units - supposed.get(name, replace(each, units=0)).units for name, each in stations.items()}
    reached, gap = getattr(after, placing.measure), outcome.gap if outcome else None
    return Readiness(
        **dict(after),
        resource=survey.resource,
        demand=survey.demand,
        points=[
            PointResponse(
                id=point.id,
                lat=point.position.lat,
                lon=point.position.lon,
                calls=point.calls,
                minutes=now if now < math.inf else None,
                before=then if then < math.inf else None,
            )
            for point, now, then in zip(survey.points, response.tolist(), earlier.tolist(), strict=True)
        ],
        before=before,
        added={name: shift for name, shift in shifts.items() if shift > 0},
        removed={name: -shift for name, shift in shifts.items() if shift < 0},
        depots=[
            DepotChange(
                id=name, name=each.title, before=_standing(today.get(name)), after=_standing(stations.get(name))
            )
            for name, each in (today | stations).items()
        ],
        measure=placing.measure if outcome else None,
        bound=None if gap is None or reached is None else round(reached / (1 + gap), 6),
        gap=None if gap is None else round(gap, 6),
        proven=gap == 0 if outcome else None,
        warnings=[*_warnings(survey, stations, response), *(outcome.notes if outcome else ()), *notes],
    )


def _standing(station: Station | None) -> DepotUnits | None:
    return DepotUnits(lat=station.position.lat, lon=station.position.lon, units=station.units) if station else None


def _warnings(survey: Survey, stations: Mapping[str, Station], response: Floats) -> Iterator[str]:
    world, stocked = survey.world, [each for each in stations.values() if each.units]
    if not stocked:
        words = (word for depot in world.scenario.depots for word in depot.stock)
        yield f"No depot stocks {survey.resource}{suggestion(survey.resource, words) or '.'}"
    elif (units := sum(min(each.units, each.most) for each in stocked)) < survey.demand:
        yield f"The depots can send {units} {survey.resource} in all, fewer than the demand of {survey.demand}."
    elif unserved := [point.id for point, minutes in zip(survey.points, response, strict=True) if minutes == math.inf]:
        yield f"Too few units can get through to these points, which are not in the mean: {some(unserved)}."
    pairs = ((station.position, point.position) for station in stocked for point in survey.points)
    if world.roads is None and not all(world.travel.is_stated(*pair) for pair in pairs):
        yield no_map_warning(world.scenario)
    places = [*((each.title, each.position) for each in stocked), *((each.id, each.position) for each in survey.points)]
    yield from off_map_warning(world, ((name, point_of(position)) for name, position in places))
