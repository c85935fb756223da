"""Reads the tables of patients, vehicles, requests and calls into drafts in scenario form."""

import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from larrey.environment.reading import cells
from larrey.environment.reading.births import settle_ages
from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.identity import (
    leave_out_repeats,
    leave_out_unplaced,
    name_rows,
    object_to_repeats,
    unplaced,
)
from larrey.environment.reading.moments import minutes_since, read_moments
from larrey.environment.reading.patient_columns import CHARTED
from larrey.environment.reading.source import Source
from larrey.environment.reading.table import Table, read_table
from larrey.ontology.errors import some
from larrey.ontology.knowledge import plain_words

_USUAL_PRIORITY = 5
#: A column with such a header holds tags in one list, and names in the next.
_OF_A_PERSON = re.compile("patient|casualty|victime?|paciente", re.IGNORECASE)
#: In a register of places, these words do not mean that one is shut.
_UNAVAILABLE = re.compile(
    r"^(not available|nicht verfugbar|non disponible|no disponible)$"
    r"|\b(workshop|repairs?|defect(ive)?|broken|werkstatt|reparatur|atelier|panne|taller|averiad[oa])\b"
)
_AVAILABLE = re.compile(
    "|yes|available|in service|ready|free|active|ok|on duty|on station|standby|operational"
    "|einsatzbereit|frei|verfugbar|disponible|en service|libre|en servicio|operativ[oa]"
)
#: What a fleet's list holds beside its ambulances.
_NO_CARRIER = re.compile(r"((fire )?engine|ladder|pumper|tanker|nef|elw|kdow|[ht]?lf|dlk|fpt|epa|vlm|autobomba)(\b|\d)")


def read_patients(file: Path | Source, context: Context, section: str = "patients") -> Table:
    table, findings = read_table(file, section, context, CHARTED if context.is_live else {}), context.findings
    may_hold_names = any(field == "id" and _OF_A_PERSON.fullmatch(header.strip()) for header, field in table.columns)
    for draft in table.drafts:
        fields = draft.fields
        names = [name for key in ("first_name", "name", "last_name") if (name := fields.pop(key, None))]
        if may_hold_names and _is_name(given := fields.get("id") or "") and given not in " ".join(names):
            names.append(given)
        fields["name"] = _joined(names)
        if (months := fields.pop("age_months", None)) is not None:
            fields["age"] = (fields.get("age") or 0) + months / 12
    if section == "patients" and not table.has("lat", "position", "site"):
        findings.note(f"{table.source} does not say where its patients are, so all were put at {context.site}.")
        for draft in table.drafts:
            draft.fields["site"] = context.site
    name_rows(table, findings)
    if section == "patients":
        _put_at_only_site(table, context)
    object_to_repeats(table, findings)
    settle_ages(table.drafts, context.today, context.settings.date_order, findings)
    moments = read_moments(table.drafts, "found", context.settings.date_order, findings)
    for draft, minutes in minutes_since(moments, context.start, findings).items():
        draft.fields["found"] = minutes
    return table


def _is_name(cell: str) -> bool:
    """A tag has a digit, or is a run of capitals."""
    is_code = cell.isupper() and len(cell.split()) == 1
    return sum(map(str.isalpha, cell)) > 1 and not is_code and not any(map(str.isdigit, cell))


def _put_at_only_site(table: Table, context: Context) -> None:
    """With no such site they are refused, and never left out."""
    lost = []
    for draft in unplaced(table):
        draft.fields |= {"lat": None, "lon": None}
        if context.site and not draft.fields.get("site"):
            draft.fields["site"] = context.site
            lost.append(draft.fields["id"])
    if lost:
        context.findings.note(f"{table.source}: these have no position, and were put at {context.site}: {some(lost)}.")


def _joined(names: list[str]) -> str | None:
    """A table may have the whole name beside its parts."""
    whole = max(names, key=len, default=None)
    return whole if all(f" {name} " in f" {whole} ".replace(",", " ") for name in names) else " ".join(names)


