"""The reports `estimate`, `teams`, `priority` and `heading`.

The number makes an earlier release refuse a log that it could not replay. PostgreSQL is told to keep no samples of
personal data among its statistics, where they would outlast an erasure.
"""

from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute("ALTER TABLE personal ALTER COLUMN fields SET STATISTICS 0")
        # This changes no type, but drops the samples that are there.
        op.execute("ALTER TABLE personal ALTER COLUMN fields TYPE text")
