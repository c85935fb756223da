import json

import pytest
from cases import hospital, patient, scenario, vehicle
from distributed import LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from schedules import incidents, responder, scheduled

from larrey.agents.scheduling.play import moments
from larrey.environment.agenda import Move, Task, Trip, span
from larrey.environment.exercise import exercise
from larrey.environment.simulation.conditions import Conditions, Noise
from larrey.runners import api
from larrey.runners.simulation.runs import Experiment, played, true_suitability
from larrey.runners.simulation.series import estimate

CALM = Noise().scaled(0)
POLICIES = ["larrey", "schedule", "nearest", "round-robin"]


def play(document, policy, noise=CALM, number=0, iterations=1000):
    world = api.load(document)
    return played(
        Experiment(world, Conditions(noise=noise), (), iterations, 0), number, policy, true_suitability(world)
    )


def doings(model, kind):
    return sorted(
        (each for begun in model.picture.begun.values() for each in begun if isinstance(each, kind)), key=span
    )


def only(**noise):
    return CALM.model_copy(update=noise)


def simple(count=1, colour="red", **sections):
    """Ten minutes from a hospital that suits in every way."""
    patients = [patient(f"P{n}", colour) for n in range(count)]
    suits = {each["id"]: {"V": 1, "H": 1} for each in patients}
    durations = {"load": 0, "handover": 0}
    return (
        scenario(
            patients=patients,
            hospitals=[hospital("H", 999)],
            suitability=suits,
            minutes={"S": {"H": 10}},
            durations=durations,
        )
        | sections
    )


def assert_agreement(document, iterations):
    schedule = scheduled(document, iterations=iterations * len(moments(api.load(document))))
    model = play(document, "schedule", iterations=iterations)
    planned = {(each.vehicle, each.patients, each.hospital): each.end for each in schedule.trips}
    assert {(each.vehicle, each.patients, each.hospital): each.end for each in doings(model, Trip)} == pytest.approx(
        planned
    )
    tasks = {
        (each.patient, each.kind, each.by): each.end
        for each in schedule.tasks
        if each.by in model.picture.world.responders
    }
    assert {(each.patient, each.kind, each.by): each.end for each in doings(model, Task)} == pytest.approx(tasks)


def test_with_no_noise_the_simulator_plays_the_papers_scenario_just_as_it_was_scheduled():
    assert_agreement(exercise(70, 0, None), 5000)


@settings(max_examples=60)
@given(incidents(eventful=False))
def test_with_no_noise_the_simulator_agrees_with_any_schedule(document):
    assert_agreement(document, 500)


def test_with_no_noise_it_follows_a_delay_and_a_new_site_as_the_schedule_does(root):
    document = api.load(root / "examples/collapse.yaml").scenario.model_dump(exclude_none=True, exclude={"settings"})
    document["hospitals"][0].pop("comfortable")
    assert_agreement(document, 0)


@settings(max_examples=200)
@given(incidents(), st.sampled_from(POLICIES), st.integers(0, 99))
def test_every_policy_gives_only_orders_that_can_be_followed_whatever_happens(document, policy, number):
    model = play(document, policy, Noise(stagger=10).scaled(2), number, iterations=200)
    carried = [name for trip in doings(model, Trip) for name in trip.patients]
    assert len(carried) == len(set(carried))
    assert all(0 <= victim.survival <= 1 for victim in model.victims.values())


@settings(max_examples=120)
@given(incidents(eventful=False), st.sampled_from(POLICIES), st.integers(0, 99))
def test_no_policy_leaves_anybody_behind_while_there_are_beds_and_ambulances(document, policy, number):
    document["hospitals"][0]["beds"] = 99
    document["vehicles"].append(vehicle("spare", at="D"))
    model = play(document, policy, Noise(stagger=10).scaled(2), number, iterations=200)
    assert [name for name, each in model.victims.items() if each.colour != "black" and each.arrived is None] == []


@pytest.mark.parametrize("policy", POLICIES)
def test_survival_follows_the_curve_on_a_clock_that_slows_in_the_ambulance(policy):
    result = api.simulate(api.load(simple(2)), policy=policy, runs=1, noise=0)
    expected = sum(0.351 / (1 + (minutes / 35.838) ** 1.9886) for minutes in (0 + 10 / 2, 20 + 10 / 2))
    assert (result.survivors.mean, result.last.red, result.to_hospital["red"].mean) == (
        pytest.approx(expected, abs=1e-6),
        30,
        20,
    )


def test_the_curves_are_settings_and_a_hospital_that_suits_less_costs_time():
    document = simple(suitability={"P0": {"V": 1, "H": 0.5}})
    world = api.load(document, settings={"simulation.survival.red.b": 20, "simulation.survival.red.a": 1})
    assert api.simulate(world, runs=1, noise=0).survivors.mean == pytest.approx(0.5)


