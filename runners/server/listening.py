"""The server's socket, its certificate, and the addresses by which it is reached."""

import ipaddress
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from larrey.agents.transports.certificates import AUTHORITY, certificate_files, serves, write_certificate
from larrey.ontology.errors import refusal

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Tls:
    certificate: Path
    key: Path
    #: Set if the certificate was generated.
    authority: Path | None = None


def bound(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except (OSError, OverflowError) as error:
        raise refusal(
            "--host, --port", f"cannot listen on {host}:{port} ({getattr(error, 'strerror', error)})"
        ) from error
    # Connections inherit it. Without it, each answer would wait for the client's delayed acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def names_of(host: str, given: Sequence[str]) -> list[str]:
    """The first is the one for links."""
    own = [socket.gethostname()] if host in ("0.0.0.0", "::", "") else [host]
    return list(dict.fromkeys([*given, *own]))


def tls_files(folder: Path, names: Sequence[str], certificate: Path | None, key: Path | None) -> Tls:
    """A generated certificate is kept while it has all the names, so that devices need to trust it only once."""
    if certificate:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
        except OSError as error:
            raise refusal(certificate, f"is not a certificate with its unencrypted key ({error.strerror})") from error
        return Tls(certificate, key or certificate)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    files, names = certificate_files(folder, "larrey"), list(dict.fromkeys([*names, *_LOOPBACK]))
    if not serves(files[0], names):
        write_certificate(folder, "larrey", names)
    return Tls(*files, folder / AUTHORITY)


def origin(name: str, listener: socket.socket, tls: Tls | None) -> str:
    return f"{'https' if tls else 'http'}://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
