import asyncio
import json
import signal
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace

import pytest
from prosody import await_port, free_port
from server import LARREY, Server, eventually, scenario

from larrey.agents.hosts.account import Account
from larrey.agents.hosts.link import Link
from larrey.agents.transports.certificates import write_certificate
from larrey.agents.transports.transport import TransportError
from larrey.agents.transports.xmpp import XmppTransport
from larrey.runners.hosts.prosody import set_up

HOSTS = ["north=hospital/near", "south=hospital/far,vehicle/A1,depot/D", "crew_7-b"]


class Network:
    """Prosody as `larrey hosts` sets it up, a server, and hosts, each in its own process."""

    def __init__(self, folder, prosody, stack):
        self.folder, self._program, self._stack, self._port = folder, prosody, stack, free_port()
        self.files = set_up(folder / "xmpp", HOSTS, "localhost", self._port, "127.0.0.1")
        self.start_prosody()

    def run(self, *command):
        process = self._stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self._stack.callback(process.kill)
        return process

    def start_prosody(self):
        self.prosody = self.run(self._program, "-F", "--config", self.files["prosody.cfg.lua"])
        await_port(self._port)

    def serve(self, *flags):
        self.server = self._stack.enter_context(Server(self.folder / "server", "--xmpp", self.files["larrey"], *flags))
        return self.server

    def host(self, name, status):
        self.state(name, status)
        files = "--status", self.folder / f"{name}.json", "--orders", self.folder / f"{name}-orders.json"
        return self.run(*LARREY, "agent", self.files[name], *files)

    def state(self, name, status):
        (self.folder / f"{name}.json").write_text(json.dumps(status))

    def told(self, name, agent, key="patient"):
        with suppress(FileNotFoundError, KeyError):
            return {each[key] for each in json.loads((self.folder / f"{name}-orders.json").read_text())[agent]}

    def metric(self, name):
        lines = self.server.commander.get("/metrics").text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith("larrey_") and name in line)

    def login(self, name):
        return Account.read(self.files[name]).login


@pytest.fixture
def network(tmp_path, program):
    with ExitStack() as stack:
        yield Network(tmp_path, program("prosody"), stack)


def bound_for(incident, hospital):
    return {tag for tag, (_, name) in incident.orders().items() if name == hospital}


def test_a_hospital_a_vehicle_and_a_depot_speak_for_themselves(network):
    network.host("north", {"free": 1})
    network.host("south", {"vehicle/A1": {"lat": 50.001, "lon": 10}, "depot/D": {"stock": {"tent": 2}}})
    incident = network.serve().open(scenario(["red", "green"], vehicles=1))
    incident.do("request", record={"site": "S", "resource": "tent", "quantity": 5, "priority": 5})
    eventually(lambda: incident.orders() == {"P1": ("A1", "near"), "P2": (None, "far")})
    eventually(lambda: network.told("north", "hospital/near") == network.told("south", "vehicle/A1") == {"P1"})
    eventually(lambda: network.told("south", "depot/D", "quantity") == {2})
    assert incident.get()["vehicles"]["A1"]["point"] == [50.001, 10]

    network.state("north", {"free": 1, "diverting": True})
    eventually(lambda: network.told("south", "hospital/far") == {"P1", "P2"})
    eventually(lambda: network.told("north", "hospital/near") == set())


@pytest.mark.parametrize("victim", ["prosody", "hospital"])
def test_killing_one_in_the_middle_of_a_negotiation_books_nothing_twice_and_it_recovers(network, victim):
    hospital = network.host("north", {"free": 6})
    incident = network.serve("--transport", "xmpp").open(scenario(["green"], vehicles=4, beds=100))
    eventually(lambda: incident.log("beds") and network.told("north", "hospital/near") == {"P1"})
    assert incident.get("/plan")["transport"] == "xmpp"

    # Frozen, it is sure to die with messages that it has not answered.
    process = network.prosody if victim == "prosody" else hospital
    process.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda number: incident.put(f"T{number}", site="S", triage="red"), range(20))
        assert all(each.is_success for each in answers)
    process.kill()
    orders = incident.orders()
    assert Counter(name for _, name in orders.values()) == {"near": 6, "far": 15}
    assert sorted(vehicle for vehicle, _ in orders.values() if vehicle) == ["A1", "A2", "A3", "A4"]
    eventually(lambda: "near" in incident.alerts().get("unreachable", {}).get("text", ""))

    network.state("north", {"free": 4})
    network.start_prosody() if victim == "prosody" else network.host("north", {"free": 4})
    eventually(lambda: len(near := bound_for(incident, "near")) == 4 and network.told("north", "hospital/near") == near)
    assert len(bound_for(incident, "far")) == 17
    eventually(lambda: incident.get("/plan")["transport"] == "xmpp")


def test_the_aioxmpp_hospital_negotiates_and_receives_a_patient(network, root, aioxmpp_python):
    hospital = network.run(aioxmpp_python, root / "examples" / "aioxmpp_hospital.py", network.files["north"], "1")
    incident = network.serve().open(scenario())
    eventually(lambda: network.metric("hospital/near"))
    incident.put("T1", site="S", triage="red")
    assert "expecting: T1\n" in (hospital.stdout.readline() for _ in range(2))
    incident.put("T2", site="S", triage="green")
    assert (bound_for(incident, "near"), bound_for(incident, "far")) == ({"T1"}, {"T2"})
    assert network.metric("objection") == 1
    assert "near" not in {each["report"].get("hospital") for each in incident.get("/histories/T2")}


