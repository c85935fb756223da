"""Writes all that Prosody and the hosts need: closed registration, TLS only, and an account for each host."""

import hashlib
import hmac
import json
import re
import secrets
from collections.abc import Sequence
from pathlib import Path

from larrey.agents.hosts.login_file import PATIENCE, LoginFile
from larrey.agents.hosts.wire import REPORTS_OF, SERVER
from larrey.agents.runtime.messages import id_of, role_of
from larrey.agents.transports.certificates import AUTHORITY, certificate_files, serves, write_certificate
from larrey.agents.transports.xmpp_server import Server
from larrey.ontology.errors import refusal

_ITERATIONS = 4096
_CONFIGURATION = """\
-- Written by `larrey hosts`, which writes it anew each time.
local folder = {folder}
run_as_root = true -- only permits it; the systemd unit runs Prosody as an ordinary user
data_path = folder .. "/data"
certificates = folder .. "/tls"
log = {{ warn = "*console" }}
interfaces = {{ {listen} }}
c2s_ports = {{ {port} }}
modules_enabled = {{ "roster", "saslauth", "tls", "ping" }}
-- A stored proposal would be stale when it arrived, and a stored notice would count as delivered.
modules_disabled = {{ "s2s", "offline" }}
allow_registration = false
c2s_require_encryption = true
authentication = "internal_hashed"
c2s_stanza_size_limit = 8 * 1024 * 1024
network_settings = {{ nagle = false }}
network_default_read_size = 65536
ssl = {{ certificate = folder .. "/tls/{domain}_cert.pem", key = folder .. "/tls/{domain}_key.pem" }}
VirtualHost "{domain}"
"""


def set_up(
    folder: Path, specifications: Sequence[str], server: str, port: int, listen: str, patience: float = PATIENCE
) -> dict[str, Path]:
    """Gives the configuration's path and each account's. A host that is no longer listed loses its account."""
    hosts, server = _hosts(specifications), server.lower()
    if not re.fullmatch(r"[a-z0-9.-]+", server):
        raise refusal("--server", f"'{server}' is not a host name or IPv4 address")
    domain, folder = Server(server).domain, folder.resolve()
    accounts, files = folder / "data" / _on_disk(domain) / "accounts", folder / "accounts"
    try:
        for each in (folder, folder / "tls", accounts, files):
            each.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(folder, f"cannot be written ({error.strerror})") from error
    if not serves(certificate_files(folder / "tls", domain)[0], [domain]):
        write_certificate(folder / "tls", domain)
    (files / AUTHORITY).write_bytes((folder / "tls" / AUTHORITY).read_bytes())

    written = {"prosody.cfg.lua": folder / "prosody.cfg.lua"}
    written["prosody.cfg.lua"].write_text(
        _CONFIGURATION.format(folder=_lua(str(folder)), listen=_lua(listen), port=port, domain=domain)
    )
    for name in (SERVER, *hosts):
        written[name] = path = files / f"{name}.json"
        password = LoginFile.read(path).password if path.exists() else secrets.token_urlsafe(24)
        own = hosts if name == SERVER else {name: hosts[name]}
        path.touch(mode=0o600)
        account = {"server": domain, "port": port, "user": name, "password": password, "ca": AUTHORITY, "hosts": own}
        # The first release refuses a key that it does not know.
        path.write_text(json.dumps(account | ({} if patience == PATIENCE else {"patience": patience}), indent=2))
        (accounts / f"{_on_disk(name)}.dat").write_text(_credentials(password))
    for path in (path for path in files.glob("*.json") if path.stem not in written):
        (accounts / f"{_on_disk(path.stem)}.dat").unlink(missing_ok=True)
        path.unlink()
    return written


def _hosts(specifications: Sequence[str]) -> dict[str, list[str]]:
    hosts: dict[str, list[str]] = {}
    for specification in specifications:
        name, _, listed = specification.partition("=")
        if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,40}", name) or name == SERVER:
            raise refusal(specification, f"a host's name is small letters, digits, - and _, and is not '{SERVER}'")
        for agent in filter(None, map(str.strip, listed.split(","))):
            if role_of(agent) not in REPORTS_OF or not id_of(agent):
                raise refusal(specification, f"'{agent}' is not hospital/ID, vehicle/ID, depot/ID or site/ID")
            if any(agent in agents for agents in hosts.values()):
                raise refusal(specification, f"{agent} has a host already")
            hosts.setdefault(name, []).append(agent)
        hosts.setdefault(name, [])
    return hosts


def _lua(text: str) -> str:
    escaped = (chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:03}" for byte in text.encode())
    return f'"{"".join(escaped)}"'


def _on_disk(name: str) -> str:
    return re.sub(r"[^a-z0-9]", lambda match: f"%{ord(match[0]):02x}", name)


def _credentials(password: str) -> str:
    """SCRAM-SHA-1 keys (RFC 5802) as Prosody stores them, so that Prosody need not be installed to set it up."""
    salt = secrets.token_hex(16)
    salted = hashlib.pbkdf2_hmac("sha1", password.encode(), salt.encode(), _ITERATIONS)
    stored = hashlib.sha1(hmac.digest(salted, b"Client Key", "sha1"))
    server = hmac.digest(salted, b"Server Key", "sha1")
    keys = f'stored_key = "{stored.hexdigest()}"; server_key = "{server.hex()}";'
    return f'return {{ iteration_count = {_ITERATIONS}; salt = "{salt}"; {keys} }};\n'
