"""The server's socket, its certificate, and the addresses by which it is reached."""

import ipaddress
import logging
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from larrey.agents.transports.certificates import (
    AUTHORITY,
    LAST_MONTH,
    certificate_files,
    end_of,
    names_in,
    names_missing,
    write_certificate,
)
from larrey.ontology.errors import refusal

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_log = logging.getLogger("larrey")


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


def own_tls(certificate: Path, key: Path | None) -> Tls:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise refusal(certificate, f"is not a certificate with its unencrypted key ({error.strerror})") from error
    return Tls(certificate, key or certificate)


def generated_tls(folder: Path, names: Sequence[str], required: Sequence[str], may_generate: bool = True) -> Tls:
    """A new certificate means a new authority, which no device trusts. So one that is there is kept until it expires.

    Of the `names`, those that are not `required` are the machine's own, which change when the folder moves to another.
    """
    certificate, key = certificate_files(folder, "larrey")
    anew = f"move {folder} away for a new one, whose authority every device must then install"
    if certificate.is_file():
        own_tls(certificate, key)
        listed, end = names_in(certificate), end_of(certificate)
    else:
        listed, end = [], None
    if end is None or end <= datetime.now(UTC):
        if not may_generate:
            raise refusal(folder, "holds no valid certificate; copy that folder from the server that devices trust")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_certificate(folder, "larrey", list(dict.fromkeys([*names, *listed, *_LOOPBACK])))
        cause = f"the certificate expired on {end:%Y-%m-%d}" if end else f"{folder} held no certificate"
        _log.warning("%s, so there is a new authority; every device must install it from /ca.pem", cause)
    elif missing := names_missing(certificate, required):
        raise refusal("--name", f"the certificate is for {', '.join(listed)}, not {', '.join(missing)}; {anew}")
    elif missing := names_missing(certificate, names):
        _log.warning(
            "the certificate is kept; it is for %s, not %s. Use one of those, or %s",
            ", ".join(listed),
            ", ".join(missing),
            anew,
        )
    if end and timedelta() < end - datetime.now(UTC) < LAST_MONTH:
        _log.warning("the certificate expires on %s; before then, %s", f"{end:%Y-%m-%d}", anew)
    return Tls(certificate, key, folder / AUTHORITY)


def origin(name: str, listener: socket.socket, tls: Tls | None) -> str:
    return f"{'https' if tls else 'http'}://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
