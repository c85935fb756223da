"""What the routes share: who may ask, about which incident, and how an answer or a refusal is written."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPBearer
from pydantic import BaseModel
from pydantic_core import to_json

from larrey.agents.planning.live.planner import Round
from larrey.environment.live.reports import Role
from larrey.environment.live.state import State
from larrey.environment.storage.tokens import TokenRights
from larrey.ontology.errors import Problem, listing, refusal
from larrey.runners.server.service import Service

COMMANDER, RESPONDER, HOSPITAL, VIEWER = Role.COMMANDER, Role.RESPONDER, Role.HOSPITAL, Role.VIEWER
#: For a route whose body is a file.
FILE = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}


class ErrorBody(BaseModel):
    detail: str
    problems: list[Problem] = []


class _Allowing(HTTPBearer):
    """The gate has checked the token. As a security scheme, this also tells OpenAPI of it."""

    def __init__(self, roles: tuple[Role, ...]) -> None:
        super().__init__(scheme_name="token")
        self._roles = roles

    async def __call__(self, request: HTTPConnection) -> None:
        if (role := request.state.grant.role) not in self._roles:
            raise HTTPException(
                403, f"a {role} may not do this; it is for {listing([f'{each}s' for each in self._roles])}"
            )


def only(*roles: Role, more: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A route's arguments that keep all other roles out."""
    return {"dependencies": [Depends(_Allowing(roles))], "openapi_extra": {"x-roles": list(roles), **(more or {})}}


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _grant(request: Request) -> TokenRights:
    grant: TokenRights = request.state.grant
    return grant


async def _state(request: Request, incident: str) -> State:
    if (state := (await _service(request)).journal.states.get(incident)) is None:
        raise HTTPException(404, f"there is no incident '{incident}'")
    return state


Serving = Annotated[Service, Depends(_service)]
Asker = Annotated[TokenRights, Depends(_grant)]
Incident = Annotated[State, Depends(_state)]


async def last_round(state: State, service: Service) -> Round:
    """The one that has planned for all that was reported before it was asked for."""
    await service.planning.caught_up()
    if (outcome := service.planning.rounds.get(state.id)) is None:
        raise HTTPException(409, "the incident is closed, or has no plan yet")
    return outcome


def answer(value: object, status: int = 200) -> Response:
    """Without the check against a model, which would take longer than all else."""
    return Response(to_json(value), status, media_type="application/json")


async def json_object(request: Request) -> dict[str, Any]:
    """Whatever the request says its type is."""
    try:
        body = json.loads(await request.body())
    except (ValueError, RecursionError) as error:
        raise refusal("body", f"not valid JSON: {error}") from None
    if not isinstance(body, dict):
        raise refusal("body", "should be a JSON object")
    return body