def read_vehicles(file: Path | Source, context: Context) -> Table:
    table = read_table(file, "vehicles", context)
    name_rows(table, context.findings)
    statuses = {draft: draft.fields.pop("status", None) or "" for draft in table.drafts}
    table.leave_out({draft: _why_no_use(draft, status) for draft, status in statuses.items()})
    if unclear := [draft for draft in table.drafts if not _AVAILABLE.fullmatch(plain_words(statuses[draft]))]:
        named = some(f"{draft.fields['id']} ('{statuses[draft]}')" for draft in unclear)
        context.findings.note(f"{table.source}: these were taken as available, whatever their status means: {named}.")
    nowhere = [draft for draft in unplaced(table) if not draft.fields.get("at")]
    if len(nowhere) < len(table.drafts):
        table.leave_out(dict.fromkeys(nowhere, "without a position"))
    leave_out_repeats(table)
    if usual := context.settings.vehicle_type:
        for draft in table.drafts:
            draft.fields["type"] = draft.fields.get("type") or usual
    for draft in table.drafts:
        _settle_seats(draft, context.findings)
    return table


def _settle_seats(vehicle: Draft, findings: Findings) -> None:
    """A vehicle's `seats` count everybody aboard, but fleets often list those who sit apart from those who lie."""
    fields = vehicle.fields
    sitting, lying = fields.pop("sitting", None), fields.get("stretchers") or 0
    if sitting is not None and sitting < 0:
        vehicle.object_to("sitting", f"cannot be negative, but is {sitting:g}", findings)
    elif sitting is not None and fields.get("seats") is None:
        fields["seats"] = sitting + lying
        if lying:
            findings.note(f"{vehicle.source}: seats were taken as the sitting places and the stretchers together.")
    elif fields.get("seats") is not None and 0 <= fields["seats"] < lying:
        cause = (
            f"counts everybody aboard, so {fields.pop('seats'):g} is too few for {lying:g} on stretchers; "
            "if the column counts only those who sit, give --column sitting=HEADER"
        )
        vehicle.object_to("seats", cause, findings)


def _why_no_use(vehicle: Draft, status: str) -> str | None:
    in_service = vehicle.fields.pop("in_service", None)
    if (
        in_service is False
        or (status.isalpha() and len(status) > 1 and cells.is_no(status))
        or cells.says_shut(status)
        or _UNAVAILABLE.search(plain_words(status))
    ):
        return "out of service"
    if _NO_CARRIER.match(plain_words(vehicle.fields.get("type") or "")):
        return "of a type that carries no patients"
    return None


def read_requests(file: Path | Source, context: Context) -> Table:
    table = read_table(file, "requests", context)
    for draft in table.drafts:
        if draft.fields.get("priority") is None and "priority" not in draft.faulty:
            context.findings.note(f"{table.source}: a request with no priority was given {_USUAL_PRIORITY} of 10.")
            draft.fields["priority"] = _USUAL_PRIORITY
    return table


def read_calls(file: Path | Source, context: Context, section: str = "calls") -> Table:
    """As the section `spots`, it reads positions alone, so that no date can hold up work that needs none."""
    table = read_table(file, section, context)
    leave_out_unplaced(table)
    moments = read_moments(table.drafts, "time", context.settings.date_order, context.findings)
    for draft in table.drafts:
        day, clock = moments.get(draft), draft.fields.pop("time_of_day", None)
        moment = datetime.combine(day, clock) if isinstance(day, datetime) and clock else day or clock
        if moment is not None:
            draft.fields["time"] = moment.isoformat()
    return table


READERS: dict[str, Callable[[Path | Source, Context], Table]] = {
    "patients": read_patients,
    "vehicles": read_vehicles,
    "requests": read_requests,
    "calls": read_calls,
}
