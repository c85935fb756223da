"""What the readers of one run's tables share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache

from larrey.environment.live import events
from larrey.environment.reading.drafts import Findings
from larrey.environment.settings import Settings
from larrey.ontology.knowledge import Ontology

core_ontology = cache(Ontology)


@dataclass
class Context:
    findings: Findings = field(default_factory=Findings)
    settings: Settings = field(default_factory=Settings)
    #: The user's own choice of header for a field, which `section.field` confines to one kind of table.
    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    #: The incident's start, from which times of day count.
    start: datetime | None = None
    #: Where the patients are, if their table does not say.
    site: str | None = None
    #: Whether patients are read for a live incident, which keeps more of them than a scenario does.
    is_live: bool = False
    #: Why each of `columns` has not been used, or None once it has.
    _unused: dict[str, str | None] = field(default_factory=dict)

    @property
    def today(self) -> date:
        """The day of the incident."""
        return (self.start or events.now().astimezone()).date()

    def account_for(self, choice: str, obstacle: str | None) -> None:
        if self._unused.get(choice, "") is not None:
            self._unused[choice] = obstacle

    def object_to_unused_columns(self, only_tried: bool = False) -> None:
        for choice, header in self.columns.items():
            if obstacle := self._unused.get(choice, None if only_tried else "no table of that kind was given"):
                self.findings.object_to(f"--column {choice}={header}", "", obstacle)
