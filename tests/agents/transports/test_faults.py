from collections import Counter

import pytest
import soak
from cases import planned, scenario

from larrey.agents.kit import Patience, Protocol
from larrey.agents.protocols.classic import CLASSIC
from larrey.agents.protocols.classic.patient import ClassicPatient
from larrey.agents.protocols.market import MARKET
from larrey.agents.protocols.market.patient import MarketPatient
from larrey.agents.runtime.society import Society
from larrey.environment.generator import Case
from larrey.runners import api

ALL_FAULTS = {"loss": 0.2, "repeat": 0.2, "delay": 0.5, "partition": 0.02, "crash": 0.05}


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_incidents_on_a_faulty_network_keep_every_rule(first):
    failures = [report for seed in range(first, first + 100) if (report := soak.failure(seed))]
    assert not failures, failures[0]


@pytest.mark.parametrize("protocol", ["market", "classic", "exact"])
def test_faults_cost_messages_and_change_nothing_else(protocol, monkeypatch):
    restarts, restart = Counter(), Society.restart

    def counting(society, address):
        old = society.agents[address]
        restart(society, address)
        restarts[address.partition("/")[0]] += society.agents[address] is not old

    monkeypatch.setattr(Society, "restart", counting)
    document = Case(15, vehicles_per_patient=0.6, late=2).scenario()
    calm, stormy = (planned(document, protocol=protocol, faults=faults) for faults in (None, ALL_FAULTS))
    assert stormy.assignments == calm.assignments
    assert stormy.messages.total - stormy.messages.by_stage["recovery"] == calm.messages.total
    assert stormy.messages.by_stage["recovery"] > calm.messages.total
    assert restarts["patient"] > 0


@pytest.mark.parametrize("fault", ALL_FAULTS)
def test_each_fault_disturbs_the_network(fault):
    document = Case(10).scenario()
    receipts_only, disturbed = (planned(document, faults={fault: rate}).messages.total for rate in (0, 0.3))
    assert disturbed > receipts_only


@pytest.mark.parametrize(
    "seed",
    [10165, 12246, 14433, 13879],
    ids=[
        "a ward shrinks to the bed of one who is aboard",
        "one who is aboard turns to a pinned bed",
        "one who is aboard has the bed before a pinned patient is found",
        "a hospital that a patient could not leave for a bed begins to divert",
    ],
)
def test_rare_turns_of_events_keep_every_rule(seed):
    assert soak.failure(seed) is None


def test_a_seed_replays_exactly():
    assert soak.play(11) == soak.play(11)


class Hoarder(ClassicPatient):
    """Goes on believing in what it has given back."""

    def release(self, kind, topic):
        held = self.holding
        yield from super().release(kind, topic)
        self.holding = held


class Quitter(MarketPatient):
    """Never claims a vehicle."""

    def move_to(self, wanted, topic):
        return super().move_to(wanted._replace(vehicle=None), topic)


@pytest.mark.parametrize(
    ("protocol", "complaint"),
    [
        (Protocol("hoarder", Hoarder, CLASSIC.staff), "is promised to more"),
        (Protocol("quitter", Quitter, MARKET.staff), "waits though"),
    ],
    ids=["double booking", "neglect"],
)
def test_a_broken_protocol_is_caught_and_the_seed_is_printed(protocol, complaint):
    reports = ((seed, soak.failure(seed, protocol) or "") for seed in range(200))
    seed, report = next(pair for pair in reports if complaint in pair[1])
    assert report.endswith(f"make soak FIRST={seed} SEEDS=1")
    assert complaint in soak.failure(seed, protocol)


def test_a_protocol_that_never_ends_is_stopped():
    class Nagger(MarketPatient):
        patience = Patience.REPORTING

    with pytest.raises(api.UnsoundPlanError, match="has not ended"):
        planned(scenario(), protocol=Protocol("nagger", Nagger, MARKET.staff))
