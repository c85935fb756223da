"""Opens a database, brings its tables up to date, and words its failures."""

import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from larrey.ontology.errors import refusal

FILE_NAME = "larrey.sqlite"
#: An advisory lock of PostgreSQL's, next to that of the lease.
_MIGRATING = 0x4C617272657A
#: A connection to a machine that has vanished fails within ten seconds. A URL may say otherwise.
_PATIENCE = {
    "connect_timeout": 5,
    "keepalives_idle": 5,
    "keepalives_interval": 1,
    "keepalives_count": 5,
    "tcp_user_timeout": 10_000,
}


class StorageError(OSError):
    """The database cannot be read or written; the text says why, and holds nothing of what was sent."""


class Database:
    def __init__(self, url: sa.URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = str(url.database) if self.is_sqlite else url.set(query={}).render_as_string(hide_password=True)
        #: The name by which PostgreSQL knows its connections.
        self.client = f"larrey-{secrets.token_hex(8)}"
        #: Begins each transaction that writes, and raises `StorageError` if this process may no longer do so.
        self.fence: Callable[[sa.Connection], None] | None = None
        patience = {name: value for name, value in _PATIENCE.items() if name not in url.query}
        arguments = {"timeout": 10} if self.is_sqlite else {**patience, "application_name": self.client}
        options: dict[str, Any] = {"connect_args": arguments}
        try:
            self._engine = sa.create_engine(url, hide_parameters=True, pool_pre_ping=not self.is_sqlite, **options)
        except ImportError as error:
            raise refusal("--database", "PostgreSQL needs its driver: pip install 'larrey[postgresql]'") from error
        sa.event.listen(self._engine, "connect", _prepare_sqlite if self.is_sqlite else _prepare_postgresql)
        self._migrate()

    @classmethod
    def at(cls, folder: Path, url: str | None = None, must_exist: bool = False) -> Self:
        """The folder is created for its owner alone, since it will hold personal data."""
        if url:
            return cls(_postgresql(url))
        if must_exist and not (folder / FILE_NAME).is_file():
            raise refusal(folder, "holds no database; `larrey serve` or `larrey token` makes one")
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (folder / FILE_NAME).touch(mode=0o600)
        except OSError as error:
            raise refusal(folder, f"cannot be written ({error.strerror})") from error
        return cls.file(folder / FILE_NAME)

    @classmethod
    def file(cls, path: Path) -> Self:
        return cls(sa.URL.create("sqlite", database=str(path)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, which is on the disk when the block ends."""
        with self.worded(), self._engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            if self.fence:
                self.fence(connection)
            yield connection

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """All that is read in the block is of one moment."""
        with self.worded(), self._engine.connect() as connection:
            connection.exec_driver_sql("BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    def session(self) -> sa.Connection:
        """A connection on which each statement is a transaction."""
        return self._engine.connect().execution_options(isolation_level="AUTOCOMMIT")

    def scrub(self) -> None:
        """Makes sure that deleted personal data is gone from the files too."""
        with self.worded(), self.session() as connection:
            if not self.is_sqlite:
                # The statistics' file may still hold the samples that format 1 let it take.
                connection.exec_driver_sql("VACUUM FULL personal, search_terms, pg_catalog.pg_statistic")
            elif connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar():
                raise StorageError(f"{self.name}: a backup is still reading the erased data; erase again when it ends")

    @contextmanager
    def worded(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            cause = str(error.orig).partition("\n")[0]
            if any(word in cause.lower() for word in ("disk", "space", "too large")) and "malformed" not in cause:
                cause = f"the disk is full or failing ({cause})"
            raise StorageError(f"{self.name}: {cause}") from None

    def _migrate(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
        with self.reading() as connection:
            version = MigrationContext.configure(connection).get_current_revision()
        if version is not None and version not in known:
            raise refusal(self.name, f"was written by a later release of Larrey (format {version})")
        if version != known[0]:
            with self.writing() as connection:
                if not self.is_sqlite:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATING})")
                config.attributes["connection"] = connection
                command.upgrade(config, "head")


def _postgresql(text: str) -> sa.URL:
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgres", "postgresql"):
        raise refusal("--database", "expected postgresql://USER@HOST/NAME")
    return url.set(drivername="postgresql+psycopg")


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # The driver would begin no transaction for a read or a change of tables.
    connection.isolation_level = None
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _prepare_postgresql(connection: Any, _: object) -> None:
    """A database may be set to confirm what is not yet on its disk."""
    if connection.execute("SHOW synchronous_commit").fetchone()[0] == "off":
        connection.execute("SET synchronous_commit = on")
    connection.commit()
