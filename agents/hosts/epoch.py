"""The server's side of one epoch: numbers the stanzas, and detects when the hosts have nothing more to say.

That is Dijkstra and Scholten's termination detection on a star. A host is engaged from any stanza that it is sent
until it acknowledges the last, and it sends all that follows from a stanza before acknowledging it.
"""

import asyncio
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress

from larrey.agents.hosts import epoch_wire as stanzas

_MOST_UNREAD = 100_000


class HostError(Exception):
    """The epoch cannot go on. The text says what the hosts did."""

    def __init__(self, hosts: Iterable[str], cause: str) -> None:
        super().__init__(cause)
        self.hosts = frozenset(hosts)


class TooSlowError(HostError):
    pass


class Epoch:
    """It lives in the agents' event loop. Only `hear` may be called from another thread."""

    def __init__(self, scope: str, post: Callable[[str, str, str], object], patience: float) -> None:
        """`post` is given the host, the stanza's type and its body. `patience` is the seconds that an ack may take."""
        self.id, self._scope, self._post, self._patience = secrets.token_hex(8), scope, post, patience
        self._loop, self._inbox = asyncio.get_running_loop(), asyncio.Queue[tuple[str, stanzas.Stanza]]()
        self._sent, self._heard, self._acknowledged = Counter[str](), Counter[str](), Counter[str]()
        #: By engaged host, the seconds spent waiting since it last made progress.
        self._waited: dict[str, float] = {}
        self.is_over = False

    @property
    def hosts(self) -> set[str]:
        return set(self._sent)

    @property
    def is_engaged(self) -> bool:
        return bool(self._waited) or not self._inbox.empty()

    def send(self, host: str, stanza: stanzas.Stanza) -> None:
        for each in (stanza,) if host in self._sent else (stanzas.Begin(scope=self._scope), stanza):
            self._sent[host] += 1
            self._post(host, dict(each)["type"], stanzas.written(each, self.id, self._sent[host]))
        self._waited.setdefault(host, 0)

    def hear(self, host: str, stanza: stanzas.Stanza) -> bool:
        """Says whether the stanza was taken."""
        if is_taken := host in self._sent and not self.is_over and self._inbox.qsize() < _MOST_UNREAD:
            self._loop.call_soon_threadsafe(self._inbox.put_nowait, (host, stanza))
        return is_taken

    async def receive(self, deadline: float) -> tuple[str, stanzas.Stanza]:
        """Raises `HostError` if a stanza is lost or late. The deadline is by `time.monotonic`."""
        host, stanza = await self._next(deadline)
        self._heard[host] += 1
        if isinstance(stanza, stanzas.Lost):
            raise HostError([host], "is away, or has lost its agents")
        if stanza.n != self._heard[host]:
            raise HostError([host], "sent a stanza that was lost, repeated or malformed")
        if host not in self._waited:
            raise HostError([host], "spoke after it had finished")
        if isinstance(stanza, stanzas.Ack):
            if not self._acknowledged[host] < stanza.handled <= self._sent[host]:
                raise HostError([host], "acknowledged what it was not sent")
            self._acknowledged[host], self._waited[host] = stanza.handled, 0
            if stanza.handled == self._sent[host]:
                del self._waited[host]
        return host, stanza

    async def _next(self, deadline: float) -> tuple[str, stanzas.Stanza]:
        """It waits in short steps, so that time in which the server itself was held up counts against no host."""
        while (began := time.monotonic()) < deadline:
            if not self._inbox.empty():
                return self._inbox.get_nowait()
            if silent := [host for host, seconds in self._waited.items() if seconds >= self._patience]:
                raise HostError(silent, f"has not answered for {self._patience:g} s")
            try:
                with suppress(TimeoutError):
                    async with asyncio.timeout(step := self._patience / 20):
                        return await self._inbox.get()
            finally:
                waited = min(step, time.monotonic() - began)
                self._waited = {host: seconds + waited for host, seconds in self._waited.items()}
        raise TooSlowError(self.hosts, "took part in a round that ran out of time")
