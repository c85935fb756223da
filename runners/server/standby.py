"""A server that waits for another to fail. It keeps up with the log meanwhile, so that taking over is quick."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from larrey.environment.live.facts import Facts
from larrey.environment.storage.database import StorageError
from larrey.environment.storage.lease import Lease
from larrey.ontology.errors import InputError
from larrey.runners.server.service import Service

_LOOK_SECONDS = 0.25
_ANSWER = {"status": "standby", "detail": "This server is standing by; another one is serving."}
_log = logging.getLogger("larrey")


class Standby:
    """Stands before the application, and answers 503 in its place until `is_serving`."""

    def __init__(self, app: ASGIApp, service: Service, lease: Lease) -> None:
        self._app, self._service, self._lease = app, service, lease
        self.is_serving = False
        self._failure: str | None = None
        self._incidents: list[Facts] = []

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app if self.is_serving else JSONResponse(_ANSWER, 503, {"Retry-After": "1"})
        await app(scope, receive, send)

    async def take_over(self, is_stopped: Callable[[], bool]) -> bool:
        """Ends when it has the lease and all of the log, or with False when it is stopped."""
        _log.info("standing by")
        reading: asyncio.Future[None] | None = None
        while not (is_stopped() or await asyncio.to_thread(self._look)):
            if reading is None or reading.done():
                reading = asyncio.create_task(asyncio.to_thread(self._read_files, self._incidents))
            await asyncio.sleep(_LOOK_SECONDS)
        if not self._lease.was_taken:
            return False
        self._service.journal.resume()
        await self._service.access.refresh()
        _log.info("has taken over")
        return True

    def _look(self) -> bool:
        try:
            if self._lease.try_to_take(from_the_silent=True):
                return True
            self._service.journal.follow()
            self._incidents = self._service.journal.everything()
        except StorageError as error:
            if str(error) != self._failure:
                _log.warning("%s; trying again", error)
            self._failure = str(error)
        else:
            self._failure = None
        return False

    def _read_files(self, incidents: list[Facts]) -> None:
        """Reading a large map takes longer than a takeover may."""
        library = self._service.library
        for facts in incidents:
            if facts.is_open:
                # Planning will tell the commander of a file that cannot be read.
                with suppress(InputError, StorageError):
                    library.ontology(facts)
                    library.roads(facts)
            else:
                library.release(facts.id)
