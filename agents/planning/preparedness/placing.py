"""Puts a planner's question about new units, new depots or a redistribution to the solver, and reads its answer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.siting import best_layout, tightest_limit
from larrey.agents.solvers.siting_search import Search, Siting
from larrey.environment.call_points import CallPoint
from larrey.environment.geometry import Flags, Floats, Ints, in_space, point_of
from larrey.environment.stations import Station
from larrey.matchmaking.supply.response import Measure, Reach
from larrey.ontology.errors import InputError, refusal
from larrey.ontology.profiles import Position

_MOST_CANDIDATES = 60


@dataclass(frozen=True)
class Placing:
    """New depots get `demand` units each, unless there are units to add or to redistribute."""

    add: int = 0
    new_depots: int = 0
    redistribute: bool = False
    measure: Measure = "mean"
    worst: float = math.inf
    #: Where a new depot may stand. By default, at points spread evenly among those surveyed.
    candidates: Sequence[Position] = ()
    seconds: float = 30

    @property
    def is_asked(self) -> bool:
        return bool(self.add or self.new_depots or self.redistribute)


class Placed(NamedTuple):
    stations: dict[str, Station]
    #: How far above the best layout this one may be, as a share; None if time ran out before there was a bound.
    gap: float | None
    notes: list[str]


def candidates_among(points: Sequence[CallPoint], weights: Floats) -> list[Position]:
    """Each next one is the point that is farthest from those chosen, counting its calls."""
    if len(points) <= _MOST_CANDIDATES:
        return [point.position for point in points]
    space = in_space(np.array([point_of(point.position) for point in points]))
    chosen = [int(np.linalg.norm(space - np.average(space, 0, weights), axis=1).argmin())]
    gaps = np.full(len(points), np.inf)
    while len(chosen) < _MOST_CANDIDATES:
        gaps = np.minimum(gaps, np.linalg.norm(space - space[chosen[-1]], axis=1))
        chosen.append(int((gaps * np.sqrt(weights)).argmax()))
    return [points[number].position for number in sorted(set(chosen))]


def placed(
    stations: Mapping[str, Station], candidates: Sequence[Position], reach: Reach, weights: Floats, placing: Placing
) -> Placed:
    everywhere = [*stations.values(), *(Station("", position, 0) for position in candidates)]
    if not everywhere:
        raise refusal("--add", "there is no depot to put units in")
    today = np.array([each.units for each in everywhere])
    siting = _siting(everywhere, np.arange(len(today)) >= len(stations), reach, weights, placing)
    if placing.worst < math.inf and siting.reach.demand < reach.demand:
        raise refusal(
            "--worst", f"no limit can be kept with {siting.reach.demand} units for a demand of {reach.demand}"
        )
    layout, gap = siting.least, float(0)
    if len(siting.weights):
        found, bound = best_layout(siting, placing.seconds, today)
        if found is None:
            raise _limit_refusal(siting, placing, is_proven=bound == math.inf)
        layout, total = found, siting.total(found)
        gap = 0 if total <= bound else total / bound - 1 if bound > 0 else math.inf
    units = _with_the_rest(siting, layout, today, placing).tolist()

    result = {name: replace(each, units=units[number]) for number, (name, each) in enumerate(stations.items())}
    names = (name for number in count(1) if (name := f"new-{number}") not in stations)
    for position, held in zip(candidates, units[len(stations) :], strict=True):
        if held:
            name = next(names)
            result[name] = Station(name, position, held)
    notes = [f"New depots were chosen among {len(candidates)} places."] if candidates else []
    if (opened := len(result) - len(stations)) < placing.new_depots:
        notes.append(f"Only {opened} of the {placing.new_depots} new depots were of use.")
    if gap:
        margin = f"up to {gap:.2%} above" if gap < math.inf else "above"
        notes.insert(0, f"Time ran out after {placing.seconds:g} s; this layout may be {margin} the best (--seconds).")
    return Placed(result, gap if gap < math.inf else None, notes)


def _siting(stations: list[Station], is_new: Flags, reach: Reach, weights: Floats, placing: Placing) -> Siting:
    today, limits = np.array([(each.units, each.most) for each in stations]).T
    most = np.minimum(limits, reach.demand)
    least = np.minimum(today, most) * (not placing.redistribute)
    budget = placing.add + placing.redistribute * int(today.sum())
    if not (placing.add or placing.redistribute):
        most, budget = np.where(is_new, most, least), placing.new_depots * reach.demand
    # Where there can never be enough, what there is should still come as soon as it can.
    room = np.where(is_new, 0, most - least).sum() + min(placing.new_depots, is_new.sum()) * reach.demand
    demand = int(min(reach.demand, least.sum() + min(budget, room)))
    reachable = (np.where(np.isfinite(reach.minutes), most[reach.order], 0).sum(axis=1) >= demand) & (demand > 0)
    reach = Reach(reach.order[reachable], reach.minutes[reachable], demand)
    return Siting(
        reach, weights[reachable], least, most, budget, is_new, placing.new_depots, placing.measure, placing.worst
    )


def _with_the_rest(siting: Siting, layout: Ints, today: Ints, placing: Placing) -> Ints:
    """Units that the aim has no use for stay at home, or else go where the first units then come soonest."""
    if placing.redistribute:
        layout = _with_fewest_moves(siting, layout, today)
    units = np.maximum(layout, today * (not placing.redistribute))
    if not (placing.add or placing.redistribute):
        return np.where(siting.is_candidate & (units > 0), siting.most, units)
    spare = int(today.sum()) + placing.add - int(units.sum())
    for depot in np.flatnonzero(units < today).tolist():
        back = min(spare, today[depot] - units[depot])
        units[depot], spare = units[depot] + back, spare - back
    is_open = ~siting.is_candidate | (units > 0)
    if spare and len(siting.weights):
        most = np.where(is_open, np.maximum(siting.most, units), 0)
        rest = replace(siting, least=units, most=most, budget=spare, measure="unmet", worst=math.inf)
        units = Search(rest).built(units)
    spare, shares = int(today.sum()) + placing.add - int(units.sum()), np.flatnonzero(is_open | ~is_open.any())
    units[shares] += spare // len(shares) + (np.arange(len(shares)) < spare % len(shares))
    return units


def _with_fewest_moves(siting: Siting, layout: Ints, today: Ints) -> Ints:
    """Sends back each moved unit whose return costs nothing."""
    if not len(siting.weights):
        return layout
    units, home, merit = layout.copy(), np.minimum(today, siting.most), siting.merit(layout)
    for source in np.flatnonzero(units > home).tolist():
        for target in np.flatnonzero(units < home).tolist():
            most = min(units[source] - home[source], home[target] - units[target])
            for size in (2**power for power in reversed(range(int(most).bit_length()))):
                trial = units.copy()
                trial[[source, target]] += (-size, size)
                if size <= most and siting.merit(trial) <= merit * (1 + 1e-12):
                    units, most = trial, most - size
    return units


def _limit_refusal(siting: Siting, placing: Placing, is_proven: bool) -> InputError:
    if not is_proven:
        return refusal("--worst", f"no layout within {placing.worst:g} min was found in {placing.seconds:g} s")
    tightest = tightest_limit(siting, placing.seconds)
    advice = f"{tightest:g} min can be kept" if tightest is not None else "some point is always left unserved"
    return refusal("--worst", f"no layout reaches every point within {placing.worst:g} min; {advice}")
