"""Records between reading and validation, which remember where they were written."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from larrey.ontology.errors import InputError, Problem


@dataclass(eq=False)
class Draft:
    source: str
    row: str
    fields: dict[str, Any]
    #: The fields that could not be read. They have been objected to, and are not missed a second time.
    faulty: set[str] = field(default_factory=set)
    #: The problems of this row alone, which lapse if it is left out.
    objections: list[Problem] = field(default_factory=list)

    @property
    def label(self) -> str:
        known_as = self.fields.get("id") or self.fields.get("patient") or self.fields.get("name")
        return self.row + (f" ({known_as})" if known_as else "")

    @property
    def where(self) -> str:
        return f"{self.source}, {self.label}"

    def object_to(self, field: str, cause: str, findings: "Findings") -> None:
        self.faulty.add(field)
        self.objections.append(Problem(self.where, field, cause))
        findings.problems.append(self.objections[-1])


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

    def excuse(self, drafts: Iterable[Draft]) -> None:
        if lapsed := {problem for draft in drafts for problem in draft.objections}:
            self.problems[:] = [problem for problem in self.problems if problem not in lapsed]

    def stop_if_wrong(self) -> None:
        if self.problems:
            raise InputError(*self.problems)
