import asyncio
import random

import pytest
from planning_states import planning_state
from server import scenario
from turmoil import Turmoil

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.foresight import continued
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.planning_state import FirstCount
from larrey.matchmaking.evacuation.nearby import with_hospitals_nearby
from larrey.ontology.triage import Triage
from larrey.runners.server.forecast import forecast


@pytest.mark.parametrize("seed", range(12))
def test_a_forecast_keeps_the_orders_of_the_live_plan_whatever_happens(seed):
    turmoil, engine = Turmoil(random.Random(seed)), Engine()
    for _ in range(4):
        live = asyncio.run(engine.replan(turmoil.state(), MemoryTransport()))
        whole = continued(live, messages=0)
        tagged = [name for name, each in live.problem.everybody.items() if each.likelihood == 1]
        promised = {name: hospital for name in tagged if (hospital := live.hospital_of(name))}
        assert {name: whole.hospital_of(name) for name in promised} == promised
        for order in live.orders.values():
            assert not order.patients or set(order.patients) <= set(whole.trips[order.vehicle][0].patients)
        for hospital in forecast(whole).hospitals:
            for colour, steps in hospital.load.items():
                assert all(0 <= each.in_care <= hospital.teams[colour] and each.waiting >= 0 for each in steps)
        turmoil.follow(live)


@pytest.mark.parametrize(("greens", "nearest"), [(0, 8), (28, 12)])
def test_of_a_register_only_the_nearest_the_ideal_and_the_pinned_hospitals_are_planned_with(greens, nearest):
    hospitals = [{"id": f"H{n}", "lat": 50 + n / 100, "lon": 10, "beds": 5} for n in range(1, 41)]
    hospitals[29]["offers"] = ["TraumaCentre"]
    document = scenario(["yellow"], hospitals=hospitals, pins=[{"patient": "P1", "hospital": "H40"}])
    count = FirstCount("S", 0, {Triage.RED: 1, Triage.GREEN: greens}, {}, {})
    live = asyncio.run(Engine().replan(planning_state(document, first_counts=[count]), MemoryTransport()))
    kept = with_hospitals_nearby(live.problem.state, live).hospitals
    assert list(kept) == [f"H{n}" for n in (*range(1, nearest + 1), 30, 40)]
    assert len(forecast(continued(live, messages=0)).hospitals) == 40
