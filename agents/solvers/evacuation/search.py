"""Dynamic discretisation discovery: solves on a coarse grid, adds the times that were rounded, and solves again.

Each solve bounds the survivors from above. Each solution in whole numbers, timed exactly, is a plan, which
annealing then improves.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from larrey.agents.solvers.evacuation.annealing import Annealer
from larrey.agents.solvers.evacuation.beds import allocate, overbooked_in
from larrey.agents.solvers.evacuation.completion import completed
from larrey.agents.solvers.evacuation.grid import Spot, TimeGrid
from larrey.agents.solvers.evacuation.instance import EvacuationInstance
from larrey.agents.solvers.evacuation.lone_bound import lone_bound
from larrey.agents.solvers.evacuation.model import EvacuationModel
from larrey.agents.solvers.evacuation.reading import read
from larrey.agents.solvers.evacuation.timing import Timing
from larrey.agents.solvers.evacuation.wards import Overtaking, overtakings
from larrey.agents.solvers.programme import Programme
from larrey.environment.geometry import Floats
from larrey.environment.wards import NEVER
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, Timetable
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.triage import SERIOUS, Triage

USUAL_SECONDS = 30
#: A plan is called optimal if no plan can have so many more survivors.
OPTIMAL_WITHIN = 1e-3
_FIRST_GROWTH = 0.2
#: Whole numbers are asked for once a solve leaves this share of the gap, or this share of the time is spent.
_STALLED, _SHARE_FOR_REFINING = 0.9, 0.2
#: One run of annealing takes at most this share of the time, unless there is no programme.
_SHARE_FOR_ANNEALING = 0.15
#: Of the first programme, about so many variables count patients in trips. With fewer steps, none is built.
_FIRST_SIZE, _FEWEST_STEPS = 12_000, 4
#: On these networks presolving, sub-searches and strong branching take longer than the search that they save.
_OPTIONS: dict[str, bool | float | str] = {
    "parallel": "off",
    "presolve": "off",
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


class Proof(NamedTuple):
    #: No plan that keeps the rules, and overbooks no more than it must, has more survivors.
    bound: float
    is_optimal: bool


def optimum_of(
    problem: EvacuationProblem, seconds: float | None = None, start: Decisions | None = None
) -> tuple[Decisions, Proof]:
    """The best plan that is found in about that time. It is `start` unless it overbooks less or saves more."""
    search = _Search(problem, USUAL_SECONDS if seconds is None else seconds, start)
    search.run()
    return search.best.decisions, Proof(max(search.bound, search.best.survivors), abs(search.gap) <= OPTIMAL_WITHIN)


class _Search:
    def __init__(self, problem: EvacuationProblem, seconds: float, start: Decisions | None) -> None:
        self._began, self._seconds = time.monotonic(), seconds
        known = plan if start and not violations(plan := Timetable(problem, start)) else None
        self._instance = EvacuationInstance(problem, known.decisions.destinations if known else {})
        self._allocation = allocate(self._instance)
        self._timing = Timing(self._instance)
        self._annealer = Annealer(self._instance, self._timing, self._allocation.overbooked)
        self._overtakings = defaultdict[tuple[str, Triage], dict[Overtaking, None]](dict)
        self.best = known if known and not self._excess(known) else self._first_plan(known)
        self.bound = lone_bound(self._instance)

    @property
    def gap(self) -> float:
        """Without end while the best plan overbooks more than it must."""
        return math.inf if self._excess(self.best) else self.bound - self.best.survivors

    def run(self) -> None:
        """The first solves, which only refine the grid, let patients and vehicles be split."""
        self._anneal(self.best, _SHARE_FOR_ANNEALING)
        if not (grid := self._first_grid()):
            self._anneal(self.best, 1)
            return
        growth, whole = _FIRST_GROWTH / 4, False
        while self.gap > OPTIMAL_WITHIN and self._share_spent < 1:
            before = self.bound - self.best.survivors
            model, values = self._solve(grid, whole)
            if values is None:
                return
            times = list(model.unrounded(values))
            if whole:
                plans = self._plans(model, values)
                times += [each for plan in plans for each in _times(plan)]
                if plans:
                    self._anneal(plans[0], _SHARE_FOR_ANNEALING)
            left = abs(self.bound - self.best.survivors)
            growth = min(growth, left / max(1, self.bound) / 3)
            is_changed = whole and self._forbid_overtaking(model, values)
            is_changed |= grid.refine(times, growth) > 0 or grid.refine(times, 0) > 0
            if whole and not is_changed and left >= before:
                return
            whole = whole or left > _STALLED * before or self._share_spent > _SHARE_FOR_REFINING

    @property
    def _share_spent(self) -> float:
        return (time.monotonic() - self._began) / self._seconds if self._seconds else math.inf

    def _first_plan(self, known: Timetable | None) -> Timetable:
        instance, (_, hospitals, destinations) = self._instance, self._allocation
        listed = (self._timing.held(completed(instance, Decisions({}, destinations), each)) for each in ({}, hospitals))
        if sound := [each for each in (known, *listed) if each and not violations(each)]:
            return min(sound, key=self._rank)
        raise UnsoundPlanError("the coordinator found no plan that keeps the rules")

    def _first_grid(self) -> TimeGrid | None:
        instance = self._instance
        rides = sum(len(each) for group in instance.groups for each in group.rides.values())
        times, now = list(_times(self.best)), instance.problem.now
        span = max([now, *(minute for _, minute in times)]) - now
        growth = _FIRST_GROWTH
        while (grid := TimeGrid(now, now + 2 * span, growth)).first_steps * rides > _FIRST_SIZE:
            if grid.first_steps <= _FEWEST_STEPS:
                return None
            growth *= 1.2
        if growth == _FIRST_GROWTH:
            grid.refine(times, growth / 4)
        return grid

    def _solve(self, grid: TimeGrid, whole: bool) -> tuple[EvacuationModel, Floats | None]:
        """While the grid is still to change, a solve need close only most of the gap."""
        programme = Programme(mip_abs_gap=max(OPTIMAL_WITHIN / 2, (self.bound - self.best.survivors) / 5), **_OPTIONS)
        model = EvacuationModel(programme, self._instance, grid, self._allocation.overbooked, self._overtakings, whole)
        values, least = programme.minimise(model.aim, self._began + self._seconds)
        if least < math.inf:
            self.bound = min(self.bound, -least)
        return model, values

    def _plans(self, model: EvacuationModel, values: Floats) -> list[Timetable]:
        """The solution timed exactly, without and with waiting to arrive in its order. Keeps the best."""
        instance, (decisions, precedences) = self._instance, read(model, values)
        decisions = completed(instance, decisions, {})
        plans = [plan for order in ([], precedences) if (plan := self._timing.held(decisions, order))]
        for plan in plans:
            self._consider(plan)
        return plans

    def _anneal(self, plan: Timetable, share: float) -> None:
        if self.gap > OPTIMAL_WITHIN and self._share_spent < 1:
            instance, deadline = self._instance, self._began + self._seconds * min(1, self._share_spent + share)
            decisions = self._annealer.improved(plan.decisions, deadline)
            self._consider(self._timing.held(completed(instance, decisions, {})))

    def _consider(self, plan: Timetable | None) -> None:
        if plan and self._rank(plan) < self._rank(self.best) and not violations(plan):
            self.best = plan

    def _forbid_overtaking(self, model: EvacuationModel, values: Floats) -> bool:
        """Whether there is anything new to forbid."""
        places = {each: route.place for route, riders in model.riders.items() for each in riders.values()}
        known, times = sum(map(len, self._overtakings.values())), []
        for spot, ward in model.wards.items():
            for first, second in overtakings(ward.turns(values)):
                self._overtakings[spot][Overtaking(first.arrival, first.care)] = None
                if place := places.get(second.arrivals):
                    times.append((place, model.grid[place][second.step] + first.arrival - second.arrival))
        return model.grid.refine(times, 0) > 0 or sum(map(len, self._overtakings.values())) > known

    def _rank(self, plan: Timetable) -> tuple[int, float]:
        return self._excess(plan), -round(plan.survivors, 6)

    def _excess(self, plan: Timetable) -> int:
        return max(0, overbooked_in(plan) - self._allocation.overbooked)


def _times(plan: Timetable) -> Iterator[tuple[Spot, float]]:
    problem = plan.problem
    for name, trip in plan.trip_of.items():
        if (colour := problem.everybody[name].triage) in SERIOUS:
            yield trip.site, trip.loading
            if (care := plan.care[name]) < NEVER:
                yield (trip.hospital, colour), care
                yield (trip.hospital, colour), care + problem.settings.care_minutes[colour]
