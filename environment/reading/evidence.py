"""Gathers what a list of hospitals says of each row, and counts how its values were taken."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from larrey.environment.hospital_words import Outcome
from larrey.environment.reading import cells, moments
from larrey.environment.reading.beds import licensed_beds
from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft
from larrey.environment.reading.fitness import Evidence
from larrey.environment.reading.table import Table
from larrey.environment.reading.value_verdicts import SILENT, STRANGE, ValueVerdict, ValueVerdicts
from larrey.ontology.knowledge import plain_words, squeezed

_EMERGENCY = re.compile(
    r"\b(no |without (an? )?|ohne |keine |sans |sin |sem |senza |zonder |geen )?"
    r"(emergency (dep|room|serv)|notaufnahme|urgenc(es|ias?)|pronto socc?or[sr]o|spoedeisende)"
)
#: If so many of a list's descriptions name an emergency department, the silence of the others means none.
_TELLING_SHARE = 0.2
#: On a map, a tag that is missing has only not been mapped.
_OF_A_MAP = re.compile(r"(?i)osm|amenity|healthcare$|@id")
_MAP_OBJECT = re.compile(r"(node|way|relation)/-?\d+")
#: These may head a federal state or a legal form as well as a status.
_MAYBE_NO_STATUS = {"estado", "etat", "statut", "stato", "situacion", "situacao"}
_FIELDS = (
    "type other_type code. speciality status is_open closed_on description emergency department_open industry "
    "site_name operator"
)


@dataclass(frozen=True)
class Value:
    """One value of a type, status or emergency column."""

    column: str
    value: str
    count: int
    #: What it says by itself, if anything, and why.
    taken: Outcome | None
    why: str
    is_overruled: bool
    #: What became of its rows, once all their evidence was weighed.
    rows: dict[Outcome, int]


def forget_evidence(draft: Draft) -> None:
    for field in _FIELDS.split():
        draft.fields.pop(field, None)


def values_of(draft: Draft) -> Iterator[tuple[str, str]]:
    """Each with the kind of its column."""
    yield from (("type", each) for each in types_of(draft.fields))
    yield from ((part, cell) for part in ("status", "emergency") if (cell := _stated(draft.fields, part)))


def types_of(fields: Mapping[str, Any]) -> tuple[str, ...]:
    codes = (f"{register.upper()} {code.lstrip('0')}" for register, code in fields.get("code.", {}).items())
    words = (each for field in ("type", "other_type") for each in (fields.get(field) or "").split("; "))
    return tuple(dict.fromkeys(filter(None, (*words, *codes))))


def _stated(fields: Mapping[str, Any], part: str) -> str:
    if part == "status" and (is_open := fields.get("is_open")) and (cells.is_no(is_open) or not fields.get(part)):
        return "closed" if cells.is_no(is_open) else "open" if cells.is_yes(is_open) else is_open
    cell: str = fields.get(part) or ""
    return "" if cells.is_unknown(cell) and not (part == "status" and "available" in cell.lower()) else cell


def drop_false_status(table: Table, verdicts: ValueVerdicts) -> None:
    """A column that may be a status, and in which no value is one, is not used."""
    header = next((header for header, field in table.columns if field == "status"), "")
    values = {_stated(each.fields, "status") for each in table.drafts} - {""}
    if squeezed(header) in _MAYBE_NO_STATUS and all(
        verdicts.of("status", each) in (STRANGE, SILENT) for each in values
    ):
        table.columns[table.columns.index((header, "status"))] = header, None
        for draft in table.drafts:
            draft.fields.pop("status", None)


def stated_emergency(draft: Draft, verdicts: ValueVerdicts) -> Outcome | None:
    """What the row's own cell or status report says of an emergency department."""
    if cell := _stated(draft.fields, "emergency"):
        return verdicts.of("emergency", cell).outcome
    return "fit" if draft.fields.get("department_open") else None


