"""The transport of the agents that the server hosts itself. If XMPP fails, they talk in memory until it is back."""

import logging
import time

from larrey.agents.transports.memory import MemoryTransport
from larrey.agents.transports.transport import Transport, TransportError
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_server import Server

_RETRY_SECONDS = 5
_log = logging.getLogger("larrey")


class TransportFailover:
    def __init__(self, uses_xmpp: bool, server: Server | None) -> None:
        self._uses_xmpp, self._server = uses_xmpp, server
        self._memory, self._next_try = MemoryTransport(), 0.0
        self._xmpp: XmppTransport | None = None

    @property
    def name(self) -> str:
        return (self._xmpp or self._memory).name

    async def transport(self) -> Transport:
        if self._uses_xmpp and self._xmpp is None and time.monotonic() >= self._next_try:
            try:
                self._xmpp = await XmppTransport(self._server).__aenter__()
            except TransportError as error:
                await self.give_up(error)
        return self._xmpp or self._memory

    async def give_up(self, error: Exception | None = None) -> None:
        if error:
            _log.warning("%s; the agents talk in memory meanwhile", error)
        xmpp, self._xmpp, self._next_try = self._xmpp, None, time.monotonic() + _RETRY_SECONDS
        if xmpp:
            await xmpp.__aexit__()
