"""A drive or flight that is under way."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from larrey.environment.geometry import Floats, in_space, metres_between, on_surface, point_of
from larrey.environment.travel import Travel
from larrey.ontology.profiles import Position


@dataclass
class SimulatedJourney:
    travel: Travel
    start: Position
    end: Position
    flies: bool
    #: Its minutes by the map, and as they turn out if nothing holds it up.
    expected: float
    minutes: float
    arrives: float
    stands_until: float = 0

    @property
    def is_on_the_map(self) -> bool:
        """Where the scenario states the minutes, the points in between mean nothing."""
        return not self.travel.is_stated(self.start, self.end)

    def share_done(self, now: float) -> float:
        left = self.arrives - max(now, self.stands_until)
        return min(1, max(0, 1 - left / self.minutes)) if self.minutes else 1

    def position(self, now: float) -> Position:
        """At an even speed along its route."""
        if not (share := self.share_done(now)):
            return self.start
        line, metres = self._route
        point = np.array([np.interp(share * metres[-1], metres, axis) for axis in line.T])
        lat, lon = on_surface(point).round(6).tolist()
        return Position(lat, lon)

    @cached_property
    def _route(self) -> tuple[Floats, Floats]:
        ends = [point_of(self.start), point_of(self.end)]
        points = ends if self.flies else self.travel.line(self.start, self.end) or ends
        return in_space(np.array(points)), np.cumsum([0, *(metres_between(*pair) for pair in pairwise(points))])
