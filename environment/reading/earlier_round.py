"""Reads the JSON of an earlier allocation, so that what it sent is counted."""

from pathlib import Path
from typing import Any

from larrey.environment.reading.document import read_document
from larrey.environment.reading.drafts import Draft, Findings
from larrey.ontology.errors import refusal
from larrey.ontology.records import Consignment, Record, Site

_NO_ALLOCATION = "not an allocation: expected what `larrey allocate --json` printed"


def add_earlier_round(path: Path, drafts: dict[str, list[Draft]], findings: Findings) -> None:
    """A site that was found from its victims stays where it was once something has been sent there."""
    document = read_document(path, findings.notes, _NO_ALLOCATION)
    if "dispatches" not in document:
        raise refusal(path, _NO_ALLOCATION)

    def listed(key: str, kind: type[Record]) -> list[Draft]:
        rows: Any = document.get(key) or []
        if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
            raise refusal(path, "should be a list of records", key)
        return [
            Draft(str(path), f"{key} row {number}", {name: row[name] for name in kind.model_fields if name in row})
            for number, row in enumerate(rows, start=1)
        ]

    if drafts["dispatched"] and document.get("under_way"):
        findings.note(f"{path} lists what was under way before it, so the scenario's 'dispatched' was not counted.")
        drafts["dispatched"] = []
    drafts["dispatched"] += listed("under_way", Consignment) + listed("dispatches", Consignment)
    supplied = {str(draft.fields.get("site")) for draft in drafts["dispatched"]}
    supplied -= {str(draft.fields.get("id")) for draft in drafts["sites"]}
    found = (draft for draft in listed("sites", Site) if draft.fields.get("from_victims"))
    drafts["sites"] += [draft for draft in found if str(draft.fields.get("id")) in supplied]
