import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from larrey.environment.storage.database import FILE_NAME, Database, StorageError
from larrey.environment.storage.tables import SCHEMA

BACKUP = Path(__file__).with_name("formats") / "v1.sqlite"


def test_the_migrations_make_the_tables_that_the_code_expects(tmp_path, database_flags):
    with Database.at(tmp_path, *database_flags[1:]) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), SCHEMA) == []


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE alembic_version SET version_num = '9999'",
        """INSERT INTO events SELECT 9999, incident, 'x', at, at, author, '{"kind": "new"}' FROM events LIMIT 1""",
    ],
    ids=["tables", "report"],
)
def test_what_a_later_release_wrote_is_refused_and_left_alone(tmp_path, larrey, change):
    larrey("restore", BACKUP, "--data", tmp_path)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection, connection:
        connection.execute(change)
    before = (tmp_path / FILE_NAME).read_bytes()
    code, _, complaint = larrey("serve", "--data", tmp_path, "--port", 0)
    assert (code, "a later release of Larrey" in complaint) == (2, True)
    assert (tmp_path / FILE_NAME).read_bytes() == before


@pytest.mark.parametrize("change", ["UPDATE events SET id = seq", "DELETE FROM events"])
def test_the_log_cannot_be_rewritten(tmp_path, database_flags, larrey, change):
    larrey("restore", BACKUP, "--data", tmp_path, *database_flags)
    with (
        Database.at(tmp_path, *database_flags[1:]) as database,
        pytest.raises(StorageError, match="append-only"),
        database.writing() as connection,
    ):
        connection.exec_driver_sql(change)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"id,triage\n", "is not a backup"),
        (lambda content: content[: len(content) // 2], "is damaged"),
        (lambda content: content[:8192] + bytes(len(content) - 8192), "is damaged"),
    ],
)
def test_a_damaged_backup_is_refused_and_a_sound_one_can_follow(tmp_path, larrey, write, damage, cause):
    code, _, complaint = larrey("restore", write("backup", damage(BACKUP.read_bytes())), "--data", tmp_path / "data")
    assert (code, cause in complaint) == (2, True)
    assert larrey("restore", BACKUP, "--data", tmp_path / "data")[0] == 0


@pytest.mark.parametrize("url", ["mysql://localhost/x", "not a url"])
def test_another_kind_of_database_is_refused(tmp_path, larrey, url):
    code, _, complaint = larrey("token", "--list", "--data", tmp_path, "--database", url)
    assert (code, "expected postgresql://" in complaint) == (2, True)
