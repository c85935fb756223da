"""A bound from whole routes, for patients who ride alone.

Each patient is worth 1, less a price for its site and a price for its hospital. By some minute, each vehicle can have
collected only so much. If all of that, with the prices of all patients and beds, falls short of the number to be
carried, no schedule ends by then. Any prices give a bound; cutting planes find the best.
"""

import numpy as np

from larrey.agents.solvers.programme import Aim, Programme, Term
from larrey.agents.solvers.schedule.arrays import NEVER
from larrey.agents.solvers.schedule.compiling import entry
from larrey.environment.geometry import Floats, Ints

_TICKS, _MOST_ROUNDS = 8000, 150


def route_bound(
    starts: Floats, trips: Floats, returns: Floats, modes: Ints, supply: Ints, count: int, horizon: float
) -> float:
    """`starts[v,s]` is when a vehicle can first load at a site. `trips[m,s,h]` and `returns[m,s,h]` are the minutes, by
    road and by air, from loading to the hospital and from there to the next loading. `supply` counts the patients at
    each site and then the beds at each hospital.
    """
    tick, sites = horizon / _TICKS, starts.shape[1]
    first, out, back = (
        np.floor(np.minimum(each, NEVER) / tick + 1e-6).clip(max=2 * _TICKS).astype(np.int64)
        for each in (starts, trips, returns)
    )
    if not out.all():
        return 0.0
    at_site, at_hospital = np.zeros((2, _TICKS + 1, sites)), np.zeros((2, _TICKS + 1, trips.shape[2]))
    programme, prices, end = Programme(), np.zeros(len(supply)), 0
    columns = programme.variables(np.append(np.ones(len(supply)), np.inf), whole=False)
    for _ in range(_MOST_ROUNDS):
        worth = 1 - prices[:sites, None] - prices[sites:]
        for mode in np.unique(modes).tolist():
            _best_routes(out[mode], back[mode], worth, at_site[mode], at_hospital[mode])
        end = _soonest_end(first, modes, at_site, count - float(prices @ supply) - 1e-6, end)
        used = np.zeros(len(supply))
        for vehicle, mode in enumerate(modes.tolist()):
            _follow(out[mode], back[mode], worth, at_hospital[mode], end - first[vehicle], used)
        programme.constrain(1, Term(0, columns, np.append(used - supply, 1)), lower=used[:sites].sum())
        values, most = programme.minimise(Aim(columns[-1:], np.ones(1)))
        if values is None or most >= count - 1e-5 or end == _TICKS:
            break
        prices = values[:-1]
    return end * tick


@entry
def _best_routes(out: Ints, back: Ints, worth: Floats, at_site: Floats, at_hospital: Floats) -> None:
    """What can still be collected from each site and hospital with so many ticks left."""
    sites, hospitals = out.shape
    for left in range(len(at_site)):
        for site in range(sites):
            at_site[left, site] = 0
            for hospital in range(hospitals):
                if out[site, hospital] <= left:
                    collected = worth[site, hospital] + at_hospital[left - out[site, hospital], hospital]
                    at_site[left, site] = max(at_site[left, site], collected)
        for hospital in range(hospitals):
            at_hospital[left, hospital] = 0
            for site in range(sites):
                if back[site, hospital] <= left:
                    collected = at_site[left - back[site, hospital], site]
                    at_hospital[left, hospital] = max(at_hospital[left, hospital], collected)


@entry
def _soonest_end(first: Ints, modes: Ints, at_site: Floats, needed: float, end: int) -> int:
    while end < _TICKS:
        total = 0.0
        for vehicle in range(len(modes)):
            most = 0.0
            for site in range(first.shape[1]):
                if first[vehicle, site] <= end:
                    most = max(most, at_site[modes[vehicle], end - first[vehicle, site], site])
            total += most
        if total >= needed:
            break
        end += 1
    return end


@entry
def _follow(out: Ints, back: Ints, worth: Floats, at_hospital: Floats, left: Ints, used: Floats) -> None:
    """Counts the sites and hospitals of a best route. `left` has the ticks that it would have left at each site."""
    sites, hospitals = out.shape
    while True:
        most, site, hospital = 1e-9, -1, -1
        for start in range(sites):
            for end in range(hospitals):
                if (
                    out[start, end] <= left[start]
                    and worth[start, end] + at_hospital[left[start] - out[start, end], end] > most
                ):
                    most, site, hospital = (
                        worth[start, end] + at_hospital[left[start] - out[start, end], end],
                        start,
                        end,
                    )
        if site < 0:
            return
        used[site] += 1
        used[sites + hospital] += 1
        at_the_doors = left[site] - out[site, hospital]
        for start in range(sites):
            left[start] = at_the_doors - back[start, hospital]
