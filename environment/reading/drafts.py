"""Records between reading and validation, which remember where they were written."""

from dataclasses import dataclass, field
from typing import Any

from larrey.ontology.errors import InputError, Problem


@dataclass(eq=False)
class Draft:
    source: str
    row: str
    fields: dict[str, Any]

    @property
    def where(self) -> str:
        label = self.fields.get("id") or self.fields.get("patient")
        return f"{self.source}, {self.row}" + (f" ({label})" if label else "")


@dataclass
class Findings:
    """What reading turns up: problems stop the run, notes are shown with the result."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def object_to(self, where: str, field: str, cause: str) -> None:
        self.problems.append(Problem(where, field, cause))

    def stop_if_wrong(self) -> None:
        if self.problems:
            raise InputError(*self.problems)
