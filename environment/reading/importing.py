"""Reads one file of one kind of record by itself, with a full account of how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median_low
from typing import Any

from larrey.environment.reading.beds import surge_note
from larrey.environment.reading.catchment import within_catchment
from larrey.environment.reading.consistency import swap_suspicion
from larrey.environment.reading.context import Context
from larrey.environment.reading.depots import read_depots
from larrey.environment.reading.disallowed import leave_out_disallowed
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.evidence import Value
from larrey.environment.reading.register import read_hospitals
from larrey.environment.reading.sections import READERS
from larrey.environment.reading.source import Source
from larrey.environment.reading.triage_list import untriaged_warning
from larrey.environment.reading.typed import typed_records
from larrey.environment.scenario import Scenario
from larrey.ontology.errors import refusal
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Hospital, Latitude, Longitude, Patient, Record, in_scenario_form

SECTIONS = ("patients", "hospitals", "depots", "vehicles", "requests", "calls")


@dataclass(frozen=True)
class Imported:
    #: In scenario form.
    records: list[dict[str, Any]]
    #: Each header, and the field that it was read as.
    columns: list[tuple[str, str | None]]
    #: What was assumed.
    notes: list[str]
    #: Where, and why.
    left_out: list[tuple[str, str]]
    #: Where each record was written.
    origins: list[str]
    #: For each record, what only a live incident keeps: a patient's sex, address, note and decontamination.
    charts: list[dict[str, str]]
    #: The ids that were made up for rows that have none.
    without_id: frozenset[str]
    #: The hospitals whose free beds this file leaves to be assumed.
    assumed_beds: frozenset[str]
    #: If the file updated known hospitals, those whose beds it set.
    updated: frozenset[str] | None
    #: How the values of a list of hospitals' type, status and emergency columns were taken.
    values: Sequence[Value] = ()
    #: The ids of the known hospitals that this list leaves out as unfit.
    unfit: Sequence[str] = ()


class _Call(Record):
    lat: Latitude
    lon: Longitude
    time: str | None = None


class _UnplacedHospital(Hospital):
    lat: None = None  # type: ignore[assignment]
    lon: None = None  # type: ignore[assignment]


def imported(
    source: Source,
    section: str,
    columns: Mapping[str, str],
    crs: str | None,
    ontology: Ontology,
    scenario: Scenario,
    is_live: bool = False,
) -> Imported:
    """Raises `InputError` with all problems at once.

    The scenario, which may be empty, is what the table is read for. It lends its settings, start and places, and
    the hospitals that a table without positions updates; with none, such a table's records lack `lat` and `lon`.
    """
    if section not in SECTIONS:
        raise refusal("section", f"'{section}' is not one of {', '.join(SECTIONS)}")
    findings, only_site = Findings(), scenario.sites[0].id if len(scenario.sites) == 1 else None
    context = Context(findings, scenario.settings, columns, crs, scenario.start, only_site, is_live)
    kind: type[Record] | None = _Call if section == "calls" else None
    assumed, updated = set[str](), None
    values: Sequence[Value] = ()
    unfit: Sequence[str] = ()
    if section == "hospitals":
        known = [Draft("known hospitals", each.id, in_scenario_form(each)) for each in scenario.hospitals]
        table, drafts, assumed, updated, values, unfit = read = read_hospitals(source, known, ontology, context)
        findings.notes += [surge_note(context.settings)] if assumed else []
        if read.is_unplaced and is_live:
            cause = "it gives no positions, and the incident has no hospitals that it could update; load those first"
            raise refusal(source.name, cause)
        if read.is_unplaced:
            kind = _UnplacedHospital
            findings.note(f"{source.name} gives no positions, so it can only update hospitals that are known.")
    else:
        table = read_depots(source, ontology, context) if section == "depots" else READERS[section](source, context)
        if section == "vehicles":
            leave_out_disallowed(table, section, ontology)
        drafts = table.drafts
    context.object_to_unused_columns()
    if scenario.places or is_live:
        _drop_unknown_places(section, drafts, scenario, findings)
    charts = {draft: draft.fields.pop("chart.", {}) for draft in drafts}
    typed = zip(drafts, typed_records(section, drafts, ontology, context, kind), strict=True)
    records = {draft: record for draft, record in typed if record}
    _object_to_swaps(list(records), findings)
    findings.stop_if_wrong()
    if assumed and updated is None and kind is None:
        table.leave_out(distant := _beyond_catchment(records, assumed, scenario, ontology))
        records = {draft: record for draft, record in records.items() if draft not in distant}
    return Imported(
        [in_scenario_form(record) for record in records.values()],
        table.columns,
        [*untriaged_warning(each for each in records.values() if isinstance(each, Patient)), *findings.notes],
        [(f"{table.source}, {label}", why) for label, why in table.left_out],
        [draft.where for draft in records],
        [charts[draft] for draft in records],
        frozenset(table.without_id),
        frozenset(assumed),
        None if updated is None else frozenset(updated),
        values,
        unfit,
    )


def _drop_unknown_places(section: str, drafts: list[Draft], scenario: Scenario, findings: Findings) -> None:
    """Beside a position, a site or station that the scenario lacks is only a label."""
    field, known = "at" if section == "vehicles" else "site", {None, *scenario.places}
    for draft in drafts:
        if draft.fields.get("lat") is not None and draft.fields.get(field) not in known:
            findings.note(f"{draft.source}: '{draft.fields.pop(field)}' is no known place, so positions were used.")


def _beyond_catchment(
    records: Mapping[Draft, Any], registered: set[str], scenario: Scenario, ontology: Ontology
) -> dict[Draft, str]:
    listed = scenario.model_copy(update={"hospitals": tuple(records.values())})
    near = {each.id for each in within_catchment(listed, registered, ontology)}
    cause = f"more than {scenario.settings.catchment_km:g} km from the incident (catchment_km)"
    return {draft: cause for draft, hospital in records.items() if hospital.id not in near}


def _object_to_swaps(drafts: list[Draft], findings: Findings) -> None:
    points = {draft: (draft.fields["lat"], draft.fields["lon"]) for draft in drafts if draft.fields.get("lat")}
    middle = median_low(points.values()) if len(points) > 2 else None
    for draft, point in points.items():
        if middle and (cause := swap_suspicion(point, middle, "the other rows")):
            findings.object_to(draft.where, "lat, lon", cause)
