"""Makes hospitals of a table's rows, which may come from an official register of all facilities."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from larrey.environment.reading import cells
from larrey.environment.reading.beds import UNUSUALLY_MANY_FREE_BEDS, settle_beds
from larrey.environment.reading.context import Context
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.identity import leave_out_doubles, leave_out_repeats, leave_out_unplaced, name_rows
from larrey.environment.reading.source import Source
from larrey.environment.reading.table import Table, read_table
from larrey.environment.reading.updates import lay_over, matches, read_status, settle_admission, withdraw_services
from larrey.ontology.errors import some, suggestion
from larrey.ontology.knowledge import Ontology, plain_words, squeezed

_BEDS = ("beds", "unlabelled_beds", "licensed_beds")
_EMERGENCY = re.compile(
    r"\b(no |without (an? )?|ohne |keine |sans |sin )?(emergency (dep|room|serv)|notaufnahme|urgenc(es|ias))"
)
_HOSPITAL = re.compile(r"(s|ho)pita(l|ux)|krankenh|klinik|infirmary|medical cent|\b(chu?|trauma|emergency)\b")
#: A specialty that a name adds to something else, as in "Royal Brisbane & Women's", is not all that it does.
_JOINED = re.compile(r"(?i) (?:and|und|et|y) |[&/]")
#: If so many of a list's descriptions name an emergency department, the silence of the others means none.
_TELLING_SHARE = 0.2


class Hospitals(NamedTuple):
    table: Table
    #: The table's own hospitals, or all the known ones if it updates them.
    drafts: list[Draft]
    #: The ids of those whose free beds the table leaves to be assumed.
    assumed: set[str]
    #: The ids of the known hospitals whose beds it set, or None if it is a list of its own.
    updated: set[str] | None = None

    @property
    def is_unplaced(self) -> bool:
        placed = (draft.faulty or {"lat", "lon"} & draft.fields.keys() for draft in self.drafts)
        return bool(self.drafts) and not any(placed)


def read_hospitals(
    file: Path | Source, known: list[Draft], ontology: Ontology, context: Context, as_update: bool = False
) -> Hospitals:
    """A table without positions, or a status report, updates the known hospitals if there are any."""
    table, findings = read_table(file, "hospitals", context), context.findings
    leave_out_doubles(table)
    name_rows(table, findings)
    for draft in table.drafts:
        if draft.fields.pop("diverting", None):
            draft.fields["status"] = "on diversion"
        if draft.fields.pop("green_teams", None) is not None:
            findings.note(f"{table.source}: green patients wait for no team, so their teams play no part.")
        read_status(draft, findings)
    if known and (as_update or table.is_status or not table.has("lat", "position")):
        return _update(table, known, ontology, context)
    if any(draft.fields.get("lat") is not None for draft in table.drafts):
        leave_out_unplaced(table)
    is_register = not table.has(*_BEDS) or any(_is_register_row(draft, ontology) for draft in table.drafts)
    _note_emergency_departments(table, context)
    others = _other_facilities(table, ontology) if is_register else set()
    table.leave_out({draft: _describe(draft, is_register, ontology, findings) for draft in table.drafts})
    table.leave_out({draft: "not listed as a hospital" for draft in table.drafts if draft in others})
    for draft in table.drafts:
        withdraw_services(draft, draft.fields.pop("services_lacking", None) or (), ontology, findings)
    leave_out_repeats(table)

    if not table.has(*_BEDS):
        findings.note(f"{table.source} has no column of beds; if one holds free beds, give --column beds=HEADER.")
        for draft in table.drafts:
            draft.fields["licensed_beds"] = None
    assumed = _settle_all_beds(table, is_register, context)
    if unknown := [draft for draft in table.drafts if draft.fields.get("beds") is None]:
        names = some(draft.label for draft in unknown)
        findings.note(f"{table.source}: free beds are unknown, so nobody was sent there: {names}.")
    for draft in unknown:
        draft.fields["beds"] = 0
    return Hospitals(table, table.drafts, assumed)


def _settle_all_beds(table: Table, is_register: bool, context: Context) -> set[str]:
    settings = context.settings
    licensed = settings.beds_are == "licensed" or (settings.beds_are == "auto" and is_register)
    return {draft.fields["id"] for draft in table.drafts if settle_beds(draft, licensed, settings, context.findings)}


def _update(table: Table, known: list[Draft], ontology: Ontology, context: Context) -> Hospitals:
    findings = context.findings
    found = matches(table, known, findings)
    for row in found:
        # Where no count is reported, the one that is known is better than an assumed one.
        if "beds" in row.fields or row.fields.get("licensed_beds") is None:
            row.fields.pop("licensed_beds", None)
        settle_admission(row, findings)
        _add_services(row, ontology, findings)
    assumed = _settle_all_beds(table, False, context)
    for row, hospital in found.items():
        lay_over(hospital, row, ontology, findings)
    updated = {str(hospital.fields["id"]) for row, hospital in found.items() if row.fields.get("beds") is not None}
    teams = f" and the teams of {sum('teams' in row.fields for row in found)}" if table.has("teams") else ""
    findings.note(f"{table.source} updated the beds of {len(updated)}{teams} of the {len(known)} known hospitals.")
    assumed = {str(hospital.fields["id"]) for row, hospital in found.items() if row.fields["id"] in assumed}
    return Hospitals(table, known, assumed, updated)


def _is_register_row(draft: Draft, ontology: Ontology) -> bool:
    """A register says what trade a facility is in, or words its kind in its own way beside a status or many beds."""
    fields, kind = draft.fields, draft.fields.get("type") or ""
    if "industry" in fields:
        return True
    is_official = "status" in fields or (fields.get("unlabelled_beds") or 0) > UNUSUALLY_MANY_FREE_BEDS
    return (
        is_official
        and ontology.find(kind) is None
        and bool(_says_hospital(kind) or ontology.mentioned(kind, "Hospital"))
    )


def _says_hospital(text: str) -> bool:
    return _HOSPITAL.search(plain_words(text)) is not None


def _other_facilities(table: Table, ontology: Ontology) -> set[Draft]:
    """Where a list calls some rows hospitals, those of another kind that show no sign of being one."""
    kinds = {draft: draft.fields.get("type") or draft.fields.get("description") or "" for draft in table.drafts}
    acute = {kind for kind in set(kinds.values()) if _says_hospital(kind) or ontology.mentioned(kind, "AcuteHospital")}

    def shows_sign(fields: dict[str, Any]) -> bool:
        is_equipped = any(fields.get("offers.", {}).values()) or _trauma_services(fields.get("trauma") or "", ontology)
        has_beds = any(map(fields.get, _BEDS))
        return bool(is_equipped or has_beds or fields.get("emergency") or _says_hospital(fields.get("name") or ""))

    return {
        draft for draft, kind in kinds.items() if acute and kind and kind not in acute and not shows_sign(draft.fields)
    }


def _note_emergency_departments(table: Table, context: Context) -> None:
    """Sets each row's `emergency` to what the table says, in that column or in its descriptions."""
    said = {draft: _EMERGENCY.search(plain_words(draft.fields.get("description") or "")) for draft in table.drafts}
    having = sum(bool(found and not found[1]) for found in said.values())
    is_silence_no = having > _TELLING_SHARE * len(said) and not table.has("emergency", "beds")
    if is_silence_no and context.settings.needs_emergency_department and having < len(said):
        context.findings.note(
            f"{table.source}: {having} descriptions name an emergency department, so the others were taken to have "
            "none; needs_emergency_department=no keeps them."
        )
    for draft, found in said.items():
        if draft.fields.get("emergency") is None:
            draft.fields["emergency"] = not found[1] if found else False if is_silence_no else None
        if not context.settings.needs_emergency_department:
            draft.fields["emergency"] = draft.fields["emergency"] or None


