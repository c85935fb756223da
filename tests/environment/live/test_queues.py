import pytest

from larrey.environment.live.queues import Visit, teams_free


def test_where_no_handover_is_reported_the_queue_is_estimated_in_order_of_arrival():
    visits = [Visit(minute, None) for minute in (20, 0, 10)]
    assert teams_free(2, visits, 60, now=25, reports_handovers=False) == (70, 120)


def test_a_team_is_busy_from_the_handover_and_not_from_the_arrival():
    assert teams_free(2, [Visit(0, 12)], 60, now=15, reports_handovers=True) == (0, 72)


def test_one_who_is_not_reported_as_handed_over_still_waits():
    assert teams_free(1, [Visit(0, 0), Visit(5, None)], 60, now=30, reports_handovers=True) == (120,)


@pytest.mark.parametrize(("now", "free"), [(70, 70 + 9 + 60), (90, 90 + 9 + 60), (91, 120)])
def test_a_team_that_has_overrun_is_free_soon_until_the_handover_counts_as_unreported(now, free):
    assert teams_free(1, [Visit(0, 0), Visit(5, None)], 60, now, reports_handovers=True) == (free,)


def test_a_team_that_finished_long_before_an_arrival_has_not_overrun():
    assert teams_free(1, [Visit(0, 0), Visit(200, None)], 60, now=202, reports_handovers=True) == (262,)


def test_a_handover_that_went_unreported_long_ago_holds_up_nobody():
    visits = [Visit(0, None), Visit(50, 70), Visit(100, 140)]
    assert teams_free(1, visits, 60, now=150, reports_handovers=True) == (200,)
