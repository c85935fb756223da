"""The log together with its replay. An event counts, and is acknowledged, only once it is on the disk."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from typing import Any

from larrey.environment.live.events import Event, now
from larrey.environment.live.facts import Facts
from larrey.environment.live.state import State
from larrey.environment.storage.database import StorageError
from larrey.environment.storage.log import Log

_Events = Sequence[Event[Any]]


class Journal:
    """All that arrives during one write goes into the next, so that many devices share each wait for the disk."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.states: dict[str, State] = {}
        #: Called with the events of each write, once they count.
        self.listeners: list[Callable[[_Events], None]] = []
        #: Why the last write failed, until one succeeds.
        self.failure: str | None = None
        self.seq = 0
        self._latest = datetime.min.replace(tzinfo=UTC)
        self._queue: list[tuple[_Events, asyncio.Future[_Events]]] = []
        self._writer: asyncio.Task[None] | None = None
        self._thread = ThreadPoolExecutor(1, "log")
        for event in log.read():
            self._apply(event)

    def now(self) -> datetime:
        """It never goes back, also if the server's clock does."""
        self._latest = max(self._latest, now())
        return self._latest

    def everything(self) -> list[Facts]:
        return [state.facts() for state in self.states.values()]

    async def record(self, events: _Events) -> list[Event[Any]]:
        """All or none. Gives those that were passed over, as their ids are in the log. Raises `StorageError`."""
        written = asyncio.get_running_loop().create_future()
        self._queue.append((events, written))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write())
        stored = {id(each.report) for each in await written}
        return [each for each in events if id(each.report) not in stored]

    async def forget(self, incident: str) -> None:
        """After an erasure, replays the incident from what is left, and clears the files."""
        loop, state = asyncio.get_running_loop(), State(incident)
        events = await loop.run_in_executor(self._thread, lambda: list(self.log.read(incident=incident)))
        meanwhile = [each for each in self.states[incident].events.values() if each.seq > events[-1].seq]
        for event in (*events, *meanwhile):
            state.apply(event)
        self.states[incident] = state
        await loop.run_in_executor(self._thread, self.log.database.scrub)

    async def close(self) -> None:
        if self._writer:
            await self._writer
        self._thread.shutdown()

    async def _write(self) -> None:
        while self._queue:
            batch, self._queue = self._queue, []
            events = [event for some, _ in batch for event in some]
            try:
                stored = await asyncio.get_running_loop().run_in_executor(self._thread, self._append, events)
            except Exception as error:  # noqa: BLE001 - raised in each of those who wait
                self.failure = str(error) if isinstance(error, StorageError) else type(error).__name__
                for _, written in batch:
                    if not written.done():
                        written.set_exception(error)
                continue
            self.failure = None if stored else self.failure
            for event in stored:
                self._apply(event)
            for listener in self.listeners:
                listener(stored)
            for _, written in batch:
                if not written.done():
                    written.set_result(stored)

    def _append(self, events: _Events) -> list[Event[Any]]:
        """A write that seemed to fail may have succeeded, if only the answer of the database was lost."""
        missed = list(self.log.read(self.seq)) if self.failure else []
        return missed + self.log.append(events, missed[-1].seq if missed else self.seq)

    def _apply(self, event: Event[Any]) -> None:
        if event.incident not in self.states:
            self.states[event.incident] = State(event.incident)
        self.states[event.incident].apply(event)
        self.seq, self._latest = event.seq, max(self._latest, event.received)
