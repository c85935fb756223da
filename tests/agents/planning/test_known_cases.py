import json

import pytest
from cases import planned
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


@pytest.mark.parametrize(("protocol", "margin"), [("exact", 0), ("market", 0.02), ("classic", 0.05)])
@pytest.mark.parametrize("name", OPTIMA)
def test_known_cases_leave_out_as_few_as_the_optimum_and_cost_little_more(shared, name, protocol, margin):
    document = json.loads((shared / f"cases/{name}.json").read_text())
    plan, referee, (cost, left_out) = planned(document, protocol=protocol), Referee(document), OPTIMA[name]
    referee.assert_sound(plan)
    assert referee.left_out(referee.holdings(plan)) == left_out
    assert cost - 0.01 <= plan.cost <= (1 + margin) * cost + 0.01


def test_six_hospitals_take_the_thesis_patient_minutes(shared):
    document = json.loads((shared / "cases/six-hospitals.json").read_text())
    referee, minutes = Referee(document), dict.fromkeys(("red", "yellow", "green"), 0)
    for each in planned(document, protocol="exact").assignments:
        minutes[each.triage] += referee.between("minutes", referee.patients[each.patient]["site"], each.hospital)
    assert minutes == {"red": 370, "yellow": 276, "green": 487}
