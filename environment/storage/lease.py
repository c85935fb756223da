"""Which one process keeps the log.

On PostgreSQL, one row names the holder, who counts up its `beat` twice a second. Another may put its own name there
once the beat has stood still for long enough. Time decides only when that happens. What rules out two writers is the
fence: each of the holder's transactions first locks the row by the holder's name, so it commits before the name changes
or not at all. The holder also has an advisory lock, which ends with its connection, and so tells a dead holder from a
slow one.
"""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Self

import sqlalchemy as sa

from larrey.environment.storage.database import Database, StorageError
from larrey.environment.storage.tables import LEASE
from larrey.ontology.errors import InputError, refusal

TAKEN_OVER = "another `larrey serve` has taken over"
#: "Larrey" in ASCII.
_LOCK = 0x4C6172726579
_BEAT_SECONDS = 0.5
#: How long the beat must stand still: for a holder without a connection, which may be about to make a new one, and for
#: one that is frozen or cut off. The holder itself has doubts a little sooner.
_GONE_SECONDS, _SILENT_SECONDS, _DOUBT_SECONDS = 2.0, 5.0, 4.0
_NOBODY = ""

_LOOK = sa.text(f"""
    SELECT holder, beat, EXISTS (
        SELECT FROM pg_locks JOIN pg_database ON database = pg_database.oid
        WHERE locktype = 'advisory' AND datname = current_database() AND granted
        AND (classid::bigint << 32 | objid::bigint) = {_LOCK}
    ) FROM lease
""")
_DISCONNECT = sa.text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE application_name = :holder AND datname = current_database()
""")
#: With these, PostgreSQL ends the session of a machine that has vanished within ten seconds, and not two hours.
_KEEPALIVE = "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 5"


class Lease:
    """On PostgreSQL. Leaving the block hands it back."""

    def __init__(self, database: Database) -> None:
        self._database, self._mine = database, LEASE.c.holder == database.client
        self.was_taken = self.is_lost = False
        self._session: sa.Connection | None = None
        self._seen: tuple[str, int] | None = None
        self._seen_since = self._sure_until = 0.0
        self._ending = threading.Event()
        self._beating = threading.Thread(target=self._keep, name="lease", daemon=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.set()
        if self.was_taken:
            self._beating.join(_DOUBT_SECONDS)
        else:
            self._disconnect()

    @property
    def is_held(self) -> bool:
        """False as soon as another process might have it."""
        return not self.is_lost and time.monotonic() < self._sure_until

    def take(self) -> None:
        """Refuses unless the last holder is gone."""
        if not self.try_to_take():
            time.sleep(_GONE_SECONDS)
            if not self.try_to_take():
                raise _in_use(self._database)

    def try_to_take(self, from_the_silent: bool = False) -> bool:
        """The silence counts from the first of several tries that saw the same beat. Raises `StorageError`."""
        began = time.monotonic()
        with self._connected() as session:
            holder, beat, is_connected = session.execute(_LOOK).one()
            if (holder, beat) != self._seen:
                self._seen, self._seen_since = (holder, beat), time.monotonic()
            silence = began - self._seen_since
            if holder == _NOBODY:
                is_free = not is_connected
            else:
                is_free = from_the_silent and silence >= _SILENT_SECONDS if is_connected else silence >= _GONE_SECONDS
            if not is_free:
                return False
            if holder != _NOBODY:
                # It may have stopped in the middle of a transaction.
                session.execute(_DISCONNECT, {"holder": holder})
            session.execute(sa.select(sa.func.pg_advisory_lock(_LOCK)))
            unchanged = LEASE.update().where(LEASE.c.holder == holder, LEASE.c.beat == beat)
            if not session.execute(unchanged.values(holder=self._database.client, beat=beat + 1)).rowcount:
                self._disconnect()
                return False
        self.was_taken, self._sure_until, self._database.fence = True, began + _DOUBT_SECONDS, self._fence
        self._beating.start()
        return True

    def _fence(self, transaction: sa.Connection) -> None:
        """FOR KEY SHARE holds up a change of the holder, but no beat."""
        if not transaction.scalar(
            sa.select(LEASE.c.holder).where(self._mine).with_for_update(read=True, key_share=True)
        ):
            self.is_lost = True
            raise StorageError(f"{self._database.name}: {TAKEN_OVER}")

    def _keep(self) -> None:
        # A beat need not outlast a crash, so it waits for no disk. On a new connection it takes the lock again.
        extras = sa.func.set_config("synchronous_commit", "off", True), sa.func.pg_try_advisory_lock(_LOCK)
        beat = LEASE.update().where(self._mine).values(beat=LEASE.c.beat + 1).returning(*extras)
        while not (self.is_lost or self._ending.wait(_BEAT_SECONDS)):
            began = time.monotonic()
            try:
                with self._connected() as session:
                    self.is_lost |= session.execute(beat).first() is None
                self._sure_until = began + _DOUBT_SECONDS
            except StorageError:
                self._sure_until = 0
        self._sure_until = 0
        with suppress(StorageError), self._connected() as session:
            session.execute(LEASE.update().where(self._mine).values(holder=_NOBODY))
        self._disconnect()

    @contextmanager
    def _connected(self) -> Iterator[sa.Connection]:
        try:
            with self._database.worded():
                if self._session is None:
                    self._session = self._database.session()
                    self._session.exec_driver_sql(f"SET lock_timeout = '2s'; {_KEEPALIVE}")
                yield self._session
        except StorageError:
            self._disconnect()
            raise

    def _disconnect(self) -> None:
        """While the database was away, the holder could not beat either, so the silence counts anew."""
        if self._session is not None:
            self._session.invalidate()
            self._session.close()
        self._session = self._seen = None


@contextmanager
def exclusively(database: Database) -> Iterator[Lease | None]:
    """SQLite needs no lease: its lock on a file ends with the process, however that ends."""
    if not database.is_sqlite:
        with Lease(database) as lease:
            lease.take()
            yield lease
        return
    with closing(sqlite3.connect(f"{database.name}.lock", timeout=2, check_same_thread=False)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise _in_use(database) from error
        yield None


def _in_use(database: Database) -> InputError:
    return refusal(database.name, "is in use by a running `larrey serve`")
