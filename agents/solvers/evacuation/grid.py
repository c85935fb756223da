"""The minutes at which the programme lets loading and care begin. Any other time is rounded down to one of them."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from larrey.agents.solvers.programme import Programme, Term
from larrey.environment.geometry import Floats, Ints
from larrey.ontology.triage import Triage

#: A place of loading, or a hospital's teams for one colour.
Spot: TypeAlias = str | tuple[str, Triage]
#: Times that are closer than this are the same.
INSTANT = 1e-6
#: Steps grow in proportion to the time since so many minutes ago, as the curves flatten.
_HEAD_START = 30


class TimeGrid:
    def __init__(self, now: float, horizon: float, growth: float) -> None:
        """At first, each step is the share `growth` longer than the one before."""
        steps = math.ceil(math.log1p((horizon - now) / _HEAD_START) / math.log1p(growth))
        self._now, self._even = now, [now + _HEAD_START * ((1 + growth) ** step - 1) for step in range(steps + 1)]
        self._points: dict[Spot, list[float]] = {}
        self.first_steps = len(self._even)

    def __getitem__(self, spot: Spot) -> Floats:
        return np.array(self._points.get(spot, self._even))

    def refine(self, times: Iterable[tuple[Spot, float]], growth: float) -> int:
        """Adds the times that rounding would move by more than a step at that growth, and says how many."""
        added = 0
        for spot, minute in sorted(times, key=lambda each: each[1]):
            if self._now < minute < math.inf:
                points = self._points.setdefault(spot, list(self._even))
                at = bisect_right(points, minute + INSTANT)
                if minute - points[at - 1] > max(2 * INSTANT, growth * (minute - self._now + _HEAD_START)):
                    points.insert(at, minute)
                    added += 1
        return added


class Timeline:
    """A stock over time, of vehicles, teams or patients: what has entered and not yet left waits."""

    def __init__(self, programme: Programme, times: Floats, ends_empty: bool = False) -> None:
        self.times, self.steps = times, np.arange(len(times))
        self.supply = np.zeros(len(times))
        #: How many wait on after each time.
        self.stock = programme.variables(
            np.append(np.full(len(times) - 1, np.inf), 0 if ends_empty else np.inf), whole=False
        )
        self._programme = programme
        self._terms = [Term(self.steps, self.stock), Term(self.steps[1:], self.stock[:-1], -1)]

    def step(self, minutes: Floats) -> Ints:
        """Rounds down. What lies before the first time counts as that."""
        return np.maximum(0, np.searchsorted(self.times, minutes + INSTANT, "right") - 1)

    def provide(self, minutes: Iterable[float]) -> None:
        np.add.at(self.supply, self.step(np.fromiter(minutes, float)), 1)

    def enter(self, steps: Ints, columns: Ints) -> None:
        self._terms.append(Term(steps, columns, -1))

    def leave(self, steps: Ints, columns: Ints) -> None:
        self._terms.append(Term(steps, columns))

    def balance(self) -> None:
        self._programme.constrain(len(self.times), *self._terms, lower=self.supply, upper=self.supply)
