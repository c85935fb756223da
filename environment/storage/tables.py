"""The tables as the latest migration leaves them."""

from datetime import UTC, datetime

import sqlalchemy as sa


class Utc(sa.TypeDecorator[datetime]):
    """Stored without a zone, since SQLite has none."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


SCHEMA = sa.MetaData()
_Seq = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

EVENTS = sa.Table(
    "events",
    SCHEMA,
    sa.Column("seq", _Seq, primary_key=True, autoincrement=False),
    sa.Column("incident", sa.Text, nullable=False),
    sa.Column("id", sa.Text, nullable=False),
    sa.Column("at", Utc, nullable=False),
    sa.Column("received", Utc, nullable=False),
    # JSON, as is the report.
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("report", sa.Text, nullable=False),
    sa.UniqueConstraint("incident", "id", name="one_event_for_each_id"),
)
PERSONAL = sa.Table(
    "personal",
    SCHEMA,
    sa.Column("seq", _Seq, primary_key=True, autoincrement=False),
    sa.Column("incident", sa.Text, nullable=False),
    sa.Column("fields", sa.Text, nullable=False),
)
SEARCHES = sa.Table(
    "searches",
    SCHEMA,
    sa.Column("id", _Seq, primary_key=True, autoincrement=False),
    sa.Column("at", Utc, nullable=False),
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("token", sa.Text, nullable=False),
    sa.Column("fields", sa.Text, nullable=False),
    sa.Column("found", sa.Integer, nullable=False),
)
#: What a search asked, once for each incident whose erasure is to remove it.
SEARCH_TERMS = sa.Table(
    "search_terms",
    SCHEMA,
    sa.Column("search", _Seq, primary_key=True, autoincrement=False),
    sa.Column("incident", sa.Text, primary_key=True),
    sa.Column("terms", sa.Text, nullable=False),
)
#: One row, which only PostgreSQL uses.
LEASE = sa.Table(
    "lease",
    SCHEMA,
    sa.Column("holder", sa.Text, primary_key=True),
    sa.Column("beat", sa.BigInteger, nullable=False),
)
#: `checkpoints.py` says what this and the next hold.
CHECKPOINTS = sa.Table(
    "checkpoints",
    SCHEMA,
    sa.Column("incident", sa.Text, primary_key=True),
    sa.Column("seq", _Seq, nullable=False),
    sa.Column("received", Utc, nullable=False),
    sa.Column("tracks", sa.Text, nullable=False),
    sa.Column("readings", sa.Text, nullable=False),
)
STRETCHES = sa.Table(
    "stretches",
    SCHEMA,
    sa.Column("seq", _Seq, primary_key=True, autoincrement=False),
    sa.Column("incident", sa.Text, nullable=False),
    sa.Column("earliest", Utc),
    sa.Column("latest", Utc),
    sa.Column("reports", sa.Text, nullable=False),
    sa.Column("units", sa.Text, nullable=False),
    sa.Column("fixes", sa.LargeBinary, nullable=False),
)
FILES = sa.Table(
    "files",
    SCHEMA,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
TOKENS = sa.Table(
    "tokens",
    SCHEMA,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("speaks_for", sa.Text),
    sa.Column("expires", Utc, nullable=False),
    sa.Column("revoked", Utc),
)
