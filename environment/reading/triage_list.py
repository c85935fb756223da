"""Triages patients by their vitals: those of a scenario, or the rows of a table."""

from pathlib import Path
from typing import NamedTuple

from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import read_table
from larrey.environment.reading.validation import validated
from larrey.environment.reading.vocabulary import resolve_colours
from larrey.ontology.errors import refusal, some
from larrey.ontology.records import Examined, Patient
from larrey.ontology.triage import Triage
from larrey.ontology.triage_systems import SYSTEMS, system_for, verdict_of


class Triaged(NamedTuple):
    id: str
    #: None if an observation that the rule needs is missing.
    triage: Triage | None
    reason: str
    missing: tuple[str, ...] = ()


def with_colour(patient: Patient, draft: Draft, system: str, findings: Findings) -> Patient:
    if patient.triage is None:
        verdict = verdict_of(system_for(system, patient.age), patient.observations, patient.age)
        if verdict.triage is None:
            findings.object_to(draft.where, "vitals", verdict.reason.rstrip("."))
        return patient.model_copy(update={"triage": verdict.triage})
    return patient


def triage_table(path: Path, system: str | None) -> tuple[list[Triaged], list[str]]:
    """A system that is named is applied to everybody. A category that the table states always wins."""
    findings = Findings()
    drafts = read_table(path, "vitals", findings)
    resolve_colours(drafts, findings)
    patients = [each for draft in drafts if (each := validated(Examined, draft.fields, draft.where, findings))]
    findings.stop_if_wrong()
    if not patients:
        raise refusal(path, "the table has no patients")
    rows = []
    for each in patients:
        verdict = verdict_of(SYSTEMS[system] if system else system_for("start", each.age), each.observations, each.age)
        if each.triage in (None, verdict.triage):
            rows.append(Triaged(each.id, *verdict))
        else:
            otherwise = f" The rule gives {verdict.triage}. {verdict.reason}" if verdict.triage else ""
            rows.append(Triaged(each.id, each.triage, f"Stated in the table.{otherwise}"))
    if open_cases := [row.id for row in rows if row.triage is None]:
        findings.notes.insert(0, f"Not triaged, since an observation is missing: {some(open_cases)}.")
    if system and (children := [each.id for each in patients if system_for(system, each.age) is not SYSTEMS[system]]):
        findings.note(
            f"{SYSTEMS[system].title} is meant for adults, and JumpSTART suits these better: {some(children)}."
        )
    return rows, findings.notes
