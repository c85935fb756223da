"""Two servers and two Prosodies behind HAProxy, as the manual sets them up."""

import itertools
import json
import os
import re
import shutil
import signal
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from types import SimpleNamespace

import httpx
import pytest
from browser import Devices, chromium
from phone import Phone
from prosody import await_port, free_port
from server import LARREY, Incident, Server, eventually, scenario

from larrey.runners.hosts.prosody import set_up

PATIENCE = 90


class Site:
    def __init__(self, folder, program, stack):
        self.folder, self._program, self._stack = folder, program, stack
        self.port, self.xmpp_port = free_port(), free_port()
        self.url = f"https://127.0.0.1:{self.port}"
        self.files = set_up(folder / "xmpp", ["north=hospital/near"], "localhost", self.xmpp_port, "127.0.0.1")

    def run(self, *command):
        process = self._stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process

    def haproxy(self, name, configuration):
        (self.folder / name).write_text(configuration)
        return self.run(self._program("haproxy"), "-db", "-f", self.folder / name)

    def prosody(self, port):
        stated, file = self.files["prosody.cfg.lua"].read_text(), self.folder / "xmpp" / f"{port}.cfg.lua"
        file.write_text(re.sub(r"c2s_ports = .*", f"c2s_ports = {{ {port} }}", stated))
        process = self.run(self._program("prosody"), "-F", "--config", file)
        await_port(port)
        return process

    def server(self, name, database, *flags):
        flags = "--database", database, "--tls", "--xmpp", self.files["larrey"], *flags
        return self._stack.enter_context(Server(self.folder / name, *flags))

    def proxy(self, example, servers, xmpp_ports, authority):
        ports = {"10:8443": self.port, "10:5222": self.xmpp_port}
        for machine, server, xmpp_port in zip((11, 12), servers, xmpp_ports, strict=True):
            ports |= {f"{machine}:8443": server.port, f"{machine}:5222": xmpp_port}
        text = re.sub(r"192\.168\.1\.(\d+:\d+)", lambda found: f"127.0.0.1:{ports[found[1]]}", example.read_text())
        self.haproxy("haproxy.cfg", text.replace("/etc/larrey/ca.pem", str(authority)).replace("8000", "200", 1))
        self.trust = ssl.create_default_context(cafile=authority)
        await_port(self.port)

    def relay(self, cluster, database):
        """A way to the database that can be cut."""
        port = free_port()
        ends = f"bind 127.0.0.1:{port}", f"server it 127.0.0.1:{cluster.port}"
        lines = "listen relay", *(f"timeout {each} 5m" for each in ("connect", "client", "server")), *ends
        process = self.haproxy("relay.cfg", "global\nmaxconn 100\n" + "\n".join(lines) + "\n")
        await_port(port)
        return process, database.replace(f":{cluster.port}/", f":{port}/")

    def host(self):
        self.run(*LARREY, "agent", self.files["north"], "--orders", self.folder / "orders.json")

    def expected_by_the_host(self):
        with suppress(FileNotFoundError, KeyError):
            return {each["patient"] for each in json.loads((self.folder / "orders.json").read_text())["hospital/near"]}
        return set()


@pytest.fixture
def site(tmp_path, program):
    for name in ("haproxy", "prosody"):
        program(name)
    with ExitStack() as stack:
        yield Site(tmp_path, program, stack)


@pytest.fixture
def devices(chromium_path):
    with chromium(chromium_path) as browser:
        yield (opened := Devices(browser))
        opened.close()


class Load:
    """Devices that report through the proxy without a pause, and send again whatever was not acknowledged."""

    def __init__(self, site, incident):
        self._site, self._incident, self._numbers, self.acknowledged = site, incident, itertools.count(), []

    @contextmanager
    def running(self):
        ending = threading.Event()
        threads = [threading.Thread(target=self._report, args=[ending]) for _ in range(4)]
        for each in threads:
            each.start()
        try:
            yield
        finally:
            ending.set()
            for each in threads:
                each.join()

    def await_more(self, count):
        enough = len(self.acknowledged) + count
        eventually(lambda: len(self.acknowledged) >= enough, PATIENCE)

    def _report(self, ending):
        headers = {"Authorization": f"Bearer {self._incident.server.token}"}
        url, number = f"{self._site.url}{self._incident.path}/reports", next(self._numbers)
        with httpx.Client(headers=headers, verify=self._site.trust, trust_env=False, timeout=10) as client:
            while not ending.is_set():
                position = {"kind": "position", "of": "A1", "lat": 50 + number / 1e5, "lon": 10}
                report = position if number % 8 else {"kind": "tag", "patient": f"L{number}", "triage": "black"}
                with suppress(httpx.TransportError):
                    if client.post(url, json={"reports": [{"id": f"n{number}", "report": report}]}).is_success:
                        self.acknowledged.append(f"n{number}")
                        number = next(self._numbers)
                        continue
                time.sleep(0.2)


