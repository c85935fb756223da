"""The hospitals' part of the programme: who is seen when, and what that is worth."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.evacuation.grid import INSTANT, Spot, TimeGrid, Timeline
from larrey.agents.solvers.evacuation.instance import EvacuationInstance
from larrey.agents.solvers.programme import Programme, Term
from larrey.environment.geometry import Floats, Ints
from larrey.environment.wards import NEVER
from larrey.ontology.triage import SERIOUS, Triage

#: A variable that is no greater is taken to be 0.
UNUSED = 1e-4


@dataclass(frozen=True, eq=False)
class ArrivalVariables:
    """Variables that count like patients who come to a hospital in like vehicles, by when they were loaded."""

    columns: Ints
    #: For each variable, the step of loading, and the minute of arrival if loading began at that step or at the next.
    steps: Ints
    earliest: Floats
    latest: Floats
    #: Whether the variable counts those who wait for a team beyond the step in which they arrive.
    waits: Floats


class HospitalVisit(NamedTuple):
    """One patient's way through a hospital, in a solution."""

    care: float
    arrival: float
    offset: float
    arrivals: ArrivalVariables
    step: int


class Overtaking(NamedTuple):
    """Somebody who arrived at a minute was seen at another, while somebody who came earlier still waited."""

    arrival: float
    care: float


class Ward:
    """One hospital's teams for one colour. Patients whose clocks have the same offset share a queue."""

    def __init__(
        self,
        programme: Programme,
        instance: EvacuationInstance,
        grid: TimeGrid,
        hospital: str,
        colour: Triage,
        whole: bool,
    ) -> None:
        problem = instance.problem
        self._programme, self._instance, self._whole = programme, instance, whole
        self._spot, self._colour = (hospital, colour), colour
        self._most = sum(each.triage is colour for each in problem.everybody.values())
        self._free = problem.hospitals[hospital].teams_free[colour] if colour in SERIOUS else ()
        self._minutes = problem.settings.care_minutes[colour] if colour in SERIOUS else 0
        self._teams: Timeline | None = None
        if self._free and sum(each <= problem.now for each in self._free) < self._most:
            self._teams = Timeline(programme, grid[self._spot])
            self._teams.provide(self._free)
        self._arrivals = defaultdict[float, list[ArrivalVariables]](list)
        self._queues: dict[float, tuple[Timeline, Ints]] = {}
        #: Variables, each with the chance of those that it counts.
        self.chances: list[tuple[Ints, Floats]] = []

    def admit(self, offset: float, earliest: Floats, latest: Floats, most: int) -> ArrivalVariables:
        steps, teams = np.arange(len(earliest)), self._teams
        at_once = self._seen_at(earliest, offset, most)
        if teams is None:
            return ArrivalVariables(at_once, steps, earliest, latest, np.zeros(len(steps)))
        if offset not in self._queues:
            queue = Timeline(self._programme, teams.times, ends_empty=True)
            self._queues[offset] = queue, self._seen_at(teams.times, offset, self._most)
            queue.leave(queue.steps, self._queues[offset][1])
        can_wait = steps[teams.step(earliest) < teams.steps[-1]]
        waiting = self._programme.variables(np.full(len(can_wait), most), whole=self._whole)
        self._queues[offset][0].enter(teams.step(earliest[can_wait]) + 1, waiting)
        both = np.append(steps, can_wait)
        waits = np.append(np.zeros(len(steps)), np.ones(len(can_wait)))
        self._arrivals[offset].append(
            ArrivalVariables(np.append(at_once, waiting), both, earliest[both], latest[both], waits)
        )
        return self._arrivals[offset][-1]

    def balance(self) -> None:
        for queue, _ in self._queues.values():
            queue.balance()
        if self._teams:
            self._teams.balance()

    def forbid(self, overtakings: Collection[Overtaking]) -> None:
        """Either nobody who came at that minute or later has been seen by then, or everybody who came before has."""
        for arrival, care in overtakings:
            assert self._teams
            teams, all_seen = self._teams, self._programme.variables([1], whole=self._whole)
            step = teams.step(np.array([care]))[0]
            for offset, (_, called) in self._queues.items():
                seen, maybe_before, surely_before = [Term(0, called[: step + 1])], [], []
                for each in self._arrivals[offset]:
                    seen.append(Term(0, each.columns[(each.waits == 0) & (teams.step(each.earliest) <= step)]))
                    maybe_before.append(Term(0, each.columns[each.earliest < arrival - INSTANT], -1))
                    surely_before.append(Term(0, each.columns[each.latest <= arrival + INSTANT], -1))
                self._programme.constrain(1, *seen, *maybe_before, Term(0, all_seen, -self._most), upper=0)
                self._programme.constrain(1, *seen, *surely_before, Term(0, all_seen, -self._most), lower=-self._most)

    def turns(self, values: Floats) -> list[HospitalVisit]:
        """In the order of care, for a solution in whole numbers."""
        turns: list[HospitalVisit] = []
        for offset, (queue, called) in self._queues.items():
            waiting: list[HospitalVisit] = []
            for each in self._arrivals[offset]:
                for at in np.repeat(np.arange(len(each.columns)), values[each.columns].astype(int)):
                    turn = HospitalVisit(each.earliest[at], each.earliest[at], offset, each, each.steps[at])
                    (waiting if each.waits[at] else turns).append(turn)
            waiting.sort(key=lambda turn: turn.arrival)
            calls = np.repeat(queue.times, values[called].astype(int))
            turns += [turn._replace(care=care) for turn, care in zip(waiting, calls, strict=True)]
        return sorted(turns, key=lambda turn: turn[:2])

    def unrounded(self, values: Floats) -> Iterator[tuple[Spot, float]]:
        """When the solution's teams would really begin and be free again."""
        begins = [queue.times[values[called] > UNUSED] for queue, called in self._queues.values()]
        begins += [each.earliest[values[each.columns] > UNUSED] for alike in self._arrivals.values() for each in alike]
        for minute in np.concatenate([[], *begins]).tolist():
            yield from ((self._spot, minute), (self._spot, minute + self._minutes))
        yield from ((self._spot, minute) for minute in self._free)

    def _seen_at(self, minutes: Floats, offset: float, most: int) -> Ints:
        columns = self._programme.variables(np.full(len(minutes), most), whole=self._whole)
        clocks = offset + (minutes if self._free else np.full(len(minutes), NEVER))
        self.chances.append(
            (columns, np.array([self._instance.chance(self._colour, each) for each in clocks.tolist()]))
        )
        if self._teams:
            self._teams.leave(self._teams.step(minutes), columns)
            self._teams.enter(self._teams.step(minutes + self._minutes), columns)
        return columns


def overtakings(turns: Sequence[HospitalVisit]) -> Iterator[tuple[HospitalVisit, HospitalVisit]]:
    """Pairs of which the first is seen first, though it came later. Among like patients that changes nothing."""
    for first, second in permutations(turns, 2):
        if first.offset != second.offset and first.care < second.care and second.arrival < first.arrival - INSTANT:
            yield first, second
