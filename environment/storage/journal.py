"""The log together with its replay. An event counts, and is acknowledged, only once it is on the disk."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from larrey.environment.live.events import Event, now
from larrey.environment.live.facts import Facts
from larrey.environment.live.state import TELEMETRY, State
from larrey.environment.storage.checkpoints import Checkpoint, Checkpoints, checkpoint_of
from larrey.environment.storage.database import StorageError
from larrey.environment.storage.log import Log, erased

_Events = Sequence[Event[Any]]
#: A start replays about this many positions and signals at most.
_EVENTS_A_CHECKPOINT = 5000
_PROBE_SECONDS = 1


class Journal:
    """All that arrives during one write goes into the next, so that many devices share each wait for the disk."""

    def __init__(self, log: Log) -> None:
        """It is empty until `follow` or `resume`."""
        self.log, self.checkpoints = log, Checkpoints(log.database)
        self.states: dict[str, State] = {}
        #: Called with the events of each write, once they count.
        self.listeners: list[Callable[[_Events], None]] = []
        #: Why the last write failed, until one succeeds.
        self.failure: str | None = None
        #: The end of the log, and the place of the last checkpoint.
        self.seq = self.saved = 0
        self._save_at = 0
        #: By incident, since the last checkpoint: its last event, and those that are not telemetry.
        self._ends: dict[str, int] = {}
        self._reports: dict[str, list[int]] = {}
        self._latest = datetime.min.replace(tzinfo=UTC)
        self._queue: list[tuple[_Events, asyncio.Future[_Events]]] = []
        self._writer: asyncio.Task[None] | None = None
        self._thread = ThreadPoolExecutor(1, "log")

    def follow(self) -> None:
        """Catches up with what another process has written, except for positions and signals."""
        self._skip_to_checkpoint()
        for event in self.log.read(self.seq):
            if not isinstance(event.report, TELEMETRY):
                self._apply(event)
            self.seq = event.seq

    def resume(self) -> None:
        """Catches up with everything. For the one process that keeps the log, before it records anything."""
        self._skip_to_checkpoint()
        for each in self.checkpoints.latest():
            self.states[each.incident].restore(each.seq, each.tracks, each.readings)
            self.saved, self._latest = max(self.saved, each.seq), max(self._latest, each.received)
        place, self._save_at = self.saved, self.saved + _EVENTS_A_CHECKPOINT
        while events := list(self.log.read(place, most=_EVENTS_A_CHECKPOINT)):
            for event in events:
                if event.seq > self.seq or isinstance(event.report, TELEMETRY):
                    self._apply(event)
                self._count(event)
            place = events[-1].seq
            if checkpoints := self._due(place):
                with suppress(StorageError):
                    self.checkpoints.save(checkpoints, self._reports, self.saved)
                    self._shorten(checkpoints)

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

    async def scrub(self) -> None:
        """After an erasure, clears the files."""
        await asyncio.get_running_loop().run_in_executor(self._thread, self.log.database.scrub)

    async def run(self) -> None:
        """Finds out that a failure is over, also if nobody reports anything."""
        while True:
            await asyncio.sleep(_PROBE_SECONDS)
            if self.failure:
                with suppress(StorageError):
                    await self.record([])

    async def close(self) -> None:
        if self._writer:
            await self._writer
        self._thread.shutdown()

    async def _write(self) -> None:
        loop = asyncio.get_running_loop()
        while self._queue:
            batch, self._queue = self._queue, []
            events = [event for some, _ in batch for event in some]
            try:
                stored = await loop.run_in_executor(self._thread, self._append, events)
            except Exception as error:  # noqa: BLE001 - raised in each of those who wait
                self.failure = str(error) if isinstance(error, StorageError) else type(error).__name__
                for _, written in batch:
                    if not written.done():
                        written.set_exception(error)
                continue
            self.failure = None if stored or not events else self.failure
            for event in stored:
                self._apply(event)
                self._count(event)
            for listener in self.listeners:
                listener(stored)
            for _, written in batch:
                if not written.done():
                    written.set_result(stored)
            if checkpoints := self._due(self.seq):
                with suppress(StorageError):
                    await loop.run_in_executor(
                        self._thread, self.checkpoints.save, checkpoints, self._reports, self.saved
                    )
                    self._shorten(checkpoints)

    def _append(self, events: _Events) -> list[Event[Any]]:
        """A write that seemed to fail may have succeeded, if only the answer of the database was lost."""
        if self.failure and not events:
            self.log.probe()
        missed = list(self.log.read(self.seq)) if self.failure else []
        return missed + self.log.append(events, missed[-1].seq if missed else self.seq)

    def _skip_to_checkpoint(self) -> None:
        numbers, end = self.checkpoints.reports(self.seq)
        for event in self.log.numbered(numbers):
            self._apply(event)
        self.seq = end

    def _apply(self, event: Event[Any]) -> None:
        if event.incident not in self.states:
            self.states[event.incident] = State(event.incident)
        state = self.states[event.incident]
        state.apply(event)
        self.seq, self._latest = max(self.seq, event.seq), max(self._latest, event.received)
        if event.report.kind == "erasure":
            self.states[state.id] = _without_personal_data(state)

    def _count(self, event: Event[Any]) -> None:
        self._ends[event.incident], reports = event.seq, self._reports.setdefault(event.incident, [])
        if not isinstance(event.report, TELEMETRY):
            reports.append(event.seq)

    def _due(self, place: int) -> list[Checkpoint]:
        """If they cannot be saved, the next ones cover their events too."""
        if place < self._save_at:
            return []
        self._save_at = place + _EVENTS_A_CHECKPOINT
        return [checkpoint_of(self.states[incident], seq, self._latest) for incident, seq in self._ends.items()]

    def _shorten(self, saved: list[Checkpoint]) -> None:
        for each in saved:
            self.states[each.incident].tracks |= {unit: replace(end, unsaved=[]) for unit, end in each.tracks.items()}
        self.saved, self._ends, self._reports = max(self._ends.values()), {}, {}


def _without_personal_data(state: State) -> State:
    """As a start would replay it."""
    left = State(state.id)
    for event in state.events.values():
        left.apply(erased(event))
    left.restore(state.seq, state.tracks, state.readings)
    return left
