"""Reports about tags: where one is heard, what colour it has, and whose it is."""

from typing import Annotated, Literal

from pydantic import Field

from larrey.environment.live.reports.report import FIELD, LogReport
from larrey.ontology.records import (
    Id,
)
from larrey.ontology.triage import Triage


class Signal(LogReport):
    kind: Literal["signal"] = "signal"
    roles = FIELD
    about = "tag"
    tag: Id
    reader: Id
    dbm: Annotated[float, Field(ge=-150, le=50)]


class TagStock(LogReport):
    """A list of tags that are all of one colour."""

    kind: Literal["tag_stock"] = "tag_stock"
    about = "name"
    name: Id
    triage: Triage
    tags: tuple[Id, ...]


class Merger(LogReport):
    """Two tags are on one person. All that is reported of `tag` counts for `into`."""

    kind: Literal["merger"] = "merger"
    about = "tag"
    tag: Id
    into: Id


class Split(LogReport):
    """These reports were about another person, who from now on has the tag `to`."""

    kind: Literal["split"] = "split"
    about = "to"
    reports: Annotated[tuple[Id, ...], Field(min_length=1)]
    to: Id


class Dismissal(LogReport):
    """A suspected conflict of tags is none."""

    kind: Literal["dismissal"] = "dismissal"
    about = "conflict"
    conflict: Id
