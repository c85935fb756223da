"""Keeps a TAK server, or a network's TAK devices, told of the open incidents."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import Any

from larrey.environment.live import reports as r
from larrey.environment.live.events import Event
from larrey.environment.live.sharing import Sharing
from larrey.runners.exports import cot
from larrey.runners.exports.tak import Feed
from larrey.runners.server.service import Service
from larrey.runners.server.snapshots import live_snapshot, snapshot_at

_log = logging.getLogger("larrey")
#: Each takes a replay of the incident.
_MOST_RECALLED = 20


class TakFeed:
    """The link is not encrypted, so no personal data is sent. Raises `InputError` for a bad address."""

    def __init__(self, service: Service, address: str, seconds: float = 5) -> None:
        self._service, self._feed, self._seconds = service, Feed(address), seconds
        #: By uid, each marker that a receiver may still show, and when it goes stale.
        self._shown: dict[str, tuple[cot.Marker, datetime]] = {}

    async def run(self) -> None:
        """All is sent each time, so a receiver that was away, or has just joined, lacks nothing."""
        await self.recall()
        while True:
            await self.send()
            await asyncio.sleep(self._seconds)

    async def recall(self) -> None:
        """Finds the markers that an earlier run may have sent, and had no time to withdraw."""
        service, now = self._service, self._service.journal.now()
        events = (each for state in service.journal.states.values() for each in state.events.values())
        recent = (each for each in events if now - each.received < cot.FRESH_IN_A_FEED and _may_withdraw(each))
        moments = sorted({(each.at, each.incident) for each in recent})[-_MOST_RECALLED:]
        for at, incident in moments:
            before = service.journal.states[incident].until(at - timedelta(microseconds=1))
            sharing = Sharing(await asyncio.to_thread(before.facts), [])
            snapshot = await asyncio.to_thread(snapshot_at, sharing, now, service.library)
            self._remember(await asyncio.to_thread(cot.markers, snapshot, False), now)

    async def send(self) -> None:
        """A withdrawal is repeated until its marker would have gone stale anyway."""
        markers: list[cot.Marker] = []
        for facts in self._service.journal.everything():
            if facts.is_open:
                markers += await asyncio.to_thread(cot.markers, await live_snapshot(self._service, facts.id), False)
        now, present = self._service.journal.now(), {each.uid for each in markers}
        self._remember(markers, now)
        self._shown = {uid: (each, stale) for uid, (each, stale) in self._shown.items() if stale > now}
        withdrawals = [cot.withdrawal(each, now) for uid, (each, _) in self._shown.items() if uid not in present]
        if not (events := [*withdrawals, *(each.event for each in markers)]):
            return
        try:
            await asyncio.to_thread(self._feed.send, events)
        except OSError as error:
            if self._service.tak_failure is None:
                _log.warning("The TAK feed is tried again until it works: %s", error)
            self._service.tak_failure = str(error)
        else:
            self._service.tak_failure = None

    def _remember(self, markers: list[cot.Marker], now: datetime) -> None:
        self._shown |= {each.uid: (each, now + cot.FRESH_IN_A_FEED) for each in markers}


def _may_withdraw(event: Event[Any]) -> bool:
    report = event.report
    is_gone = isinstance(report, r.StageReport) and report.stage == "left"
    return is_gone or isinstance(report, r.Retraction | r.Merger | r.Removal | r.InService | r.Closing)
