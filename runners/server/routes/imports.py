"""Files in: scenarios, alerts and tables."""

import asyncio
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from larrey.environment.hospital_words import HospitalWords
from larrey.environment.live import reports as r
from larrey.environment.live.facts import Facts
from larrey.environment.live.intake import Intake
from larrey.environment.live.names import is_known_by_name, salt_of, tag_of_name
from larrey.environment.live.opening import fresh_tags, reports_of_hospital, tagging_of
from larrey.environment.live.sharing import Sharing
from larrey.environment.reading.alert import Alert
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.importing import Imported, imported
from larrey.environment.reading.loader import load_upload, read_settings
from larrey.environment.reading.own_words import as_yaml, words_in, words_taken
from larrey.environment.reading.source import Source
from larrey.environment.reading.typed import RECORDS
from larrey.environment.world import World
from larrey.ontology.errors import InputError, some
from larrey.ontology.records import Hospital, Patient
from larrey.ontology.records import Request as SupplyRequest
from larrey.runners.named_values import named_values
from larrey.runners.server import views
from larrey.runners.server.alert_inbox import Taken
from larrey.runners.server.library import as_file
from larrey.runners.server.routes.asking import COMMANDER, FILE, Asker, Incident, Serving, answer, only
from larrey.runners.server.routes.maps import Name
from larrey.runners.server.snapshots import live_scenario
from larrey.runners.server.without_flags import without_flags

router = APIRouter(prefix="/api/incidents", tags=["imports"])
Section = Literal["patients", "hospitals", "depots", "vehicles", "requests"]


@router.post("/from-file", status_code=201, response_model=views.View, **only(COMMANDER, more=FILE))
async def open_from_file(
    request: Request, asker: Asker, service: Serving, name: Name = "file", drill: bool = False, zone: str | None = None
) -> Response:
    """A scenario in JSON or YAML, or a CAP message. One that is marked as no real event opens a drill.

    A message that belongs to a known incident opens none, and is answered with 200. `outcome` says what it did.
    """
    content = await request.body()

    def read() -> tuple[World, Alert | None]:
        with as_file(content, name) as path:
            return load_upload(Source(path, name), service.journal.now())

    world, alert = await asyncio.to_thread(read)
    if alert:
        taken = await service.alert_inbox.take(alert.message, world, asker.author, drill or alert.is_drill, zone)
    else:
        taken = Taken(await service.registry.open(world, asker.author, drill, zone), "opened", [])
    account = {"outcome": taken.outcome, "notes": [*taken.notes, *map(without_flags, world.notes)]}
    return answer(
        views.incident_view(service.facts(taken.incident)) | account, 201 if taken.outcome == "opened" else 200
    )


@router.post("/{incident}/imports/{section}", response_model=views.View, **only(COMMANDER, more=FILE))
async def import_table(
    section: Section,
    request: Request,
    state: Incident,
    asker: Asker,
    service: Serving,
    name: Name = "file",
    preview: bool = False,
    crs: str | None = None,
    column: Annotated[list[str] | None, Query(description="FIELD=HEADER. Repeatable.")] = None,
    set_: Annotated[list[str] | None, Query(alias="set", description="A setting as NAME=VALUE. Repeatable.")] = None,
    words: Annotated[str, Query(description="The text of a file of hospital words.")] = "",
    take: Annotated[list[str] | None, Query(description="COLUMN:VALUE=fit, unfit or unknown. Repeatable.")] = None,
) -> Response:
    """A table in any format, or EDXL-HAVE. All rows are stored or none; with `preview` they are only checked."""
    content = await request.body()
    facts, now = state.facts(), service.journal.now()
    sharing, ontology = Sharing(facts, service.journal.everything()), service.library.ontology(facts)
    intake = Intake(state, ontology, asker.author)

    def read() -> tuple[Imported, list[r.LogReport], HospitalWords | None]:
        stated = read_settings(facts.opening.frame["settings"], named_values("set", set_), "set")
        own = stated.hospital_words, words_in(words, "hospital words"), words_taken("take", take or ())
        settings = stated.with_words(service.setup.hospital_words, *own)
        scenario = live_scenario(sharing, now).model_copy(update={"settings": settings})
        with as_file(content, name) as path:
            source, columns = Source(path, name, settings.encoding), named_values("column", column)
            table = imported(source, section, columns, crs, ontology, scenario, is_live=True)
        return table, _admitted(_reports(section, table, sharing), intake, now), settings.hospital_words

    table, reports, in_force = await asyncio.to_thread(read)
    return answer(
        {
            "records": table.records,
            "columns": table.columns,
            "notes": [*map(without_flags, table.notes), *_consequences(section, table, facts)],
            "left_out": table.left_out,
            "values": list(map(asdict, table.values)),
            "words": as_yaml(in_force) if in_force and section == "hospitals" else None,
            "reports": [] if preview else await service.registry.write(state.id, reports, asker.author),
        }
    )


