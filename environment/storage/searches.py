"""The log of searches for people. What was asked is personal, so it is stored apart, and goes with an erasure."""

import json
from collections.abc import Collection, Mapping
from datetime import datetime

import sqlalchemy as sa
from pydantic import BaseModel

from larrey.environment.live.events import Author
from larrey.environment.storage.database import Database
from larrey.environment.storage.tables import SEARCH_TERMS, SEARCHES

#: In place of an incident's id, where the person may be in any.
_ANY = ""


class LoggedSearch(BaseModel):
    id: int
    at: datetime
    #: The name and the id of the token.
    by: str
    token: str
    #: None once it is erased. `fields` still tells what kind of thing it was.
    asked: dict[str, str | float] | None
    fields: list[str]
    found: int


class Searches:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self, at: datetime, author: Author, asked: Mapping[str, str | float], found: int, incidents: Collection[str]
    ) -> None:
        """What was asked goes when one of the `incidents` is erased, or any at all if none is given."""
        row = {"at": at, "author": author.name, "token": author.id, "fields": " ".join(asked), "found": found}
        with self._database.writing() as connection:
            # A sequence would not survive a backup.
            number = 1 + (connection.scalar(sa.select(sa.func.max(SEARCHES.c.id))) or 0)
            connection.execute(SEARCHES.insert(), row | {"id": number})
            terms = [{"search": number, "incident": each, "terms": json.dumps(asked)} for each in incidents or [_ANY]]
            connection.execute(SEARCH_TERMS.insert(), terms)

    def latest(self, most: int, before: int | None = None) -> list[LoggedSearch]:
        terms = sa.select(SEARCH_TERMS.c.terms).where(SEARCH_TERMS.c.search == SEARCHES.c.id).limit(1).scalar_subquery()
        query = sa.select(SEARCHES, terms).where(sa.true() if before is None else SEARCHES.c.id < before)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(SEARCHES.c.id.desc()).limit(most))
            return [
                LoggedSearch(
                    id=number,
                    at=at,
                    by=by,
                    token=token,
                    asked=asked and json.loads(asked),
                    fields=fields.split(),
                    found=found,
                )
                for number, at, by, token, fields, found, asked in rows
            ]


def erase_terms(connection: sa.Connection, incident: str) -> None:
    concerned = sa.select(SEARCH_TERMS.c.search).where(SEARCH_TERMS.c.incident.in_([incident, _ANY]))
    connection.execute(SEARCH_TERMS.delete().where(SEARCH_TERMS.c.search.in_(concerned)))
