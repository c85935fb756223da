"""A hospital's queue for one colour, as a patient reckons with it: how many of it survive, and what a change does."""

from bisect import bisect
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from larrey.agents.protocols.peer.contents import Arrival, Backlog, QueueOffer, Rivals
from larrey.environment.simulation.conditions import Curve
from larrey.environment.wards import NEVER, care_begins
from larrey.ontology.triage import Triage

#: Of a long queue, so many for each team are named, and at least so many. The rest are counted, if so many are left.
_NAMED_A_TEAM, _LEAST_NAMED, _LEAST_BACKLOG = 6, 12, 24


class _Values(dict[float, float]):
    """A curve by clock. In a long queue care begins at the same few minutes, whoever comes or goes."""

    def __init__(self, curve: Curve) -> None:
        self._curve = curve
        self._sums: dict[tuple[float, int], float] = {}

    def __missing__(self, clock: float) -> float:
        value = self[clock] = self._curve.at(clock if clock > 0 else 0)
        return value

    def one_after_another(self, first: float, count: int, care: float) -> float:
        """The survivors among so many whom one team takes without a pause."""
        if (first, count) not in self._sums:
            self._sums[first, count] = float(self._curve.over(max(0, first) + care * np.arange(count)).sum())
        return self._sums[first, count]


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

    @property
    def teams_after(self) -> list[float]:
        """When each team is free of all who are in the queue."""
        return self._frees[len(self._arrivals) :]

    def place_of(self, minute: float) -> tuple[int, float]:
        """For one more who arrives at that minute: how many are ahead, and when care begins."""
        position = bisect(self._minutes, minute)
        return position, max(minute, self._frees[position])

    def joining(self, minute: float) -> tuple[float, float]:
        """For one more who arrives at that minute: when care begins, and the survivors that those behind it lose."""
        if not self._teams:
            return NEVER, 0
        position, begins = self.place_of(minute)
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


class LongQueue:
    """One with a backlog. Where a patient stands in that changes next to nothing, so it is taken to come last."""

    def __init__(
        self,
        teams_free: Sequence[float],
        care: float,
        curve: Curve | _Values,
        arrivals: Iterable[Arrival],
        backlog: Backlog,
    ) -> None:
        self._teams, self._care, self._arrivals, self._backlog = teams_free, care, list(arrivals), backlog
        values = self._values = curve if isinstance(curve, _Values) else _Values(curve)
        self._head = Queue(teams_free, care, values, [each for each in self._arrivals if each.minute <= backlog.after])
        each_takes, one_more = divmod(backlog.patients, len(teams_free))
        loads = [(free, each_takes + (index < one_more)) for index, free in enumerate(self._head.teams_after)]
        frees = sorted(free + count * care for free, count in loads)
        self._tail = Queue(frees, care, values, [each for each in self._arrivals if each.minute > backlog.after])
        between = sum(values.one_after_another(free, count, care) for free, count in loads)
        self.survivors = self._head.survivors + between + self._tail.survivors
        self._losses: dict[tuple[int, float], float] = {}

    def chance(self, arrival: Arrival, begins: float) -> float:
        return self._head.chance(arrival, begins)

    def changed(self, gone: Container[str], come: Iterable[Arrival] = ()) -> "LongQueue":
        staying = [each for each in self._arrivals if each.patient not in gone]
        return LongQueue(self._teams, self._care, self._values, (*staying, *come), self._backlog)

    @cached_property
    def team_free(self) -> dict[str, float]:
        return self._head.team_free | self._tail.team_free

    def joining(self, minute: float) -> tuple[float, float]:
        if minute > self._backlog.after:
            return self._tail.joining(minute)
        key = self._head.place_of(minute)
        if key not in self._losses:
            self._losses[key] = self.survivors - self.changed((), [Arrival(minute, "~", 0, 0)]).survivors
        return key[1], self._losses[key]


def shortened(
    teams_free: Sequence[float], care: float, arrivals: tuple[Arrival, ...]
) -> tuple[tuple[Arrival, ...], Backlog | None]:
    """A queue as its hospital tells it: those who are named, and the backlog if there is one."""
    named = max(_LEAST_NAMED, _NAMED_A_TEAM * len(teams_free))
    if not teams_free or len(arrivals) < named + _LEAST_BACKLOG:
        return arrivals, None
    minutes = [each.minute for each in arrivals]
    begins = care_begins(teams_free, minutes, care)
    named = next(
        (index + 1 for index in reversed(range(named, len(minutes))) if begins[index] <= minutes[index]), named
    )
    if len(arrivals) < named + _LEAST_BACKLOG:
        return arrivals, None
    return arrivals[:named], Backlog(minutes[named - 1], len(arrivals) - named)


def with_rivals(offer: QueueOffer, colour: Triage, rivals: Rivals | None) -> QueueOffer:
    """As it is likely to be when the turns that run beside this one are over."""
    if rivals is None or colour not in offer.arrivals:
        return offer
    offer = replace(offer, booked=offer.booked | {colour: offer.booked[colour] + rivals.patients})
    if backlog := offer.backlogs.get(colour):
        longer = backlog._replace(patients=backlog.patients + rivals.patients)
        return replace(offer, backlogs=offer.backlogs | {colour: longer})
    coming = (Arrival(rivals.minute, "", 0, 1),) * rivals.patients
    return replace(offer, arrivals=offer.arrivals | {colour: offer.arrivals[colour] + coming})
