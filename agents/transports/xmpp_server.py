"""Which XMPP server to use, and how to start one for the length of a run."""

import asyncio
import ipaddress
import secrets
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import unquote, urlsplit

from larrey.agents.transports.transport import TransportError
from larrey.ontology.errors import refusal

_START_SECONDS = 60


@dataclass(frozen=True)
class Server:
    """With no `user`, a throwaway account is registered for the run."""

    host: str
    port: int = 5222
    user: str | None = None
    password: str = field(default_factory=secrets.token_urlsafe, repr=False)
    #: The certificate or authority to trust, in place of the system's.
    certificate: Path | None = None

    @classmethod
    def parse(cls, text: str, password: str | None, certificate: Path | None) -> Self:
        """From `[user@]host[:port]`."""
        try:
            parts = urlsplit(f"//{text}")
            host, port = parts.hostname, parts.port
        except ValueError:
            host = port = None
        if not host or parts.path or parts.password:
            raise refusal("--xmpp-server", "expected [user@]host[:port], with any password in LARREY_XMPP_PASSWORD")
        if parts.username and not password:
            raise refusal("--xmpp-server", f"put the password of '{parts.username}' in LARREY_XMPP_PASSWORD")
        if certificate and not certificate.is_file():
            raise refusal(certificate, "cannot be read (no such file)")
        user = parts.username and unquote(parts.username)
        return cls(host, port or 5222, user, password or secrets.token_urlsafe(), certificate)

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @property
    def domain(self) -> str:
        return "localhost" if self.is_loopback else self.host

    def __str__(self) -> str:
        return f"the XMPP server at {self.host}:{self.port}"


@asynccontextmanager
async def embedded_server() -> AsyncIterator[Server]:
    """pyjabber in a process of its own, since it keeps global state and takes over signals."""
    with tempfile.TemporaryDirectory(prefix="larrey-xmpp-", ignore_cleanup_errors=True) as folder:
        process = subprocess.Popen(  # noqa: ASYNC220 - asyncio's subprocesses need another event loop on Windows
            [sys.executable, "-P", "-m", "larrey.agents.transports.embedded", folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            # Ctrl+C is for the parent, which then ends the server in good order.
            start_new_session=True,
        )
        with process:
            try:
                yield Server("127.0.0.1", await _port_of(process), certificate=Path(folder, "localhost_cert.pem"))
            finally:
                process.kill()


async def _port_of(process: "subprocess.Popen[str]") -> int:
    assert process.stdout is not None
    last = "it said nothing"
    with suppress(TimeoutError):
        while line := await asyncio.wait_for(asyncio.to_thread(process.stdout.readline), _START_SECONDS):
            if line.strip().isdigit():
                return int(line)
            last = line.strip()
    raise TransportError(f"the embedded XMPP server did not start ({last}); --transport memory needs none")
