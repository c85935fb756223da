import json

import pytest
from cases import hospital, patient, planned, scenario, vehicle
from referee import Referee

#: The optimum's cost, and who it leaves without a bed and without a vehicle.
OPTIMA = {
    "six-hospitals": (5015, [0, 25, 0, 18, 0, 28]),
    "transport-12": (1121.00, [0] * 6),
    "transport-30-all-different": (4707.44, [0] * 6),
    "transport-40-few-beds": (4986.98, [2] * 6),
    "transport-50": (6367.60, [0] * 6),
    "transport-100-few-vehicles": (13251.13, [0, 10, 0, 39, 0, 31]),
    "transport-200": (33830.43, [0] * 6),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_known_cases_end_within_five_percent_of_the_optimum(shared, name):
    document = json.loads((shared / f"cases/{name}.json").read_text())
    plan, referee, (cost, left_out) = planned(document, protocol="classic"), Referee(document), OPTIMA[name]
    referee.assert_sound(plan)
    assert referee.left_out(referee.holdings(plan)) == left_out
    assert cost - 0.01 <= plan.cost <= 1.05 * cost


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
