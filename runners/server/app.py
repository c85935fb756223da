"""The web application: the routes, behind the gate, with every error in one form."""

import json
from collections.abc import Awaitable, Callable
from dataclasses import asdict
from importlib.metadata import version

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp

from larrey.environment.live.intake import ClosedError, ForbiddenError, worded
from larrey.environment.storage.database import StorageError
from larrey.ontology.errors import InputError
from larrey.runners.server.forecaster import NoForecastError
from larrey.runners.server.gate import Gate
from larrey.runners.server.planning import log_fault
from larrey.runners.server.routes import (
    codes,
    entries,
    exports,
    fallback,
    forecasts,
    imports,
    incidents,
    insight,
    maps,
    operations,
    pages,
    patients,
    reports,
    search,
    tokens,
)
from larrey.runners.server.routes.asking import ErrorBody
from larrey.runners.server.service import Service
from larrey.runners.server.without_flags import without_flags

_STATUS: dict[type[Exception], int] = {
    ForbiddenError: 403,
    ClosedError: 409,
    NoForecastError: 409,
    InputError: 422,
    StorageError: 507,
}
_ABOUT = """Live incidents. Every change is a report in an append-only log, and is acknowledged only once it is on disk.

Each route lists the roles that may use it under `x-roles`."""


def application(service: Service) -> ASGIApp:
    app = FastAPI(
        title="Larrey",
        version=version("larrey"),
        description=_ABOUT,
        # The usual pages for these load their scripts from outside.
        docs_url=None,
        redoc_url=None,
        responses={"4XX": {"model": ErrorBody}, 507: {"model": ErrorBody, "description": "Not stored; send it again."}},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    for module in (
        reports,
        entries,
        patients,
        incidents,
        insight,
        forecasts,
        fallback,
        search,
        maps,
        imports,
        exports,
        codes,
        tokens,
        operations,
        pages,
    ):
        app.include_router(module.router)
    pages.mount(app)
    for kind, status in _STATUS.items():
        app.add_exception_handler(kind, _refusing(status))
    app.add_exception_handler(RequestValidationError, _refusing(422))
    app.add_exception_handler(Exception, _failing)
    return Gate(GZipMiddleware(app, minimum_size=20_000, compresslevel=3), service)


def _refusing(status: int) -> Callable[[Request, Exception], Awaitable[Response]]:
    async def refuse(_: Request, error: Exception) -> Response:
        error = worded(error.errors()) if isinstance(error, RequestValidationError) else error
        detail = f"Not stored, so send it again later. {error}" if isinstance(error, StorageError) else str(error)
        problems = [
            {part: without_flags(words) for part, words in asdict(each).items()}
            for each in (error.problems if isinstance(error, InputError) else ())
        ]
        # In ASCII, since the cause may quote text that is not valid Unicode.
        return Response(
            json.dumps({"detail": without_flags(detail), "problems": problems}), status, media_type="application/json"
        )

    return refuse


async def _failing(request: Request, error: Exception) -> JSONResponse:
    log_fault(f"{request.method} {getattr(request.scope.get('route'), 'path', '')}", error)
    return JSONResponse({"detail": f"a fault in Larrey ({type(error).__name__}); the server's log has more"}, 500)
