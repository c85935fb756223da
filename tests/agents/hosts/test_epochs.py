"""The engine with its agents on hosts, in one process. The engine's checker tests every round."""

import asyncio
import json
from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest
from lodged import Lodged
from planning_states import planning_state
from server import scenario
from turmoil import Turmoil

from larrey.agents.hosts.epoch import HostError, TooSlowError
from larrey.agents.hosts.epoch_wire import Basis
from larrey.agents.hosts.wire import HostStatus
from larrey.agents.planning.engine import Engine
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.live.reports import Diversion, FreeBeds, InService
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.triage import Triage

HOMES = {"hospital/near": "north", "vehicle/A1": "south", "site/S": "scene"}


@pytest.fixture(scope="module")
def state():
    return planning_state(scenario(["red", "yellow", "green"]))


def planned(state, hosts, engine=None):
    return asyncio.run((engine or Engine()).replan(state, MemoryTransport(), hosts))


@pytest.mark.parametrize("seed", range(6))
def test_every_rule_holds_wherever_the_agents_live_and_however_their_stanzas_cross(seed):
    async def play():
        for _ in range(5):
            timetable = await engine.replan(turmoil.state(), MemoryTransport(), lodged.hosts())
            turmoil.follow(timetable)
            if chance.random() < 0.2:
                lodged.homes.pop(chance.choice(owners), None)

    turmoil, engine = Turmoil(chance := Random(seed)), Engine()
    named = {"hospital": turmoil.whole.hospitals, "vehicle": turmoil.whole.vehicles, "site": turmoil.sites}
    owners = [f"{role}/{name}" for role, names in named.items() for name in names]
    lodged = Lodged(chance, {owner: chance.choice("abc") for owner in owners})
    asyncio.run(play())
    assert lodged.stanzas["agreement"] == lodged.stanzas["settled"] > 0


def test_hosts_agree_on_what_the_agents_in_memory_do(state):
    assert planned(state, Lodged(Random(0), HOMES).hosts()).decisions == planned(state, None).decisions


@pytest.mark.parametrize(
    ("agent", "report", "objection"),
    [
        ("hospital/near", FreeBeds(hospital="near", free=2), FreeBeds(hospital="near", free=0)),
        ("hospital/near", Diversion(hospital="near", diverting=True), None),
        ("vehicle/A1", InService(vehicle="A1", in_service=False), None),
    ],
)
def test_an_agent_offers_from_its_own_status_and_says_so(state, agent, report, objection):
    lodged = Lodged(Random(0), HOMES)
    lodged.statuses[agent] = [HostStatus(id="1", report=report)]
    hosts = lodged.hosts(basis={"hospital/near": Basis("1", {Triage.RED: 2})})
    with suppress(UnsoundPlanError):
        trips = planned(state, hosts).trip_of.values()
        assert agent not in {
            each for trip in trips for each in (f"hospital/{trip.hospital}", f"vehicle/{trip.vehicle}")
        }
    assert hosts.objections == {agent: (objection or report,)}


def changed(kind, change):
    """Alters the bodies that hold a text."""

    def tamper(_, body):
        said = json.loads(body)
        return [json.dumps(each) for each in change(said)] if kind in body else [body]

    return tamper


def enclosing(**fields):
    return lambda said: [said | {"message": said["message"] | fields}]


def containing(**fields):
    return lambda said: enclosing(content=said["message"]["content"] | fields)(said)


@pytest.mark.parametrize(
    ("kind", "change", "host", "cause"),
    [
        ("peer.QueueOffer", lambda _: [], "north", "lost, repeated or malformed"),
        ("peer.QueueOffer", lambda said: [said, said], "north", "lost, repeated or malformed"),
        ("peer.QueueOffer", enclosing(stage=7), "north", "lost, repeated or malformed"),
        ("peer.QueueOffer", enclosing(sender="hospital/far"), "north", "not its own"),
        ("peer.QueueOffer", enclosing(receiver="matchmaker/1"), "north", "out of turn"),
        ("peer.QueueOffer", enclosing(type="peer.Nonsense"), "north", "malformed"),
        ("peer.QueueOffer", containing(teams_free={"red": ["nan"]}), "north", "malformed"),
        ("peer.QueueOffer", enclosing(type="Withdrawal", receiver="matchmaker/1"), "north", "unanswered"),
        ("peer.BookingAnswer", enclosing(type="peer.BookingChange", receiver="patient/X"), "south", "not there"),
        ("peer.VehicleAdvert", lambda said: [json.loads(json.dumps(said).replace('"A1"', '"A2"'))], "south", "its own"),
        ('"commitments":{"v', lambda said: [said | {"commitments": {"vehicle/A2": {}}}], "south", "not its own"),
        ('"commitments":{"v', lambda said: [said | {"type": "quiet"}], "south", "out of turn"),
    ],
)
def test_a_wrong_stanza_ends_the_epoch_and_a_fresh_one_succeeds(state, kind, change, host, cause):
    lodged, engine = Lodged(Random(0), HOMES), Engine()
    lodged.tamper = changed(kind, change)
    with pytest.raises(HostError, match=cause) as failure:
        planned(state, lodged.hosts(), engine)
    assert failure.value.hosts == {host}
    again = Lodged(Random(0), HOMES)
    again.lodgings = lodged.lodgings
    assert len(planned(state, again.hosts(), engine).trip_of) == 3


def test_nothing_is_waited_for_without_end(state):
    lodged = Lodged(Random(0), {"hospital/near": "north"}, patience=0.05)
    lodged.tamper = lambda *_: []
    with pytest.raises(HostError, match="has not answered"):
        planned(state, lodged.hosts())
    with pytest.raises(TooSlowError):
        planned(state, Lodged(Random(0), HOMES).hosts(deadline=0))


def test_a_host_that_has_restarted_says_so(state):
    async def twice():
        await engine.replan(state, MemoryTransport(), lodged.hosts())
        lodged.lodgings = Lodged(Random(0), HOMES).lodgings
        await engine.replan(later, MemoryTransport(), lodged.hosts())

    lodged, engine, later = Lodged(Random(0), HOMES), Engine(), replace(state, now=1)
    with pytest.raises(HostError, match="has lost its agents"):
        asyncio.run(twice())