def emergency_departments(table: Table, verdicts: ValueVerdicts, context: Context) -> dict[Draft, Outcome | None]:
    """What the table says of each row, in that column or in its descriptions."""
    said: dict[Draft, Outcome | None] = {}
    for draft in table.drafts:
        if stated := stated_emergency(draft, verdicts):
            said[draft] = stated
        elif found := _EMERGENCY.search(plain_words(draft.fields.get("description") or "")):
            said[draft] = "unfit" if found[1] else "fit"
    counts, silent = Counter(said.values()), [draft for draft in table.drafts if draft not in said]
    are_none, sign = [], ""
    if table.has("emergency") and counts["fit"]:
        said |= dict.fromkeys(silent, "not known")
        if not counts["unfit"] and not _is_from_a_map(table):
            are_none = [draft for draft in silent if not draft.fields.get("emergency")]
            sign = "rows are marked as having"
    elif counts["fit"] > _TELLING_SHARE * len(table.drafts) and not (table.has("beds") or table.is_status):
        are_none, sign = silent, "descriptions name"
    said |= dict.fromkeys(are_none, "unfit")
    if not context.settings.needs_emergency_department:
        said = {draft: "not known" if outcome == "unfit" else outcome for draft, outcome in said.items()}
    elif are_none:
        context.findings.note(
            f"{table.source}: {counts['fit']} {sign} an emergency department, so the others were taken to have "
            "none; needs_emergency_department=no keeps them."
        )
    return {draft: said.get(draft) for draft in table.drafts}


def _is_from_a_map(table: Table) -> bool:
    ids = (_MAP_OBJECT.fullmatch(each.fields["id"]) for each in table.drafts)
    return any(_OF_A_MAP.match(header) for header, _ in table.columns) or all(ids)


def evidence_of(
    draft: Draft, emergency: Outcome | None, is_own: bool, are_beds_licensed: bool, today: date
) -> Evidence:
    """Before its services are gathered, so whether it is designated is still to be added."""
    fields = draft.fields
    ticks = {name for name, is_ticked in fields.get("offers.", {}).items() if is_ticked}
    beds = [fields.get(each) for each in ("beds", "unlabelled_beds", "licensed_beds")]
    is_closed = fields.get("closed_on") and moments.is_past(fields["closed_on"], today)
    is_ticked_for_it = emergency != "unfit" and ticks & {"EmergencyCare", "TraumaCentre"}
    return Evidence(
        id=fields["id"],
        name=fields.get("operator") or fields.get("name") or "",
        full_name=fields.get("name") or "",
        site=fields.get("site_name") or "",
        description=fields.get("description") or "",
        types=types_of(fields),
        speciality=fields.get("speciality") or "",
        owner=fields.get("industry") or "",
        status="closed" if is_closed else _stated(fields, "status"),
        emergency="fit" if is_ticked_for_it else emergency,
        is_designated=False,
        is_ticked=bool(ticks),
        licensed_beds=licensed_beds(fields, are_beds_licensed),
        has_beds=any(beds),
        is_own=is_own,
        is_reporting=fields.get("beds") is not None,
    )


def counted_values(by_row: Mapping[Draft, ValueVerdict], verdicts: ValueVerdicts) -> list[Value]:
    """By column, and then the most frequent first."""
    rows = defaultdict[tuple[str, str], Counter[Outcome]](Counter)
    for draft, verdict in by_row.items():
        for each in values_of(draft):
            rows[each][verdict.outcome or "not known"] += 1
    values = []
    for (column, value), outcomes in rows.items():
        taken, why, _ = verdicts.of(column, value)
        is_overruled = verdicts.overruled(column, value) is not None
        values.append(Value(column, value, outcomes.total(), taken, why, is_overruled, dict(outcomes)))
    return sorted(values, key=lambda each: (("type", "status", "emergency").index(each.column), -each.count))
