"""Sends each client the picture, and then what changes in it, as server-sent events."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from typing import Any

from pydantic_core import to_json

from larrey.environment.live.events import Event
from larrey.environment.live.state import TELEMETRY
from larrey.runners.server.picture import Picture, Sections, changes
from larrey.runners.server.planning import Planning

#: Reports go out within the shorter time. Positions, and a sign of life, go out at the longer one.
_LEAST_SECONDS, _MOST_SECONDS = 0.25, 1
#: A report is held back this long at most for its orders, so that both go out together.
_ORDERS_SECONDS = 0.3


class Broadcast:
    def __init__(self, paint: Callable[[str], Picture], planning: Planning) -> None:
        self._paint, self._planning = paint, planning
        self._pictures: dict[str, Picture] = {}
        self._news, self._turn = asyncio.Event(), asyncio.Event()
        self.is_ending = False

    def hear(self, events: Sequence[Event[Any]]) -> None:
        if any(not isinstance(each.report, TELEMETRY) for each in events):
            self._news.set()

    async def run(self) -> None:
        while True:
            await asyncio.sleep(_LEAST_SECONDS)
            with suppress(TimeoutError):
                async with asyncio.timeout(_MOST_SECONDS - _LEAST_SECONDS):
                    await self._news.wait()
            await self._planning.caught_up(_ORDERS_SECONDS)
            self._news.clear()
            turn, self._turn, self._pictures = self._turn, asyncio.Event(), {}
            turn.set()

    async def stream(
        self,
        incident: str,
        view: Callable[[Picture], Sections],
        is_allowed: Callable[[], bool],
        clock: Callable[[], str],
    ) -> AsyncIterator[bytes]:
        """A slow client is sent fewer updates, each with all that it has missed, so nothing piles up for it."""
        shown, turn = view(self._paint(incident)), self._turn
        yield _event("picture", {"now": clock(), "picture": shown})
        while not self.is_ending:
            await turn.wait()
            if not is_allowed():
                return
            if incident not in self._pictures:
                self._pictures[incident] = self._paint(incident)
            before, shown, turn = shown, view(self._pictures[incident]), self._turn
            yield _event("changes", {"now": clock(), "changes": changes(before, shown)})


def _event(name: str, data: object) -> bytes:
    return b"event: %s\ndata: %s\n\n" % (name.encode(), to_json(data, ensure_ascii=True))
