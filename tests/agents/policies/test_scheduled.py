import pytest
from hypothesis import given, settings
from schedules import incidents, scheduled
from simulations import doings, play

from larrey.agents.planning.scheduling.play import moments
from larrey.environment.agenda import Task, Trip
from larrey.environment.exercise import exercise
from larrey.runners import api


def assert_agreement(document, iterations):
    """A schedule loads a shared trip's patients one by one, and frees nobody if it has no responders."""
    document["vehicles"] = [each | {"seats": 1} for each in document["vehicles"]]
    if not document["responders"]:
        document["patients"] = [each | {"trapped": False} for each in document["patients"]]
    schedule = scheduled(document, iterations=iterations * len(moments(api.load(document))))
    model = play(document, "schedule", iterations=iterations)
    planned = {(each.vehicle, each.patients, each.hospital): each.end for each in schedule.trips}
    assert {(each.vehicle, each.patients, each.hospital): each.end for each in doings(model, Trip)} == pytest.approx(
        planned
    )
    tasks = {
        (each.patient, each.kind, each.by): each.end
        for each in schedule.tasks
        if each.by in model.picture.world.responders
    }
    assert {(each.patient, each.kind, each.by): each.end for each in doings(model, Task)} == pytest.approx(tasks)


def test_with_no_noise_the_simulator_plays_the_papers_scenario_just_as_it_was_scheduled():
    assert_agreement(exercise(70, 0, None), 5000)


@settings(max_examples=40)
@given(incidents(eventful=False))
def test_with_no_noise_the_simulator_agrees_with_any_schedule(document):
    assert_agreement(document, 500)


def test_with_no_noise_it_follows_a_delay_and_a_new_site_as_the_schedule_does(root):
    document = api.load(root / "examples/collapse.yaml").scenario.model_dump(exclude_none=True, exclude={"settings"})
    assert_agreement(document, 0)
