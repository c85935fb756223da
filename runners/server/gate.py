"""What every request passes before a byte of its body is read: the token, the rate and the size."""

import re
from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from larrey.environment.storage.tokens import Grant
from larrey.runners.server.service import Service

MOST_BYTES, MOST_FILE_BYTES = 2 << 20, 256 << 20
_UPLOADS = re.compile(r"/api/incidents(/[^/]+/(map|imports/\w+)|/from-file)?")


class Gate:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._access, self._responses = app, service.access, service.metrics.responses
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
        try:
            if is_guarded:
                grant = scope.setdefault("state", {})["grant"] = await self._grant(
                    headers, (scope["client"] or [""])[0]
                )
                most = MOST_FILE_BYTES if grant.role == "commander" and _UPLOADS.fullmatch(scope["path"]) else most
            if int(headers.get("content-length", 0)) > most:
                raise _too_large(most)
        except HTTPException as refusal:
            response = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            return await response(scope, receive, with_headers)
        return await self._app(scope, _limited(receive, most), with_headers)

    async def _grant(self, headers: Headers, client: str) -> Grant:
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


def _limited(receive: Receive, most: int) -> Receive:
    """A body in chunks states no length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > most:
            raise _too_large(most)
        return message

    return counting
