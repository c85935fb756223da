import asyncio
import json
import subprocess
from dataclasses import replace

import pytest
from network import HOSTS, bound_for, in_the_end, linked
from prosody import free_port
from server import LARREY, scenario

from larrey.agents.transports.certificates import write_certificate
from larrey.agents.transports.transport import TransportError
from larrey.agents.transports.xmpp import XmppTransport
from larrey.runners.hosts.prosody import set_up


def test_the_aioxmpp_hospital_negotiates_and_receives_a_patient(network, root, aioxmpp_python):
    hospital = network.run(aioxmpp_python, root / "examples" / "aioxmpp_hospital.py", network.files["north"], "1")
    incident = network.serve().open(scenario())
    in_the_end(lambda: network.metrics("agent_reachable")["hospital/near"])
    incident.put("T1", site="S", triage="red")
    assert "expecting: T1\n" in (hospital.stdout.readline() for _ in range(2))
    incident.put("T2", site="S", triage="green")
    assert (bound_for(incident, "near"), bound_for(incident, "far")) == ({"T1"}, {"T2"})
    assert network.metrics("host_messages")["objection"] == 1
    assert "near" not in {each["report"].get("hospital") for each in incident.get("/histories/T2")}


def test_a_host_speaks_only_for_its_own_agents_and_hears_nothing_personal(network):
    incident = network.serve().open(scenario())
    in_the_end(lambda: network.server.client().get("/healthz").json()["xmpp"] == "ok")

    def hello(agent, hospital):
        status = [{"id": "1", "report": {"kind": "beds", "hospital": hospital, "free": 9}}]
        return json.dumps({"type": "hello", "agent": agent, "status": status})

    def work(_, say, heard):
        for body in (hello("hospital/far", "far"), hello("hospital/near", "far"), "{", hello("hospital/near", "near")):
            say(body)
        in_the_end(lambda: incident.log("beds"))
        assert [(each["by"], each["report"]["hospital"]) for each in incident.log("beds")] == [("north", "near")]
        assert network.metrics("host_messages")["refused"] == 3
        incident.put("T", site="S", triage="red", name="Secretname", injuries=["burn"], age=47.125)
        in_the_end(lambda: any('"T"' in body for body in heard))
        assert not any(word in "".join(heard).lower() for word in ("secret", "burn", "47.125"))

    linked(network.login("north"), work)


def test_a_notice_goes_by_xmpp_to_one_who_is_online_and_is_known_to_fail_otherwise(network):
    incident = network.serve().open(scenario(vehicles=1))
    in_the_end(lambda: network.server.client().get("/healthz").json()["xmpp"] == "ok")
    incident.do("contact", party="vehicle", id="A1", channels=[{"service": "XMPPService", "address": "crew_7-b"}])
    incident.do("contact", party="hospital", id="near", channels=[{"service": "XMPPService", "address": "north"}])

    def work(_, __, heard):
        incident.put("T", site="S", triage="red")
        in_the_end(lambda: len(incident.log("notice")) == 2)
        services = {each["report"]["party"]: each["report"].get("service") for each in incident.log("notice")}
        assert services == {"vehicle/A1": "XMPPService", "hospital/near": None}
        assert "fetch red patient T from S to near" in in_the_end(lambda: heard)[0]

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
    assert set(files) == {"prosody.cfg.lua", "larrey", "north", "south", "scene", "crew_7-b"}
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
    assert [line.split()[1] for line in lines if "larrey agent" in line] == ["north:", "south:", "scene:"]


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
