"""The lists by which each site goes on when its link is down."""

from weakref import WeakKeyDictionary

from fastapi import APIRouter, Response

from larrey.agents.planning.live.planner import Round
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.fallback.drafting import fallback_lists
from larrey.runners.server import views
from larrey.runners.server.routes.asking import (
    COMMANDER,
    RESPONDER,
    VIEWER,
    Incident,
    Serving,
    answer,
    last_round,
    only,
)

router = APIRouter(prefix="/api/incidents/{incident}", tags=["insight"])
#: Every phone asks, and a round's lists are drawn up once.
_drawn_up = WeakKeyDictionary[Timetable, views.View]()


@router.get("/fallback", response_model=views.View, **only(COMMANDER, RESPONDER, VIEWER))
async def get_fallback(state: Incident, service: Serving) -> Response:
    """For each site and colour, the next destinations in order, as of `at`."""
    return answer(await service.planning.with_agents(_view(await last_round(state, service))))


async def _view(outcome: Round) -> views.View:
    """In the agents' thread, since it shares their routes and terms."""
    if (timetable := outcome.timetable) not in _drawn_up:
        lists = fallback_lists(timetable, outcome.world).model_dump()
        _drawn_up[timetable] = {"at": views.due(outcome.facts, timetable.problem.now), **lists}
    return _drawn_up[timetable]
