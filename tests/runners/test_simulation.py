import json

import pytest
from cases import hospital, patient, scenario, vehicle
from distributed import LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from schedules import incidents
from simulations import POLICIES, centre, doings, loads, only, play, red_chance, simple

from larrey.environment.agenda import Task, Trip
from larrey.environment.simulation.conditions import Noise, Survival
from larrey.runners import api
from larrey.runners.simulation.series import estimate

STORMY = Noise(stagger=10).scaled(2)


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=10)
@given(incidents(), st.booleans(), st.integers(0, 99))
def test_every_policy_gives_only_orders_that_can_be_followed_whatever_happens(policy, document, is_compared, number):
    model = play(document, policy, STORMY, number, iterations=200, among=["nearest"] * is_compared)
    carried = [name for trip in doings(model, Trip) for name in trip.patients]
    assert len(carried) == len(set(carried))
    assert all(0 <= victim.chance(Survival()) <= 1 for victim in model.victims.values())


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=6)
@given(incidents(eventful=False), st.integers(0, 99))
def test_no_policy_leaves_anybody_behind_while_there_are_beds_and_ambulances(policy, document, number):
    document["hospitals"][0]["beds"] = 99
    document["vehicles"].append(vehicle("spare", at="D"))
    model = play(document, policy, STORMY, number, iterations=200)
    assert {name for name, each in model.victims.items() if each.colour != "black"} == model.picture.admissions.keys()


@pytest.mark.parametrize("policy", POLICIES)
def test_survival_follows_the_curve_on_a_clock_that_slows_in_the_ambulance(policy):
    result = api.simulate(api.load(simple(2)), policy=policy, runs=1, noise=0)
    assert (result.survivors.mean, result.last.red, result.to_hospital["red"].mean) == (
        pytest.approx(red_chance(0 + 10 / 2) + red_chance(20 + 10 / 2), abs=1e-6),
        30,
        20,
    )


def test_with_no_noise_the_survivors_are_close_to_those_of_evacuate_and_the_greens():
    colours = ["red"] * 4 + ["yellow"] * 3 + ["green"] * 2
    world = api.load(
        scenario(
            patients=[patient(f"P{n}", colour) for n, colour in enumerate(colours)],
            hospitals=[centre("H", red_teams=1), hospital("G", 9, lat=50.05)],
            vehicles=[vehicle("V"), vehicle("W", "BLSAmbulance", at="G")],
        )
    )
    result = api.simulate(world, runs=1, noise=0)
    assert result.door_wait.mean > 0
    assert result.survivors.mean == pytest.approx(api.evacuate(world, transport="memory").survivors + 2, rel=0.005)


def test_the_curves_are_settings_and_a_hospital_that_suits_less_costs_time():
    document = simple(suitability={"P0": {"V": 1, "H": 0.5}})
    world = api.load(document, settings={"simulation.survival.red.b": 20, "simulation.survival.red.a": 1})
    assert api.simulate(world, runs=1, noise=0).survivors.mean == pytest.approx(0.5)


def test_the_planner_goes_by_its_own_curves_and_is_scored_by_the_true_ones():
    document = simple(patients=[patient("r"), patient("y", "yellow")], settings={"priority": "survival"})
    lasting, brief = {"a": 1, "b": 1e9, "c": 1}, {"a": 1, "b": 5, "c": 1}
    told, truth = {"red": lasting, "yellow": brief}, {"red": brief, "yellow": lasting}
    world = api.load(document, settings={"simulation": {"survival": told, "true_survival": truth}})
    result = api.simulate(world, runs=1, noise=0)
    assert (result.last.red, result.survivors.mean) == (30, pytest.approx(1 + 1 / (1 + 25 / 5)))


def test_the_result_tells_of_waits_overload_and_walk_ins():
    patients = [patient("A"), patient("B"), patient("C"), patient("g", "green")]
    document = simple(patients=patients, hospitals=[centre("H", beds=3, red_teams=1, comfortable=1)])
    calm = {name: 0 for name, _ in Noise()} | {"green_walks_in": 1}
    result = api.simulate(api.load(document, settings={"simulation.noise": calm}), policy="nearest", runs=1)
    (load,) = result.overload
    assert (load.patients.mean, load.beyond_comfortable.mean, load.beyond_beds.mean) == (4, 3, 1)
    assert (load.longest_wait.mean, result.door_wait.mean) == (110, 55)
    assert (result.walk_ins.mean, result.left_behind.mean, list(result.to_hospital)) == (1, 0, ["red"])


def test_responders_do_the_same_at_the_same_minutes_under_all_policies_that_are_compared(root):
    document = api.load(root / "examples/collapse.yaml").scenario.model_dump(exclude_none=True, exclude={"settings"})
    first, *others = (play(document, each, Noise(), iterations=200, among=POLICIES) for each in POLICIES)
    assert doings(first, Task)
    assert all(doings(each, Task) == doings(first, Task) for each in others)
    assert any(loads(each) != loads(first) for each in others)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_site_that_is_found_from_positions_keeps_its_name_when_its_first_victim_walks_off(policy):
    patients = [{"id": each, "triage": each, "lat": 50.02, "lon": 10} for each in ("green", "red")]
    document = scenario(sites=[], patients=patients, vehicles=[vehicle("V", at="H")])
    model = play(document, policy, only(green_walks_in=1))
    assert [(trip.site, trip.patients) for trip in doings(model, Trip)] == [("site-green", ("red",))]


def test_policies_meet_the_same_luck():
    result = api.simulate(api.load(simple()), policy="quota", against=["nearest"], runs=8)
    assert result.survivors.low < result.survivors.high
    assert result.against[0].survivors_by_run == result.survivors_by_run


def test_an_interval_is_students():
    assert dict(estimate([1, 2, 3])) == pytest.approx({"mean": 2, "low": 2 - 2.484138, "high": 2 + 2.484138})


def test_runs_give_the_same_on_one_core_on_two_and_on_dask(root, larrey):
    def run(*flags):
        code, out, _ = larrey("simulate", root / "examples/pile-up.yaml", "--runs", 2, "--json", *flags)
        assert code == 0
        return json.loads(out)

    loopback = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="inproc", **loopback) as cluster:
        assert run("--workers", 1) == run("--workers", 2) == run("--dask", cluster.scheduler_address)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_helicopter_goes_where_it_can_land(policy):
    hospitals = [hospital("H"), hospital("pad", lat=50.3, offers=["Helipad"])]
    model = play(scenario(hospitals=hospitals, vehicles=[vehicle("V", "Helicopter")]), policy)
    assert [trip.hospital for trip in doings(model, Trip)] == ["pad"]
