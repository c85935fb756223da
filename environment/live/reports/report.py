"""What every kind of report declares: what it is about, who may send it, and what in it is personal."""

from enum import StrEnum
from typing import ClassVar, TypeAlias

from larrey.ontology.records import (
    Record,
)

#: A kind of fact, and which one of that kind.
Subject: TypeAlias = tuple[str, str]


class Role(StrEnum):
    COMMANDER = "commander"
    RESPONDER = "responder"
    HOSPITAL = "hospital"
    VIEWER = "viewer"


COMMAND = frozenset({Role.COMMANDER})
FIELD = COMMAND | {Role.RESPONDER}
WARD = COMMAND | {Role.HOSPITAL}


class LogReport(Record):
    kind: str
    #: Empty for what only Larrey itself writes.
    roles: ClassVar[frozenset[Role]] = COMMAND
    #: The fields that are stored apart, so that they can be erased.
    personal: ClassVar[frozenset[str]] = frozenset()
    #: The field that names what the report is about. Of the reports of one kind about it, the latest holds.
    about: ClassVar[str | None] = None

    @property
    def subject(self) -> Subject:
        return self.kind, getattr(self, self.about) if self.about else ""
