"""What every request passes before a byte of its body is read: the token, the rate, the size and the age."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from larrey.environment.storage.tokens import TokenRights
from larrey.runners.server.service import Service

MOST_BYTES, MOST_FILE_BYTES = 2 << 20, 256 << 20
_UPLOADS = re.compile(r"/api/incidents(/[^/]+/(map|imports/\w+)|/from-file)?")


class Gate:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._access, self._responses = app, service.access, service.metrics.responses
        self._journal = service.journal
        tiles = urlsplit(service.setup.tiles or "")
        pictures = f"{tiles.scheme}://{tiles.netloc.replace('{s}', '*')}" if tiles.netloc else ""
        policy = (
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; manifest-src 'self'; "
            f"worker-src 'self'; img-src 'self' data: {pictures}; "
            "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        )
        self._headers = [
            (b"content-security-policy", policy.encode()),
            (b"x-content-type-options", b"nosniff"),
            (b"referrer-policy", b"strict-origin"),
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        is_guarded = scope["path"].startswith(("/api/", "/metrics"))

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._responses.labels(message["status"]).inc()
                keeping = b"no-store" if is_guarded else b"no-cache"
                message["headers"] = [*message["headers"], *self._headers, (b"cache-control", keeping)]
            await send(message)

        headers, most = Headers(scope=scope), MOST_BYTES

        def check_age() -> None:
            if "larrey-expires" in headers and self._journal.now() > _moment(headers["larrey-expires"]):
                raise HTTPException(409, "This took too long to reach the server, so it was not carried out.")

        try:
            if is_guarded:
                grant = scope.setdefault("state", {})["grant"] = await self._grant(
                    headers, (scope["client"] or [""])[0]
                )
                most = MOST_FILE_BYTES if grant.role == "commander" and _UPLOADS.fullmatch(scope["path"]) else most
            if int(headers.get("content-length", 0)) > most:
                raise _too_large(most)
            check_age()
        except HTTPException as refusal:
            response = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            return await response(scope, receive, with_headers)
        return await self._app(scope, _limited(receive, most, check_age), with_headers)

    async def _grant(self, headers: Headers, client: str) -> TokenRights:
        access = self._access
        scheme, _, token = headers.get("authorization", "").partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
        if (grant := access.known(token)) is None:
            if not access.failures.allows(client):
                raise HTTPException(429, "too many requests without a valid token", {"Retry-After": "1"})
            if token:
                # It may have been made a moment ago.
                await access.refresh()
                grant = access.known(token)
        if grant is None or not grant.is_valid:
            cause = "is unknown" if grant is None else "was revoked" if grant.revoked else "has expired"
            detail = f"the token {cause}" if token else "send a token as 'Authorization: Bearer TOKEN'"
            raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
        if not access.requests.allows((grant.id, client)):
            raise HTTPException(
                429, f"more than {access.requests.per_second:g} requests a second", {"Retry-After": "1"}
            )
        return grant


def _too_large(most: int) -> HTTPException:
    return HTTPException(413, f"the body is larger than {most >> 20} MiB")


def _moment(stated: str) -> datetime:
    with suppress(ValueError):
        if (moment := datetime.fromisoformat(stated)).tzinfo:
            return moment
    raise HTTPException(422, "Larrey-Expires should be an ISO time with its offset")


def _limited(receive: Receive, most: int, check_age: Callable[[], None]) -> Receive:
    """A body in chunks states no length, and may come long after its headers."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > most:
            raise _too_large(most)
        if message.get("body"):
            check_age()
        return message

    return counting
