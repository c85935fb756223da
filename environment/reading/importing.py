"""Reads one file of one kind of record by itself, with a full account of how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from statistics import median_low
from typing import Any

from larrey.environment.reading.beds import surge_note
from larrey.environment.reading.consistency import swap_suspicion
from larrey.environment.reading.context import Context, core_ontology
from larrey.environment.reading.depots import read_depots
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.register import read_hospitals
from larrey.environment.reading.sections import READERS
from larrey.environment.reading.source import Source
from larrey.environment.reading.triage_list import untriaged_warning
from larrey.environment.reading.typed import typed_records
from larrey.environment.settings import Settings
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
    #: The hospitals whose free beds this file leaves to be assumed.
    assumed_beds: frozenset[str] = frozenset()
    #: If the file updated known hospitals, those whose beds it set.
    updated: frozenset[str] | None = None


class _Call(Record):
    lat: Latitude
    lon: Longitude
    time: str | None = None


class _UnplacedHospital(Hospital):
    lat: None = None  # type: ignore[assignment]
    lon: None = None  # type: ignore[assignment]


def imported(
    path: Path,
    section: str,
    *,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
    ontology: Ontology | None = None,
    settings: Settings | None = None,
    known: Sequence[Hospital] = (),
    name: str | None = None,
    start: datetime | None = None,
    site: str | None = None,
) -> Imported:
    """Raises `InputError` with all problems at once. References to places are not checked, since none are known.

    A table of hospitals without positions updates `known`; with none known, its records lack `lat` and `lon`.
    Times of day count from `start`, and patients whose table does not say where they are are put at `site`.
    """
    if section not in SECTIONS:
        raise refusal("section", f"'{section}' is not one of {', '.join(SECTIONS)}")
    ontology, findings = ontology or core_ontology(), Findings()
    context = Context(findings, settings or Settings(), columns, crs, start, site)
    source = Source(path, name, context.settings.encoding)
    kind: type[Record] | None = _Call if section == "calls" else None
    assumed, updated = set[str](), None
    if section == "hospitals":
        drafts = [Draft("known hospitals", f"row {n}", in_scenario_form(each)) for n, each in enumerate(known, 1)]
        table, drafts, assumed, updated = read = read_hospitals(source, drafts, ontology, context)
        findings.notes += [surge_note(context.settings)] if assumed else []
        if read.is_unplaced:
            kind = _UnplacedHospital
            findings.note(f"{source.name} gives no positions, so it can only update hospitals that are known.")
    else:
        table = read_depots(source, ontology, context) if section == "depots" else READERS[section](source, context)
        drafts = table.drafts
    context.object_to_unused_columns()
    records = typed_records(section, drafts, ontology, context, kind)
    _object_to_swaps([draft for draft, record in zip(drafts, records, strict=True) if record], findings)
    findings.stop_if_wrong()
    return Imported(
        [in_scenario_form(record) for record in records if record],
        table.columns,
        [*untriaged_warning(each for each in records if isinstance(each, Patient)), *findings.notes],
        [(f"{table.source}, {label}", why) for label, why in table.left_out],
        frozenset(assumed),
        None if updated is None else frozenset(updated),
    )


def _object_to_swaps(drafts: list[Draft], findings: Findings) -> None:
    points = {draft: (draft.fields["lat"], draft.fields["lon"]) for draft in drafts if draft.fields.get("lat")}
    middle = median_low(points.values()) if len(points) > 2 else None
    for draft, point in points.items():
        if middle and (cause := swap_suspicion(point, middle, "the other rows")):
            findings.object_to(draft.where, "lat, lon", cause)
