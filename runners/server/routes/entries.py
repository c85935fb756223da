"""What a hospital has reported, so that it can take any of it back."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from larrey.environment.live.events import Event
from larrey.environment.live.reports import Acknowledgement, Retraction
from larrey.runners.server.routes.asking import COMMANDER, HOSPITAL, Asker, Incident, answer, only
from larrey.runners.server.views import View, event_view

router = APIRouter(prefix="/api/incidents/{incident}", tags=["log"])


@router.get("/entries", response_model=list[View], **only(COMMANDER, HOSPITAL))
async def read_entries(
    state: Incident,
    asker: Asker,
    hospital: Annotated[str | None, Query(description="For a commander: whose entries.")] = None,
) -> Response:
    """A hospital's own reports under any of its tokens, the newest first, without acknowledgements and retractions.
    A commander also gets what commanders have reported in its place."""
    name = asker.speaks_for if asker.role is HOSPITAL else hospital

    def is_listed(event: Event[Any]) -> bool:
        report, author = event.report, event.author
        if name is None or isinstance(report, Acknowledgement | Retraction):
            return False
        if author.role is HOSPITAL:
            return author.speaks_for == name
        is_for_it = HOSPITAL in report.roles and name in (vars(report).get("hospital"), vars(report).get("walk_in"))
        return asker.role is COMMANDER and author.role is COMMANDER and is_for_it

    facts, events = state.facts(), filter(is_listed, reversed(state.events.values()))
    return answer([event_view(facts, each, each.id in state.retracted) for each in events])
