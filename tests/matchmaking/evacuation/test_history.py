from dataclasses import replace

import pytest
from cases import patient
from evacuations import case
from planning_states import planning_state

from larrey.environment.agenda import Move, Trip
from larrey.matchmaking.evacuation.history import History
from larrey.matchmaking.evacuation.problem import EvacuationProblem

THERE, BACK = Move("V", "S", 0, 0), Move("V", "S", 17, 27)
FIRST, SECOND = Trip("V", ("P",), "S", "H", 2, 12, 0, 17), Trip("V", ("Q",), "S", "H", 29, 39, 27, 44)


def history(*journeys):
    state = planning_state(case(patients=[patient("P"), patient("Q", found=20)]))
    return History(EvacuationProblem(state), {"V": journeys}, {})


def test_care_follows_from_the_trips_as_they_were_driven():
    sound = history(THERE, FIRST, BACK, SECOND)
    assert (sound.care, sound.moves, sound.violations(())) == ({"P": 12, "Q": 87}, [BACK], [])


@pytest.mark.parametrize(
    ("journeys", "left", "fault"),
    [
        ((THERE, FIRST), (), "Q is accounted for 0 times"),
        ((THERE, FIRST, BACK, SECOND), ("Q",), "Q is accounted for 2 times"),
        ((THERE, replace(FIRST, patients=("Q",))), ("P",), "Q is loaded before being ready"),
        ((THERE, FIRST, replace(BACK, start=15), SECOND), (), "V does two things at minute 15"),
        ((THERE, FIRST, SECOND), (), "V loads at S without having gone there"),
        ((replace(THERE, site="H"), replace(FIRST, site="H")), ("Q",), "P is not at H"),
    ],
)
def test_rounds_that_do_not_add_up_are_found_out(journeys, left, fault):
    assert history(*journeys).violations(left) == [fault]
