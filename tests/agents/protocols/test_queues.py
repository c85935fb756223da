import pytest

from larrey.agents.protocols.peer.contents import Arrival, Backlog
from larrey.agents.protocols.peer.queues import LongQueue, Queue, shortened
from larrey.environment.simulation.conditions import Survival

TEAMS, CARE, CURVE = (0.0, 7.0, 31.0), 45, Survival().yellow
ARRIVALS = tuple(Arrival(10 + number / 2, f"P{number}", 0, 1) for number in range(100))


def test_a_long_queue_is_told_as_six_for_each_team_and_a_count():
    assert shortened(TEAMS, CARE, ARRIVALS) == (ARRIVALS[:18], Backlog(18.5, 82))


@pytest.mark.parametrize("arrivals", [ARRIVALS[:41], (*ARRIVALS, Arrival(5000, "after a pause", 0, 1))])
def test_a_short_queue_or_one_that_runs_dry_is_told_whole(arrivals):
    assert shortened(TEAMS, CARE, arrivals) == (arrivals, None)


@pytest.mark.parametrize("minute", [0, 10.2, 15.1, 18.6, 40, 5000])
def test_the_short_form_gives_the_survivors_of_the_whole_queue(minute):
    whole, short = Queue(TEAMS, CARE, CURVE, ARRIVALS), LongQueue(TEAMS, CARE, CURVE, *shortened(TEAMS, CARE, ARRIVALS))
    newcomer = Arrival(minute, "new", 0, 1)
    expected = whole.changed(["P3"], [newcomer]).survivors
    assert short.changed(["P3"], [newcomer]).survivors == pytest.approx(expected)
    begins, loss = short.joining(minute)
    assert short.chance(newcomer, begins) - loss == pytest.approx(
        whole.changed((), [newcomer]).survivors - whole.survivors
    )
