"""The append-only log of all incidents, and the files that its events name."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from larrey.environment.live.events import Author, Event
from larrey.environment.live.reports import KINDS, LogReport, Role
from larrey.environment.storage.database import Database
from larrey.environment.storage.searches import erase_terms
from larrey.environment.storage.tables import EVENTS, FILES, PERSONAL
from larrey.ontology.errors import refusal

_IDS_AT_ONCE = 500
#: In place of a digest, and more than a usual write takes.
_PROBE, _PROBE_BYTES = "probe", 256 << 10


class Log:
    def __init__(self, database: Database) -> None:
        self.database = database

    def append(self, events: Sequence[Event[Any]], after: int) -> list[Event[Any]]:
        """Stores those whose ids are new, all or none, and numbers them on from `after`, the end of the log."""
        with self.database.writing() as connection:
            known = set(_known(connection, events))
            stored: list[Event[Any]] = []
            for event in events:
                if (event.incident, event.id) not in known:
                    known.add((event.incident, event.id))
                    stored.append(replace(event, seq=after + len(stored) + 1))
            if stored:
                connection.execute(EVENTS.insert(), [_row(event) for event in stored])
            if personal := [row for event in stored if (row := _personal_row(event))]:
                connection.execute(PERSONAL.insert(), personal)
            for event in (each for each in stored if each.report.kind == "erasure"):
                connection.execute(PERSONAL.delete().where(PERSONAL.c.incident == event.incident))
                erase_terms(connection, event.incident)
        return stored

    def read(self, after: int = 0, incident: str | None = None, most: int | None = None) -> Iterator[Event[Any]]:
        return self._read(most, EVENTS.c.seq > after, *([EVENTS.c.incident == incident] if incident else []))

    def numbered(self, numbers: Sequence[int]) -> Iterator[Event[Any]]:
        for first in range(0, len(numbers), _IDS_AT_ONCE):
            yield from self._read(None, EVENTS.c.seq.in_(numbers[first : first + _IDS_AT_ONCE]))

    def find(self, incident: str, ids: Sequence[str]) -> dict[str, Event[Any]]:
        return {each.id: each for each in self._read(None, EVENTS.c.incident == incident, EVENTS.c.id.in_(ids))}

    def _read(self, most: int | None, *conditions: sa.ColumnElement[bool]) -> Iterator[Event[Any]]:
        query = sa.select(EVENTS, PERSONAL.c.fields).outerjoin(PERSONAL, PERSONAL.c.seq == EVENTS.c.seq)
        query = query.where(*conditions)
        with self.database.reading() as connection:
            for row in connection.execute(query.order_by(EVENTS.c.seq).limit(most).execution_options(yield_per=5000)):
                seq, name, event_id, at, received, author, report, personal = row
                fields = json.loads(report) | (json.loads(personal) if personal else {})
                if fields["kind"] not in KINDS:
                    raise refusal(self.database.name, f"was written by a later release of Larrey ('{fields['kind']}')")
                who, device = _author(author)
                yield Event(
                    name, event_id, KINDS[fields["kind"]].model_validate(fields), who, at, received, device, seq
                )

    def keep(self, content: bytes) -> str:
        """Gives the digest by which the file is found again."""
        digest = hashlib.sha256(content).hexdigest()
        with self.database.writing() as connection:
            if not connection.scalar(sa.select(FILES.c.digest).where(FILES.c.digest == digest)):
                connection.execute(FILES.insert(), {"digest": digest, "content": content})
        return digest

    def has(self, content: bytes) -> bool:
        """Whether this very file has been kept."""
        query = sa.select(FILES.c.digest).where(FILES.c.digest == hashlib.sha256(content).hexdigest())
        with self.database.reading() as connection:
            return connection.scalar(query) is not None

    def probe(self) -> None:
        """Raises `StorageError` unless there is a database with room to write."""
        removal = FILES.delete().where(FILES.c.digest == _PROBE)
        with self.database.writing() as connection:
            connection.execute(removal)
            connection.execute(FILES.insert(), {"digest": _PROBE, "content": os.urandom(_PROBE_BYTES)})
        with self.database.writing() as connection:
            connection.execute(removal)

    def file(self, digest: str) -> bytes:
        with self.database.reading() as connection:
            return bytes(connection.execute(sa.select(FILES.c.content).where(FILES.c.digest == digest)).scalar_one())


def erased(event: Event[Any]) -> Event[Any]:
    """As it is read after an erasure."""
    if not event.report.personal:
        return event
    return replace(event, report=type(event.report).model_validate(json.loads(_impersonal(event.report))))


_KNOWN = sa.select(EVENTS.c.id).where(
    EVENTS.c.incident == sa.bindparam("incident"), EVENTS.c.id.in_(sa.bindparam("ids", expanding=True))
)


def _known(connection: sa.Connection, events: Sequence[Event[Any]]) -> Iterator[tuple[str, str]]:
    for incident in {event.incident for event in events}:
        ids = [event.id for event in events if event.incident == incident]
        for first in range(0, len(ids), _IDS_AT_ONCE):
            asked = {"incident": incident, "ids": ids[first : first + _IDS_AT_ONCE]}
            yield from ((incident, each) for each in connection.scalars(_KNOWN, asked))


def _row(event: Event[Any]) -> dict[str, Any]:
    return {
        "seq": event.seq,
        "incident": event.incident,
        "id": event.id,
        "at": event.at,
        "received": event.received,
        "author": json.dumps(event.author._asdict() | {"device": event.device}),
        "report": _impersonal(event.report),
    }


def _impersonal(report: LogReport) -> str:
    return report.model_dump_json(exclude=set(report.personal), exclude_none=True, ensure_ascii=True)


def _personal_row(event: Event[Any]) -> dict[str, Any] | None:
    report = event.report
    if not any(getattr(report, name) not in (None, "") for name in report.personal):
        return None
    fields = report.model_dump_json(include=set(report.personal), exclude_none=True, ensure_ascii=True)
    return {"seq": event.seq, "incident": event.incident, "fields": fields}


@lru_cache(4096)
def _author(stored: str) -> tuple[Author, str]:
    fields = json.loads(stored)
    return Author(fields["id"], fields["name"], fields["role"] and Role(fields["role"]), fields["speaks_for"]), fields[
        "device"
    ]
