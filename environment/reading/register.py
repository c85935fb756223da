"""Makes hospitals of a table's rows, which may come from an official register of all facilities."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from larrey.environment.hospital_words import HospitalWords
from larrey.environment.reading import cells
from larrey.environment.reading.beds import UNUSUALLY_MANY_FREE_BEDS, settle_beds
from larrey.environment.reading.context import Context
from larrey.environment.reading.disallowed import leave_out_disallowed
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.evidence import (
    Value,
    counted_values,
    drop_false_status,
    emergency_departments,
    evidence_of,
    forget_evidence,
    stated_emergency,
    types_of,
)
from larrey.environment.reading.fitness import verdict_on
from larrey.environment.reading.identity import (
    leave_out_doubles,
    leave_out_repeats,
    leave_out_unplaced,
    name_rows,
    name_sites,
)
from larrey.environment.reading.source import Source
from larrey.environment.reading.table import Table, read_table
from larrey.environment.reading.updates import (
    confirm,
    lay_over,
    listed_in,
    matches,
    read_status,
    settle_admission,
    withdraw_services,
)
from larrey.environment.reading.value_verdicts import STRANGE, ValueVerdicts
from larrey.ontology.errors import some, suggestion
from larrey.ontology.knowledge import Ontology

_BEDS = ("beds", "unlabelled_beds", "licensed_beds")
#: Only a register has these beside hundreds of beds.
_OF_A_REGISTER = ("status", "emergency", "trauma", "helipad", "description", "speciality")


class Hospitals(NamedTuple):
    table: Table
    #: The table's own hospitals, or all the known ones if it updates them.
    drafts: list[Draft]
    #: The ids of those whose free beds the table leaves to be assumed.
    assumed: set[str]
    #: The ids of the known hospitals whose beds it set, or None if it is a list of its own.
    updated: set[str] | None = None
    #: How the values of its type, status and emergency columns were taken.
    values: Sequence[Value] = ()
    #: The ids of the known hospitals that it leaves out as unfit.
    unfit: Sequence[str] = ()

    @property
    def is_unplaced(self) -> bool:
        placed = (draft.faulty or {"lat", "lon"} & draft.fields.keys() for draft in self.drafts)
        return bool(self.drafts) and not any(placed)


def read_hospitals(
    file: Path | Source, known: list[Draft], ontology: Ontology, context: Context, as_update: bool = False
) -> Hospitals:
    """A table without positions, or a status report, updates the known hospitals if there are any."""
    table, findings = read_table(file, "hospitals", context, is_update=as_update), context.findings
    verdicts = ValueVerdicts(ontology, context.settings.hospital_words or HospitalWords())
    leave_out_doubles(table)
    name_rows(table, findings)
    name_sites(table)
    for draft in table.drafts:
        if draft.fields.pop("diverting", None):
            draft.fields["status"] = "on diversion"
        if draft.fields.pop("green_teams", None) is not None:
            findings.note(f"{table.source}: green patients wait for no team, so their teams play no part.")
        read_status(draft, findings)
    if known and (as_update or table.is_status or not table.has("lat", "position")):
        return _update(table, known, verdicts, ontology, context)
    if any(draft.fields.get("lat") is not None for draft in table.drafts):
        leave_out_unplaced(table)
    drop_false_status(table, verdicts)
    is_register = _is_register(table, ontology, verdicts)
    rows = table.drafts
    values = _keep_those_fit(table, is_register, verdicts, ontology, context)
    kept = {draft.fields["id"] for draft in table.drafts}
    unfit = listed_in([draft for draft in rows if draft.fields["id"] not in kept], known)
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
    leave_out_disallowed(table, "hospitals", ontology)
    assumed &= {draft.fields["id"] for draft in table.drafts}
    return Hospitals(table, table.drafts, assumed, values=values, unfit=unfit)


def _are_beds_licensed(is_register: bool, context: Context) -> bool:
    return context.settings.beds_are == "licensed" or (context.settings.beds_are == "auto" and is_register)


def _settle_all_beds(table: Table, is_register: bool, context: Context) -> set[str]:
    settings, licensed = context.settings, _are_beds_licensed(is_register, context)
    return {draft.fields["id"] for draft in table.drafts if settle_beds(draft, licensed, settings, context.findings)}


def _update(
    table: Table, known: list[Draft], verdicts: ValueVerdicts, ontology: Ontology, context: Context
) -> Hospitals:
    findings = context.findings
    found = matches(table, known, findings)
    for row, hospital in found.items():
        # Where no count is reported, the one that is known is better than an assumed one.
        if "beds" in row.fields or row.fields.get("licensed_beds") is None:
            row.fields.pop("licensed_beds", None)
        emergency = stated_emergency(row, verdicts)
        is_barred = emergency == "unfit" and context.settings.needs_emergency_department
        by_status = verdicts.of("status", row.fields.get("status") or "").outcome
        settle_admission(row, "unfit" if is_barred else by_status, findings)
        if emergency == "fit":
            confirm(hospital, row, ontology, findings)
        _add_services(row, ontology, findings)
    assumed = _settle_all_beds(table, False, context)
    for row, hospital in found.items():
        lay_over(hospital, row, ontology, findings)
    updated = {str(hospital.fields["id"]) for row, hospital in found.items() if row.fields.get("beds") is not None}
    teams = f" and the teams of {sum('teams' in row.fields for row in found)}" if table.has("teams") else ""
    findings.note(f"{table.source} updated the beds of {len(updated)}{teams} of the {len(known)} known hospitals.")
    assumed = {str(hospital.fields["id"]) for row, hospital in found.items() if row.fields["id"] in assumed}
    return Hospitals(table, known, assumed, updated)


def _is_register(table: Table, ontology: Ontology, verdicts: ValueVerdicts) -> bool:
    """An agency's list, whose beds are all that a hospital has, and not a user's own table of free ones."""
    if not table.has(*_BEDS) or table.has("industry", "code"):
        return True
    if table.has("beds_assumed", "comfortable"):
        return False
    types = {each for draft in table.drafts for each in types_of(draft.fields)}
    types -= {*ontology.subclasses("AcuteHospital"), "UnconfirmedHospital"}
    beds = {draft.fields.get("unlabelled_beds") or 0 for draft in table.drafts}
    if max(beds, default=0) > UNUSUALLY_MANY_FREE_BEDS:
        # One great number for all stands for no limit.
        return bool(types) or table.has(*_OF_A_REGISTER) or (table.has("name") and len(beds) > 1)
    is_worded = any(ontology.find(each) is None and verdicts.of("type", each) != STRANGE for each in types)
    is_only_licensed = table.has("licensed_beds") and not table.has("beds", "occupied_beds")
    return (is_worded and table.has("status")) or (is_only_licensed and table.has("name"))


def _keep_those_fit(
    table: Table, is_register: bool, verdicts: ValueVerdicts, ontology: Ontology, context: Context
) -> list[Value]:
    """Leaves out the unfit, and gives the others their type and offers."""
    by_row, are_licensed = {}, _are_beds_licensed(is_register, context)
    for draft, emergency in emergency_departments(table, verdicts, context).items():
        evidence = evidence_of(draft, emergency, not is_register, are_licensed, context.today)
        is_designated = _add_services(draft, ontology, context.findings) or _is_equipped(draft, ontology)
        by_row[draft] = verdict_on(evidence._replace(is_designated=is_designated), verdicts)
    values = counted_values(by_row, verdicts)
    for draft, verdict in by_row.items():
        forget_evidence(draft)
        draft.fields["type"] = "UnconfirmedHospital" if verdict.outcome == "not known" else verdict.type
    table.leave_out({draft: verdict.why for draft, verdict in by_row.items() if verdict.outcome == "unfit"})
    if unknown := [draft for draft in table.drafts if by_row[draft].outcome == "not known"]:
        names = some(draft.fields.get("name") or draft.fields["id"] for draft in unknown)
        context.findings.note(
            f"{table.source}: {len(unknown):,} of {len(table.drafts):,} are not known to take emergencies, and get "
            f"red or yellow patients only as a last resort: {names}. To overrule that, see larrey import --take."
        )
    return values


def _is_equipped(draft: Draft, ontology: Ontology) -> bool:
    """Whether it states red teams, or lists trauma care among its offers."""
    services = (ontology.find(word) or "" for word in draft.fields["offers"])
    has_teams = bool((draft.fields.get("teams") or {}).get("red"))
    return has_teams or any(ontology.is_a(each, "TraumaUnit") for each in services)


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
