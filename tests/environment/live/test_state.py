from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from larrey.environment.live import reports as r
from larrey.environment.live.conflicts import conflicts
from larrey.environment.live.events import Author, Clocks, Event, landing_time
from larrey.environment.live.state import State

START = datetime(2030, 1, 1, tzinfo=UTC)
AUTHOR = Author("1", "team 1", r.Role.RESPONDER)


def at(minute):
    return START + timedelta(minutes=minute)


def replay(*entries):
    """Each entry is a minute, a report and perhaps a device. Its id is its position."""
    state = State("incident")
    for seq, (minute, report, *device) in enumerate(entries):
        state.apply(Event("incident", str(seq), report, AUTHOR, at(minute), at(100), *device, seq=seq + 1))
        state.facts()
    return state.facts()


def tag(patient="T1", **fields):
    return r.Tagging(patient=patient, **fields)


def test_a_late_report_adds_what_it_knows_and_undoes_nothing_newer():
    facts = replay((9, tag(triage="red", phase=2, age=41)), (2, tag(triage="green", age=30, sex="female")))
    casualty = facts.casualties["T1"]
    assert (casualty.record.colour, casualty.record.age, casualty.chart.sex) == ("red", 41, "female")
    assert [(each.triage, each.phase) for each in casualty.triages] == [("green", 1), ("red", 2)]
    assert casualty.found == at(2)


STORY = [
    tag(triage="yellow", lat=50, lon=10),
    tag(vitals={"heart_rate": 120}),
    tag(triage="red", phase=2, drugs=[{"drug": "morphine"}]),
    tag("T2", triage="green", name="second tag"),
    r.Merger(tag="T2", into="T1"),
    tag(vitals={"heart_rate": 90}),
    r.StageReport(patient="T1", stage="loaded", vehicle="A1"),
    r.FreeBeds(hospital="H", free=3),
    r.FreeBeds(hospital="H", free=1),
    r.Whereabouts(of="A1", lat=50, lon=10),
    r.Whereabouts(of="A1", lat=51, lon=10),
]


@given(st.permutations(list(enumerate(STORY))))
def test_the_order_of_arrival_makes_no_difference(shuffled):
    def gist(facts):
        people = {name: (each.record, each.chart, each.vehicle) for name, each in facts.casualties.items()}
        return people, facts.reports("beds"), facts.fixes

    assert gist(replay(*shuffled)) == gist(replay(*enumerate(STORY)))


def test_vitals_and_drugs_add_up_over_time():
    chart = replay(*enumerate(STORY)).casualties["T1"].chart
    assert [(moment, each.heart_rate) for moment, each in chart.vitals] == [(at(1), 120), (at(5), 90)]
    assert [each.drug for _, each in chart.drugs] == ["morphine"]


def test_a_retracted_report_counts_as_never_made():
    facts = replay((1, tag(triage="yellow")), (2, tag(triage="black")), (3, r.Retraction(report="1")))
    assert [each.triage for each in facts.casualties["T1"].triages] == ["yellow"]


def test_a_stage_that_is_tapped_late_takes_nobody_back():
    arrived, loaded = (r.StageReport(patient="T1", stage=stage, hospital="H") for stage in ("arrived", "loaded"))
    assert replay((1, tag()), (2, arrived), (3, loaded)).casualties["T1"].stage == "arrived"


def test_a_stock_list_colours_a_bare_tag_but_not_a_triaged_one():
    stock = r.TagStock(name="box", triage="red", tags=("T1", "T2"))
    facts = replay((1, tag()), (2, tag("T2", triage="green")), (3, tag("T3")), (4, stock))
    assert [each.record.colour for each in facts.casualties.values()] == ["red", "green", "untriaged"]


def test_two_people_on_one_tag_are_flagged_and_can_be_split():
    story = [(1, tag(sex="male", triage="red"), "one"), (2, tag(sex="female", triage="green"), "other")]
    [conflict] = conflicts(replay(*story))
    assert (conflict.kind, conflict.tags) == ("one tag", ("T1",))
    facts = replay(*story, (3, r.Split(reports=conflict.reports, to="T9")))
    assert {name: each.record.colour for name, each in facts.casualties.items()} == {"T1": "red", "T9": "green"}
    assert not conflicts(facts)


@pytest.mark.parametrize(
    "second",
    [(tag(age=70), "one"), (tag(age=70, corrects=True), "other"), (tag(age=35), "other")],
    ids=["the same device", "a correction", "a rough guess"],
)
def test_a_changed_age_is_not_always_a_second_person(second):
    assert not conflicts(replay((1, tag(age=30), "one"), (2, *second)))


def test_one_person_on_two_tags_is_flagged_until_merged_or_dismissed():
    story = [(1, tag(name="Test Person", triage="green")), (2, tag("T2", name="PERSON, test", triage="red"))]
    [conflict] = conflicts(replay(*story))
    assert (conflict.kind, conflict.tags) == ("two tags", ("T1", "T2"))
    assert not conflicts(replay(*story, (3, r.Dismissal(conflict=conflict.id))))
    merged = replay(*story, (3, r.Merger(tag="T2", into="T1")))
    assert not conflicts(merged)
    assert [name for name, each in merged.casualties.items() if each.is_underway] == ["T1"]
    assert merged.casualties["T1"].record.colour == "red"


@pytest.mark.parametrize("error", [timedelta(), timedelta(hours=3), timedelta(days=-9000)])
def test_a_wrong_clock_is_allowed_for(error):
    lag = Clocks().lag(("token", "phone"), at(30) + error, at(30))
    assert landing_time(at(10) + error, lag, at(30), START) == at(10)


def test_a_slow_delivery_does_not_reorder_the_reports_of_one_device():
    clocks = Clocks()
    slow = clocks.lag(("token", "phone"), at(1), at(1) + timedelta(seconds=3))
    assert clocks.lag(("token", "phone"), at(2), at(2)) == slow


def test_without_the_time_of_sending_nothing_lands_in_the_future_or_ages_ago():
    assert landing_time(at(500), timedelta(), at(30), START) == at(30)
    assert landing_time(datetime(1970, 1, 1, tzinfo=UTC), timedelta(), at(30), START) == START


def test_reports_of_the_first_format_replace_each_other_unseen_as_they_did():
    story = [(1, tag(triage="red", phase=2, injuries=["head"], vitals={"walks": False}), "one")]
    story += [(2, tag(triage="green", injuries=["burn"]), "other"), (3, tag(vitals={"respiratory_rate": 40}), "one")]
    casualty = replay(*story).casualties["T1"]
    assert (casualty.record.colour, casualty.record.injuries, casualty.doubts) == ("green", ("burn",), ())
