"""A host: one SPADE login that carries the messages of many agents, each as a stanza of its own."""

import asyncio
import ssl
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import spade
from pyjabber.plugins.xep_0363 import upload_server
from slixmpp.exceptions import XMPPError

from larrey.agents.transports.transport import TransportError
from larrey.agents.transports.xmpp_server import Server

_LOGIN_SECONDS = 20

# Importing SPADE makes a temporary folder for uploads, which nothing here uses and nothing else removes.
with suppress(OSError):
    Path(upload_server.TEMP_DIR).rmdir()


class Host(spade.agent.Agent):  # type: ignore[misc]
    def __init__(
        self, server: Server, user: str, on_body: Callable[[str, str], None], on_failure: Callable[[Exception], None]
    ) -> None:
        """`on_body` is given a stanza's body and the account that it is from."""
        # SPADE keeps the event loop of its first run, and would use it for every later one.
        spade.container.Container().loop = asyncio.get_running_loop()
        super().__init__(f"{user}@{server.domain}", server.password, server.port, verify_security=True)
        # While registered there, SPADE hands messages within a process over directly and skips XMPP.
        self.container.unregister(self.jid)
        self._server, self._on_body, self._on_failure = server, on_body, on_failure
        self._leaving = False

    @property
    def session(self) -> str:
        return str(self.client.boundjid)

    def post(self, session: str, body: str) -> None:
        spade.message.Message(to=session, sender=self.client.boundjid, body=body).prepare(self.client).send()

    async def _async_connect(self) -> None:
        """Replaces SPADE's, which retries for ever and does not say what went wrong."""
        client, server = self.client, self._server
        client["xep_0199"].disable_keepalive()
        self._set_trust()
        outcome: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()

        def settle(cause: str | None) -> None:
            if not outcome.done():
                outcome.set_result(cause)

        def settle_on(event: str, cause: str | None, delay: float = 0) -> None:
            client.add_event_handler(
                event, lambda detail: self.loop.call_later(delay, settle, cause and cause.format(detail))
            )

        settle_on("session_start", None)
        settle_on("connection_failed", "it cannot be reached ({})")
        settle_on("ssl_invalid_chain", "its certificate is not trusted ({}); name one to trust with --xmpp-ca")
        settle_on("stream_error", "it refused the connection ({[condition]})")
        # A failed handshake closes the connection first and gives its reason afterwards.
        settle_on("disconnected", "it closed the connection", delay=0.2)
        no_account = "it lets nobody register; give an account as user@host"
        settle_on("failed_all_auth", f"it refused the login of '{server.user}'" if server.user else no_account)
        client.add_event_handler("message", lambda stanza: self._on_body(stanza["body"], stanza["from"].bare))
        client.add_event_handler("message_error", self.on_bounce)
        client.connect(host=server.host, port=server.port)
        try:
            cause = await asyncio.wait_for(outcome, _LOGIN_SECONDS)
        except TimeoutError:
            cause = f"no answer in {_LOGIN_SECONDS} s"
        if cause:
            raise TransportError(f"cannot log in to {server}: {cause}")
        client.add_event_handler("disconnected", self._lost)
        # pyjabber delivers only to a session whose presence it has seen; any answer to this comes after that.
        with suppress(XMPPError):
            await client["xep_0199"].send_ping(server.domain, timeout=_LOGIN_SECONDS)

    def _set_trust(self) -> None:
        """Verifies the certificate, except on loopback when none is named: that traffic never leaves the machine."""
        client, server = self.client, self._server
        if server.certificate:
            client.ssl_context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            client.ca_certs = server.certificate
        elif server.is_loopback:
            client.ssl_context.check_hostname = False
            client.ssl_context.verify_mode = ssl.CERT_NONE
            client["feature_mechanisms"].unencrypted_scram = True

    def on_bounce(self, stanza: Any) -> None:
        self._fail(f"refused a message ({stanza['error']['condition']})")

    def _lost(self, _: Any) -> None:
        self._fail("closed the connection in the middle of the negotiation")

    def _fail(self, what: str) -> None:
        if not self._leaving:
            self._on_failure(TransportError(f"{self._server} {what}"))

    async def leave(self, remove_account: bool = False) -> None:
        self._leaving = True
        if (client := self.client) is None:
            return
        if remove_account and client.is_connected() and self.is_alive():
            with suppress(XMPPError):
                await client["xep_0077"].cancel_registration(timeout=2)
        client["xep_0199"].disable_keepalive()
        client.cancel_connection_attempt()
        # In early releases of Python 3.11, as in Debian 12, aborting TLS that the server has closed already fails so.
        with suppress(AttributeError):
            await client.disconnect(wait=0, ignore_send_queue=True)
        # slixmpp leaves this task to the garbage collector, and asyncio complains of each one that it finds.
        if sending := client._run_out_filters:
            sending.cancel()
