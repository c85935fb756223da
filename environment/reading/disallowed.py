"""Leaves out the few rows of hospitals, depots or vehicles that hold a value which can be read but is not allowed."""

from larrey.environment.reading.bad_rows import POSITION_FIELDS, why_left_out
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import Table
from larrey.environment.reading.typed import RECORDS
from larrey.environment.reading.validation import validated
from larrey.environment.reading.vocabulary import resolve_terms
from larrey.ontology.knowledge import Ontology


def leave_out_disallowed(table: Table, section: str, ontology: Ontology) -> None:
    """Tries a copy of each row as a record. A table that will be refused keeps all rows, so all its faults are told."""
    if table.unreadable.intersection(table.drafts):
        return
    copies = {draft: Draft(draft.source, draft.row, dict(draft.fields)) for draft in table.drafts}
    of_terms = Findings()
    resolve_terms(section, list(copies.values()), ontology, of_terms)
    by_row = {problem.where: problem for problem in reversed(of_terms.problems)}
    reasons = {}
    for draft, copy in copies.items():
        own = Findings([*draft.objections, *filter(None, [by_row.get(copy.where)])])
        validated(RECORDS[section], copy.fields, copy.where, own)
        # Where a row lies is judged with the other rows, and with the scenario's places.
        if faults := [each for each in own.problems if each.field and each.field not in POSITION_FIELDS]:
            reasons[draft] = why_left_out(faults[0])
    if 2 * len(reasons) < len(table.drafts):
        table.leave_out(reasons)
