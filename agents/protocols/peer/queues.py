"""A hospital's queue for one colour, as a patient reckons with it: how many of it survive, and what a change does."""

from bisect import bisect
from collections.abc import Container, Iterable, Sequence
from functools import cached_property

from larrey.agents.protocols.peer.contents import Arrival
from larrey.environment.simulation.conditions import Curve
from larrey.environment.wards import NEVER, care_begins


class _Values(dict[float, float]):
    """A curve by clock. In a long queue care begins at the same few minutes, whoever comes or goes."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve

    def __missing__(self, clock: float) -> float:
        value = self[clock] = self._curve.at(clock if clock > 0 else 0)
        return value


class Queue:
    def __init__(
        self,
        teams_free: Sequence[float],
        care: float,
        curve: Curve | _Values,
        arrivals: Iterable[Arrival],
    ) -> None:
        self._teams, self._care = teams_free, care
        self._values = curve if isinstance(curve, _Values) else _Values(curve)
        self._arrivals = sorted(arrivals)
        self._minutes = [each.minute for each in self._arrivals]
        self._begins = care_begins(teams_free, self._minutes, care)
        values, pairs = self._values, zip(self._arrivals, self._begins, strict=True)
        self._chances = [likelihood * values[begins + offset] for (_, _, offset, likelihood), begins in pairs]
        self.survivors = sum(self._chances)
        self._losses: dict[tuple[int, float], float] = {}

    def chance(self, arrival: Arrival, begins: float) -> float:
        return arrival.likelihood * self._values[begins + arrival.offset]

    def changed(self, gone: Container[str], come: Iterable[Arrival] = ()) -> "Queue":
        staying = [each for each in self._arrivals if each.patient not in gone]
        return Queue(self._teams, self._care, self._values, (*staying, *come))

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
        teams, care, values, loss, undisturbed = len(self._teams), self._care, self._values, 0.0, 0
        frees = [*self._frees[position + 1 : teams + position], begins + care]
        behind = zip(self._arrivals[position:], self._begins[position:], self._chances[position:], frees, strict=False)
        # Each who is seen frees a team in turn, so `frees` grows as it is read.
        for (minute, _, offset, likelihood), before, chance, free in behind:
            begins = minute if minute > free else free
            frees.append(begins + care)
            if begins > before:
                loss, undisturbed = loss + chance - likelihood * values[begins + offset], 0
            elif (undisturbed := undisturbed + 1) == teams:
                break
        return loss
