import pytest
from cases import hospital, patient, planned, scenario, vehicle
from papers import counted, one_kind_of_resource


def test_whoever_loses_least_concedes():
    document = scenario(
        patients=[patient("P"), patient("Q")],
        hospitals=[hospital("H", 1), hospital("G", 1)],
        vehicles=[],
        suitability={"P": {"H": 1, "G": 0.9}, "Q": {"H": 1, "G": 0.5}},
    )
    plan = planned(document, protocol="classic")
    assert [each.hospital for each in plan.assignments] == ["G", "H"]
    assert "rebooking" not in plan.messages.by_stage


def test_an_exchange_mends_what_urgency_first_got_wrong():
    document = scenario(
        patients=[patient("P"), patient("Q", "yellow")],
        vehicles=[vehicle("V"), vehicle("W")],
        suitability={"P": {"V": 1, "W": 0.99}, "Q": {"V": 1, "W": 0.2}},
    )
    plan = planned(document, protocol="classic")
    assert [each.vehicle for each in plan.assignments] == ["W", "V"]
    assert plan.messages.by_stage["rebooking"] == 7


@pytest.mark.parametrize("is_worst_case", [True, False])
@pytest.mark.parametrize("size", [2, 5, 20])
def test_messages_stay_within_the_papers_bounds_under_its_assumptions(size, is_worst_case):
    plan = planned(one_kind_of_resource(size, is_worst_case), protocol="classic")
    sweeps = {each.sweep for each in plan.messages.by_topic if each.stage == "exchange"}
    assert 0 < counted(plan, "concession") <= size * (size + 1)
    assert all(counted(plan, "exchange", sweep) <= 4 * size * (size - 1) for sweep in sweeps)
    if is_worst_case:
        assert counted(plan, "concession") == size * (size + 1)


@pytest.mark.parametrize("size", [5, 20])
def test_a_newcomer_asks_with_4n_messages_where_a_new_sweep_would_take_8n_more_at_most(size):
    before, joined, afresh = (
        planned(one_kind_of_resource(size + extra, True, late), protocol="classic")
        for extra, late in ((0, 0), (1, 1), (1, 0))
    )
    assert counted(joined, "exchange") - counted(before, "exchange") == 4 * size
    assert counted(afresh, "exchange", 1) - counted(before, "exchange", 1) <= 8 * size
