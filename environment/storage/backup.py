"""A backup is one SQLite file with all the tables, whichever kind of database it was taken from."""

import os
import shutil
import tempfile
from pathlib import Path

import sqlalchemy as sa

from larrey.environment.storage.database import Database, StorageError
from larrey.environment.storage.lease import exclusively
from larrey.environment.storage.tables import EVENTS, FILES, LEASE, SCHEMA, STRETCHES
from larrey.ontology.errors import read_bytes, refusal


def back_up(database: Database, path: Path) -> int:
    """Safe while the server runs. Gives the number of events. What was at `path` stays until the new file is whole."""
    if database.is_sqlite and path.resolve() == Path(database.name).resolve():
        raise refusal(path, "is the database itself")
    try:
        with tempfile.TemporaryDirectory(prefix=".larrey-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.touch(mode=0o600)
            with Database.file(draft) as copy:
                events = _copy(database, copy)
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(path)
    except StorageError:
        raise
    except OSError as error:
        raise refusal(path, f"cannot be written ({error.strerror})") from error
    return events


def restore(path: Path, database: Database) -> int:
    """Only into a database without incidents. The backup itself is left as it is, also if it is of an older format."""
    if not read_bytes(path, limit=16).startswith(b"SQLite format 3"):
        raise refusal(path, "is not a backup made by `larrey backup`")
    with tempfile.TemporaryDirectory(prefix="larrey-") as folder, exclusively(database):
        with database.reading() as connection:
            if _count(connection):
                raise refusal(database.name, "already holds incidents; restore into a new folder or database")
        try:
            with Database.file(Path(shutil.copyfile(path, Path(folder, "backup")))) as backup:
                with backup.reading() as connection:
                    if (verdict := connection.exec_driver_sql("PRAGMA quick_check(1)").scalar()) != "ok":
                        raise refusal(path, f"is damaged ({verdict})")
                    if not _count(connection):
                        raise refusal(path, "holds no incident")
                return _copy(backup, database)
        except StorageError as error:
            if not str(error).startswith(folder):
                raise
            raise refusal(path, f"is damaged ({str(error).partition(': ')[2]})") from None


def _count(connection: sa.Connection) -> int:
    return int(connection.execute(sa.select(sa.func.count()).select_from(EVENTS)).scalar_one())


def _copy(source: Database, target: Database) -> int:
    with source.reading() as reading, target.writing() as writing:
        for table in (each for each in SCHEMA.sorted_tables if each is not LEASE):
            rows = reading.execute(
                table.select().execution_options(yield_per=1 if table in (FILES, STRETCHES) else 5000)
            )
            for some in rows.mappings().partitions():
                writing.execute(table.insert(), [dict(row) for row in some])
        return _count(writing)
