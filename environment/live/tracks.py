"""Where a responder or vehicle has been."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Self

from larrey.environment.geometry import Point, metres_between
from larrey.environment.live.casualty import Fix

#: The log keeps every position. A track keeps one only if it lies this far from the one before, or this long after.
_STEP_M, _STEP = 15, timedelta(seconds=20)


@dataclass(slots=True)
class Track:
    last: Fix
    has_signed_off: bool
    began: datetime
    #: In order of time. Of those before the last checkpoint, only what `end` has left.
    fixes: list[Fix]
    #: Those since the last checkpoint, as they came.
    unsaved: list[Fix]

    @classmethod
    def starting(cls, first: Fix) -> Self:
        return cls(first, False, first.at, [first], [first])

    def add(self, fix: Fix, is_signing_off: bool) -> None:
        if fix.at >= self.last.at:
            self.last, self.has_signed_off = fix, is_signing_off
        place = self._after(fix.at)
        before = self.fixes[place - 1]
        if not place or fix.at - before.at >= _STEP or metres_between(before.point, fix.point) >= _STEP_M:
            self.fixes.insert(place, fix)
            self.unsaved.append(fix)
            self.began = min(self.began, fix.at)

    def last_believed(self, believes: Callable[[Point], bool]) -> Fix | None:
        if believes(self.last.point):
            return self.last
        return next((each for each in reversed(self.fixes) if believes(each.point)), None)

    def end(self, believes: Callable[[Point], bool]) -> Self:
        """With only the fixes that it takes to go on: the last, and the last that is believed."""
        believed = next(([each] for each in reversed(self.fixes) if believes(each.point)), [])
        return replace(self, fixes=[*dict.fromkeys([*believed, self.fixes[-1]])])

    def until(self, moment: datetime, saved: list[Fix]) -> "Track | None":
        """`saved` are fixes up to that moment which it may no longer hold."""
        if moment >= self.last.at:
            return self
        if not (fixes := sorted([*saved, *self.fixes[: self._after(moment)]], key=lambda fix: fix.at)):
            return None
        return Track(fixes[-1], False, self.began, fixes, [])

    def _after(self, moment: datetime) -> int:
        return bisect_right(self.fixes, moment, key=lambda fix: fix.at)
