"""Reports about the incident as a whole, and about other reports."""

from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, Field

from larrey.environment.live.reports.report import FIELD, WARD, LogReport, Subject
from larrey.ontology.chart import Text
from larrey.ontology.records import Count, Id
from larrey.ontology.triage import Triage


class Opening(LogReport):
    kind: Literal["opening"] = "opening"
    roles = frozenset()
    personal = frozenset({"salt"})
    name: Text
    drill: bool
    start: AwareDatetime
    zone: str
    #: The scenario's tables and settings.
    frame: dict[str, Any]
    #: The digests of the stored files that extend the ontology.
    ontologies: tuple[str, ...] = ()
    #: The secret from which a name that is given as a tag gets its tag.
    salt: str | None = None


class Closing(LogReport):
    kind: Literal["closing"] = "closing"


class Erasure(LogReport):
    kind: Literal["erasure"] = "erasure"
    roles = frozenset()
    #: By tag, since some followed from vital signs that are gone.
    colours: dict[str, Triage] = Field(default_factory=dict)


class RoadMap(LogReport):
    kind: Literal["map"] = "map"
    roles = frozenset()
    file: str
    name: Text


class Hold(LogReport):
    """While transport is held, nobody is ordered to fetch a patient. A site's hold is lifted only by naming it."""

    kind: Literal["hold"] = "hold"
    held: bool
    #: All, if none are named.
    colours: Annotated[tuple[Literal["red", "yellow", "green"], ...], Field(min_length=1)] | None = None
    site: Id | None = None

    @property
    def subject(self) -> Subject:
        return self.kind, "\n".join((self.site or "", *sorted(set(self.colours or ()))))


class Reserve(LogReport):
    """So many vehicles of a type are kept back for the rest of the city."""

    kind: Literal["reserve"] = "reserve"
    about = "type"
    type: Id
    count: Count


class Grounding(LogReport):
    """Of all the incident's aircraft. One that has a patient aboard ends its flight."""

    kind: Literal["grounding"] = "grounding"
    grounded: bool


class Vetting(LogReport):
    """Whether orders wait for a commander's approval."""

    kind: Literal["vetting"] = "vetting"
    required: bool


class Prioritisation(LogReport):
    """Replaces the setting `priority`."""

    kind: Literal["priority"] = "priority"
    priority: Literal["urgency", "survival"]


class Approval(LogReport):
    kind: Literal["approval"] = "approval"
    about = "proposal"
    proposal: Id


class Retraction(LogReport):
    """From now on, all is as if the report had never been made. Only a commander may retract another's."""

    kind: Literal["retraction"] = "retraction"
    roles = FIELD | WARD
    about = "report"
    report: Id
