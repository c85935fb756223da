"""The reports of the evacuation model, the log of searches for people, checkpoints, and the lease.

The number makes an earlier release refuse a log that it could not replay. PostgreSQL is told to keep no samples of
personal data among its statistics, where they would outlast an erasure.
"""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "searches",
        sa.Column("id", number, primary_key=True, autoincrement=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("token", sa.Text, nullable=False),
        sa.Column("fields", sa.Text, nullable=False),
        sa.Column("found", sa.Integer, nullable=False),
    )
    op.create_table(
        "search_terms",
        sa.Column("search", number, primary_key=True, autoincrement=False),
        sa.Column("incident", sa.Text, primary_key=True),
        sa.Column("terms", sa.Text, nullable=False),
    )
    op.create_table(
        "lease",
        sa.Column("holder", sa.Text, primary_key=True),
        sa.Column("beat", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "checkpoints",
        sa.Column("incident", sa.Text, primary_key=True),
        sa.Column("seq", number, nullable=False),
        sa.Column("received", sa.DateTime, nullable=False),
        sa.Column("tracks", sa.Text, nullable=False),
        sa.Column("readings", sa.Text, nullable=False),
    )
    op.create_table(
        "stretches",
        sa.Column("seq", number, primary_key=True, autoincrement=False),
        sa.Column("incident", sa.Text, nullable=False),
        sa.Column("earliest", sa.DateTime),
        sa.Column("latest", sa.DateTime),
        sa.Column("reports", sa.Text, nullable=False),
        sa.Column("units", sa.Text, nullable=False),
        sa.Column("fixes", sa.LargeBinary, nullable=False),
    )
    op.execute("INSERT INTO lease VALUES ('', 0)")
    if op.get_bind().dialect.name == "postgresql":
        op.execute("ALTER TABLE search_terms ALTER COLUMN terms SET STATISTICS 0")
        op.execute("ALTER TABLE personal ALTER COLUMN fields SET STATISTICS 0")
        # This changes no type, but drops the samples that are there.
        op.execute("ALTER TABLE personal ALTER COLUMN fields TYPE text")
