"""Into the log, and out of it."""

import asyncio
from collections import Counter
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import AwareDatetime, BaseModel, Field, SkipValidation, ValidationError

from larrey.environment.live.events import Event
from larrey.environment.live.intake import worded
from larrey.environment.live.state import State
from larrey.runners.server.registry import ReportReceipt, SubmittedReport, refused
from larrey.runners.server.routes.asking import (
    COMMANDER,
    HOSPITAL,
    RESPONDER,
    Asker,
    Incident,
    Serving,
    answer,
    only,
)
from larrey.runners.server.views import View, event_view

MOST_REPORTS = 1000
router = APIRouter(prefix="/api/incidents/{incident}", tags=["log"])


class Batch(BaseModel):
    device: Annotated[str, Field(pattern=r"^[ -~]{0,100}$")] = ""
    sent: AwareDatetime | None = Field(None, description="The device's clock at sending, by which `at` is corrected.")
    reports: Annotated[list[SkipValidation[SubmittedReport]], Field(max_length=MOST_REPORTS)]


class Receipts(BaseModel):
    receipts: list[ReportReceipt]


@router.post("/reports", response_model=Receipts, **only(COMMANDER, RESPONDER, HOSPITAL))
async def send_reports(batch: Batch, state: Incident, asker: Asker, service: Serving) -> Response:
    """Each report gets its own receipt, so a bad one holds up no other. The status is 200 if any was stored or all
    were there already, and otherwise that of the first refusal."""
    read = [_read(each) for each in batch.reports]
    sound = [each for each in read if isinstance(each, SubmittedReport)]
    stored = iter(await service.registry.submit(state, asker.author, sound, batch.device, batch.sent))
    receipts = [each if isinstance(each, ReportReceipt) else next(stored) for each in read]
    if receipts and all(each.status for each in receipts):
        return answer({"detail": receipts[0].cause, "receipts": receipts}, receipts[0].status or 422)
    return answer({"receipts": receipts})


def _read(sent: Any) -> SubmittedReport | ReportReceipt:
    try:
        return SubmittedReport.model_validate(sent)
    except ValidationError as error:
        return refused(ascii(sent.get("id", ""))[1:-1][:100] if isinstance(sent, dict) else "", worded(error.errors()))


@router.get("/log", response_model=list[View], **only(COMMANDER))
async def read_log(
    state: Incident,
    service: Serving,
    after: Annotated[int, Query(ge=0, le=1 << 62, description="The `seq` of the last event that has been read.")] = 0,
    most: Annotated[int, Query(ge=1, le=10_000)] = 1000,
) -> Response:
    """Who reported or ordered what and when, in the order of arrival."""
    events = await asyncio.to_thread(lambda: list(service.journal.log.read(after, state.id, most)))
    facts = state.facts()
    return answer([event_view(facts, each, each.id in state.retracted) for each in events])


@router.get("/decisions", response_model=list[View], **only(COMMANDER))
async def read_decisions(
    state: Incident,
    most: Annotated[int, Query(ge=1, le=10_000)] = 200,
    together: Annotated[
        bool, Query(description="One entry for all that came in one request, such as a table.")
    ] = False,
) -> Response:
    """The latest of what commanders have done since the opening, the newest first. Each can be retracted."""
    facts = state.facts()
    opened = facts.latest["opening"][""].received
    events = [each for each in state.events.values() if each.author.role is COMMANDER and each.received > opened]
    if not together:
        return answer([event_view(facts, each, each.id in state.retracted) for each in reversed(events[-most:])])
    requests: dict[object, list[Event[Any]]] = {}
    for each in events:
        if each.report.kind != "retraction":
            requests.setdefault((each.author.id, each.received), []).append(each)
    return answer([_as_one(state, each) for each in reversed([*requests.values()][-most:])])


def _as_one(state: State, events: list[Event[Any]]) -> View:
    """The last, with how many there are of each kind, and the ids of those that stand."""
    standing = [each.id for each in events if each.id not in state.retracted]
    kinds = Counter(each.report.kind for each in events)
    return event_view(state.facts(), events[-1], not standing) | {"kinds": kinds, "standing": standing}