def linked(login, work):
    """Runs `work(link, heard)` in a thread, while a login of the test's own is connected."""

    async def run():
        heard = []
        link = Link(login, lambda body, _: heard.append(body))
        staying, loop = asyncio.create_task(link.run()), asyncio.get_running_loop()
        await asyncio.to_thread(eventually, lambda: link.failure != "not connected yet")
        await asyncio.to_thread(work, link, lambda body: loop.call_soon_threadsafe(link.send, "larrey", body), heard)
        staying.cancel()
        await asyncio.wait([staying])

    asyncio.run(run())


def test_a_host_speaks_only_for_its_own_agents_and_hears_nothing_personal(network):
    incident = network.serve().open(scenario())
    eventually(lambda: network.server.client().get("/healthz").json()["xmpp"] == "ok")

    def hello(agent, hospital):
        status = [{"id": "1", "report": {"kind": "beds", "hospital": hospital, "free": 9}}]
        return json.dumps({"type": "hello", "agent": agent, "status": status})

    def work(_, say, heard):
        for body in (hello("hospital/far", "far"), hello("hospital/near", "far"), "{", hello("hospital/near", "near")):
            say(body)
        eventually(lambda: incident.log("beds"))
        assert [(each["by"], each["report"]["hospital"]) for each in incident.log("beds")] == [("north", "near")]
        assert network.metric("refused") == 3
        incident.put("T", site="S", triage="red", name="Secretname", injuries=["burn"], age=47.125)
        eventually(lambda: any('"T"' in body for body in heard))
        assert not any(word in "".join(heard).lower() for word in ("secret", "burn", "47.125"))

    linked(network.login("north"), work)


def test_a_notice_goes_by_xmpp_to_one_who_is_online_and_is_known_to_fail_otherwise(network):
    incident = network.serve().open(scenario(vehicles=1))
    eventually(lambda: network.server.client().get("/healthz").json()["xmpp"] == "ok")
    incident.do("contact", party="vehicle", id="A1", channels=[{"service": "XMPPService", "address": "crew_7-b"}])
    incident.do("contact", party="hospital", id="near", channels=[{"service": "XMPPService", "address": "north"}])

    def work(_, __, heard):
        incident.put("T", site="S", triage="red")
        eventually(lambda: len(incident.log("notice")) == 2)
        services = {each["report"]["party"]: each["report"].get("service") for each in incident.log("notice")}
        assert services == {"vehicle/A1": "XMPPService", "hospital/near": None}
        assert "fetch red patient T from S to near" in eventually(lambda: heard)[0]

    linked(network.login("crew_7-b"), work)


def test_prosody_takes_no_stranger_and_a_host_trusts_no_other_certificate(network, tmp_path):
    async def log_in(login):
        async with XmppTransport(login):
            pass

    write_certificate(tmp_path)
    login = network.login("north")
    for wrong, cause in (
        (replace(login, user=None), "lets nobody register"),
        (replace(login, password="wrong"), "refused the login"),
        (replace(login, certificate=tmp_path / "ca.pem"), "not trusted"),
    ):
        with pytest.raises(TransportError, match=cause):
            asyncio.run(log_in(wrong))


def test_setting_up_again_keeps_the_accounts_that_stay_and_removes_the_others(tmp_path, larrey):
    files = json.loads(larrey("hosts", tmp_path, *HOSTS, "--json")[1])
    north = (tmp_path / "accounts" / "north.json").read_text()
    assert set(files) == {"prosody.cfg.lua", "larrey", "north", "south", "crew_7-b"}
    assert larrey("hosts", tmp_path, HOSTS[0])[0] == 0
    assert (tmp_path / "accounts" / "north.json").read_text() == north
    assert not list(tmp_path.rglob("south*"))
    assert "hospital/near has a host already" in larrey("hosts", tmp_path, HOSTS[0], "other=hospital/near")[2]


def test_a_wrong_status_file_is_refused_with_its_cause(tmp_path, larrey, write):
    larrey("hosts", tmp_path, *HOSTS)
    code, _, complaint = larrey("agent", tmp_path / "accounts" / "north.json", "--status", write("s.yaml", "fre: 2"))
    assert (code, "fre" in complaint, "free, diverting" in complaint) == (2, True, True)


def test_only_hosts_with_agents_are_told_to_run_them(tmp_path, larrey):
    lines = larrey("hosts", tmp_path, *HOSTS)[1].splitlines()
    assert [line.split()[1] for line in lines if "larrey agent" in line] == ["north:", "south:"]


def test_a_background_agent_without_a_server_complains_once_and_ends_when_terminated(tmp_path, write):
    files = set_up(tmp_path / "xmpp", HOSTS, "localhost", free_port(), "127.0.0.1")
    as_a_shell_starts_it = ["sh", "-c", 'trap "" INT; exec "$@"', "sh"]
    command = [*as_a_shell_starts_it, *LARREY, "agent", files["north"], "--status", write("s.yaml", "free: 2")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as agent:
        try:
            assert "trying again" in agent.stderr.readline()
            agent.terminate()
            assert agent.communicate(timeout=60)[1] == ""
        finally:
            agent.kill()
