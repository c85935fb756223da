import json
from statistics import fmean

import pytest
from cases import hospital, patient, planned, scenario, tabled_scenarios
from hypothesis import given, settings
from referee import Referee

from larrey.environment.generator import Case

VARIETIES = [(1.2, False), (1.2, True), (0.3, False), (0.3, True)]


@pytest.mark.parametrize(("vehicles", "different"), VARIETIES)
@pytest.mark.parametrize(("size", "seeds", "margin"), [(50, 4, 0.01), (200, 1, 0.005)])
def test_it_is_near_the_optimum_with_few_messages(size, seeds, margin, vehicles, different):
    plans = [planned(Case(size, seed, vehicles, different).scenario(), gap=True) for seed in range(seeds)]
    assert all(plan.protocol == "market" and plan.optimum.same_left_out for plan in plans)
    assert fmean(plan.gap for plan in plans) <= margin
    assert max(plan.messages.total for plan in plans) <= 30 * size


@pytest.mark.parametrize(("vehicles", "different"), VARIETIES)
def test_fifty_joins_are_cheap_and_end_near_the_optimum(vehicles, different):
    plan = planned(Case(120, 0, vehicles, different, late=50).scenario(), gap=True)
    assert len(plan.joins) == 50
    assert fmean(join.messages for join in plan.joins) <= 40
    assert plan.gap <= 0.02


@settings(max_examples=150)
@given(tabled_scenarios(late=False))
def test_as_many_get_a_bed_as_can(document):
    """With beds for one colour each, who lacks a bed does not depend on the vehicles."""
    for each in document["hospitals"]:
        if isinstance(each["beds"], int):
            each["beds"] = dict.fromkeys(("red", "yellow", "green"), each["beds"] // 2)
    plan = planned(document)
    Referee(document).assert_sound(plan)
    assert plan.without_bed == planned(document, protocol="exact").without_bed


def test_a_chain_moves_three_where_no_pair_can_help(tmp_path):
    """The newcomer can use only the first hospital, whose holder can use only the second, and so on."""
    hospitals = ["H0", "H1", "H2", "H3"]
    suits = {f"P{n}": dict.fromkeys(hospitals, 0) | {f"H{n}": 1, f"H{n + 1}": 0.5} for n in range(3)}
    document = scenario(
        patients=[*(patient(id) for id in suits), patient("late", found=1)],
        hospitals=[hospital(id, 1) for id in hospitals],
        vehicles=[],
        suitability=suits | {"late": dict.fromkeys(hospitals, 0) | {"H0": 1}},
    )
    plan = planned(document, trace=tmp_path / "trace")
    assert [each.hospital for each in plan.assignments] == ["H1", "H2", "H3", "H0"]
    messages = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    chain = [each["receiver"] for each in messages if each["stage"] == "exchange"]
    assert chain == ["patient/P0", "patient/P1", "patient/P2"]
    at_the_board = [each["type"] for each in messages if "board/1" in (each["sender"], each["receiver"])]
    is_look = [each == "Look" for each in at_the_board if each in ("Look", "Trade", "Declined")]
    assert len(is_look) >= 8
    assert is_look == [True, False] * (len(is_look) // 2), "the board gives out one search at a time"
