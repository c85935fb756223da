"""Lays a report of free beds or teams over the hospitals that are known already."""

from collections import defaultdict
from collections.abc import Iterable

from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.table import Table
from larrey.ontology.errors import some, suggestion
from larrey.ontology.knowledge import squeezed

_Index = defaultdict[str, list[Draft]]


def matches(table: Table, known: list[Draft], findings: Findings) -> dict[Draft, Draft]:
    """The known hospital that each row speaks of. A row that speaks of none is left out."""
    by_id, by_name = _index(known, "id"), _index(known, "name")
    titles = [str(each.fields.get("name") or each.fields.get("id")) for each in known]
    found: dict[Draft, Draft] = {}
    rows: dict[Draft, Draft] = {}
    strangers = {}
    for row in table.drafts:
        identifier, name = row.fields["id"], row.fields.get("name") or row.fields["id"]
        with_id, with_name = by_id[_key(identifier)], by_name[_key(name)]
        with_id = [each for each in with_id if each.fields["id"] == identifier] or with_id
        candidates = [each for each in with_id if each in with_name] or [*with_id, *with_name]
        if not candidates:
            strangers[row] = f"matching no known hospital{suggestion(name, titles) if len(table.drafts) < 100 else ''}"
        elif len(candidates) > 1:
            meant = some(str(each.fields["id"]) for each in candidates)
            cause = f"by its id or name, it could be {meant}; give the known id, or --column id= to go by names alone"
            findings.object_to(row.where, "id", cause)
        elif (first := rows.setdefault(candidates[0], row)) is not row:
            findings.object_to(row.where, "id", f"it reports on the same hospital as {first.row}")
        else:
            found[row] = candidates[0]
            if not with_name and name != identifier and (other := candidates[0].fields.get("name")):
                findings.note(f"{row.where}: '{name}' was taken for '{other}', which has the same id.")
    if len(strangers) == len(table.drafts):
        cause = f"no row has the id or name of a known hospital, which are {some(titles)}"
        findings.object_to(table.source, "", cause)
    table.leave_out(strangers)
    return found


def _key(text: object) -> str:
    """Spreadsheets drop an id's leading zeros."""
    key = squeezed(str(text))
    return key.lstrip("0") or key


def _index(drafts: Iterable[Draft], field: str) -> _Index:
    index: _Index = defaultdict(list)
    for draft in drafts:
        if draft.fields.get(field) is not None:
            index[_key(draft.fields[field])].append(draft)
    return index


def lay_over(hospital: Draft, row: Draft) -> None:
    """What a row does not state stays as it was, and it takes no service away."""
    stated = {key: row.fields[key] for key in ("beds", "comfortable") if row.fields.get(key) is not None}
    offers = hospital.fields.get("offers") or []
    if row.fields.get("offers") and isinstance(offers, str | list | tuple):
        stated["offers"] = [*([offers] if isinstance(offers, str) else offers), *row.fields["offers"]]
    teams = hospital.fields.get("teams") or {}
    if row.fields.get("teams") and isinstance(teams, dict):
        stated["teams"] = teams | row.fields["teams"]
    hospital.fields |= stated
    hospital.source, hospital.row = row.source, row.row
