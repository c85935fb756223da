"""Runs the server until it is told to stop."""

import asyncio
import gc
import logging
import socket
import sys
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from signal import SIGINT, SIGTERM, signal
from typing import Any

import uvicorn

from larrey.environment.live.events import LARREY
from larrey.environment.live.reports import RoadMap, Role
from larrey.environment.storage.database import Database, StorageError
from larrey.environment.storage.lease import TAKEN_OVER, Lease
from larrey.environment.storage.tokens import USUAL_HOURS
from larrey.environment.world import World
from larrey.ontology.errors import refusal
from larrey.runners.server.app import application
from larrey.runners.server.listening import Tls
from larrey.runners.server.registry import slug
from larrey.runners.server.service import Service, Setup, until
from larrey.runners.server.standby import Standby
from larrey.runners.server.tak_feed import TakFeed

_FIRST = "first commander"
#: Python hands over between threads this often. At the usual 5 ms, each step of a write would wait for the agents.
_SWITCH_SECONDS = 0.0005
#: At the usual thresholds, a large incident stalls every few seconds for a full collection that finds little.
_GARBAGE_THRESHOLDS = 10_000, 5, 200
_log = logging.getLogger("larrey")


@dataclass(frozen=True)
class FirstIncident:
    world: World
    drill: bool
    zone: str | None
    roads: Path | None
    ontologies: list[Path]

    async def open(self, service: Service) -> None:
        incident = slug(self.world.scenario.name or Path(self.world.source).stem)
        if incident in service.journal.states:
            _log.info(
                "'%s' is in the database already, and goes on as it was; the scenario was not read into it", incident
            )
            return
        road_map = (
            RoadMap(file=service.journal.log.keep(self.roads.read_bytes()), name=self.roads.name)
            if self.roads
            else None
        )
        ontologies = [service.library.add_ontology(path) for path in self.ontologies]
        await service.registry.open(self.world, LARREY, self.drill, self.zone, road_map, ontologies, incident)
        for note in self.world.notes:
            _log.info("%s", note)
        if self.world.scenario.changes:
            _log.info("the scenario's changes are not played; report them as they happen")


class _Uvicorn(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Uvicorn would raise the signal again afterwards, and so cut short the last write."""
        earlier = {number: signal(number, self.handle_exit) for number in (SIGINT, SIGTERM)}
        try:
            yield
        finally:
            for number, handler in earlier.items():
                signal(number, handler)


async def serve(
    database: Database,
    lease: Lease | None,
    setup: Setup,
    listener: socket.socket,
    tls: Tls | None,
    first: FirstIncident | None,
    announce: Callable[[str | None], None],
    play: Callable[[Service], Coroutine[Any, Any, None]] | None = None,
) -> None:
    """`announce` is given a commander's token at the first start, and whenever no commander could sign in.

    With a lease that it has not taken yet, it stands by until it can.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    service = Service(database, setup, lease)
    app = application(service)
    standby = Standby(app, service, lease) if lease and not lease.was_taken else None
    if first and not standby:
        await first.open(service)
    files: dict[str, Any] = {"ssl_certfile": tls.certificate, "ssl_keyfile": tls.key} if tls else {}
    quiet: dict[str, Any] = {"log_config": None, "access_log": False, "server_header": False}
    patience: dict[str, Any] = {"timeout_keep_alive": 30, "timeout_graceful_shutdown": 3}
    server = _Uvicorn(uvicorn.Config(standby or app, lifespan="off", ws="none", **patience, **quiet, **files))
    # What has been imported stays for good, and a full collection that went through it would stall everything.
    gc.freeze()
    gc.set_threshold(*_GARBAGE_THRESHOLDS)
    serving = asyncio.create_task(server.serve([listener]))
    announce(_first_token(service, is_wanted=play is not None))

    def is_stopped() -> bool:
        return server.should_exit or serving.done() or bool(lease and lease.is_lost)

    if standby:
        if not await standby.take_over(is_stopped):
            await serving
            return
        if first:
            await first.open(service)
        standby.is_serving = True
    feeds = [TakFeed(service, setup.tak)] if setup.tak else []
    async with service.running(*feeds), asyncio.TaskGroup() as tasks:
        playing = tasks.create_task(play(service)) if play else None
        await until(is_stopped)
        service.broadcast.is_ending = server.should_exit = True
        if playing:
            playing.cancel()
        await serving
    if lease and lease.is_lost:
        raise refusal(database.name, f"{TAKEN_OVER}; start this one again with --standby")


def _first_token(service: Service, is_wanted: bool) -> str | None:
    commanders = [each for each in service.access.grants if each.role is Role.COMMANDER]
    if not is_wanted and any(each.name == _FIRST for each in commanders) and any(each.is_valid for each in commanders):
        return None
    try:
        return service.access.tokens.issue(Role.COMMANDER, _FIRST, None, USUAL_HOURS).token
    except StorageError as error:
        _log.warning("%s", error)
        return None
