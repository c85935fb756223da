"""The planning clock. It moves in ticks, so that reports a few seconds sooner or later give the same plan."""

import math
from datetime import datetime
from functools import lru_cache

_SHORTEST_TICK, _LONGEST_TICK = 0.1, 1


class PlanningClock:
    def __init__(self, start: datetime, load_minutes: float) -> None:
        self._start = start
        self.tick = max(_SHORTEST_TICK, min(_LONGEST_TICK, load_minutes / 2))
        self.minute = lru_cache(1 << 15)(self._minute)

    def _minute(self, moment: datetime) -> float:
        """From the incident's start, rounded down to a tick."""
        ticks = round((moment - self._start).total_seconds() / 60 / self.tick, 6)
        return round(math.floor(ticks) * self.tick, 6)
