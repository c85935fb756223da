from dataclasses import replace
from functools import cache

import pytest
from cases import hospital, patient, scenario, vehicle
from enumeration import best_by_enumeration, overbooking, tiny_problem
from planning_states import planning_state

from larrey.agents.planning.exact import optimum_of, solve_exactly
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.society import run_to_end
from larrey.agents.solvers.evacuation import search
from larrey.agents.solvers.evacuation.annealing import Annealer
from larrey.agents.solvers.evacuation.search import OPTIMAL_WITHIN
from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.planning_state import FirstCount
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable
from larrey.ontology.triage import Triage

SEEDS = range(10, 50)
#: Never used up.
AMPLE = 300
ROUNDING = 1e-6


@cache
def enumerated(seed):
    return best_by_enumeration(tiny_problem(seed))


def problem_of(state=None, **sections):
    return EvacuationProblem(planning_state(scenario(**sections), **state or {}))


def solved(problem, seconds=AMPLE, start=None):
    decisions, proof = optimum_of(problem, seconds, start)
    plan = Timetable(problem, decisions)
    assert violations(plan) == []
    return plan, proof


def planned_trips(plan):
    return [trip for trips in plan.decisions.trips.values() for trip in trips]


@pytest.fixture
def without_annealing(monkeypatch):
    """It finds the best of a tiny case by itself, and so would hide a fault of the programme."""
    monkeypatch.setattr(Annealer, "improved", lambda self, decisions, deadline: decisions)


@pytest.mark.usefixtures("without_annealing")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_programme_finds_and_proves_what_enumeration_finds(seed):
    best = enumerated(seed)
    plan, proof = solved(best.problem)
    assert proof.is_optimal
    assert overbooking(plan) == overbooking(best)
    assert best.survivors - ROUNDING <= proof.bound <= plan.survivors + OPTIMAL_WITHIN
    if not any(each.not_before for each in planned_trips(plan)):
        assert plan.survivors <= best.survivors + ROUNDING


@pytest.mark.parametrize("seed", SEEDS)
def test_annealing_alone_comes_close_and_proves_nothing_false(seed, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_SIZE", -1)
    best = enumerated(seed)
    plan, proof = solved(best.problem)
    assert overbooking(plan) == overbooking(best)
    assert plan.survivors >= 0.995 * best.survivors
    assert proof.bound >= best.survivors - ROUNDING


def test_the_enumerated_cases_have_every_difficulty():
    plans = [enumerated(seed) for seed in SEEDS]
    patients = [each for plan in plans for each in plan.problem.patients.values()]
    assert {plan.problem.settings.priority for plan in plans} == {"urgency", "survival"}
    shared = [(plan, trip) for plan in plans for trip in planned_trips(plan) if len(trip.patients) == 2]
    assert any(all(each in plan.chances for each in trip.patients) for plan, trip in shared)
    assert any(each.profile.pinned_vehicle for each in patients)
    assert any(each.profile.pinned_hospital for each in patients)
    assert any(plan.care[name] > trip.end for plan in plans for name, trip in plan.trip_of.items())
    assert any(plan.decisions.destinations for plan in plans)
    assert any(map(overbooking, plans))


@pytest.mark.usefixtures("without_annealing")
@pytest.mark.parametrize("seconds", [0, 0.003, 0.01, 0.03, 0.1])
@pytest.mark.parametrize("seed", [3, 17, 34, 71])
def test_whenever_the_time_runs_out_the_plan_is_sound_and_the_bound_holds(seed, seconds):
    best = enumerated(seed)
    plan, proof = solved(best.problem, seconds)
    assert proof.bound >= best.survivors - ROUNDING
    assert proof.is_optimal == (proof.bound <= plan.survivors + OPTIMAL_WITHIN)


def test_the_bound_covers_a_green_trip_that_is_a_short_cut_under_stated_times():
    best = enumerated(93)
    assert solved(best.problem)[1].bound >= best.survivors - ROUNDING


def test_a_yellow_is_held_back_until_the_red_has_only_ten_minutes_to_wait():
    problem = problem_of(
        patients=[patient("R"), patient("Y", "yellow")],
        vehicles=[vehicle("V", "BLSAmbulance"), vehicle("W", at="D")],
        depots=[{"id": "D", "lat": 50.1, "lon": 10}],
        minutes={"S": {"H": 40, "D": 14}},
    )
    plan, proof = solved(problem)
    assert proof.is_optimal
    assert [(plan.trip_of[each].vehicle, plan.trip_of[each].loading) for each in "RY"] == [("W", 14), ("V", 4)]


@pytest.mark.parametrize("state", [{}, {"loads": {"V": ["P"]}}])
def test_a_team_counts_for_more_than_a_bed_or_a_diversion(state):
    hospitals = [hospital("H", teams={"red": 0}), hospital("K", 0)]
    plan, proof = solved(problem_of(state | {"diverting": ["K"]}, hospitals=hospitals))
    assert (plan.hospital_of("P"), proof.is_optimal) == ("K", True)


def test_a_load_that_is_long_overdue_is_planned():
    state = planning_state(
        scenario(
            patients=[patient("P"), patient("Q")],
            hospitals=[hospital("H"), hospital("K")],
            vehicles=[vehicle("V"), vehicle("W")],
        ),
        loads={"V": ["P"], "W": ["Q"]},
    )
    plan, proof = solved(EvacuationProblem(replace(state, now=200)))
    assert sorted(plan.decisions.destinations.values()) == ["H", "K"]
    assert proof.is_optimal


def test_a_start_that_cannot_be_bettered_is_kept_with_its_vehicles_for_expected_victims():
    problem = problem_of({"first_counts": [FirstCount("S", 0, {Triage.RED: 3}, {}, {})]})
    start = Decisions({"V": [PlannedTrip("S", "H", ("P",)), PlannedTrip("S", "H", (" S red 1",))]})
    plan, proof = solved(problem, start=start)
    assert (plan.decisions, proof.is_optimal) == (start, True)


def test_a_start_that_breaks_a_rule_is_not_used():
    plan, _ = solved(problem_of(), seconds=0, start=Decisions())
    assert plan.hospital_of("P") == "H"


@pytest.mark.parametrize("seed", SEEDS[1:7])
def test_by_messages_everybody_reports_once_and_is_told_the_same_plan(seed):
    problem, counter = enumerated(seed).problem, MessageCounter()
    decisions, proof = run_to_end(solve_exactly(problem, MemoryTransport(seed), counter, AMPLE))
    direct, direct_proof = solved(problem)
    assert violations(Timetable(problem, decisions)) == []
    assert (Timetable(problem, decisions).trips, proof) == (direct.trips, direct_proof)
    assert counter.total == 2 * (len(problem.patients) + len(problem.vehicles) + len(problem.hospitals))


def test_lost_messages_and_crashes_do_not_change_the_survivors():
    best, transport = enumerated(11), FaultyTransport(Faults(loss=0.3, repeat=0.2, delay=0.3, crash=0.1), 0)
    decisions, _ = run_to_end(solve_exactly(best.problem, transport, MessageCounter(), AMPLE))
    assert Timetable(best.problem, decisions).survivors == pytest.approx(best.survivors, abs=OPTIMAL_WITHIN)
