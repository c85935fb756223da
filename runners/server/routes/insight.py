"""The views beside the picture: tracks, the schedule, messages, what an override costs, and preparedness."""

import asyncio
import json
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import AwareDatetime, BaseModel, Field

from larrey.agents.planning.live.outlook import scene_of
from larrey.agents.planning.live.trial import Trial, tried
from larrey.environment.geometry import Point
from larrey.environment.live.events import Event
from larrey.environment.live.intake import Intake
from larrey.environment.live.reports import Pin, Role, SupplyPin
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.triage_walk import walk
from larrey.environment.stations import WhatIf
from larrey.ontology.records import LARGEST, Id, Latitude, Longitude
from larrey.runners.report.basemap import packed
from larrey.runners.server import views
from larrey.runners.server.history import ways
from larrey.runners.server.library import as_file
from larrey.runners.server.registry import new_id
from larrey.runners.server.routes.asking import COMMANDER, VIEWER, Asker, Incident, Serving, answer, last_round, only
from larrey.runners.server.snapshots import live_scenario
from larrey.runners.server.without_flags import without_flags

router = APIRouter(prefix="/api/incidents/{incident}", tags=["insight"])
_SOLVER_SECONDS = 10


@router.get("/tracks", response_model=dict[str, list[int]], **only(COMMANDER, VIEWER))
async def get_tracks(
    state: Incident,
    service: Serving,
    minutes: Annotated[float, Query(gt=0, le=1e5)] = 10,
    until: AwareDatetime | None = None,
) -> Response:
    """For each responder and vehicle, its way as steps of 0.00001 degrees: lat, lon, lat, lon."""
    end = min(max(until, state.facts().opening.start), service.journal.now()) if until else service.journal.now()
    lines = await ways(service.journal, state, end - timedelta(minutes=minutes), end)
    return answer({name: packed(line) for name, line in lines.items() if line})


@router.get("/schedule", response_model=list[views.View], **only(COMMANDER, VIEWER))
async def get_schedule(state: Incident, service: Serving) -> Response:
    """Every trip until the scene is clear, and the responders' tasks."""
    await service.planning.caught_up()
    if state.id not in service.outlooks.activities:
        await service.outlooks.refresh(state.id)
    outcome = service.planning.rounds.get(state.id)
    trips = [trip for trips in outcome.timetable.trips.values() for trip in trips] if outcome else []
    activities = [*trips, *service.outlooks.activities.get(state.id, ())]
    return answer([views.activity_view(state.facts(), each) for each in activities])


@router.get("/messages", response_model=views.View, **only(COMMANDER, VIEWER))
async def get_messages(state: Incident, service: Serving) -> Response:
    """The counts of the agents' messages since the server started, and the envelopes of the last few hundred."""
    await last_round(state, service)
    engine = service.planning.planners[state.id].engine

    async def counted() -> views.View:
        recent = [
            {
                "n": n,
                "sender": sender,
                "receiver": receiver,
                "stage": topic.stage,
                "type": type(content).__name__,
                "performative": content.performative,
            }
            for n, (sender, receiver, topic, content) in engine.recent
        ]
        return {"transport": service.planning.failover.name, "counts": engine.counter.counts(), "recent": recent}

    return answer(await service.planning.with_agents(counted()))


@router.post("/preview", **only(COMMANDER))
async def preview_override(
    report: Annotated[Pin | SupplyPin, Field(discriminator="kind")], state: Incident, asker: Asker, service: Serving
) -> Trial:
    """What a `pin` or `supply_pin` would cost. Nothing is stored."""
    await last_round(state, service)
    now, facts, everything = service.journal.now(), state.facts(), service.journal.everything()
    admitted = Intake(state, service.library.ontology(facts), asker.author).admitted(report, now)
    overridden = state.until(now)
    overridden.apply(Event(state.id, new_id(), admitted, asker.author, now, now, seq=service.journal.seq + 1))
    both = Sharing(facts, everything), Sharing(replace(overridden.facts(), located=facts.located), everything)
    return await service.planning.with_agents(tried(service.planning.planners[state.id], *both, now))


class PreparednessQuestion(BaseModel, extra="forbid"):
    resource: Id
    demand: Annotated[int, Field(ge=1, le=LARGEST)]
    region: Annotated[list[tuple[Latitude, Longitude]], Field(min_length=2, max_length=1000)] | None = Field(
        None, description="The corners of a polygon, or two opposite ones of a box. Default: the sites."
    )
    what_if: Annotated[list[WhatIf], Field(max_length=100)] = []
    add: Annotated[int, Field(ge=0, le=1000)] = 0
    new_depots: Annotated[int, Field(ge=0, le=20)] = 0
    redistribute: bool = False


def _outline(corners: list[Point]) -> bytes:
    if len(corners) == 2:
        (south, west), (north, east) = corners
        corners = [(south, west), (south, east), (north, east), (north, west)]
    ring = [(lon, lat) for lat, lon in (*corners, corners[0])]
    return json.dumps({"type": "Polygon", "coordinates": [ring]}).encode()


@router.post("/preparedness", response_model=views.View, **only(COMMANDER))
async def survey_preparedness(survey: PreparednessQuestion, state: Incident, service: Serving) -> Response:
    """`readiness` is as `larrey prepare --json`, for what the depots have not sent yet, and `map` is its heat map."""
    from larrey.runners import api
    from larrey.runners.report.readiness import readiness_document, readiness_map

    outcome = await last_round(state, service)
    present = live_scenario(Sharing(state.facts(), service.journal.everything()), service.journal.now())
    sent = {name for each in state.facts().shipments for name in each.vehicles}
    left = tuple(each for each in present.vehicles if each.id not in sent)
    world = scene_of(outcome, depots=present.depots, vehicles=left)

    def surveyed() -> dict[str, Any]:
        with as_file(_outline(survey.region), "region.geojson") if survey.region else nullcontext() as region:
            readiness = api.prepare(
                world,
                **survey.model_dump(exclude={"region", "what_if"}),
                region=region,
                what_if=[each.model_dump(exclude_none=True) for each in survey.what_if],
                seconds=_SOLVER_SECONDS,
            )
        drawn, keys = readiness_map(world, readiness), readiness_document(world, readiness).legend
        legend = [{"meaning": each.meaning, "colour": each.colour} for each in keys if each.colour]
        return {
            "readiness": readiness.model_copy(update={"warnings": [*map(without_flags, readiness.warnings)]}),
            "map": {key: drawn[key] for key in ("colours", "heat", "points", "depots")} | {"legend": legend},
        }

    return answer(await asyncio.to_thread(surveyed))


@router.get("/vocabulary", response_model=views.View, **only(*Role))
async def get_vocabulary(state: Incident, service: Serving) -> Response:
    """The ontology's classes with their labels, and the rule tables of the incident's triage system."""
    ontology = service.library.ontology(facts := state.facts())
    roots = {"injuries": "Injury", "vehicles": "Vehicle", "responders": "HumanResource", "services": "HospitalService"}
    classes = {
        key: {name: ontology.label(name) for name in ontology.subclasses(root) if name != root}
        for key, root in roots.items()
    }
    return answer(classes | {"triage": walk(facts.opening.frame["settings"]["triage_system"])})
