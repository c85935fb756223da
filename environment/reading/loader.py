"""The one way from files to a validated world."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from larrey.environment.reading.alert import Alert, alert_in, refuse_cancellation
from larrey.environment.reading.beds import surge_note
from larrey.environment.reading.catchment import within_catchment
from larrey.environment.reading.consistency import Consistency
from larrey.environment.reading.context import Context, core_ontology
from larrey.environment.reading.depots import joined, read_depots
from larrey.environment.reading.disallowed import leave_out_disallowed
from larrey.environment.reading.document import mapping_in
from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.earlier_round import add_earlier_round
from larrey.environment.reading.formats.markup import is_xml
from larrey.environment.reading.limits import MOST_ROWS
from larrey.environment.reading.own_words import read_words
from larrey.environment.reading.register import read_hospitals
from larrey.environment.reading.sections import READERS
from larrey.environment.reading.source import Source
from larrey.environment.reading.text import XLS_MARK, ZIP_MARK
from larrey.environment.reading.typed import RECORDS, typed_records
from larrey.environment.reading.validation import validated
from larrey.environment.roads.network import RoadNetwork, read_roads
from larrey.environment.roads.rules import Driver
from larrey.environment.scenario import Scenario, pin_type
from larrey.environment.settings import Settings
from larrey.environment.world import World
from larrey.ontology.errors import InputError, refusal, suggestion
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import DispatchPin

_SECTIONS = (*RECORDS, "pins")


def load_world(
    scenario: Path | Mapping[str, Any],
    *,
    roads: Path | RoadNetwork | None = None,
    tables: Mapping[str, Path] | None = None,
    depots: Sequence[Path] = (),
    sent: Path | None = None,
    extensions: Sequence[Path] = (),
    settings: Mapping[str, Any] | None = None,
    beds: Path | None = None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
    name: str = "scenario",
) -> World:
    """A table replaces the scenario's list of the same name; `settings` are laid over the scenario's own.

    `beds` updates the hospitals, as a table of hospitals without positions does. A CAP alert may be the scenario.
    `name` is what messages call a scenario that is no file.
    """
    ontology = Ontology(extensions) if extensions else core_ontology()
    findings = Findings(notes=list(ontology.warnings))
    source = str(scenario) if isinstance(scenario, Path) else name
    document = _scenario_in(Source(scenario), findings.notes) if isinstance(scenario, Path) else dict(scenario)
    folder = scenario.parent if isinstance(scenario, Path) else Path()
    chosen = _settings_with_words(document.pop("settings", None) or {}, settings or {}, source, folder)

    drafts = {section: _listed(document.pop(section, None), section, source, findings) for section in _SECTIONS}
    frame = validated(Scenario, document, source, findings)
    only_site = str(drafts["sites"][0].fields.get("id")) if len(drafts["sites"]) == 1 else None
    context = Context(findings, chosen, columns, crs, frame.start if frame else None, only_site)
    tables = dict(tables or {})
    depots = [*depots, *([tables.pop("depots")] if "depots" in tables else [])]
    hospitals = tables.pop("hospitals", None)
    _add_tables(tables, depots, drafts, ontology, context)
    registered, assumed = _add_hospitals(hospitals, beds, drafts, ontology, context)
    context.object_to_unused_columns()
    if sent:
        add_earlier_round(sent, drafts, findings)
    _drop_bare_labels(drafts, source, findings)

    records = {section: typed_records(section, drafts[section], ontology, context) for section in _SECTIONS}
    findings.stop_if_wrong()
    assert frame is not None
    typed = frame.model_copy(update={**records, "settings": chosen})

    if roads is None:
        roads = named_roads(typed, scenario if isinstance(scenario, Path) else None)
    network = read_roads(roads, Driver.of(chosen)) if isinstance(roads, Path) else roads
    findings.notes += network.notes if network else []
    findings.problems += Consistency(typed, source, drafts).problems(network.centre if network else None)
    findings.stop_if_wrong()

    if registered:
        typed = _narrowed(typed, registered, ontology, findings)
    if assumed:
        findings.note(surge_note(chosen))
    pin_origins = {draft.fields.get("patient", ""): draft.where for draft in drafts["pins"]}
    origins = [draft.where for draft in drafts["pins"] if pin_type(draft.fields) is DispatchPin]
    return World(
        typed, ontology, network, findings.notes, frozenset(assumed), source, pin_origins, dispatch_pin_origins=origins
    )


def named_roads(scenario: Scenario, file: Path | None) -> Path | None:
    """The map that a scenario names, from the folder of its file."""
    if scenario.roads is None:
        return None
    return (file.parent if file else Path()) / scenario.roads.replace("\\", "/")


def load_upload(source: Source, moment: datetime) -> tuple[World, Alert | None]:
    """A scenario or a CAP message that came from another machine at that moment. No file that it names is read."""
    notes: list[str] = []
    document, alert = _document(source, notes, moment)
    if document.pop("roads", None) is not None:
        notes.append(f"{source.name} names a road map, which did not come with it; send the map itself.")
    if isinstance(settings := document.get("settings"), dict) and isinstance(settings.get("hospital_words"), str):
        del settings["hospital_words"]
        notes.append(f"{source.name} names a file of hospital words, which did not come with it; give it with a table.")
    world = load_world(document, name=source.name)
    return replace(world, notes=[*notes, *world.notes]), alert


def _scenario_in(source: Source, notes: list[str]) -> dict[str, Any]:
    document, alert = _document(source, notes)
    if alert:
        refuse_cancellation(alert, source.name)
    return document


def _document(source: Source, notes: list[str], moment: datetime | None = None) -> tuple[dict[str, Any], Alert | None]:
    if source.start.startswith((ZIP_MARK, XLS_MARK)):
        advice = "a table goes in --patients, --vehicles or --hospitals"
        raise refusal(source.name, f"this is a workbook or an archive, not a scenario; {advice}")
    if not is_xml(text := source.text(notes)):
        return mapping_in(source, text), None
    alert = alert_in(text, source.name, moment)
    notes += alert.notes
    return dict(alert.scenario), alert


def _add_tables(
    tables: Mapping[str, Path],
    depots: Sequence[Path],
    drafts: dict[str, list[Draft]],
    ontology: Ontology,
    context: Context,
) -> None:
    read = {section: READERS[section](path, context) for section, path in tables.items()}
    if "vehicles" in read:
        leave_out_disallowed(read["vehicles"], "vehicles", ontology)
    drafts |= {section: table.drafts for section, table in read.items()}
    stations = [read_depots(path, ontology, context) for path in dict.fromkeys(depots)]
    if stations:
        drafts["depots"] = joined(stations, context.findings)
    context.findings.notes += [note for table in (*read.values(), *stations) for note in table.summary()]


def _add_hospitals(
    listed: Path | None, beds: Path | None, drafts: dict[str, list[Draft]], ontology: Ontology, context: Context
) -> tuple[set[str], set[str]]:
    """The ids of the hospitals that come from a register, and of those whose free beds are still assumed."""
    registered, assumed = set[str](), set[str]()
    for path, as_update in ((listed, False), (beds, True)):
        if path is None:
            continue
        read = read_hospitals(path, drafts["hospitals"], ontology, context, as_update)
        if read.updated is None and read.is_unplaced:
            cause = "it gives no positions (lat, lon), and there are no hospitals that it could update; "
            raise refusal(path, f"{cause}list them in the scenario, or give them in --hospitals and this in --beds")
        context.findings.notes += read.table.summary()
        drafts["hospitals"], assumed = read.drafts, assumed - (read.updated or set()) | read.assumed
        registered = registered if read.updated is not None else set(read.assumed)
    return registered, assumed


def _settings_with_words(stated: Any, overrides: Mapping[str, Any], source: str, folder: Path) -> Settings:
    """`hospital_words` may name a file, and the overriding ones add to the scenario's."""
    name, others = "hospital_words", dict(overrides)
    stated = dict(stated) if isinstance(stated, dict) else stated
    own, overriding = stated.pop(name, None) if isinstance(stated, dict) else None, others.pop(name, None)
    settings = read_settings(stated, others, source)
    layers = read_words(own, f"{source}, settings, {name}", folder), read_words(overriding, name)
    return settings.model_copy(update={name: None}).with_words(*layers, settings.hospital_words)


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
        if isinstance(inner, dict):
            inner = _merged(existing if isinstance(existing, dict) else {}, inner)
        merged[name] = inner
    return merged


def _listed(entries: Any, section: str, source: str, findings: Findings) -> list[Draft]:
    if not isinstance(entries, list | tuple | None):
        findings.object_to(source, section, "should be a list of records")
        return []
    if len(entries or ()) > MOST_ROWS:
        raise refusal(source, f"has more than {MOST_ROWS:,} records, which is the limit", section)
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


def _narrowed(scenario: Scenario, registered: set[str], ontology: Ontology, findings: Findings) -> Scenario:
    near = within_catchment(scenario, registered, ontology)
    if distant := len(scenario.hospitals) - len(near):
        reach = f"{scenario.settings.catchment_km:g} km"
        findings.note(f"{distant} hospitals more than {reach} from every patient were left out (catchment_km).")
    return scenario.model_copy(update={"hospitals": tuple(near)})
