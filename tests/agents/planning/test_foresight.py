import asyncio
import random

import pytest
from turmoil import Turmoil

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.foresight import whole_plan, with_orders_kept
from larrey.agents.transports.memory import MemoryTransport
from larrey.runners.server.forecast import forecast


@pytest.mark.parametrize("seed", range(12))
def test_a_forecast_keeps_the_orders_of_the_live_plan_whatever_happens(seed):
    turmoil, engine = Turmoil(random.Random(seed)), Engine()
    for _ in range(4):
        live = asyncio.run(engine.replan(turmoil.state(), MemoryTransport()))
        whole = whole_plan(with_orders_kept(live), messages=0)
        tagged = [name for name, each in live.problem.everybody.items() if each.likelihood == 1]
        promised = {name: hospital for name in tagged if (hospital := live.hospital_of(name))}
        assert {name: whole.hospital_of(name) for name in promised} == promised
        for order in live.orders.values():
            assert not order.patients or set(order.patients) <= set(whole.trips[order.vehicle][0].patients)
        for hospital in forecast(whole).hospitals:
            for colour, steps in hospital.load.items():
                assert all(0 <= each.in_care <= hospital.teams[colour] and each.waiting >= 0 for each in steps)
        turmoil.follow(live)
