"""Turns one section's drafts into typed records."""

from larrey.environment.changes import Change
from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft
from larrey.environment.reading.triage_list import with_colour
from larrey.environment.reading.validation import validated_draft
from larrey.environment.reading.vocabulary import resolve_terms
from larrey.environment.scenario import pin_type
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import (
    Closure,
    Consignment,
    Depot,
    Hospital,
    Patient,
    Record,
    Request,
    Responder,
    Site,
    Vehicle,
)

RECORDS: dict[str, type[Record]] = {
    "sites": Site,
    "hospitals": Hospital,
    "depots": Depot,
    "vehicles": Vehicle,
    "responders": Responder,
    "patients": Patient,
    "requests": Request,
    "dispatched": Consignment,
    "closures": Closure,
    "changes": Change,
}


def typed_records(
    section: str, drafts: list[Draft], ontology: Ontology, context: Context, kind: type[Record] | None = None
) -> tuple[Record | None, ...]:
    """One for each draft, or None with its problems in the findings. `kind` replaces the section's usual type."""
    findings, settings = context.findings, context.settings
    resolve_terms(section, drafts, ontology, findings, settings.delayed_means, context.is_live)
    records = (
        validated_draft(kind or RECORDS.get(section) or pin_type(each.fields), each, findings) for each in drafts
    )
    return tuple(
        with_colour(record, draft, settings.triage_system, findings) if isinstance(record, Patient) else record
        for record, draft in zip(records, drafts, strict=True)
    )
