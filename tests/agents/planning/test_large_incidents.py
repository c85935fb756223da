"""The rules for large incidents, applied to small ones."""

import asyncio
import random

import pytest
import turmoil
from planning_states import planning_state
from server import scenario

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.live import planner
from larrey.agents.planning.live.in_memory import InMemoryIncident
from larrey.agents.protocols.peer import agenda, directory
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.generator import Case
from larrey.runners import api


def treat_as_large(monkeypatch, patients_a_turn=1):
    monkeypatch.setattr(directory, "_LARGE", 0)
    monkeypatch.setattr(agenda, "_PATIENTS_A_TURN", patients_a_turn)


@pytest.mark.parametrize("seed", range(8))
def test_batches_keep_every_rule_whatever_happens_between_rounds(seed, monkeypatch):
    treat_as_large(monkeypatch)
    assert len(turmoil.play(random.Random(seed), MemoryTransport(seed))) == 6


def test_batches_shorten_the_longest_chain_and_save_about_as_many(monkeypatch):
    def plan():
        engine = Engine(is_live=False)
        return asyncio.run(engine.replan(state, MemoryTransport())).survivors, engine.counter.counts().rounds

    state = planning_state(Case(100, vehicles_per_patient=0.4).scenario())
    survivors, rounds = plan()
    treat_as_large(monkeypatch, 10)
    in_batches = plan()
    assert in_batches[0] > 0.97 * survivors
    assert in_batches[1] < rounds / 3


def test_of_a_long_list_the_most_urgent_get_their_orders_before_the_rest_are_planned(monkeypatch):
    monkeypatch.setattr(planner, "_LONG_LIST", 10)
    fleet = [{"id": f"A{number}", "type": "ALSAmbulance", "at": "S"} for number in range(2)]
    live = InMemoryIncident(api.load(scenario([*["yellow"] * 10, "red", "red"], beds=20) | {"vehicles": fleet}))
    rounds, log = [], live._log

    def noting(reports, author, at):
        rounds.append({each.patient: each for each in reports if each.kind == "order"})
        log(reports, author, at)

    monkeypatch.setattr(live, "_log", noting)
    assert sorted(each.patients for each in live.orders(0)) == [("P11",), ("P12",)]
    first, second = rounds
    assert {tag: bool(each.vehicle) for tag, each in first.items()} == {"P11": True, "P12": True}
    assert all(second[f"P{number}"].hospital for number in range(1, 11))
