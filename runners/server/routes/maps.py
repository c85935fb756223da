"""An incident's road map, in and out."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from larrey.environment.geometry import point_of
from larrey.environment.live.reports import RoadMap
from larrey.environment.roads.network import RoadNetwork
from larrey.environment.roads.snapping import ON_MAP_M
from larrey.environment.scenario import Scenario
from larrey.environment.world import World
from larrey.runners.report.basemap import basemap
from larrey.runners.server import views
from larrey.runners.server.routes.asking import (
    COMMANDER,
    FILE,
    RESPONDER,
    VIEWER,
    Asker,
    Incident,
    Serving,
    answer,
    only,
)

router = APIRouter(prefix="/api/incidents", tags=["maps"])
Name = Annotated[str, Query(max_length=200, description="What messages call the file.")]


def _corners(roads: RoadNetwork) -> list[list[float]]:
    return [roads.book.points.min(axis=0).tolist(), roads.book.points.max(axis=0).tolist()]


@router.get("/{incident}/map", response_model=views.View, **only(COMMANDER, RESPONDER, VIEWER))
async def get_map(state: Incident, service: Serving) -> Response:
    """The streets around the incident by rank, each as steps of 1 / `stepsPerDegree`."""
    facts = state.facts()

    def drawn() -> Response:
        roads = service.library.roads(facts)
        places = [*map(point_of, facts.places.values()), *filter(None, map(facts.point_of, facts.casualties.values()))]
        world = World(Scenario(), service.library.ontology(facts), roads)
        around = basemap(world, [*places, roads.centre] if roads else places)
        return answer(around | {"tiles": service.setup.tiles, "corners": _corners(roads) if roads else None})

    return await asyncio.to_thread(drawn)


@router.put("/{incident}/map", response_model=views.View, **only(COMMANDER, more=FILE))
async def put_map(
    request: Request, state: Incident, asker: Asker, service: Serving, name: Name = "map", preview: bool = False
) -> Response:
    """An OpenStreetMap or GraphML file. With `preview` it is only read and described."""
    facts, content = state.facts(), await request.body()
    roads = await asyncio.to_thread(service.library.read_map, facts, content, name)
    if not preview:
        digest = await asyncio.to_thread(service.journal.log.keep, content)
        await service.registry.write(state.id, [RoadMap(file=digest, name=name)], asker.author)
    outside = [each.title for each in facts.places.values() if roads.snapper.gates(point_of(each))[0].gap > ON_MAP_M]
    return answer(
        {
            "roads": len(roads.book.metres),
            "km": round(roads.book.metres.sum() / 1000),
            "corners": _corners(roads),
            "off_map": outside,
            "notes": roads.notes,
        }
    )
