"""Triages patients by their vitals: those of a scenario, or the rows of a table."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.sections import read_patients
from larrey.environment.reading.validation import validated_draft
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
    """One whose vitals do not decide, or who has none, stays as untriaged."""
    if patient.colour is not Triage.UNTRIAGED:
        return patient
    verdict = verdict_of(system_for(system, patient.age), patient.observations, patient.age)
    if verdict.triage is None and patient.observations:
        findings.note(f"{draft.where} is untriaged: {verdict.reason}")
    return patient.model_copy(update={"triage": verdict.triage or Triage.UNTRIAGED})


def untriaged_warning(patients: Iterable[Patient]) -> Iterator[str]:
    if ids := [patient.id for patient in patients if patient.colour is Triage.UNTRIAGED]:
        yield f"Untriaged, so not planned for until they have a colour: {some(ids)}."


def triage_table(path: Path, system: str | None, context: Context | None = None) -> tuple[list[Triaged], list[str]]:
    """A system that is named is applied to everybody. A category that the table states always wins."""
    context = context or Context()
    findings, table = context.findings, read_patients(path, context, "vitals")
    findings.notes += table.summary()
    context.object_to_unused_columns()
    resolve_colours(table.drafts, findings, context.settings.delayed_means)
    patients = [each for draft in table.drafts if (each := validated_draft(Examined, draft, findings))]
    findings.stop_if_wrong()
    if not patients:
        raise refusal(path, "the table has no patients")
    rows = []
    for each in patients:
        verdict = verdict_of(SYSTEMS[system] if system else system_for("start", each.age), each.observations, each.age)
        if each.triage in (None, Triage.UNTRIAGED, verdict.triage):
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
