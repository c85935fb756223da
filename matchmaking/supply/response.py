"""How soon a demand is met at each point, when units come from the nearest depots first."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from larrey.environment.geometry import Floats, Ints

#: The time until the last unit is there, or the demand still unmet summed over time.
Measure = Literal["mean", "unmet"]


@dataclass(frozen=True)
class Reach:
    """For each point, the depots in order of arrival, and the minutes that each takes."""

    order: Ints
    minutes: Floats
    demand: int

    @classmethod
    def of(cls, minutes: Floats, demand: int) -> Self:
        """From a table with a row for each depot and a column for each point."""
        order = np.argsort(minutes.T, axis=1, kind="stable")
        return cls(order, np.take_along_axis(minutes.T, order, axis=1), demand)

    def missing(self, units: Ints) -> Ints:
        """How much of the demand is still open once each depot's units have arrived."""
        arrived: Ints = units[self.order].cumsum(axis=1)
        return (self.demand - arrived).clip(0)

    def response(self, units: Ints) -> Floats:
        """Infinite where the demand cannot be met."""
        return np.asarray(self.minutes.min(axis=1, where=self.missing(units) == 0, initial=np.inf))

    def unmet(self, units: Ints) -> Floats:
        """In unit-minutes, which is the sum of the travel times of the units that come."""
        arriving = -np.diff(self.missing(units), axis=1, prepend=self.demand)
        total = (arriving * np.where(arriving > 0, self.minutes, 0)).sum(axis=1)
        return np.where(arriving.sum(axis=1) == self.demand, total, np.inf)
