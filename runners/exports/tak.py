"""Sends Cursor-on-Target events to a TAK server or to a network's TAK devices, unencrypted."""

import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit

from larrey.ontology.errors import refusal

_SECONDS = 10
_SECONDS_TO_CLOSE = 1
#: A burst would overflow the buffer of the receiver.
_SECONDS_BETWEEN_DATAGRAMS = 0.001


class Feed:
    def __init__(self, address: str) -> None:
        try:
            parts = urlsplit(address.strip())
            host, port = parts.hostname, parts.port
            has_more = parts.path.strip("/") or "@" in parts.netloc
            if parts.scheme not in ("tcp", "udp") or not (host and port) or has_more:
                raise ValueError(address)
            host.encode("idna")
        except ValueError:
            raise refusal("--tak", f"expected tcp://HOST:PORT or udp://HOST:PORT, not '{address}'") from None
        self.address, self._is_tcp, self._target = address, parts.scheme == "tcp", (host, port)

    def send(self, events: Iterable[bytes]) -> None:
        """Blocks, and raises OSError. Each call connects anew, so that a server's restart needs no care."""
        try:
            (self._stream if self._is_tcp else self._datagrams)(events)
        except OSError as error:
            raise OSError(f"{self.address} could not be sent to: {error.strerror or error}") from error

    def _stream(self, events: Iterable[bytes]) -> None:
        with socket.create_connection(self._target, _SECONDS) as link:
            link.sendall(b"".join(events))
            # A TAK server talks back. Closing with that unread would reset the link, and could lose what was sent.
            link.shutdown(socket.SHUT_WR)
            deadline = time.monotonic() + _SECONDS_TO_CLOSE
            link.settimeout(_SECONDS_TO_CLOSE)
            with suppress(TimeoutError):
                while link.recv(65_536) and time.monotonic() < deadline:
                    pass

    def _datagrams(self, events: Iterable[bytes]) -> None:
        # IPv4 first: a name may have both kinds of address, and nothing tells a datagram's sender that nobody listens.
        found = socket.getaddrinfo(*self._target, type=socket.SOCK_DGRAM)
        family, kind, _, _, target = min(found, key=lambda each: each[0] != socket.AF_INET)
        with socket.socket(family, kind) as link:
            link.settimeout(_SECONDS)
            for event in events:
                link.sendto(event, target)
                time.sleep(_SECONDS_BETWEEN_DATAGRAMS)
