"""A real Prosody on loopback, with a log of the stanzas that it receives."""

import socket
import subprocess
import time
from contextlib import contextmanager

from larrey.agents.transports.certificates import write_certificate

CONFIGURATION = """
run_as_root = true
data_path = "{folder}"
certificates = "{folder}"
interfaces = {{ "127.0.0.1" }}
c2s_ports = {{ {port} }}
modules_enabled = {{ "roster", "saslauth", "tls", "ping", "register" }}
modules_disabled = {{ "s2s" }}
allow_registration = {registration}
authentication = "internal_hashed"
network_settings = {{ nagle = false }}
network_default_read_size = 65536
log = {{ debug = "{folder}/prosody.log" }}
ssl = {{ key = "{folder}/localhost_key.pem", certificate = "{folder}/localhost_cert.pem" }}
VirtualHost "localhost"
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def prosody(program, folder, account=None):
    """Yields the process and its port. Given an account as (user, password), registration is closed."""
    port, configuration = free_port(), folder / "prosody.cfg.lua"
    write_certificate(folder)
    configuration.write_text(
        CONFIGURATION.format(folder=folder, port=port, registration="false" if account else "true")
    )
    if account:
        command = [program("prosodyctl"), "--config", configuration, "register", account[0], "localhost", account[1]]
        subprocess.run(command, check=True, capture_output=True)
    with subprocess.Popen([program("prosody"), "-F", "--config", configuration], stdout=subprocess.DEVNULL) as process:
        try:
            await_port(port)
            yield process, port
        finally:
            process.kill()


def await_port(port):
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError("Prosody did not start")
