"""Sends each client the picture, and then what changes in it, as server-sent events."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Mapping, Sequence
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
#: Where there are very many clients or patients, pictures are renewed less often, so as to take at most this share.
_SHARE_OF_TIME, _LONGEST_SECONDS = 0.1, 5
#: A picture that has taken this long is shown to new clients too, while it lasts.
_COSTLY_SECONDS = 0.25
_PIECE_BYTES = 1 << 16


class Broadcast:
    def __init__(self, paint: Callable[[str], Picture], planning: Planning) -> None:
        self._paint, self._planning = paint, planning
        self._pictures: dict[str, Picture] = {}
        #: By a section's name and the ids of two versions, both of them and their JSON. Most clients share them.
        self._members: dict[tuple[str, int, int], tuple[object, object, bytes]] = {}
        #: When the pictures were renewed, and the processor time that they have taken since.
        self._renewed = self._took = 0.0
        self._news, self._turn = asyncio.Event(), asyncio.Event()
        self.is_ending = False

    def hear(self, events: Sequence[Event[Any]]) -> None:
        if any(not isinstance(each.report, TELEMETRY) for each in events):
            self._news.set()

    async def run(self) -> None:
        while True:
            ended = time.monotonic()
            await asyncio.sleep(_LEAST_SECONDS)
            with suppress(TimeoutError):
                async with asyncio.timeout(_MOST_SECONDS - _LEAST_SECONDS):
                    await self._news.wait()
            await self._planning.caught_up(_ORDERS_SECONDS)
            due = self._renewed + min(_LONGEST_SECONDS, self._took / _SHARE_OF_TIME)
            await asyncio.sleep(min(due, ended + _MOST_SECONDS) - time.monotonic())
            if due <= max(time.monotonic(), ended + _MOST_SECONDS):
                self._news.clear()
                self._pictures, self._renewed, self._took = {}, time.monotonic(), 0
            turn, self._turn, self._members = self._turn, asyncio.Event(), {}
            turn.set()

    async def stream(
        self,
        incident: str,
        view: Callable[[Picture], Sections],
        is_allowed: Callable[[], bool],
        clock: Callable[[], str],
    ) -> AsyncIterator[bytes]:
        """A slow client is sent fewer updates, each with all that it has missed, so nothing piles up for it."""
        if self._took < _COSTLY_SECONDS:
            self._pictures.pop(incident, None)
        shown, turn = self._view(incident, view), self._turn
        for piece in _event(b"picture", clock(), [self._member(name, None, each) for name, each in shown.items()]):
            yield piece
        while not self.is_ending:
            await turn.wait()
            if not is_allowed():
                return
            before, shown, turn = shown, self._view(incident, view), self._turn
            patches = [self._member(name, before.get(name, {}), each) for name, each in shown.items()]
            for piece in _event(b"changes", clock(), filter(None, patches)):
                yield piece

    def _view(self, incident: str, view: Callable[[Picture], Sections]) -> Sections:
        began = time.thread_time()
        if incident not in self._pictures:
            self._pictures[incident] = self._paint(incident)
        sections = view(self._pictures[incident])
        self._took += time.thread_time() - began
        return sections

    def _member(self, name: str, before: Mapping[str, Any] | None, after: Mapping[str, Any]) -> bytes:
        """A section, or what has changed in it since `before`, as a member of a JSON object. Empty if nothing has."""
        if before is after:
            return b""
        if (key := (name, id(before), id(after))) not in self._members:
            content = after if before is None else changes(before, after)
            member = b"" if content is None else to_json({name: content}, ensure_ascii=True)[1:-1]
            self._members[key] = before, after, member
        return self._members[key][2]


def _event(name: bytes, now: str, members: Iterable[bytes]) -> Iterator[bytes]:
    """In pieces, so that a slow client holds no copy of its own of a large picture."""
    piece = b'event: %s\ndata: {"now":%s,"%s":{' % (name, to_json(now), name)
    for number, member in enumerate(members):
        piece += b"," * bool(number)
        for start in range(0, len(member), _PIECE_BYTES):
            piece += member[start : start + _PIECE_BYTES]
            if len(piece) >= _PIECE_BYTES:
                yield piece
                piece = b""
    yield piece + b"}}\n\n"
