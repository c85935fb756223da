"""Looking for a person. What is asked travels in the body, since addresses end up in logs."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel

from larrey.environment.live.search import Sought
from larrey.environment.storage.searches import LoggedSearch
from larrey.runners.server.routes.asking import COMMANDER, Asker, Serving, only
from larrey.runners.server.search import Person, person, search

router = APIRouter(prefix="/api", tags=["search"])
_MOST_PEOPLE, _MOST_SEARCHES = 50, 200


class Found(BaseModel):
    total: int
    #: The best, at most 50.
    people: list[Person]


@router.post("/search", **only(COMMANDER))
async def search_for_person(sought: Sought, asker: Asker, service: Serving) -> Found:
    """In all incidents that are not erased. Nothing is shown unless the search is in the log."""
    async with service.erasing:
        kept = [each for each in service.journal.everything() if not each.is_erased]
        hits = await asyncio.to_thread(search, sought, [(each, service.library.ontology(each)) for each in kept])
        # The person may yet be tagged in any open incident, and may be in any at all if nobody fits exactly.
        concerned = {each.facts.id for each in hits} | {each.id for each in kept if each.is_open}
        is_known = bool(hits) and hits[0].match == 1
        entry = service.journal.now(), asker.author, sought.asked, len(hits), concerned if is_known else ()
        await asyncio.to_thread(service.searches.add, *entry)
    return Found(total=len(hits), people=[person(each) for each in hits[:_MOST_PEOPLE]])


@router.get("/searches", **only(COMMANDER))
async def list_searches(
    service: Serving, before: Annotated[int | None, Query(ge=1, le=2**31 - 1, description="A search's `id`.")] = None
) -> list[LoggedSearch]:
    """The latest 200, the newest first."""
    return await asyncio.to_thread(service.searches.latest, _MOST_SEARCHES, before)
