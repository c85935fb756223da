"""Who may come in."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from larrey.environment.live.reports import Role
from larrey.environment.storage.tokens import MOST_HOURS, USUAL_HOURS, Issued, TokenRights
from larrey.runners.server.routes.asking import COMMANDER, Asker, Serving, only

router = APIRouter(prefix="/api", tags=["access"])
_Label = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]+$")]


class NewToken(BaseModel, extra="forbid"):
    role: Role
    name: _Label | None = Field(None, description="What the log calls its holder.")
    speaks_for: _Label | None = Field(None, description="The id of its hospital, vehicle or responder.")
    hours: Annotated[float, Field(gt=0, le=MOST_HOURS)] = USUAL_HOURS


@router.get("/me", **only(*Role))
async def get_own_grant(asker: Asker) -> TokenRights:
    return asker


@router.get("/tokens", **only(COMMANDER))
async def list_tokens(service: Serving) -> list[TokenRights]:
    return service.access.grants


@router.post("/tokens", status_code=201, **only(COMMANDER))
async def issue_token(new: NewToken, service: Serving) -> Issued:
    """The token is shown this once."""
    issued = await asyncio.to_thread(service.access.tokens.issue, new.role, new.name, new.speaks_for, new.hours)
    await service.access.refresh()
    return issued


@router.delete("/tokens/{grant}", status_code=204, **only(COMMANDER))
async def revoke_token(grant: str, service: Serving) -> None:
    if not (grant.isalnum() and await asyncio.to_thread(service.access.tokens.revoke, grant)):
        raise HTTPException(404, f"there is no token with the id '{grant}'")
    await service.access.refresh()
