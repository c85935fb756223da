"""Makes depots of the rows of one or more tables."""

from collections.abc import Sequence
from pathlib import Path

from larrey.environment.reading import cells, moments
from larrey.environment.reading.column import Column
from larrey.environment.reading.context import Context
from larrey.environment.reading.disallowed import leave_out_disallowed
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.identity import (
    leave_out_doubles,
    leave_out_repeats,
    leave_out_unplaced,
    name_rows,
    unplaced,
)
from larrey.environment.reading.source import Source
from larrey.environment.reading.table import Table, read_table
from larrey.environment.settings import Settings
from larrey.ontology.knowledge import Ontology, squeezed


def read_depots(file: Path | Source, ontology: Ontology, context: Context) -> Table:
    table = read_table(file, "depots", context, _stock_columns(ontology))
    settings, findings = context.settings, context.findings
    table.leave_out({draft: _why_shut(draft, context) for draft in table.drafts})
    leave_out_doubles(table)
    for draft in table.drafts:
        _settle_stock(draft, settings, findings)
    if table.has("resource"):
        _join_lines(table)
    name_rows(table, findings)
    if table.drafts and len(unplaced(table)) == len(table.drafts):
        findings.object_to(table.source, "lat, lon", "no row has a position, and addresses are not geocoded")
    leave_out_unplaced(table)
    leave_out_repeats(table)
    if unstocked := [draft for draft in table.drafts if not draft.fields["stock"]]:
        usual = ", ".join(f"{units} {resource}" for resource, units in settings.usual_stock.items())
        outcome = f"each was taken to hold {usual}" if usual else "--stock RESOURCE=UNITS gives them one"
        findings.note(f"{table.source}: {len(unstocked)} depots state no stock; {outcome}.")
    for draft in unstocked:
        draft.fields["stock"] = dict(settings.usual_stock)
    leave_out_disallowed(table, "depots", ontology)
    return table


def joined(tables: Sequence[Table], findings: Findings) -> list[Draft]:
    depots: list[Draft] = []
    for table in tables:
        if {draft.fields["id"] for draft in table.drafts} & {draft.fields["id"] for draft in depots}:
            stem = Path(table.source).stem
            findings.note(f"{table.source} repeats ids of an earlier table, so its own begin with '{stem}-'.")
            for draft in table.drafts:
                draft.fields["id"] = f"{stem}-{draft.fields['id']}"
        depots += table.drafts
    return depots


def _stock_columns(ontology: Ontology) -> dict[str, Column]:
    """A column that is headed with a kind of vehicle or team counts those."""
    columns = {}
    for name in (*ontology.subclasses("Vehicle"), *ontology.subclasses("HumanResource")):
        words = [squeezed(word) for word in (name, *ontology.labels(name))]
        if name not in {"Vehicle", "HumanResource"}:
            columns[f"held.{name}"] = Column(cells.count, " ".join(f"{word} {word}s {word}es" for word in words))
    return columns


def _why_shut(draft: Draft, context: Context) -> str | None:
    status, remark = (draft.fields.pop(key, None) or "" for key in ("status", "remark"))
    closed_on = draft.fields.pop("closed_on", None)
    if cells.says_shut(status) or (closed_on and moments.is_past(closed_on, context.today)):
        return "closed"
    if cells.says_shut(remark):
        context.findings.note(f"{draft.where} was kept, though its note says '{remark}'.")
    return None


def _settle_stock(draft: Draft, settings: Settings, findings: Findings) -> None:
    fields = draft.fields
    stock = _added(fields.pop("held.", {}), fields.get("stock") or {})
    units, resource = fields.pop("units", None), fields.pop("resource", None)
    if units is not None and (resource or not stock):
        if not resource:
            findings.note(f"{draft.source}: its units were taken as {settings.units_are} (the setting units_are).")
        stock = _added(stock, {resource or settings.units_are: units})
    fields["stock"] = stock


def _join_lines(table: Table) -> None:
    """A stock list has a line for each resource, and may give the position only in a depot's first."""
    firsts: dict[object, Draft] = {}
    further = set()
    for draft in table.drafts:
        first = firsts.setdefault(draft.fields.get("id") or draft.fields.get("name") or draft, draft)
        if first is not draft and all(draft.fields.get(key) in (None, first.fields.get(key)) for key in ("lat", "lon")):
            first.fields["stock"] = _added(first.fields["stock"], draft.fields["stock"])
            further.add(draft)
    table.drafts = [draft for draft in table.drafts if draft not in further]


def _added(one: dict[str, float], other: dict[str, float]) -> dict[str, float]:
    return one | {resource: one.get(resource, 0) + units for resource, units in other.items()}
