"""Carries every message through an XMPP server, as one stanza between the hosts of the two agents' roles."""

import asyncio
import hmac
import secrets
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING, Self

from larrey.agents.runtime.messages import Message, decode, encode, role_of
from larrey.agents.transports.transport import Recipients, Transport, TransportError
from larrey.agents.transports.xmpp_server import Server, embedded_server

if TYPE_CHECKING:
    from larrey.agents.transports.xmpp_host import Host

_HOST_OF_ROLE = {"patient": 1, "site": 1, "vehicle": 2, "hospital": 2, "depot": 2, "responder": 2}
_STALL_SECONDS = 30


class XmppTransport(Transport):
    name = "xmpp"

    def __init__(self, server: Server | None = None) -> None:
        self._server = server
        self._hosts: list[Host] = []
        # Anyone on the machine can register with the embedded server, and it passes forged senders on.
        self._key = secrets.token_bytes(32)
        self._sent = 0
        self._under_way: set[int] = set()
        self._quiet = asyncio.Event()
        self._failure: Exception | None = None
        self._recipients: Recipients | None = None

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            server = self._server or await stack.enter_async_context(embedded_server())
            await self._log_in(server, stack)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stack.aclose()

    async def _log_in(self, server: Server, stack: AsyncExitStack) -> None:
        from larrey.agents.transports.xmpp_host import Host

        user = server.user or f"larrey-{secrets.token_hex(6)}"
        self._hosts = [Host(server, user, self._receive, self._fail) for _ in range(max(_HOST_OF_ROLE.values()) + 1)]
        first, *others = self._hosts
        stack.push_async_callback(first.leave, remove_account=self._server is not None and not server.user)
        await first.start(auto_register=not server.user)
        for host in others:
            stack.push_async_callback(host.leave)
            await host.start(auto_register=False)

    async def carry(self, messages: list[Message], recipients: Recipients) -> None:
        self._recipients = recipients
        self._quiet.clear()
        self._send(messages)
        while self._under_way and not self._failure:
            delivered = self._sent - len(self._under_way)
            try:
                async with asyncio.timeout(_STALL_SECONDS):
                    await self._quiet.wait()
            except TimeoutError:
                if delivered == self._sent - len(self._under_way):
                    raise TransportError(f"the XMPP server delivered nothing for {_STALL_SECONDS} s") from None
        if self._failure:
            raise self._failure

    def _send(self, messages: list[Message]) -> None:
        for message in messages:
            self._sent += 1
            self._under_way.add(self._sent)
            signed = f"{self._sent} {encode(message)}"
            self._host_of(message.sender).post(
                self._host_of(message.receiver).session, f"{self._signature(signed)} {signed}"
            )

    def _receive(self, body: str, _: str = "") -> None:
        """Passes over a stanza that is not ours, or one that has been seen before."""
        signature, _, signed = body.partition(" ")
        if not (body.isascii() and hmac.compare_digest(signature, self._signature(signed))):
            return
        number, _, wire = signed.partition(" ")
        if int(number) not in self._under_way or self._recipients is None or self._failure:
            return
        try:
            self._send(self._recipients.deliver(decode(wire), wire))
        except Exception as error:  # noqa: BLE001 - raised again in `carry`; here the XMPP client would swallow it
            self._fail(error)
        self._under_way.remove(int(number))
        if not self._under_way:
            self._quiet.set()

    def _fail(self, error: Exception) -> None:
        self._failure = self._failure or error
        self._quiet.set()

    def _signature(self, text: str) -> str:
        return hmac.digest(self._key, text.encode(), "sha256")[:16].hex()

    def _host_of(self, address: str) -> "Host":
        return self._hosts[_HOST_OF_ROLE.get(role_of(address), 0)]
