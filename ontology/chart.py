"""What the paper tag says of a person beyond what planning needs, and how far the person has come."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import StringConstraints

from larrey.ontology.records import Record, Vitals

LONGEST_TEXT = 2000
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=LONGEST_TEXT)]
Sex = Literal["female", "male", "other", "unknown"]


class Stage(StrEnum):
    FOUND = "found"
    TREATED = "treated"
    ASSIGNED = "assigned"
    LOADED = "loaded"
    ARRIVED = "arrived"
    HANDED_OVER = "handed_over"
    #: Went away without transport.
    LEFT = "left"
    #: The tag turned out to be a second one on the same person.
    MERGED = "merged"


class Dose(Record):
    drug: Annotated[Text, StringConstraints(min_length=1)]
    dose: Text = ""


@dataclass(frozen=True, slots=True)
class Chart:
    sex: Sex | None = None
    address: str | None = None
    note: str | None = None
    #: In order of time, as are the drugs.
    vitals: tuple[tuple[datetime, Vitals], ...] = ()
    drugs: tuple[tuple[datetime, Dose], ...] = ()
    #: When each stage was reached, the present one last.
    stages: Mapping[Stage, datetime] = field(default_factory=dict)
