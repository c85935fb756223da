from contextlib import ExitStack

import pytest
from server import eventually

from larrey.environment.storage import lease as rules
from larrey.environment.storage.database import Database, StorageError
from larrey.environment.storage.lease import Lease
from larrey.environment.storage.log import Log
from larrey.environment.storage.tables import FILES
from larrey.ontology.errors import InputError


@pytest.fixture
def contender(tmp_path, postgresql):
    url = postgresql.new_database()
    with ExitStack() as stack:

        def another():
            database = stack.enter_context(Database.at(tmp_path, url))
            return database, stack.enter_context(Lease(database))

        yield another


def files(database):
    with database.reading() as connection:
        return {bytes(row.content) for row in connection.execute(FILES.select())}


def test_a_holder_that_stopped_in_a_transaction_writes_nothing_once_it_is_replaced(contender, monkeypatch):
    monkeypatch.setattr(rules, "_BEAT_SECONDS", 1000)
    monkeypatch.setattr(rules, "_SILENT_SECONDS", 0)
    (old, old_lease), (new, new_lease), (_, third_lease) = contender(), contender(), contender()
    old_lease.take()
    Log(old).keep(b"before")

    def stop_in_the_middle():
        with old.writing() as connection:
            connection.execute(FILES.insert(), {"digest": "d", "content": b"during"})
            assert not any(new_lease.try_to_take() for _ in range(2))
            assert not third_lease.try_to_take(from_the_silent=True)
            assert new_lease.try_to_take(from_the_silent=True)
            assert not third_lease.try_to_take(from_the_silent=True)

    with pytest.raises(StorageError):
        stop_in_the_middle()
    with pytest.raises(StorageError, match="has taken over"):
        Log(old).keep(b"after")
    Log(new).keep(b"new")
    assert (old_lease.is_lost, old_lease.is_held, files(new)) == (True, False, {b"before", b"new"})


def test_the_holder_cannot_change_during_a_write_but_its_beat_goes_on(contender):
    (database, lease), (other, _) = contender(), contender()
    lease.take()
    with database.writing(), other.session() as session:
        beat = session.exec_driver_sql("SELECT beat FROM lease").scalar()
        eventually(lambda: session.exec_driver_sql("SELECT beat FROM lease").scalar() > beat)
        with pytest.raises(StorageError, match="lock timeout"), other.worded():
            session.exec_driver_sql("SET lock_timeout = '50ms'; UPDATE lease SET holder = 'another'")


def test_a_restart_of_postgresql_lets_no_second_server_in(contender, postgresql, monkeypatch):
    """The holder is slow to come back here, so that the database is up and the advisory lock is free."""
    monkeypatch.setattr(rules, "_BEAT_SECONDS", 1000)
    (database, holder), (_, second) = contender(), contender()
    holder.take()
    assert not second.try_to_take(from_the_silent=True)
    postgresql.crash()
    postgresql.start()
    monkeypatch.setattr(rules, "_GONE_SECONDS", 0)
    with pytest.raises(StorageError):
        second.try_to_take(from_the_silent=True)
    assert not second.try_to_take(from_the_silent=True)
    Log(database).keep(b"still the holder")


def test_a_lease_that_is_in_use_is_refused_and_one_that_was_handed_back_is_free_at_once(contender, monkeypatch):
    monkeypatch.setattr(rules, "_GONE_SECONDS", 0)
    (_, first), (_, second) = contender(), contender()
    with first:
        first.take()
        with pytest.raises(InputError, match="in use by a running"):
            second.take()
    monkeypatch.setattr(rules, "_GONE_SECONDS", 1000)
    eventually(second.try_to_take)