def health(server):
    answer = server.commander.get("/healthz")
    return SimpleNamespace(code=answer.status_code, **answer.json())


def has_given_way(server):
    eventually(lambda: server.process.returncode is not None, PATIENCE)
    server.process.communicate()
    return server.process.returncode == 2 and "has taken over; start this one again with --standby" in server.log


def test_a_standby_takes_over_under_load_from_a_server_that_is_killed_cut_off_or_frozen(
    site, devices, postgresql, root
):
    database, xmpp_ports = postgresql.new_database(), [free_port(), free_port()]
    relay, through_the_relay = site.relay(postgresql, database)
    prosodies = [site.prosody(port) for port in xmpp_ports]
    first = site.server("first", database)
    shutil.copytree(first.folder / "data/tls", site.folder / "second/data/tls")
    second = site.server("second", through_the_relay, "--standby")
    second.token, second.commander = first.token, second.client(first.token)
    first.flags.append("--standby")
    site.proxy(root / "examples/haproxy.cfg", (first, second), xmpp_ports, first.folder / "data/tls/ca.pem")
    site.host()
    incident = first.open(scenario(["red"], beds=50))
    load, orders = Load(site, incident), incident.orders()
    eventually(lambda: site.expected_by_the_host() == {"P1"}, PATIENCE)
    link = f"{first.token_for('responder')}&incident={incident.id}"
    eventually(lambda: health(first).code == 200, PATIENCE)
    with load.running():
        load.await_more(1)
    phone = Phone(devices.visit(site, "/field", link, **Phone.AT_THE_SITE, ignore_https_errors=True)).live()

    def hand_over(fail, successor, tag):
        assert (health(successor).code, health(successor).status) == (503, "standby")
        assert successor.commander.put(f"{incident.path}/patients/X", json={}).status_code == 503
        with load.running():
            load.await_more(40)
            fail()
            phone.triage(tag, "Green")
            eventually(lambda: health(successor).code == 200, PATIENCE)
            load.await_more(40)
        phone.live().has_sent_all()
        taken = Incident(successor, incident.id)
        assert taken.orders()["P1"] == orders["P1"]
        taken.do("pin", patient=tag, hospital="near")
        eventually(lambda: tag in site.expected_by_the_host(), PATIENCE)

    hand_over(lambda: (first.kill(), prosodies[0].kill()), second, "killed")

    first.start()
    hand_over(lambda: relay.send_signal(signal.SIGSTOP), first, "cut")
    assert (health(second).code, health(second).lease) == (503, "failing")
    relay.send_signal(signal.SIGCONT)
    assert has_given_way(second)

    second.start()
    hand_over(lambda: os.kill(first.process.pid, signal.SIGSTOP), second, "frozen")
    os.kill(first.process.pid, signal.SIGCONT)
    assert has_given_way(first)

    final = Incident(second, incident.id)
    log = final.log()
    assert set(load.acknowledged) <= {each["id"] for each in log}
    assert [each["seq"] for each in log] == list(range(1, len(log) + 1))
    assert {each["report"]["patient"] for each in final.log("tag")} == final.get()["patients"].keys()
    assert devices.faults == []


def test_a_standby_with_nobody_to_follow_serves_and_hands_back_when_it_is_stopped(tmp_path, postgresql, larrey, write):
    database = postgresql.new_database()
    with Server(tmp_path, write("crash.json", scenario(["red"])), "--database", database, "--standby") as server:
        eventually(lambda: health(server).code == 200, PATIENCE)
        assert Incident(server, "crash").orders() == {"P1": ("A1", "near")}
        with Server(tmp_path / "spare", "--database", database, "--standby") as spare:
            assert health(spare).status == "standby"
            os.kill(spare.process.pid, signal.SIGTERM)
            eventually(lambda: spare.process.returncode == 0, PATIENCE)
        os.kill(server.process.pid, signal.SIGTERM)
        eventually(lambda: server.process.returncode == 0, PATIENCE)
    code, _, complaint = larrey("serve", "--standby", "--data", tmp_path / "spare", "--database", database, "--tls")
    assert (code, "copy that folder from the server" in complaint) == (2, True)
    code, _, complaint = larrey("serve", "--standby", "--data", tmp_path / "spare")
    assert (code, "needs PostgreSQL" in complaint) == (2, True)