def test_patients_beyond_the_comfortable_load_queue_at_the_doors_and_hold_their_ambulance():
    vehicles = [vehicle(name) for name in "VWXY"]
    model = play(simple(4, vehicles=vehicles, hospitals=[hospital("H", 9, comfortable=1)]), "nearest")
    assert model.doors["H"].waits == [0, 5, 10, 15]
    assert [trip.free for trip in doings(model, Trip)] == [10, 15, 20, 25]


def test_nearest_takes_the_most_urgent_first_to_the_nearest_bed_and_round_robin_takes_turns():
    document = scenario(
        patients=[patient("g", "green"), patient("y", "yellow"), patient("r")],
        hospitals=[hospital("far", 9, lat=50.1), hospital("H", 2)],
    )
    nearest, in_turn = (
        [(*trip.patients, trip.hospital) for trip in doings(play(document, each), Trip)] for each in POLICIES[2:]
    )
    assert nearest == [("r", "H"), ("y", "H"), ("g", "far")]
    assert in_turn == [("r", "far"), ("y", "H"), ("g", "far")]


def test_each_kind_of_noise_has_its_effect():
    found = [each.found for each in play(simple(30), "nearest", only(found_within=10)).picture.world.scenario.patients]
    assert 0 < min(found) < 4 < 7 < max(found) <= 10
    for noise, colour in ((only(under_triage=1), "green"), (only(over_triage=1), "red")):
        assert play(simple(1, "yellow"), "nearest", noise).picture.world.patients["P0"].triage == colour
    rides = [trip.end - trip.start for trip in doings(play(simple(200), "nearest", only(travel=0.3)), Trip)]
    assert (sum(rides) / 200, max(rides) > 15) == (pytest.approx(10, abs=0.6), True)
    rides = [trip.end - trip.start for trip in doings(play(simple(40), "nearest", only(breakdowns_per_hour=1)), Trip)]
    assert {round(each) for each in rides} == {10, 40}
    steady, worsening = (
        play(simple(12, "yellow"), "nearest", only(yellow_worsens=share)).victims.values() for share in (0, 1)
    )
    assert sum(each.colour == "red" for each in worsening) > 3
    assert sum(each.survival for each in worsening) < sum(each.survival for each in steady) - 0.5


def test_a_wrong_first_report_costs_time_and_misplaces_the_ambulances():
    far_off = simple(vehicles=[vehicle("V", at="H")])
    assert doings(play(far_off, "larrey", only(place_error_m=2000, found_within=5)), Move)[0].end > 10
    sites = [{"id": "S", "lat": 50, "lon": 10}, {"id": "T", "lat": 50, "lon": 10.1}]
    patients = [patient(f"{site}{n}", site=site) for site in "ST" for n in range(6)]
    document = scenario(sites=sites, patients=patients, vehicles=[vehicle(f"V{n}", at="H") for n in range(6)])

    def sent_to_s(error, number):
        moves = doings(play(document, "nearest", only(count_error=error, found_within=5), number), Move)
        return sum(each.site == "S" and each.start == 0 for each in moves)

    assert {sent_to_s(0, number) for number in range(5)} == {3}
    assert len({sent_to_s(1, number) for number in range(5)}) > 1


def test_the_second_triage_corrects_the_first():
    crew = [responder("sar", "SAR"), responder("medic", "Paramedic")]
    model = play(simple(1, responders=crew), "larrey", only(under_triage=1))
    assert model.picture.world.patients["P0"].triage == "red"


def test_policies_meet_the_same_luck():
    first, second = (play(simple(8), each, Noise(), 3) for each in ("nearest", "larrey"))
    assert [each.found for each in first.picture.world.scenario.patients] == [
        each.found for each in second.picture.world.scenario.patients
    ]
    result = api.simulate(api.load(simple()), against=["nearest"], runs=8)
    assert result.survivors.low < result.survivors.high
    assert result.against[0].survivors_by_run == result.survivors_by_run


def test_an_interval_is_students():
    assert dict(estimate([1, 2, 3])) == pytest.approx({"mean": 2, "low": 2 - 2.484138, "high": 2 + 2.484138})


def test_runs_give_the_same_on_one_core_on_two_and_on_dask(root, larrey):
    def run(*flags):
        code, out, _ = larrey(
            "simulate", root / "examples/collapse.yaml", "--runs", 4, "--iterations", 500, "--json", *flags
        )
        assert code == 0
        return json.loads(out)

    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="inproc", dashboard_address=None
    ) as cluster:
        assert run("--workers", 1) == run("--workers", 2) == run("--dask", cluster.scheduler_address)


def test_a_negotiated_bed_that_no_vehicle_can_reach_strands_nobody():
    hospitals = [hospital("H"), hospital("pad", lat=50.3, offers=["Helipad"])]
    model = play(scenario(hospitals=hospitals, vehicles=[vehicle("V", "Helicopter")]), "larrey")
    assert [trip.hospital for trip in doings(model, Trip)] == ["pad"]
