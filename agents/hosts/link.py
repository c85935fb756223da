"""A login that comes back by itself. What is sent while it is down is dropped, not queued."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from slixmpp.exceptions import IqError, IqTimeout

from larrey.agents.hosts.login_file import PATIENCE
from larrey.agents.transports.transport import TransportError
from larrey.agents.transports.xmpp_host import Host
from larrey.agents.transports.xmpp_server import Server

_RETRY_SECONDS, _PING_SECONDS = 0.5, 2
_log = logging.getLogger("larrey")


class _Lenient(Host):
    """A stanza to somebody who is away comes back, and is no reason to give up the connection."""

    bounced: Callable[[str], None]

    def on_bounce(self, stanza: Any) -> None:
        self.bounced(stanza["from"].bare)


class Link:
    def __init__(
        self,
        server: Server,
        on_body: Callable[[str, str], None],
        on_absence: Callable[[str | None], None] = lambda _: None,
        patience: float = PATIENCE,
    ) -> None:
        """`on_body` is given each body with the name of its account, if that is one of this server.

        `on_absence` is given an account from which a stanza has come back, or None when the connection has gone.
        """
        self._server, self._on_body, self._on_absence, self._patience = server, on_body, on_absence, patience
        self._host: _Lenient | None = None
        self._bounces: dict[str, int] = {}
        #: Why it is down.
        self.failure: str | None = "not connected yet"

    async def run(self) -> None:
        while True:
            try:
                await self._stay_connected()
            except TransportError as error:
                if str(error) != self.failure:
                    _log.warning("%s; trying again", error)
                self.failure = str(error)
            await self._until_reachable()

    def send(self, account: str, body: str) -> bool:
        """Says whether there was a connection."""
        if self._host:
            self._host.post(self._address(account), body)
        return self._host is not None

    async def deliver(self, account: str, body: str) -> None:
        """Raises `TransportError` unless the server has taken it. The answer to a ping comes after any bounce."""
        host, address = self._host, self._address(account).lower()
        if host is None:
            raise TransportError(self.failure)
        before = self._bounces.setdefault(address, 0)
        host.client.send_message(address, body, mtype="chat")
        await self._ping(host)
        if self._bounces[address] > before:
            raise TransportError("the account is offline or unknown")

    async def _until_reachable(self) -> None:
        """A bare connection costs next to nothing, while each attempt to log in loads the system's certificates."""
        while True:
            await asyncio.sleep(_RETRY_SECONDS)
            with suppress(OSError):
                async with asyncio.timeout(self._patience):
                    _, writer = await asyncio.open_connection(self._server.host, self._server.port)
                writer.close()
                return

    async def _stay_connected(self) -> None:
        watching: asyncio.Task[None] | None = None

        def lose(_: Exception) -> None:
            if watching:
                watching.cancel()

        host = _Lenient(self._server, self._server.user or "", self._heard, lose)
        host.bounced = self._bounced
        try:
            await host.start(auto_register=False)
            host.client.send_presence()
            self._host, self.failure, watching = host, None, asyncio.create_task(self._watch(host))
            _log.info("connected to %s", self._server)
            await asyncio.wait([watching])
            cause = "closed the connection" if watching.cancelled() else "does not answer"
            raise TransportError(f"{self._server} {cause}")
        finally:
            self._host = None
            lose(TransportError())
            self._on_absence(None)
            await host.leave()

    async def _watch(self, host: Host) -> None:
        """Ends when the server falls silent, which a cut cable does not announce."""
        with suppress(TransportError):
            while True:
                await asyncio.sleep(_PING_SECONDS)
                await self._ping(host)

    async def _ping(self, host: Host) -> None:
        try:
            await host.client["xep_0199"].send_ping(self._server.domain, timeout=self._patience)
        except (IqError, IqTimeout):
            raise TransportError(f"{self._server} does not answer") from None

    def _address(self, account: str) -> str:
        return account if "@" in account else f"{account}@{self._server.domain}"

    def _bounced(self, address: str) -> None:
        if address in self._bounces:
            self._bounces[address] += 1
        self._on_absence(address.partition("@")[0])

    def _heard(self, body: str, sender: str) -> None:
        account, _, domain = sender.partition("@")
        if domain == self._server.domain.lower():
            self._on_body(body, account)
