"""Keeps a TAK server, or a network's TAK devices, told of the open incidents."""

import asyncio
import logging

from larrey.runners.exports import cot
from larrey.runners.exports.tak import Feed
from larrey.runners.server.service import Service
from larrey.runners.server.snapshots import live_snapshot

_log = logging.getLogger("larrey")


class TakFeed:
    """The link is not encrypted, so no personal data is sent. Raises `InputError` for a bad address."""

    def __init__(self, service: Service, address: str, seconds: float = 5) -> None:
        self._service, self._feed, self._seconds = service, Feed(address), seconds

    async def run(self) -> None:
        """All is sent each time, so a receiver that was away, or has just joined, lacks nothing."""
        while True:
            await self._send()
            await asyncio.sleep(self._seconds)

    async def _send(self) -> None:
        events: list[bytes] = []
        for facts in self._service.journal.everything():
            if facts.is_open:
                events += await asyncio.to_thread(cot.events, await live_snapshot(self._service, facts.id), False)
        if not events:
            return
        try:
            await asyncio.to_thread(self._feed.send, events)
        except OSError as error:
            if self._service.tak_failure is None:
                _log.warning("The TAK feed is tried again until it works: %s", error)
            self._service.tak_failure = str(error)
        else:
            self._service.tak_failure = None
