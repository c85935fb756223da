"""When a hospital's teams will be free, from who has arrived there and who was reported as handed over."""

import math
from collections.abc import Iterable
from heapq import heapreplace
from typing import NamedTuple

#: As shares of a care time: how long a handover may be overdue before it counts as having gone unreported,
#: and how much longer a team that has overrun is expected to take.
_OVERDUE, _OVERRUN = 0.5, 0.15


class Visit(NamedTuple):
    arrived: float
    handed_over: float | None


def teams_free(
    teams: int, visits: Iterable[Visit], care_minutes: float, now: float, reports_handovers: bool
) -> tuple[float, ...]:
    """For one colour, after all the visits, the earliest first."""
    if not teams:
        return ()
    free, waiting = [-math.inf] * teams, []
    for arrived, handed_over in sorted(visits, key=lambda each: (each.arrived, each.handed_over is None)):
        expected = max(arrived, free[0])
        if handed_over is not None:
            heapreplace(free, handed_over + care_minutes)
        elif reports_handovers and now - expected <= _OVERDUE * care_minutes:
            waiting.append(arrived)
        else:
            heapreplace(free, expected + care_minutes)
    if waiting and waiting[0] < now:
        # A team that should have finished, and has not taken the one who waits, is still busy.
        since = waiting[0] - _OVERDUE * care_minutes
        free = sorted(now + _OVERRUN * care_minutes if since < each <= now else each for each in free)
    for _ in waiting:
        heapreplace(free, max(now, free[0]) + care_minutes)
    return tuple(sorted(round(max(0, each), 6) for each in free))
