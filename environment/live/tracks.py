"""Where a responder or vehicle has been."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta

from larrey.environment.geometry import Point, metres_between
from larrey.environment.live.casualty import Fix

#: The log keeps every position. A track keeps one only if it lies this far from the one before, or this long after.
_STEP_M, _STEP = 15, timedelta(seconds=20)


class Track:
    def __init__(self, first: Fix) -> None:
        self.fixes = [first]
        self.last, self.has_signed_off = first, False

    def add(self, fix: Fix, is_signing_off: bool) -> None:
        if fix.at >= self.last.at:
            self.last, self.has_signed_off = fix, is_signing_off
        place = self._after(fix.at)
        before = self.fixes[place - 1]
        if not place or fix.at - before.at >= _STEP or metres_between(before.point, fix.point) >= _STEP_M:
            self.fixes.insert(place, fix)

    def last_believed(self, believes: Callable[[Point], bool]) -> Fix | None:
        if believes(self.last.point):
            return self.last
        return next((each for each in reversed(self.fixes) if believes(each.point)), None)

    def until(self, moment: datetime) -> "Track | None":
        if moment >= self.last.at:
            return self
        if not (fixes := self.fixes[: self._after(moment)]):
            return None
        earlier = Track(fixes[-1])
        earlier.fixes = fixes
        return earlier

    def _after(self, moment: datetime) -> int:
        return bisect_right(self.fixes, moment, key=lambda fix: fix.at)
