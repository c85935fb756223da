"""The parts of a running server, put together."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Protocol

from larrey.agents.hosts.login_file import LoginFile
from larrey.agents.planning.live.concerns import Concerns
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol, name_of
from larrey.agents.runtime.counting import MessageCounter
from larrey.environment.hospital_words import HospitalWords
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing
from larrey.environment.storage.database import Database
from larrey.environment.storage.journal import Journal
from larrey.environment.storage.lease import Lease
from larrey.environment.storage.log import Log
from larrey.environment.storage.searches import Searches
from larrey.environment.storage.tokens import Tokens
from larrey.runners.server.access import Access
from larrey.runners.server.alert_inbox import AlertInbox
from larrey.runners.server.alerts import Health
from larrey.runners.server.broadcast import Broadcast
from larrey.runners.server.failover import TransportFailover
from larrey.runners.server.forecaster import Forecaster
from larrey.runners.server.gateways import Gateway
from larrey.runners.server.history import state_at
from larrey.runners.server.library import Library
from larrey.runners.server.metrics import Metrics
from larrey.runners.server.notices import Notices
from larrey.runners.server.outlooks import Outlooks
from larrey.runners.server.picture import Picture, Sketches
from larrey.runners.server.planning import Planning, log_fault
from larrey.runners.server.plans import LivePlan, live_plan
from larrey.runners.server.registry import Registry


class _Part(Protocol):
    async def run(self) -> None: ...


@dataclass(frozen=True)
class Setup:
    requests_a_second: float = 1000
    #: Whether the server's own agents talk through XMPP too.
    uses_xmpp: bool = False
    account: LoginFile | None = None
    gateways: Mapping[str, Gateway] = field(default_factory=dict)
    #: The address of map tiles, with {z}, {x} and {y}.
    tiles: str | None = None
    #: The authority of a generated certificate, which devices may fetch.
    authority: Path | None = None
    #: Where Cursor-on-Target events go.
    tak: str | None = None
    protocol: AnyEvacuationProtocol = "peer"
    #: For the lists of hospitals that are loaded into any incident.
    hospital_words: HospitalWords | None = None


async def until(is_so: Callable[[], bool]) -> None:
    """For what offers nothing to wait on."""
    while not is_so():  # noqa: ASYNC110
        await asyncio.sleep(0.1)


class Service:
    def __init__(self, database: Database, setup: Setup, lease: Lease | None = None) -> None:
        """With a lease that it has not taken yet it is a standby's, whose journal is still to be resumed."""
        self.setup, self.metrics, self.lease, log = setup, Metrics(), lease, Log(database)
        self.journal, self.library = Journal(log), Library(log)
        if lease is None or lease.was_taken:
            self.journal.resume()
        self.access = Access(Tokens(database), setup.requests_a_second)
        #: A search holds `erasing` too, so that what it asked is never logged after an erasure that it came before.
        self.searches, self.erasing = Searches(database), asyncio.Lock()
        self.registry = Registry(self.journal, self.library)
        self.alert_inbox = AlertInbox(self.registry)
        failover = TransportFailover(setup.uses_xmpp, setup.account.login if setup.account else None)
        self.planning = Planning(self.registry, self.library, failover, self.metrics, setup.protocol)
        self.outlooks, self.broadcast = Outlooks(self.planning), Broadcast(self.picture, self.planning)
        self.forecaster = Forecaster(self.planning)
        self.journal.listeners += [self.metrics.count, self.broadcast.hear, self.library.hear]
        self.sketches = defaultdict[str, Sketches](Sketches)
        #: Why the last sending to TAK failed, until one succeeds.
        self.tak_failure: str | None = None
        gateways, self.hosting = dict(setup.gateways), None
        if setup.account:
            from larrey.runners.server.hosting import Hosting

            self.hosting = Hosting(setup.account, self.registry, self.planning)
            gateways["XMPPService"] = self.hosting.switchboard.link.deliver
        self._notices = Notices(self.registry, self.library, gateways, self.is_in_charge)

    @asynccontextmanager
    async def running(self, *more: _Part) -> AsyncIterator[None]:
        parts = (self.journal, self.planning, self.outlooks, self.broadcast, self.access, self.forecaster)
        tasks = [asyncio.create_task(self._kept_running(part)) for part in (*parts, self._notices)]
        tasks += [asyncio.create_task(self._while_in_charge(part)) for part in (self.hosting, *more) if part]
        try:
            yield
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            await self.journal.close()

    def is_in_charge(self) -> bool:
        """Otherwise it tells nobody of orders, since a server that is cut off must not contradict its successor."""
        return self.lease is None or self.lease.is_held

    async def _while_in_charge(self, part: _Part) -> None:
        while True:
            await until(self.is_in_charge)
            async with asyncio.TaskGroup() as tasks:
                running = tasks.create_task(self._kept_running(part))
                await until(lambda: not self.is_in_charge())
                running.cancel()

    @staticmethod
    async def _kept_running(part: _Part) -> None:
        while True:
            try:
                await part.run()
            except Exception as error:  # noqa: BLE001 - reports must still be taken
                log_fault(type(part).__name__, error)
                await asyncio.sleep(1)

    def facts(self, incident: str) -> Facts:
        return self.journal.states[incident].facts()

    def picture(self, incident: str) -> Picture:
        facts = self.facts(incident)
        failures = (
            self.journal.failure and f"Reports cannot be stored: {self.journal.failure}",
            self.planning.failures.get(incident),
            self.hosting.complaint(facts) if self.hosting else None,
        )
        unreachable = self.hosting.unreachable(facts) if self.hosting else ()
        outcome, ways = self.planning.rounds.get(incident), self.planning.ways.get(incident, {})
        concerns = self.planning.concerns.get(incident, Concerns())
        health = Health(outcome, tuple(filter(None, failures)), tuple(unreachable), ways, concerns)
        activities = self.outlooks.activities.get(incident, [])
        return Picture(
            Sharing(facts, self.journal.everything()), self.journal.now(), health, activities, self.sketches[incident]
        )

    async def picture_at(self, incident: str, moment: datetime) -> Picture:
        earlier = await state_at(self.journal, self.journal.states[incident], moment)
        return Picture(Sharing(earlier.facts(), []), moment, Health(), [], Sketches())

    async def plan(self, incident: str) -> LivePlan:
        """With all that was reported before it was asked for."""
        planning = self.planning
        is_current = await planning.caught_up()
        facts, outcome, planner = self.facts(incident), planning.rounds.get(incident), planning.planners.get(incident)
        failure = planning.failures.get(incident) or (None if is_current else "The agents are still negotiating.")

        async def worked_out() -> LivePlan:
            counts = (planner.engine.counter if planner else MessageCounter()).counts()
            return live_plan(facts, outcome, counts, name_of(planning.protocol), planning.failover.name, failure)

        return await planning.with_agents(worked_out())
