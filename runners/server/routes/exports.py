"""Files out, and SPARQL."""

import asyncio
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from larrey.environment.reading.text import decoded
from larrey.environment.storage.tokens import TokenRights
from larrey.ontology.errors import refusal
from larrey.runners.exports.snapshot import Snapshot
from larrey.runners.server import views
from larrey.runners.server.routes.asking import (
    COMMANDER,
    HOSPITAL,
    VIEWER,
    Asker,
    Incident,
    Serving,
    answer,
    json_object,
    only,
)
from larrey.runners.server.snapshots import live_snapshot

router = APIRouter(prefix="/api/incidents/{incident}", tags=["exports"])
Personal = Annotated[bool | None, Query(description="Default: true, but false for a viewer.")]
_QUERY = {
    "requestBody": {
        "required": True,
        "content": {
            "application/sparql-query": {"schema": {"type": "string"}},
            "application/json": {"schema": {"type": "object", "properties": {"query": {"type": "string"}}}},
        },
    }
}


@router.get("/export/{format}", response_class=Response, **only(COMMANDER, VIEWER, HOSPITAL))
async def export_incident(
    format: str,
    state: Incident,
    asker: Asker,
    service: Serving,
    personal: Personal = None,
    patient: Annotated[str | None, Query(description="Narrows a FHIR bundle to one handover.")] = None,
    section: Annotated[str | None, Query(description="The table that a CSV holds. Default: patients.")] = None,
) -> Response:
    """As kml, geojson, csv, xlsx, cot, have, rdf or fhir. A hospital gets only fhir, and only its own patients."""
    from larrey.runners.exports.catalogue import FORMATS, check_request, export

    check_request(format, patient, section)
    if asker.role is HOSPITAL and format != "fhir":
        raise HTTPException(403, "a hospital may export only fhir")
    is_personal = _is_personal(personal, asker)
    await service.planning.caught_up()
    snapshot = await live_snapshot(service, state.id)
    if asker.role is HOSPITAL:
        snapshot = _bound_for(snapshot, asker.speaks_for)
    if patient is not None and all(each.id != patient for each in snapshot.world.scenario.patients):
        raise HTTPException(404, f"there is no patient '{patient}'")
    content = await asyncio.to_thread(export, snapshot, format, personal=is_personal, patient=patient, section=section)
    saving = f'attachment; filename="{"-".join(filter(None, (state.id, section)))}{FORMATS[format].suffix}"'
    return Response(content, media_type=FORMATS[format].media_type, headers={"Content-Disposition": saving})


@router.post("/query", response_model=views.View, **only(COMMANDER, VIEWER, more=_QUERY))
async def query_incident(
    request: Request, state: Incident, asker: Asker, service: Serving, personal: Personal = None
) -> Response:
    """The body is SPARQL, or JSON with it under `query`. The answer has `columns` and `rows`."""
    from larrey.runners.exports.sparql import query

    is_personal, text = _is_personal(personal, asker), await _query_in(request)
    turn: asyncio.Lock = vars(request.app.state).setdefault("querying", asyncio.Lock())
    # One at a time, so that queries never take all the threads or cores that reports and plans need.
    async with turn:
        await service.planning.caught_up()
        found = await asyncio.to_thread(query, await live_snapshot(service, state.id), text, is_personal)
    return answer(found._asdict())


async def _query_in(request: Request) -> str:
    text = decoded(await request.body(), "query", [])
    if not text.lstrip().startswith("{"):
        return text
    if not isinstance(stated := (await json_object(request)).get("query"), str):
        raise refusal("body", "should be the text of the query", "query")
    return stated


def _is_personal(wanted: bool | None, asker: TokenRights) -> bool:
    if asker.role is VIEWER and wanted:
        raise HTTPException(403, "a viewer may not see personal data")
    return asker.role is not VIEWER and wanted is not False


def _bound_for(snapshot: Snapshot, hospital: str | None) -> Snapshot:
    """To a hospital, another's patient does not exist."""
    own = {each.patient for each in snapshot.assignments if hospital and each.hospital == hospital}
    scenario = snapshot.world.scenario
    narrowed = scenario.model_copy(update={"patients": tuple(each for each in scenario.patients if each.id in own)})
    return replace(snapshot, world=replace(snapshot.world, scenario=narrowed))
