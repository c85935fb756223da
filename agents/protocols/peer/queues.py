"""A hospital's queue for one colour, as a patient reckons with it: how many of it survive, and what a change does."""

from bisect import bisect
from collections.abc import Container, Iterable, Sequence
from functools import cached_property

from larrey.agents.protocols.peer.contents import Arrival
from larrey.environment.simulation.conditions import Curve
from larrey.environment.wards import NEVER, care_begins


class Queue:
    def __init__(self, teams_free: Sequence[float], care: float, curve: Curve, arrivals: Iterable[Arrival]) -> None:
        self._teams, self._care, self._curve = teams_free, care, curve
        self._arrivals = sorted(arrivals)
        self._minutes = [each.minute for each in self._arrivals]
        self._begins = care_begins(teams_free, self._minutes, care)
        self._chances = list(map(self.chance, self._arrivals, self._begins))
        self.survivors = sum(self._chances)
        self._losses: dict[tuple[int, float], float] = {}

    def chance(self, arrival: Arrival, begins: float) -> float:
        clock = begins + arrival.offset
        return arrival.likelihood * self._curve.at(clock if clock > 0 else 0)

    def changed(self, gone: Container[str], come: Iterable[Arrival] = ()) -> "Queue":
        staying = [each for each in self._arrivals if each.patient not in gone]
        return Queue(self._teams, self._care, self._curve, (*staying, *come))

    @cached_property
    def team_free(self) -> dict[str, float]:
        """For each patient, when the team that takes it is free."""
        frees = self._frees if self._teams else self._begins
        return {each.patient: minute for each, minute in zip(self._arrivals, frees, strict=False)}

    def joining(self, minute: float) -> tuple[float, float]:
        """For one more who arrives at that minute: when care begins, and the survivors that those behind it lose."""
        if not self._teams:
            return NEVER, 0
        position = bisect(self._minutes, minute)
        begins = max(minute, self._frees[position])
        if (position, begins) not in self._losses:
            self._losses[position, begins] = self._loss(position, begins)
        return begins, self._losses[position, begins]

    @cached_property
    def _frees(self) -> list[float]:
        """The n-th to arrive is taken by the n-th team to fall free."""
        return sorted([*self._teams, *(each + self._care for each in self._begins)])

    def _loss(self, position: int, begins: float) -> float:
        teams, loss, undisturbed = len(self._teams), 0.0, 0
        frees = [*self._frees[: teams + position], begins + self._care]
        for index in range(position, len(self._minutes)):
            begins = max(self._minutes[index], frees[index + 1])
            frees.append(begins + self._care)
            if begins > self._begins[index]:
                loss, undisturbed = loss + self._chances[index] - self.chance(self._arrivals[index], begins), 0
            elif (undisturbed := undisturbed + 1) == teams:
                break
        return loss
