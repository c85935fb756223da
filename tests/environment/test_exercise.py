from collections import Counter

import pytest

from larrey.environment.exercise import exercise
from larrey.environment.geometry import point_of
from larrey.environment.reading.loader import load_world
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.town import town_streets


@pytest.mark.parametrize(
    ("size", "totals"), [(70, (31, 56, 33, 39, 34)), (100, (47, 68, 42, 44, 54)), (200, (90, 143, 105, 102, 103))]
)
def test_the_papers_totals_are_met_and_vitals_follow_from_injuries(size, totals):
    patients = load_world(exercise(size, 3, None)).scenario.patients
    injuries = Counter(injury for each in patients for injury in each.injuries)
    assert len(patients) == size
    assert (
        sum(each.trapped for each in patients),
        *(injuries[name] for name in ("head", "chest", "extremity", "external")),
    ) == totals
    for each in patients:
        assert (12 <= each.vitals.respiratory_rate <= 20) is ("chest" not in each.injuries)
        assert (each.vitals.heart_rate <= 100) is ("external" not in each.injuries)
        assert each.vitals.gcs >= 13 or "head" in each.injuries
        assert (each.colour == "green") is (set(each.injuries) <= {"face", "soft_tissue"} and not each.trapped)


def test_places_lie_on_the_map_and_the_seed_decides_everything():
    roads = RoadNetwork(town_streets())
    assert exercise(70, 1, roads) == exercise(70, 1, roads) != exercise(70, 2, roads)
    world = load_world(exercise(70, 1, roads), roads=roads)
    assert all(world.travel.router.gates(point_of(each))[0].gap < 1 for each in world.scenario.places.values())
    assert Counter(each.type for each in world.scenario.responders) == {
        "HART": 9,
        "MERIT": 12,
        "Paramedic": 30,
        "FAR": 12,
        "SAR": 15,
    }
