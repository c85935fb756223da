import itertools
import re

import pytest

from larrey.environment.live.triage_walk import walk
from larrey.ontology.records import Vitals
from larrey.ontology.triage_systems import SYSTEMS, system_for, verdict_of

#: On, just below and just above every limit of any system, and both extremes.
MEASURES = {
    "age": (0, 2, 3, 8, 9, 11, 12, 90),
    "respiratory_rate": (0, 1, 5, 6, 9, 10, 11, 12, 14, 15, 23, 24, 29, 30, 31, 45, 46, 80),
    "heart_rate": (0, 99, 100, 101, 120, 121, 220),
    "capillary_refill": (0, 1.9, 2, 2.1, 9),
    "systolic_bp": (0, 1, 49, 50, 75, 76, 89, 90, 200),
    "gcs": range(3, 16),
}
PHRASES = {
    r"over (\S+)": lambda measure, limit: measure > limit,
    r"under (\S+)": lambda measure, limit: measure < limit,
    r"from (\S+)|(\S+) or over": lambda measure, limit: measure >= limit,
    r"up to (\S+)|(\S+) or under": lambda measure, limit: measure <= limit,
    r"(\d+) to (\d+)": lambda measure, low, high: low <= measure <= high,
    r"(\d+)": lambda measure, only: measure == only,
}


def describes(label, measure):
    """Reads a label as a responder would, so that the words are checked and not only the tree."""
    [fits] = (
        test(measure, *map(float, filter(None, match.groups())))
        for phrase, test in PHRASES.items()
        if (match := re.fullmatch(phrase, label.lower()))
    )
    return fits


def endings(node, seen=()):
    """Every way through the tree, with each of the measures that fit its answers."""
    if "triage" in node:
        yield dict(seen), node
        return
    name = node["observation"]
    for observed in MEASURES.get(name, (True, False)):
        [answer] = (
            each
            for each in node["answers"]
            if (each["value"] is observed if "value" in each else describes(each["label"], observed))
        )
        yield from endings(answer["next"], (*seen, (name, observed)))


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_way_through_the_questions_ends_where_the_rule_table_does(name):
    ways = list(endings(walk(name)))
    assert len({ending["triage"] for _, ending in ways}) >= 4
    for seen, ending in ways:
        system = system_for(name, seen.get("age"))
        assert (verdict_of(system, seen, seen.get("age")).triage, system.title) == (ending["triage"], ending["system"])


@pytest.mark.parametrize("name", SYSTEMS)
def test_only_age_and_what_a_tag_can_hold_is_asked(name):
    asked = set(itertools.chain.from_iterable(seen for seen, _ in endings(walk(name))))
    assert asked <= {"age", *Vitals.model_fields}


def test_start_begins_with_age_and_gives_a_walking_adult_green():
    adult = walk("start")["answers"][0]
    assert (adult["label"], adult["next"]["question"]) == ("Over 8", "Can they walk?")
    assert adult["next"]["answers"][0]["next"] == {"triage": "green", "system": "START"}


@pytest.mark.parametrize("name", ["mitt", "salt"])
def test_nobody_is_black_before_it_is_asked_whether_a_child_breathes_after_rescue_breaths(name):
    dead = [seen for seen, ending in endings(walk(name)) if ending["triage"] == "black"]
    assert dead
    assert all(seen["age"] >= 12 or seen["breathes_after_rescue_breaths"] is False for seen in dead)
