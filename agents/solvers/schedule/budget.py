"""When a search ends."""

from typing import NamedTuple


class Budget(NamedTuple):
    """With both limits, the search ends at the first."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0

    def part(self, share: float) -> "Budget":
        seconds = None if self.seconds is None else max(0, self.seconds * share)
        return Budget(seconds, None if self.iterations is None else round(self.iterations * share), self.seed)

    def after(self, seconds: float) -> "Budget":
        return self if self.seconds is None else self._replace(seconds=max(0, self.seconds - seconds))