def _reports(section: str, table: Imported, sharing: Sharing) -> Iterator[tuple[str, r.LogReport]]:
    """Each with the row that it comes from."""
    asked: dict[r.Subject, int] = {}
    fresh = fresh_tags(sharing.facts.casualties)
    for where, fields, chart in zip(table.origins, table.records, table.charts, strict=True):
        match record := RECORDS[section].model_validate(fields):
            case Patient():
                # The "row-2" of one list is not that of the next.
                tag = next(fresh) if record.id in table.without_id else _tag(record, sharing.facts)
                yield where, tagging_of(record, tag).model_copy(update=chart)
            case Hospital():
                yield from ((where, each) for each in _of_hospital(record, table, sharing))
            case SupplyRequest():
                subject = r.RequestEntry(record=record).subject
                asked[subject] = asked.get(subject, 0) + record.quantity
                yield where, r.RequestEntry(record=record.model_copy(update={"quantity": asked[subject]}))
            case _:
                yield where, r.KINDS[section.removesuffix("s")].model_validate({"record": record})
    for hospital in table.unfit:
        if not sharing.takes_nobody(hospital):
            yield hospital, r.Diversion(hospital=hospital, diverting=True, takes_nobody=True)


def _tag(patient: Patient, facts: Facts) -> str:
    is_name = is_known_by_name(patient) and patient.id not in facts.casualties
    return tag_of_name(salt_of(facts), patient.id) if is_name else patient.id


def _of_hospital(hospital: Hospital, table: Imported, sharing: Sharing) -> Iterator[r.LogReport]:
    """An update makes an entry only where more than beds, teams and diversion has changed."""
    is_assumed = hospital.id in table.assumed_beds
    if table.updated is None:
        listing, *diversion = reports_of_hospital(hospital, is_assumed)
        is_reported = _known_as(hospital, sharing.facts) and hospital.id not in sharing.assumed_beds
        yield listing.model_copy(update={"details_only": True}) if is_assumed and is_reported else listing
        yield from diversion
        return
    if hospital.takes_nobody != sharing.takes_nobody(hospital.id):
        yield r.Diversion(hospital=hospital.id, diverting=hospital.takes_nobody, takes_nobody=hospital.takes_nobody)
    hospital = hospital.model_copy(update={"takes_nobody": False})
    entry, is_counted = sharing.facts.latest["hospital"][hospital.id].report, hospital.id in table.updated
    if is_assumed or dict(hospital) != dict(entry.record) | {"beds": hospital.beds, "teams": hospital.teams}:
        yield r.HospitalEntry(record=hospital, beds_assumed=is_assumed and is_counted, details_only=not is_counted)
    if is_counted and not is_assumed:
        yield r.FreeBeds(hospital=hospital.id, free=hospital.beds)
    if hospital.teams and hospital.teams != sharing.with_teams(hospital.id).teams:
        yield r.TeamsOnDuty(hospital=hospital.id, **dict(hospital.teams))


def _known_as(hospital: Hospital, facts: Facts) -> Hospital | None:
    """Another list may use the same id for another place."""
    known = facts.hospitals.get(hospital.id)
    return known if known and (known.lat, known.lon) == (hospital.lat, hospital.lon) else None


def _admitted(reports: Iterator[tuple[str, r.LogReport]], intake: Intake, now: datetime) -> list[r.LogReport]:
    findings, admitted = Findings(), []
    for where, report in reports:
        try:
            admitted.append(intake.admitted(report, now))
        except InputError as error:
            for each in error.problems:
                findings.object_to(where, each.field, each.cause)
    findings.stop_if_wrong()
    return admitted


def _consequences(section: str, table: Imported, facts: Facts) -> Iterator[str]:
    known = facts.casualties if section == "patients" else facts.records(section.removesuffix("s"))
    ids = {each["id"]: each["id"] for each in table.records if "id" in each}
    if section == "patients":
        ids = {each["id"]: _tag(Patient.model_validate(each), facts) for each in table.records}
    if table.updated is None and (replaced := [given for given, name in ids.items() if name in known]):
        what = "earlier lists, and add to what was reported" if section == "patients" else "what is known"
        yield f"These are known already, and their rows replace {what}: {some(replaced)}."
    doubted = (Hospital.model_validate(each) for each in table.records if each.get("type") == "UnconfirmedHospital")
    if lowered := [each.id for each in doubted if (was := _known_as(each, facts)) and was.type != each.type]:
        yield f"These counted as taking emergencies, and become a last resort by this list: {some(lowered)}."
    if table.unfit:
        yield f"These are known and unfit, so they take nobody and show as diverting: {some(table.unfit)}."
    if section == "patients" and table.without_id:
        yield f"{len(table.without_id)} patients have no id and get new tags, so importing them again doubles them."
