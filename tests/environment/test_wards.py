from itertools import product

import pytest

from larrey.environment.wards import NEVER, beds_left, care_begins, overbooked
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import LIVING

WARDS = [
    *(dict(zip(("red", "yellow", "green"), beds, strict=True)) for beds in product(range(3), repeat=3)),
    *({SHARED_WARD: beds} for beds in range(5)),
]


def most_bedded(wards, patients):
    """By trying every bed of the patient's own colour or a lower one, and no bed, for each patient."""
    if not patients:
        return 0
    colour, *others = patients
    usable = [ward for ward in (SHARED_WARD, *LIVING[LIVING.index(colour) :]) if wards.get(ward)]
    bedded = (1 + most_bedded(wards | {ward: wards[ward] - 1}, others) for ward in usable)
    return max([most_bedded(wards, others), *bedded])


def crowd(counts):
    return [colour for colour, count in zip(LIVING, counts, strict=False) for _ in range(count)]


def test_the_beds_left_are_those_of_the_best_matching_that_puts_the_more_urgent_first():
    for wards, counts in product(WARDS, product((0, 1, 3), repeat=3)):
        left = beds_left(wards, dict(zip(LIVING, counts, strict=True)))
        for rank, colour in enumerate(LIVING):
            before = crowd(counts[:rank])
            room = most_bedded(wards, [*before, *[colour] * sum(wards.values())]) - most_bedded(wards, before)
            assert left[colour] == room - counts[rank], (wards, counts, colour)


def test_the_overbooked_are_the_reds_and_yellows_whom_the_best_matching_leaves_out():
    for wards, counts in product(WARDS, product(range(4), range(4), (0, 9))):
        serious = crowd(counts[:2])
        expected = len(serious) - most_bedded(wards, serious)
        assert overbooked(wards, dict(zip(LIVING, counts, strict=True))) == expected, (wards, counts)


@pytest.mark.parametrize(
    ("teams_free", "arrivals", "begins"),
    [
        ([0], [5, 6, 100], [5, 35, 100]),
        ([0, 0], [5, 6, 7, 8, 9], [5, 6, 35, 36, 65]),
        ([0, 50], [5, 6, 7], [5, 35, 50]),
        ([], [5], [NEVER]),
    ],
)
def test_care_begins_when_a_team_is_free_in_order_of_arrival(teams_free, arrivals, begins):
    assert care_begins(teams_free, arrivals, 30) == begins
