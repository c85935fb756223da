import pytest
from cases import hospital, patient, scenario, vehicle

from larrey.matchmaking.checker import violations
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import Holding
from larrey.runners import api

SOUND = {"red": ("V", "H"), "pinned": ("W", "G"), "green": (None, "G")}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({}, None),
        ({"green": ("V", "G")}, "V is booked 2 times"),
        ({"green": (None, "H")}, "H is overbooked by 1"),
        ({"red": ("V", "G")}, "red may not have"),
        ({"red": ("V", None)}, "red may not have"),
        ({"green": (None, None)}, "green has no bed though G has one free"),
        ({"red": (None, "H")}, "red waits though V"),
        ({"red": (None, "H"), "green": ("V", "G")}, "red waits though V"),
        ({"pinned": (None, "G")}, "pinned is not where its pin says"),
        ({"green": None}, "green is missing"),
        ({"dead": (None, "G")}, "dead is not a living patient"),
    ],
)
def test_the_checker_names_each_broken_rule(changes, complaint):
    document = scenario(
        patients=[patient("red"), patient("pinned", "green"), patient("green", "green"), patient("dead", "black")],
        hospitals=[hospital("H", 1), hospital("G")],
        vehicles=[vehicle("V"), vehicle("W")],
        suitability={"red": {"G": 0}},
        pins=[{"patient": "pinned", "vehicle": "W"}],
    )
    holdings = {id: Holding(*pair) for id, pair in (SOUND | changes).items() if pair}
    found = violations(TransportProblem(api.load(document)), holdings)
    assert found[0].startswith(complaint) if complaint else not found


def test_a_stretcher_case_in_a_bus_is_a_fault_and_one_who_waits_beside_it_is_none():
    document = scenario(vehicles=[vehicle("bus", "PatientBus")], suitability={"P": {"bus": 1}})
    problem = TransportProblem(api.load(document))
    assert violations(problem, {"P": Holding("bus", "H")}) == ["P may not have vehicle bus with hospital H"]
    assert violations(problem, {"P": Holding(None, "H")}) == []
