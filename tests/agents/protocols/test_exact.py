from itertools import product

import pytest
from cases import hospital, patient, planned, scenario, tabled_scenarios
from hypothesis import given, settings
from hypothesis import strategies as st
from referee import Referee

from larrey.environment.generator import Case


def best_by_enumeration(referee, objective):
    options = [(None, None), *product([None, *referee.vehicles], referee.hospitals)]
    plans = (dict(zip(referee.patients, each, strict=True)) for each in product(options, repeat=len(referee.patients)))
    return min((referee.left_out(held), referee.cost(held, objective)) for held in plans if referee.is_feasible(held))


def assert_optimal(document, objective):
    plan, referee = planned(document, protocol="exact", objective=objective), Referee(document)
    left_out, cost = best_by_enumeration(referee, objective)
    assert referee.left_out(referee.holdings(plan)) == left_out
    assert plan.cost == pytest.approx(cost, abs=1e-5)
    assert (plan.optimum.proven, plan.gap) == (True, 0)


@settings(max_examples=150)
@given(tabled_scenarios(most_patients=4, most_vehicles=2), st.sampled_from(["time", "published"]))
def test_the_plan_is_the_best_of_all_that_can_be_enumerated(document, objective):
    assert_optimal(document, objective)


@settings(max_examples=40)
@given(st.lists(st.integers(1, 60), min_size=3, max_size=3), st.lists(st.integers(1, 10), min_size=18, max_size=18))
def test_the_published_product_is_minimised_where_crowding_is_not_convex(km, suits):
    hospitals, shares = ["F", "G", "H"], iter(suits)
    document = scenario(
        patients=[patient(f"P{n}", "green") for n in range(6)],
        hospitals=[hospital(id, 6, comfortable=1) for id in hospitals],
        vehicles=[],
        km={"S": dict(zip(hospitals, km, strict=True))},
        suitability={f"P{n}": {id: next(shares) / 10 for id in hospitals} for n in range(6)},
    )
    assert_optimal(document, "published")


@pytest.mark.parametrize("objective", ["time", "published"])
@pytest.mark.parametrize("seconds", [0, 0.02, 0.1])
def test_a_time_limit_gives_a_sound_plan_and_no_false_bound(seconds, objective):
    document = Case(60, all_different=True, vehicles_per_patient=0.8).scenario()
    hurried, best = (planned(document, protocol="exact", objective=objective, seconds=each) for each in (seconds, None))
    Referee(document).assert_sound(hurried)
    assert (hurried.optimum.bound or 0) <= best.cost + 1e-5
    assert not hurried.optimum.proven or hurried.cost == pytest.approx(best.cost)
    assert seconds or not hurried.optimum.proven


def test_any_plan_can_show_its_distance_from_the_optimum():
    document = Case(20, seed=3, all_different=True).scenario()
    plan, best = planned(document, protocol="classic", gap=True), planned(document, protocol="exact")
    assert plan.optimum.cost == best.cost < plan.cost
    assert plan.gap == pytest.approx(plan.cost / best.cost - 1, abs=1e-6)
    assert planned(document, protocol="classic").gap is None
