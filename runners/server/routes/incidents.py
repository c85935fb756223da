"""Opening an incident, watching it, and erasing it."""

import asyncio
from collections.abc import AsyncIterator
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import AwareDatetime, BaseModel, Field

from larrey.environment.live.orders import orders_in_force
from larrey.environment.live.reports import Erasure
from larrey.environment.live.sharing import Sharing
from larrey.environment.reading.loader import load_world
from larrey.ontology.chart import Text
from larrey.ontology.errors import refusal
from larrey.runners.server import plans, views
from larrey.runners.server.routes.asking import (
    COMMANDER,
    HOSPITAL,
    RESPONDER,
    VIEWER,
    Asker,
    Incident,
    Serving,
    answer,
    only,
)
from larrey.runners.server.without_flags import without_flags

router = APIRouter(prefix="/api/incidents", tags=["incidents"])
_EVERYBODY = (COMMANDER, RESPONDER, HOSPITAL, VIEWER)
Unit = Annotated[str | None, Query(description="The vehicle or responder whose orders a field device shows.")]


class NewIncident(BaseModel, extra="forbid"):
    name: Text = ""
    drill: bool = False
    zone: str | None = Field(
        None, description="As in Europe/Zurich or +02:00. Default: the scenario's, or the server's."
    )
    scenario: dict[str, Any] = Field(default_factory=dict, description="As a scenario file, without `roads`.")


@router.get("", response_model=list[views.View], **only(*_EVERYBODY))
async def list_incidents(service: Serving) -> Response:
    """The open ones first, and of those the newest."""
    newest_first = reversed(service.journal.everything())
    return answer([views.incident_view(facts) for facts in sorted(newest_first, key=lambda facts: not facts.is_open)])


@router.post("", status_code=201, response_model=views.View, **only(COMMANDER))
async def open_incident(new: NewIncident, asker: Asker, service: Serving) -> Response:
    if new.scenario.get("roads") is not None:
        raise refusal("scenario", "the server reads no file by name; send the map itself", "roads")
    world = await asyncio.to_thread(load_world, new.scenario | ({"name": new.name} if new.name else {}))
    incident = await service.registry.open(world, asker.author, new.drill, new.zone)
    return answer(views.incident_view(service.facts(incident)) | {"notes": [*map(without_flags, world.notes)]}, 201)


@router.get("/{incident}", response_model=dict[str, views.View], **only(*_EVERYBODY))
async def get_picture(
    state: Incident,
    asker: Asker,
    service: Serving,
    unit: Unit = None,
    at: Annotated[AwareDatetime | None, Query(description="For a replay: the moment to show.")] = None,
) -> Response:
    """All that the role may see, in sections."""
    if at and asker.role not in (COMMANDER, VIEWER):
        raise HTTPException(403, "a replay is for commanders and viewers")
    if at is None:
        await service.planning.caught_up()
    moment = at and min(max(at, state.facts().opening.start), service.journal.now())
    return answer(
        (await service.picture_at(state.id, moment) if moment else service.picture(state.id)).for_(asker, unit)
    )


@router.get("/{incident}/stream", response_class=StreamingResponse, **only(*_EVERYBODY))
async def stream_picture(state: Incident, asker: Asker, service: Serving, unit: Unit = None) -> StreamingResponse:
    """Server-sent events: one `picture`, and then `changes` at least every second. It ends with the token."""

    async def events() -> AsyncIterator[bytes]:
        with service.metrics.streams.track_inprogress():
            async for event in service.broadcast.stream(
                state.id,
                lambda picture: picture.for_(asker, unit),
                lambda: service.access.is_valid(asker),
                lambda: views.stamp(state.facts(), service.journal.now()),
            ):
                yield event

    return StreamingResponse(events(), media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


@router.get("/{incident}/plan", response_model=plans.LivePlan, **only(*_EVERYBODY))
async def get_plan(state: Incident, asker: Asker, service: Serving) -> Response:
    """As `larrey evacuate --json`. A hospital sees its own patients, and a viewer no reasons."""
    plan = await service.plan(state.id)
    if asker.role is HOSPITAL:
        return answer(plans.of_hospital(plan, state.facts(), asker.speaks_for))
    return answer(plans.without_personal_data(plan) if asker.role is VIEWER else plan)


@router.get("/{incident}/orders", response_model=list[views.View], **only(*_EVERYBODY))
async def get_orders(state: Incident, asker: Asker, service: Serving) -> Response:
    """For each empty vehicle: `vehicle`, `site`, `patients`, `hospital`, and the site's `point`. With no patients it
    is to go there and stand by, and with no site to stay. A hospital sees the trips to itself."""
    await service.planning.caught_up()
    facts = state.facts()
    orders = orders_in_force(Sharing(facts, service.journal.everything()))
    if asker.role is HOSPITAL:
        orders = [each for each in orders if each.hospital and each.hospital == asker.speaks_for]
    points = {name: (each.report.lat, each.report.lon) for name, each in facts.headings.items()}
    return answer([asdict(each) | {"point": points.get(each.vehicle)} for each in orders])


@router.post("/{incident}/erasure", status_code=204, **only(COMMANDER))
async def erase_personal_data(state: Incident, asker: Asker, service: Serving) -> None:
    """For good, and only of a closed incident. Tags, colours, places and times stay."""
    async with service.erasing:
        state.is_being_erased = not state.facts().is_open
        try:
            # What was taken in before is written first. It may be an undoing of the closing.
            await service.journal.record([])
            if state.facts().is_open or not state.is_being_erased:
                raise HTTPException(409, "close the incident first")
            colours = {tag: each.record.colour for tag, each in state.facts().casualties.items()}
            await service.registry.write(state.id, [Erasure(colours=colours)], asker.author)
        finally:
            state.is_being_erased = False
    await service.journal.scrub()
    service.sketches.pop(state.id, None)
