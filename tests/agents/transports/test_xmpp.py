import asyncio
import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
from cases import hospital, patient, scenario
from prosody import free_port, prosody
from referee import Referee

from larrey.agents.protocols.booking import Grant
from larrey.agents.runtime.messages import Message, Topic, encode
from larrey.agents.transports.certificates import write_certificate
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_host import Host
from larrey.agents.transports.xmpp_server import embedded_server
from larrey.environment.generator import Case
from larrey.environment.town import town
from larrey.runners import api

MESSAGE = Message("vehicle/V", "patient/P", Topic("test"), Grant())


@pytest.fixture
def world(root):
    return api.load(root / "examples/pile-up.yaml")


@pytest.mark.parametrize("protocol", ["market", "classic", "exact"])
def test_both_transports_give_the_same_plan_with_the_same_messages(protocol):
    over_xmpp, in_memory = (api.plan(town(0), protocol=protocol, transport=each) for each in ("xmpp", "memory"))
    assert over_xmpp.transport == "xmpp"
    assert over_xmpp.model_copy(update={"transport": "memory"}) == in_memory


@pytest.mark.parametrize("protocol", ["market", "classic"])
def test_victims_join_in_the_middle_of_a_negotiation(tmp_path, protocol):
    document = Case(16, vehicles_per_patient=0.5, late=4).scenario()
    plan = api.plan(api.load(document), protocol=protocol, overlap=30, trace=tmp_path / "trace")
    Referee(document).assert_sound(plan)
    messages = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    joined = next(each["n"] for each in messages if each["sender"] == "patient/P13")
    first_vehicle = next(each["n"] for each in messages if each["type"] == "Grant" and "vehicle" in each["sender"])
    assert plan.transport == "xmpp"
    assert any(each["type"] == "Matches" for each in messages[:joined])
    assert joined < first_vehicle


def test_every_message_counted_is_a_stanza_in_the_servers_own_log(program, tmp_path, world):
    with prosody(program, tmp_path) as (_, port):
        plan = api.plan(world, xmpp_server=f"127.0.0.1:{port}", xmpp_ca=tmp_path / "localhost_cert.pem")
    log = (tmp_path / "prosody.log").read_text()
    assert log.count("Received[c2s]: <message") == log.count("Sending[c2s]: <message") == plan.messages.total
    assert not list(tmp_path.glob("localhost/accounts/*")), "the throwaway account was left behind"


def test_nothing_is_delivered_without_the_embedded_server(world):
    def kill_server(*_):
        for child in psutil.Process().children():
            if "larrey.agents.transports.embedded" in child.cmdline():
                child.kill()

    with pytest.raises(api.TransportError, match="closed the connection"):
        api.plan(world, progress=kill_server)


def test_the_embedded_server_opens_one_loopback_port_and_nothing_else(world):
    sockets, children = [], []

    def look(*_):
        for child in psutil.Process().children():
            if "larrey.agents.transports.embedded" in child.cmdline():
                sockets.extend(child.net_connections("inet"))
                children.extend(child.children())

    api.plan(world, progress=look)
    assert len({each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}) == 1
    assert {end.ip for each in sockets for end in (each.laddr, each.raddr) if end} == {"127.0.0.1"}
    assert not children


def test_awkward_ids_cross_the_server_unchanged():
    ids = ["<b>&amp;\"'", "a/b@c d", "bell\x07\r\nline", "Zoë 🚑", "zoë 🚑"]
    plan = api.plan(api.load(scenario(patients=[patient(id) for id in ids], hospitals=[hospital("]]>")])))
    assert [(each.patient, each.hospital) for each in plan.assignments] == [(id, "]]>") for id in ids]


def test_a_stanza_from_another_account_is_not_taken_for_a_message():
    async def run():
        delivered = []
        async with embedded_server() as server, XmppTransport(server) as transport:
            stranger = Host(server, "stranger", print, print)
            await stranger.start()
            await transport.carry([], SimpleNamespace(deliver=lambda message, _: delivered.append(message) or []))
            transport._under_way.add(99)
            stranger.post(transport._host_of("patient/P").session, f"{'0' * 32} 99 {encode(MESSAGE)}")
            await stranger.client["xep_0199"].send_ping("localhost")
            await transport._host_of("patient/P").client["xep_0199"].send_ping("localhost")
            await stranger.leave()
        return delivered

    assert asyncio.run(run()) == []


def test_a_fault_in_an_agent_is_raised_and_not_swallowed():
    async def run():
        async with XmppTransport() as transport:
            await transport.carry([MESSAGE], SimpleNamespace(deliver=lambda *_: 1 / 0))

    with pytest.raises(ZeroDivisionError):
        asyncio.run(run())


def test_an_account_on_a_closed_server_works_and_each_failure_says_why(program, tmp_path, world, monkeypatch):
    (tmp_path / "other").mkdir()
    write_certificate(tmp_path / "other")
    with prosody(program, tmp_path, account=("control", "right")) as (_, port):
        monkeypatch.setenv("LARREY_XMPP_PASSWORD", "right")
        assert api.plan(world, xmpp_server=f"control@127.0.0.1:{port}").assignments[0].vehicle
        with pytest.raises(api.TransportError, match="certificate is not trusted"):
            api.plan(world, xmpp_server=f"control@127.0.0.1:{port}", xmpp_ca=tmp_path / "other/localhost_cert.pem")
        with pytest.raises(api.TransportError, match="lets nobody register"):
            api.plan(world, xmpp_server=f"127.0.0.1:{port}")
        monkeypatch.setenv("LARREY_XMPP_PASSWORD", "wrong")
        with pytest.raises(api.TransportError, match="refused the login of 'control'"):
            api.plan(world, xmpp_server=f"control@127.0.0.1:{port}")


def test_a_server_that_is_not_there_is_an_error_and_not_a_wait(larrey, root):
    code, _, err = larrey("plan", root / "examples/pile-up.yaml", "--xmpp-server", f"127.0.0.1:{free_port()}")
    assert code == 1
    assert "cannot be reached" in err


@pytest.mark.parametrize("moment", ["server starting", "negotiating"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "terminate"])
def test_an_interrupted_run_leaves_no_process_or_file_behind(tmp_path, write, moment, stop):
    crowd = scenario(
        patients=[patient(f"P{n}", "green") for n in range(300)],
        hospitals=[hospital(f"H{n}", 3, lat=50 + n / 100) for n in range(100)],
    )
    folder = tmp_path / "run"
    folder.mkdir()
    arguments = ["plan", write("crowd.json", crowd), "--protocol", "classic", "--trace", "trace", "--report", "report"]
    with psutil.Popen(
        [sys.executable, "-m", "larrey.runners", *arguments],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run in the background inherits an ignored Ctrl+C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while not (servers := process.children()) or (moment == "negotiating" and not _has_traced(folder)):
            with pytest.raises(psutil.TimeoutExpired):
                process.wait(0.05)
        os.killpg(process.pid, stop)
        _, err = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in err
    assert not [server for server in servers if server.is_running()]
    assert not list(folder.iterdir())


def _has_traced(folder):
    return any(file.stat().st_size for file in folder.glob(".trace*"))
