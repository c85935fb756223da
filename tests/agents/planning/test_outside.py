"""A protocol for the evacuation model in a researcher's own file."""

import asyncio
import json
import random
from pathlib import Path

import pytest
from cases import patient, vehicle
from evacuations import case, centre, evacuated, red_chance, trips
from planning_states import planning_state
from server import Server, eventually, scenario
from turmoil import Turmoil

from larrey.agents.kit import EvacuationProtocol
from larrey.agents.planning.engine import Engine
from larrey.agents.protocols.catalogue import find_evacuation_protocol
from larrey.agents.transports.memory import MemoryTransport
from larrey.runners import api

EXAMPLES = Path(__file__).parents[3] / "examples"
AUCTION = str(EXAMPLES / "auction.py")
QUEUE = case(
    {"H": 10, "far": 15},
    patients=[patient("P"), patient("Q"), patient("G", "green"), patient("K", "green")],
    vehicles=[vehicle("V"), vehicle("W")],
    hospitals=[centre("H"), centre("far")],
)
ONE_AGENT = """
from dataclasses import replace
from larrey.agents.kit import Agent, EvacuationProtocol

def agents(situation):
    agent, ride = Agent("planner/1"), lambda name: situation.rides(name, situation.vehicles[0])[0]
    agent.booked = {}
    return [agent]

PROTOCOL = EvacuationProtocol("mine", agents)
"""


def written(folder, booked):
    (file := folder / "mine.py").write_text(ONE_AGENT.format(booked))
    return str(file)


def test_it_plans_alike_and_counts_its_messages_on_both_transports_and_under_faults():
    world = api.load(QUEUE)
    memory, xmpp = (api.evacuate(world, protocol=AUCTION, transport=each) for each in ("memory", "xmpp"))
    assert [each[:-2] for each in trips(memory)] == [("V", "P", "H"), ("W", "Q", "far"), ("V", "G", "K", "H")]
    assert trips(xmpp) == trips(memory)
    assert (memory.protocol, memory.messages.by_stage, xmpp.messages.by_stage) == ("auction", *[{"auction": 20}] * 2)
    assert trips(evacuated(QUEUE, protocol=AUCTION, faults={"loss": 0.2, "crash": 0.2})) == trips(memory)


def test_a_ride_has_its_times_and_its_chance_behind_those_who_are_booked():
    seen = []
    engine = Engine(protocol=EvacuationProtocol("look", lambda situation: seen.append(situation) or []))
    with pytest.raises(api.UnsoundPlanError):
        asyncio.run(engine.replan(planning_state(QUEUE), MemoryTransport()))
    first, _ = seen[0].rides("P", "V")
    second, _ = seen[0].rides("Q", "W", [first])
    assert (list(seen[0].waiting), first.hospital, first.leaves, first.arrives) == (["P", "Q", "G", "K"], "H", 2, 12)
    assert (first.chance, second.chance) == pytest.approx((red_chance(7), red_chance(82)))


@pytest.mark.parametrize("seed", range(40))
def test_booking_the_most_urgent_first_keeps_every_rule_whatever_happens(seed):
    turmoil, engine = Turmoil(random.Random(seed)), Engine(protocol=find_evacuation_protocol(AUCTION))
    for _ in range(6):
        timetable = asyncio.run(engine.replan(state := turmoil.state(), MemoryTransport(seed)))
        assert timetable.problem.state is state
        turmoil.follow(timetable)


@pytest.mark.parametrize(
    ("booked", "cause"),
    [
        ("[]", "P is left behind though V could fetch it"),
        ("[ride('P'), ride('Q')]", "V has no room for P, Q"),
        ("[ride('P'), replace(ride('P'), trip=2)]", "P is booked 2 times"),
        ("[ride('G'), replace(ride('K'), hospital='far')]", "trip 1 of V goes to two hospitals"),
        ("[replace(ride('P'), patient='X')]", "X is not a waiting patient"),
        ("[replace(ride('P'), vehicle='X')]", "X is not a vehicle in service"),
        ("[replace(ride('P'), hospital='X')]", "X is not a hospital"),
        ("[replace(ride('P'), trip=0)]", "V has no trip 0"),
        ("['P']", "an agent has booked a str, and not a Ride"),
    ],
)
def test_a_plan_that_breaks_a_rule_is_refused_with_the_cause(booked, cause, tmp_path):
    with pytest.raises(api.UnsoundPlanError, match=f"the plan of mine breaks the rules: .*{cause}"):
        evacuated(QUEUE, protocol=written(tmp_path, booked))


def test_a_protocol_for_the_other_model_is_refused():
    with pytest.raises(api.InputError, match="not an EvacuationProtocol"):
        evacuated(QUEUE, protocol=str(EXAMPLES / "first_come.py"))
    with pytest.raises(api.InputError, match="for the evacuation model"):
        api.plan(api.load(QUEUE), protocol=AUCTION, transport="memory")


def test_it_is_simulated_beside_its_copy_though_their_contents_have_the_same_names(tmp_path):
    (copy := tmp_path / "copy.py").write_text(Path(AUCTION).read_text())
    result = api.simulate(api.load(QUEUE), policy=AUCTION, against=[str(copy), "nearest"], runs=1, noise=0)
    assert result.against[0].advantage.mean == 0 < result.against[1].advantage.mean
    assert evacuated(QUEUE, protocol=str(copy), faults={"loss": 0.1}).messages.by_stage["auction"] >= 20


def test_it_is_studied_beside_peer_by_survivors(larrey):
    _, out, _ = larrey("study", "--protocols", f"{AUCTION},peer", "--sizes", 4, "--seeds", 1, "--workers", 1, "--json")
    rows = json.loads(out)
    assert [(each["protocol"], each["objective"]) for each in rows] == [("auction", "survivors"), ("peer", "survivors")]
    assert all(each["same_left_out"] and each["messages"] and 0 <= each["gap"] < 0.1 for each in rows)


def test_a_server_gives_its_orders_and_shows_the_commander_a_rule_that_it_breaks(tmp_path):
    with Server(tmp_path / "server", "--protocol", written(tmp_path, "[ride('P1')]")) as server:
        incident = server.open(scenario(["red"]))
        assert incident.get("/plan")["protocol"] == "mine"
        assert incident.orders() == {"P1": ("A1", "near")}
        incident.do("tag", patient="P2", triage="red", site="S")
        assert eventually(lambda: "P2 is left behind" in json.dumps(incident.alerts()))
        assert incident.orders()["P1"] == ("A1", "near")
