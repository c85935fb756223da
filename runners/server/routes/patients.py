"""One patient at a time."""

from typing import Annotated

from fastapi import APIRouter, Header, HTTPException, Request, Response

from larrey.environment.live.casualty import Casualty
from larrey.environment.live.events import Author
from larrey.environment.live.intake import Intake
from larrey.environment.live.names import tag_for, without_name_as_tag
from larrey.environment.live.opening import stated_tagging
from larrey.environment.live.reports import Tagging
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.state import State
from larrey.environment.storage.tokens import TokenRights
from larrey.matchmaking.choices import Choices, choices
from larrey.ontology.records import Patient
from larrey.runners.server import views
from larrey.runners.server.registry import ReportId
from larrey.runners.server.routes.asking import (
    COMMANDER,
    HOSPITAL,
    RESPONDER,
    VIEWER,
    Asker,
    Incident,
    Serving,
    answer,
    json_object,
    only,
)
from larrey.runners.server.service import Service

router = APIRouter(prefix="/api/incidents/{incident}", tags=["patients"])
_FIELDS: dict[str, views.View] = {name: {} for name in Patient.model_fields}
_PATIENT = {
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"type": "object", "properties": _FIELDS}}},
    }
}


@router.put("/patients/{tag:path}", response_model=views.View, **only(COMMANDER, RESPONDER, more=_PATIENT))
async def put_patient(
    tag: str,
    request: Request,
    state: Incident,
    asker: Asker,
    service: Serving,
    idempotency_key: Annotated[ReportId | None, Header()] = None,
) -> Response:
    """A patient in scenario form, or with any other field of a `tag` report. A repeat of what the same token put
    last changes nothing, also if the patient has been triaged again since."""
    report = stated_tagging(tag.strip(), await json_object(request), service.library.ontology(state.facts()))
    report = without_name_as_tag(state.facts(), report)
    is_new = report.patient not in state.facts().casualties
    if not _is_repeat(report, state, asker.author, service):
        await service.registry.take(state, asker.author, report, report_id=idempotency_key)
    facts = service.facts(state.id)
    casualty = facts.casualties.get(report.patient)
    return answer(views.patient_view(facts, casualty) if casualty else {"id": report.patient}, 201 if is_new else 200)


def _is_repeat(report: Tagging, state: State, author: Author, service: Service) -> bool:
    facts = state.facts()
    taggings = facts.casualties[report.patient].taggings if report.patient in facts.casualties else ()
    if (last := next((each for each in reversed(taggings) if each.report.whole), None)) is None:
        return False
    is_undisputed = last is taggings[-1] or last.author.id == author.id
    return (
        is_undisputed
        and Intake(state, service.library.ontology(facts), author).admitted(report, last.at) == last.report
    )


def _casualty(state: State, tag: str, asker: TokenRights) -> Casualty:
    """To a hospital, another's patient does not exist."""
    casualty = state.facts().casualties.get(tag_for(state.facts(), tag))
    own = {casualty.destination, casualty.leaves} - {None} if casualty else set()
    if casualty is None or (asker.role is HOSPITAL and asker.speaks_for not in own):
        raise HTTPException(404, f"there is no patient '{tag}'")
    return casualty


@router.get("/patients/{tag:path}", response_model=views.View, **only(COMMANDER, RESPONDER, HOSPITAL, VIEWER))
async def get_patient(tag: str, state: Incident, asker: Asker, service: Serving) -> Response:
    """The whole tag, with the order that follows from all that was reported before."""
    await service.planning.caught_up()
    sharing, casualty = Sharing(state.facts(), service.journal.everything()), _casualty(state, tag, asker)
    view = views.with_trip(views.patient_view(sharing.facts, casualty), sharing, casualty, service.journal.now())
    return answer(views.impersonal(view) if asker.role is VIEWER else view)


@router.get("/histories/{tag:path}", response_model=list[views.View], **only(COMMANDER))
async def get_history(tag: str, state: Incident, asker: Asker) -> Response:
    """All that was reported of a patient or ordered for them, in order of time."""
    tag = _casualty(state, tag, asker).id
    return answer([views.event_view(state.facts(), each, each.id in state.retracted) for each in state.history(tag)])


@router.get("/choices/{tag:path}", **only(COMMANDER))
async def get_choices(tag: str, state: Incident, asker: Asker, service: Serving) -> Choices:
    """Why this hospital and vehicle, and what came second. Empty for a patient who is not being planned for."""
    tag = _casualty(state, tag, asker).id
    await service.planning.caught_up()
    outcome = service.planning.rounds.get(state.id)

    async def weighed() -> Choices:
        if outcome is None or tag not in outcome.holdings:
            return Choices(hospitals=[], vehicles=[])
        return choices(outcome.timetable, tag)

    return await service.planning.with_agents(weighed())