def _describe(draft: Draft, is_register: bool, ontology: Ontology, findings: Findings) -> str | None:
    """Sets the row's type and offers, or says why it cannot take casualties."""
    fields = draft.fields
    stated_type, status, description = (fields.pop(key, None) or "" for key in ("type", "status", "description"))
    fields.pop("industry", None)
    if cells.says_shut(status):
        return "closed"

    emergency = fields.pop("emergency", None)
    is_ticked = any(fields.get("offers.", {}).values())
    is_designated = _add_services(draft, ontology, findings)
    named = ontology.find(stated_type)
    kinds = [named] if named and ontology.is_a(named, "Hospital") else ontology.mentioned(stated_type, "Hospital")
    if is_ticked and squeezed(stated_type) in {"special", "specialty"}:
        kinds = []
    stated_kinds = list(kinds)
    if is_register and not is_designated:
        # Registers file cancer and rehabilitation hospitals under general care; only the name tells.
        kinds += ontology.mentioned(_JOINED.split(fields.get("name") or "")[0], "Hospital")
        kinds += ontology.mentioned(description, "Hospital") if plain_words(description).count(" ") < 12 else []
    if "ChildrensHospital" in kinds and (emergency or is_ticked or "ChildrensHospital" in stated_kinds):
        kinds = [kind for kind in kinds if kind != "SpecialtyHospital"]
    for kind in kinds:
        is_barred = ontology.is_a(kind, "RestrictedHospital") and not (is_designated or is_ticked)
        if is_barred or ontology.is_a(kind, "NonAcuteHospital"):
            return ontology.label(kind)
    if emergency is False and not is_designated:
        return "with no emergency department stated"

    acute = ontology.most_specific(kind for kind in kinds if ontology.is_a(kind, "AcuteHospital"))
    fields["type"] = next(iter(acute), None)
    return None


def _add_services(draft: Draft, ontology: Ontology, findings: Findings) -> bool:
    """Gathers the row's offers from all its columns, and says whether it has a trauma designation."""
    fields = draft.fields
    trauma = fields.pop("trauma", None) or ""
    services = _trauma_services(trauma, ontology)
    if trauma and not services and not cells.is_no(trauma):
        findings.note(f"{draft.where}: the trauma level '{trauma}' is unknown and was not counted.")
    ticked = [name for name, is_offered in fields.pop("offers.", {}).items() if is_offered and name != "EmergencyCare"]
    helipad = ["Helipad"] if fields.pop("helipad", None) else []
    listed = fields.get("offers") or ()
    # Agencies list every department. Only what looks like a slip for a known service is worth a refusal.
    known = ontology.subclasses("Capability") if listed else []
    foreign = [word for word in listed if ontology.find(word) is None and not suggestion(word, known)]
    for word in foreign:
        findings.note(
            f"{draft.source}: '{word}' is no service in the ontology, and plays no part; --ontology can add it."
        )
    fields["offers"] = [*(word for word in listed if word not in foreign), *services, *ticked, *helipad]
    return bool(services)


def _trauma_services(designation: str, ontology: Ontology) -> list[str]:
    """From `LEVEL I, LEVEL II PEDIATRIC`, a bare `2`, or yes. The first level is the one for adults."""
    if cells.is_yes(designation) and not designation.isdigit():
        return ["TraumaCentre"]
    parts = (ontology.mentioned(f"level {part}", "TraumaUnit") for part in cells.terms(designation))
    levels = next(filter(None, parts), [])
    for_children = ontology.mentioned(designation, "ChildrensHospital")
    return [*levels, *(["PaediatricCare"] if for_children else [])]
