"""The one way from files to a validated world."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from larrey.environment.changes import Change
from larrey.environment.reading.catchment import within_catchment
from larrey.environment.reading.consistency import Consistency
from larrey.environment.reading.depots import read_depots
from larrey.environment.reading.document import read_document
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.earlier_round import add_earlier_round
from larrey.environment.reading.register import receiving_hospitals, surge_note
from larrey.environment.reading.table import read_table
from larrey.environment.reading.triage_list import with_colour
from larrey.environment.reading.validation import validated
from larrey.environment.reading.vocabulary import resolve_terms
from larrey.environment.roads.network import RoadNetwork, read_roads
from larrey.environment.roads.rules import Driver
from larrey.environment.scenario import Scenario, pin_type
from larrey.environment.settings import Settings
from larrey.environment.world import World
from larrey.ontology.errors import InputError, suggestion
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import (
    Closure,
    Consignment,
    Depot,
    DispatchPin,
    Hospital,
    Patient,
    Record,
    Request,
    Responder,
    Site,
    Vehicle,
)

_RECORDS: dict[str, type[Record]] = {
    "sites": Site,
    "hospitals": Hospital,
    "depots": Depot,
    "vehicles": Vehicle,
    "responders": Responder,
    "patients": Patient,
    "requests": Request,
    "dispatched": Consignment,
    "closures": Closure,
    "changes": Change,
}
_SECTIONS = (*_RECORDS, "pins")
_core_ontology = cache(Ontology)


def load_world(
    scenario: Path | Mapping[str, Any],
    *,
    roads: Path | RoadNetwork | None = None,
    tables: Mapping[str, Path] | None = None,
    depots: Sequence[Path] = (),
    sent: Path | None = None,
    extensions: Sequence[Path] = (),
    settings: Mapping[str, Any] | None = None,
) -> World:
    """A table replaces the scenario's list of the same name; `settings` are laid over the scenario's own."""
    ontology = Ontology(extensions) if extensions else _core_ontology()
    findings = Findings(notes=list(ontology.warnings))
    source = str(scenario) if isinstance(scenario, Path) else "scenario"
    document = read_document(scenario, findings.notes) if isinstance(scenario, Path) else dict(scenario)
    chosen = read_settings(document.pop("settings", None) or {}, settings or {}, source)

    drafts = {section: _listed(document.pop(section, None), section, source, findings) for section in _SECTIONS}
    for section, path in (tables or {}).items():
        drafts[section] = read_table(path, section, findings)
    if depots:
        drafts["depots"] = read_depots(depots, ontology, chosen, findings)
    if sent:
        add_earlier_round(sent, drafts, findings)
    assumed: set[str] = set()
    if tables and "hospitals" in tables:
        drafts["hospitals"], assumed = receiving_hospitals(drafts["hospitals"], ontology, chosen, findings)
    _drop_bare_labels(drafts, source, findings)

    records = {section: _typed(section, drafts[section], ontology, findings) for section in _SECTIONS}
    records["patients"] = tuple(
        with_colour(patient, draft, chosen.triage_system, findings) if isinstance(patient, Patient) else None
        for patient, draft in zip(records["patients"], drafts["patients"], strict=True)
    )
    frame = validated(Scenario, document, source, findings)
    findings.stop_if_wrong()
    assert frame is not None
    typed = frame.model_copy(update={**records, "settings": chosen})

    if roads is None and typed.roads is not None:
        roads = (scenario.parent if isinstance(scenario, Path) else Path()) / typed.roads.replace("\\", "/")
    network = read_roads(roads, Driver(emergency=True, speeds=chosen.speeds)) if isinstance(roads, Path) else roads
    findings.problems += Consistency(typed, source, drafts).problems(network.centre if network else None)
    findings.stop_if_wrong()

    if assumed:
        typed = _narrowed(typed, assumed, ontology, findings)
    pin_origins = {draft.fields.get("patient", ""): draft.where for draft in drafts["pins"]}
    origins = [draft.where for draft in drafts["pins"] if pin_type(draft.fields) is DispatchPin]
    return World(
        typed, ontology, network, findings.notes, frozenset(assumed), source, pin_origins, dispatch_pin_origins=origins
    )


def read_settings(stated: Any, overrides: Mapping[str, Any], source: str) -> Settings:
    findings = Findings()
    where = f"{source}, settings" if stated else "settings"
    if not isinstance(stated, dict):
        findings.object_to(where, "", "should be a mapping of settings to values")
        findings.stop_if_wrong()
    fields = _merged(stated, overrides)
    for name in [name for name in fields if name not in Settings.model_fields]:
        findings.object_to(where, name, f"is not a setting{suggestion(name, Settings.model_fields)}")
        del fields[name]
    if (settings := validated(Settings, fields, where, findings)) is None or findings.problems:
        raise InputError(*findings.problems)
    return settings


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Lays changes over a mapping; a dotted name such as `weights.red` reaches inside."""
    merged = dict(base)
    for path, value in changes.items():
        name, _, rest = str(path).partition(".")
        inner, existing = {rest: value} if rest else value, merged.get(name)
        merged[name] = (
            _merged(existing if isinstance(existing, dict) else {}, inner) if isinstance(inner, dict) else inner
        )
    return merged


def _listed(entries: Any, section: str, source: str, findings: Findings) -> list[Draft]:
    if not isinstance(entries, list | tuple | None):
        findings.object_to(source, section, "should be a list of records")
        return []
    drafts = []
    for number, entry in enumerate(entries or (), start=1):
        if isinstance(entry, dict):
            drafts.append(Draft(source, f"{section} row {number}", dict(entry)))
        else:
            findings.object_to(f"{source}, {section} row {number}", "", "should be a mapping of fields to values")
    return drafts


def _drop_bare_labels(drafts: dict[str, list[Draft]], source: str, findings: Findings) -> None:
    """Where no sites or depots are defined, a table's site or station beside a position is only a label."""
    for section, field, places in (("patients", "site", "sites"), ("vehicles", "at", "depots")):
        for draft in drafts[section] if not drafts[places] else ():
            if draft.source != source and draft.fields.get("lat") is not None and draft.fields.pop(field, None):
                findings.note(f"{draft.source}: no {places} are defined, so each row's own position was used.")


def _typed(section: str, drafts: list[Draft], ontology: Ontology, findings: Findings) -> tuple[Record | None, ...]:
    resolve_terms(section, drafts, ontology, findings)
    return tuple(
        validated(_RECORDS.get(section) or pin_type(draft.fields), draft.fields, draft.where, findings)
        for draft in drafts
    )


def _narrowed(scenario: Scenario, assumed: set[str], ontology: Ontology, findings: Findings) -> Scenario:
    near = within_catchment(scenario, assumed, ontology)
    if distant := len(scenario.hospitals) - len(near):
        reach = f"{scenario.settings.catchment_km:g} km"
        findings.note(f"{distant} hospitals more than {reach} from every patient were left out (catchment_km).")
    findings.note(surge_note(scenario.settings))
    return scenario.model_copy(update={"hospitals": tuple(near)})
