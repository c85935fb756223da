"""Makes depots of the rows of one or more tables."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from larrey.environment.reading import cells
from larrey.environment.reading.columns import Column
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import read_table
from larrey.environment.settings import Settings
from larrey.ontology.knowledge import Ontology, squeezed


def read_depots(paths: Sequence[Path], ontology: Ontology, settings: Settings, findings: Findings) -> list[Draft]:
    columns, depots = _stock_columns(ontology), list[Draft]()
    for path in dict.fromkeys(paths):
        drafts = [draft for draft in read_table(path, "depots", findings, columns) if _is_open(draft, findings)]
        if unstocked := sum(not _settle_stock(draft, settings, findings) for draft in drafts):
            usual = ", ".join(f"{units} {resource}" for resource, units in settings.usual_stock.items())
            outcome = f"each was taken to hold {usual}" if usual else "--stock RESOURCE=UNITS gives them one"
            findings.note(f"{path}: {unstocked} depots state no stock; {outcome}.")
        if {draft.fields["id"] for draft in drafts} & {draft.fields["id"] for draft in depots} - {None}:
            findings.note(f"{path} repeats ids of an earlier table, so its own begin with '{path.stem}-'.")
            for draft in drafts:
                draft.fields["id"] = draft.fields["id"] and f"{path.stem}-{draft.fields['id']}"
        depots += drafts
    return depots


def _stock_columns(ontology: Ontology) -> dict[str, Column]:
    """A column that is headed with a kind of vehicle or team counts those."""
    columns = {}
    for name in (*ontology.subclasses("Vehicle"), *ontology.subclasses("HumanResource")):
        words = [squeezed(word) for word in (name, *ontology.labels(name))]
        if name not in {"Vehicle", "HumanResource"}:
            columns[f"held.{name}"] = Column(cells.count, " ".join(f"{word} {word}s {word}es" for word in words))
    return columns


def _is_open(draft: Draft, findings: Findings) -> bool:
    status, remark = (draft.fields.pop(key, None) or "" for key in ("status", "remark"))
    if cells.says_shut(status):
        findings.note(f"{draft.where} was left out: its status is '{status}'.")
        return False
    if cells.says_shut(remark):
        findings.note(f"{draft.where} was kept, though its note says '{remark}'.")
    return True


def _settle_stock(draft: Draft, settings: Settings, findings: Findings) -> bool:
    """Sets the row's stock, and says whether the row stated any."""
    fields = draft.fields
    stock = Counter(fields.pop("held", {}))
    stock.update(fields.get("stock") or {})
    units, resource = fields.pop("units", None), fields.pop("resource", None)
    if units is not None and (resource or not stock):
        if not resource:
            findings.note(f"{draft.source}: its units were taken as {settings.units_are} (the setting units_are).")
        stock[resource or settings.units_are] += units
    fields["stock"] = dict(stock or settings.usual_stock)
    return bool(stock)
