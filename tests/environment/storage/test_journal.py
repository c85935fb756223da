"""Whatever checkpoints there are, the journal shows what a replay of the whole log shows."""

import asyncio
import random
from datetime import timedelta

import clock
import pytest
from server import scenario

from larrey.environment.live import reports as r
from larrey.environment.live.events import LARREY, Event
from larrey.environment.live.opening import opening_of, reports_of
from larrey.environment.live.state import State
from larrey.environment.storage import journal as rules
from larrey.environment.storage.backup import back_up
from larrey.environment.storage.database import Database, StorageError
from larrey.environment.storage.journal import Journal
from larrey.environment.storage.log import Log
from larrey.runners import api
from larrey.runners.server.history import state_at, ways

SECONDS, EVERY = 120, 50


def moment(second):
    return clock.START + timedelta(seconds=second)


def events_of(incident, second, *reports, name=""):
    at = moment(second)
    return [Event(incident, f"{name}{second}-{n}", each, LARREY, at, at) for n, each in enumerate(reports)]


def opening(incident):
    world = api.load(scenario(["red"]))
    opened = opening_of(world.scenario, False, "+00:00", clock.START, [], "salt")
    readers = [{"id": f"X{n}", "lat": 50 + n % 2 / 2000, "lon": 10 + n // 2 / 2000} for n in range(3)]
    entries = [r.KINDS["reader"].model_validate({"record": each}) for each in readers]
    return events_of(incident, 0, opened, *reports_of(world, 0, "salt"), *entries, name="opening")


def batches():
    """One unit drives on, one signs off early, one comes late, one loses its position, and one reports out of order."""
    chance = random.Random(1)
    yield opening("one") + opening("two")
    for second in range(1, SECONDS):
        here = {"lat": 50 + second / 1000, "lon": 10}
        reports = [r.Whereabouts(of="driving", **here)]
        reports += [r.Whereabouts(of="gone", signing_off=second == 9, **here)] * (second < 10)
        reports += [r.Whereabouts(of="late", **here)] * (second > 70)
        reports += [r.Whereabouts(of="lost", **(here if second < 30 else {"lat": 0, "lon": 0}))]
        reports += [r.Signal(tag="P1", reader=f"X{second % 3}", dbm=chance.uniform(-90, -70))] * (second < 20)
        reports += [r.Tagging(patient=f"T{second}", triage="red", site="S", name="Secret")] * (second % 7 == 0)
        back = second * 37 % SECONDS + 0.5 if second * 37 % SECONDS < second else second
        delayed = events_of("one", back, r.Whereabouts(of="slow", lat=50, lon=10 + back / 1000), name=f"slow{second}-")
        yield events_of("one", second, *reports) + delayed + events_of("two", second, *reports[: second < 40])


@pytest.fixture
def log(tmp_path, database_flags, monkeypatch):
    monkeypatch.setattr(rules, "_EVENTS_A_CHECKPOINT", EVERY)
    with Database.at(tmp_path, *database_flags[1:]) as database:
        yield Log(database)


def started(log):
    journal = Journal(log)
    journal.resume()
    return journal


def recorded(journal, some, after_each=lambda: None):
    async def record():
        for events in some:
            await journal.record(events)
            await journal.record([])
            after_each()

    asyncio.run(record())
    return journal


def shown(state):
    facts = state.facts()
    people = {tag: (each.record, each.chart) for tag, each in facts.casualties.items()}
    return (
        facts.seq,
        people,
        facts.fixes,
        facts.doubted_fixes,
        {unit: t.has_signed_off for unit, t in state.tracks.items()},
    )


def assert_as_replayed(journal):
    for name, state in journal.states.items():
        whole = State(name)
        for event in journal.log.read(incident=name):
            whole.apply(event)
        assert (shown(state), state.events, state.readings) == (shown(whole), whole.events, whole.readings)
        assert state.facts().fix_of(state.facts().casualties["P1"]) == whole.facts().fix_of(
            whole.facts().casualties["P1"]
        )
        believes = whole.facts().area.believes
        for second in (0, 5, 29.5, 60, 100, 500):
            begin, end = moment(second - 45), moment(second)
            assert shown(asyncio.run(state_at(journal, state, end)))[:4] == shown(whole.until(end))[:4]
            assert asyncio.run(ways(journal, state, begin, end)) == {
                unit: [fix.point for fix in track.fixes if begin <= fix.at <= end and believes(fix.point)]
                for unit, track in whole.tracks.items()
            }


def test_a_start_a_standby_and_a_backup_replay_only_the_last_positions_and_miss_nothing(log, monkeypatch, tmp_path):
    follower, chance = Journal(log), random.Random(0)
    running = recorded(started(log), batches(), lambda: chance.random() < 0.1 and follower.follow())
    assert_as_replayed(running)
    assert sum(len(track.fixes) for track in running.states["one"].tracks.values()) < EVERY + 10
    follower.resume()
    assert_as_replayed(follower)

    back_up(log.database, tmp_path / "backup")
    applied, apply = [], State.apply
    with Database.file(tmp_path / "backup") as copy:
        with monkeypatch.context() as patch:
            patch.setattr(State, "apply", lambda state, event: (applied.append(event.report.kind), apply(state, event)))
            again = started(Log(copy))
        assert (again.seq, list(again.states), applied.count("position") < EVERY) == (running.seq, ["one", "two"], True)
        assert_as_replayed(again)


def test_a_log_without_checkpoints_gets_them_at_its_first_start(log):
    stored = log.append([event for events in batches() for event in events], 0)
    assert_as_replayed(started(log))
    assert Journal(log).checkpoints.reports(0)[1] > len(stored) - EVERY
    assert_as_replayed(started(log))


@pytest.mark.parametrize("is_stored", [False, True])
def test_checkpoints_that_fail_or_only_seem_to_lose_nothing(log, is_stored):
    journal, chance = started(log), random.Random(2)
    save = journal.checkpoints.save

    def unreliably(*arguments):
        is_failing = chance.random() < 0.5
        if is_stored or not is_failing:
            save(*arguments)
        if is_failing:
            raise StorageError

    journal.checkpoints.save = unreliably
    assert_as_replayed(recorded(journal, batches()))
    assert_as_replayed(started(log))


def test_an_erasure_reads_nothing_from_the_log_and_reaches_a_standby(log, monkeypatch):
    journal, follower = recorded(started(log), batches()), Journal(log)
    follower.follow()
    with monkeypatch.context() as patch:
        patch.delattr(Log, "_read")
        recorded(journal, [events_of("one", SECONDS, r.KINDS["closing"](), r.Erasure(colours={}))])
    follower.follow()
    assert "Secret" not in str([each.states["one"].events for each in (journal, follower)])
    assert_as_replayed(journal)


def test_a_write_whose_answer_was_lost_counts_once_the_database_is_back(log, monkeypatch):
    journal, append = recorded(started(log), [opening("one")]), log.append

    def without_an_answer(*arguments):
        append(*arguments)
        raise StorageError("the connection is lost")

    with monkeypatch.context() as patch:
        patch.setattr(log, "append", without_an_answer)
        with pytest.raises(StorageError):
            recorded(journal, [events_of("one", 1, r.Tagging(patient="T", triage="red"))])
    recorded(journal, [[]])
    assert (journal.failure, "T" in journal.states["one"].facts().casualties) == (None, True)
