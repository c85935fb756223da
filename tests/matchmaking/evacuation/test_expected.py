from collections import Counter

from larrey.environment.planning_state import FirstCount
from larrey.matchmaking.evacuation.expected import expected_victims
from larrey.ontology.profiles import Position
from larrey.ontology.triage import Triage

RED, GREEN = Triage.RED, Triage.GREEN


def expected(now=0, tagged=0, walked_in=0, last_tagged=None, most=50):
    count = FirstCount("S", 0, {RED: 10, GREEN: 30}, {RED: tagged}, {RED: walked_in}, last_tagged)
    return list(expected_victims(count, Position(50, 10), now, most))


def reds(**options):
    return [each for each in expected(**options) if each.triage is RED]


def test_the_later_victims_of_a_rough_count_are_the_less_likely_and_some_may_exceed_it():
    likelihoods, times = zip(*((each.likelihood, each.ready) for each in reds()), strict=True)
    assert len(likelihoods) == 12
    assert (likelihoods[0], likelihoods[-1]) == (0.9, 0.3)
    assert (list(likelihoods), list(times)) == (sorted(likelihoods, reverse=True), sorted(times))


def test_those_who_are_tagged_or_reach_hospital_by_themselves_are_no_longer_expected():
    assert len(reds(tagged=4)) == len(reds(walked_in=4)) == 8


def test_a_count_fades_only_while_nobody_is_tagged():
    assert reds(now=15)[0].likelihood <= 0.5
    assert expected(now=30) == []
    assert reds(now=30, last_tagged=30)[0].likelihood == 0.9


def test_no_more_are_expected_than_there_are_ambulances_and_one_green_stands_for_all():
    assert Counter(each.triage for each in expected(most=3)) == {RED: 3, GREEN: 1}
