import asyncio
import random
from collections import Counter
from dataclasses import replace

import pytest
import turmoil
from cases import patient, vehicle
from evacuations import case, centre, evacuated, trips
from planning_states import planning_state

from larrey.agents.planning import engine as engine_module
from larrey.agents.planning.engine import Engine
from larrey.agents.roles.patient import PeerPatientAgent
from larrey.agents.runtime.messages import decode
from larrey.agents.runtime.society import Society
from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.generator import Case
from larrey.environment.planning_state import VehicleOrder
from larrey.runners import api


def replan(engine, state, transport=None):
    return asyncio.run(engine.replan(state, transport or MemoryTransport()))


def crowded(size=40, **options):
    return Case(size, vehicles_per_patient=0.2, **options).scenario()


@pytest.mark.parametrize("seed", range(12))
def test_every_round_keeps_every_rule_whatever_happens_between_them(seed):
    assert len(turmoil.play(random.Random(seed), MemoryTransport(seed))) == 6


def test_agents_know_only_what_is_on_the_wire(monkeypatch):
    state, deliver = planning_state(crowded()), Society.deliver
    as_objects = replan(Engine(), state).decisions
    monkeypatch.setattr(Society, "deliver", lambda society, _, wire: deliver(society, decode(wire), wire))
    assert replan(Engine(), state).decisions == as_objects


def test_the_order_in_which_messages_arrive_changes_nothing():
    state = planning_state(crowded())
    first, second = (replan(Engine(), state, MemoryTransport(seed)).decisions for seed in (1, 2))
    assert first == second


def test_crashed_agents_of_every_role_come_back_and_little_is_lost(monkeypatch):
    restarts, restart = Counter(), Society.restart

    def counting(society, address):
        restart(society, address)
        restarts[address.partition("/")[0]] += 1

    monkeypatch.setattr(Society, "restart", counting)
    state, faults = planning_state(crowded(20)), Faults(loss=0.2, repeat=0.2, delay=0.5, partition=0.01, crash=0.03)
    calm, stormy = (replan(Engine(), state, each) for each in (None, FaultyTransport(faults, 0)))
    assert set(restarts) == {"patient", "vehicle", "hospital", "matchmaker"}
    assert stormy.survivors == pytest.approx(calm.survivors, rel=0.02)


def test_the_same_state_again_costs_no_message():
    engine, state = Engine(), planning_state(crowded())
    first, total = replan(engine, state), engine.counter.total
    assert (replan(engine, state).decisions, engine.counter.total) == (first.decisions, total)


def test_a_plan_that_breaks_a_rule_is_refused_and_the_next_round_starts_afresh(monkeypatch):
    engine, state = Engine(), planning_state(case(vehicles=[]))
    with monkeypatch.context() as patched:
        patched.setattr(PeerPatientAgent, "_reserve", lambda *_: [])
        with pytest.raises(api.UnsoundPlanError, match="P has no bed"):
            replan(engine, state)
    assert replan(engine, state).decisions.beds == {"P": "H"}


def test_a_new_engine_keeps_the_orders_in_force():
    state = planning_state(crowded())
    orders = replan(Engine(is_live=False), state).orders
    vehicles = {name: replace(each, order=orders[name]) for name, each in state.vehicles.items()}
    assert replan(Engine(), state).orders != orders
    assert replan(Engine(), replace(state, vehicles=vehicles)).orders == orders


def test_exchange_saves_more_than_concession_alone(monkeypatch):
    both = evacuated(crowded(60))
    monkeypatch.setattr(engine_module, "_MESSAGES_A_PATIENT", 0)
    alone = evacuated(crowded(60))
    assert "exchange" not in alone.messages.by_stage
    assert both.survivors > 1.01 * alone.survivors


@pytest.mark.parametrize(("size", "late"), [(50, 0), (60, 30), (120, 0)])
def test_a_plan_from_files_costs_at_most_sixty_messages_a_patient(size, late):
    assert evacuated(crowded(size, late=late)).messages.total <= 60 * size


def test_a_vehicle_that_comes_late_takes_its_share_though_the_messages_are_spent():
    patients = [patient(f"P{n}", "yellow") for n in range(60)]
    document = case(
        patients=patients,
        hospitals=[centre("H", 99, teams={"red": 1, "yellow": 60})],
        vehicles=[vehicle("V"), vehicle("W"), vehicle("late")],
        changes=[{"minute": 5, "event": "vehicle_arrives", "vehicle": "late"}],
    )
    assert sorted(Counter(each[0] for each in trips(evacuated(document))).values()) == [20, 20, 20]


def test_greens_spread_over_all_vehicles_though_the_spare_seats_lead_to_a_full_hospital():
    patients = [patient(f"{colour}{n}", colour) for colour in ("yellow", "green") for n in range(8)]
    hospitals = [centre("near", 8, teams={"red": 1, "yellow": 8}), centre("far", 8)]
    fleet = [vehicle(f"V{n}") for n in range(8)]
    evacuation = evacuated(case({"near": 5, "far": 60}, patients=patients, hospitals=hospitals, vehicles=fleet))
    assert max(each.end for each in evacuation.trips) == 2 + 5 + 5 + 5 + 2 + 60


def test_a_new_engine_adds_no_green_to_an_order_in_force():
    patients, hospitals = [patient("Y", "yellow"), patient("G", "green")], [centre("H"), centre("K")]
    state = planning_state(case({"H": 10, "K": 12}, patients=patients, hospitals=hospitals))
    assert replan(Engine(), state).orders["V"].patients == ("Y", "G")
    order = VehicleOrder("V", "S", ("Y",), "H")
    in_force = replace(state, vehicles={"V": replace(state.vehicles["V"], order=order)})
    assert replan(Engine(), in_force).orders == {"V": order}
