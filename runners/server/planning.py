"""Keeps the plans in step with the log. The agents work in a thread of their own, so that reports never wait for them.

Incidents take turns, and the orders of one are in the log before the next looks, so nothing is booked twice.
"""

import asyncio
import logging
import threading
import time
import traceback
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from larrey.agents.planning.live.concerns import Concerns, concerns_in
from larrey.agents.planning.live.planner import IncidentPlanner, Round
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol
from larrey.agents.transports.transport import TransportError
from larrey.environment.live.builder import StateBuilder
from larrey.environment.live.events import LARREY, Event
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Acknowledgement
from larrey.environment.live.sharing import Sharing
from larrey.environment.live.state import TELEMETRY
from larrey.environment.storage.database import StorageError
from larrey.ontology.errors import UnsoundPlanError
from larrey.runners.server.failover import TransportFailover
from larrey.runners.server.library import Library
from larrey.runners.server.lines import Lines, Ways
from larrey.runners.server.metrics import Metrics
from larrey.runners.server.registry import Registry

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts

Look: TypeAlias = Callable[["Hosts | None"], Awaitable[Round]]
_Result = TypeVar("_Result")
#: Without news, the plans are looked at this often, since time passes and vehicles move.
_IDLE_SECONDS = 5
_MOST_LOOKS = 3
_log = logging.getLogger("larrey")


def log_fault(doing: str, error: BaseException) -> None:
    """Without the error's text, which may quote a patient's data."""
    _log.error("%s failed with %s\n%s", doing, type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))


class Planning:
    def __init__(
        self,
        registry: Registry,
        library: Library,
        failover: TransportFailover,
        metrics: Metrics,
        protocol: AnyEvacuationProtocol,
    ) -> None:
        self._registry, self._journal, self._library = registry, registry.journal, library
        self.failover, self._metrics, self.protocol = failover, metrics, protocol
        self.planners: dict[str, IncidentPlanner] = {}
        self.rounds: dict[str, Round] = {}
        self.ways: dict[str, Ways] = {}
        self.concerns: dict[str, Concerns] = {}
        #: By incident, when the responders' schedule expects each trapped patient to be free.
        self.freed: dict[str, dict[str, float]] = {}
        #: Why an incident's plan is not being kept up.
        self.failures: dict[str, str] = {}
        #: Looks at an incident as often as it takes for the hosts to agree.
        self.with_hosts: Callable[[str, Look], Awaitable[Round]] | None = None
        #: Called whenever all plans have been looked at.
        self.listeners: list[Callable[[], None]] = []
        self._asked, self._answered = 1, 0
        self._news, self._progress = asyncio.Event(), asyncio.Condition()
        self._lines = defaultdict[str, Lines](Lines)
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="agents", daemon=True).start()
        self._journal.listeners.append(self._hear)

    def wake(self) -> None:
        self._asked += 1
        self._news.set()

    @property
    def is_behind(self) -> bool:
        return self._answered < self._asked

    async def caught_up(self, seconds: float = 20) -> bool:
        """Waits until all that has been reported so far has been planned for."""
        asked = self._asked
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds), self._progress:
                await self._progress.wait_for(lambda: self._answered >= asked)
        return self._answered >= asked

    async def with_agents(self, work: Coroutine[Any, Any, _Result]) -> _Result:
        return await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(work, self._loop))

    async def run(self) -> None:
        try:
            while True:
                self._news.clear()
                asked = self._asked
                await self._look_at_all()
                async with self._progress:
                    self._answered = asked
                    self._progress.notify_all()
                for listener in self.listeners:
                    listener()
                with suppress(TimeoutError):
                    async with asyncio.timeout(1 if self.failures else _IDLE_SECONDS):
                        await self._news.wait()
        except asyncio.CancelledError:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.with_agents(self.failover.give_up()), 3)
            self._loop.call_soon_threadsafe(self._loop.stop)
            raise

    def _hear(self, events: Sequence[Event[Any]]) -> None:
        reports = (each.report for each in events if each.author is not LARREY or each.report.kind == "opening")
        if any(not isinstance(report, (*TELEMETRY, Acknowledgement)) for report in reports):
            self.wake()

    async def _look_at_all(self) -> None:
        incidents = [each.id for each in self._journal.everything() if each.is_open]
        for gone in (self.planners.keys() | self.failures.keys()) - set(incidents):
            for kept in (self.planners, self.rounds, self.ways, self.concerns, self.freed, self._lines, self.failures):
                kept.pop(gone, None)
        # What one has given up may be what another lacks, and what it lacks may make another give way.
        due = deque(incidents)
        for _ in range(_MOST_LOOKS * len(incidents)):
            if due and await self._keep_up(incident := due.popleft()):
                due += [each for each in incidents if each != incident and each not in due]

    async def _keep_up(self, incident: str) -> bool:
        try:
            has_news = await self._plan(incident)
        except StorageError as error:
            self.failures[incident] = f"Orders cannot be stored: {error}"
        except Exception as error:  # noqa: BLE001 - shown to the commander; the other incidents must go on
            if incident not in self.failures:
                log_fault(f"planning for {incident}", error)
            cause = error if isinstance(error, UnsoundPlanError) else type(error).__name__
            self.failures[incident] = f"Planning has failed ({cause}); the last orders stand."
        else:
            self.failures.pop(incident, None)
            return has_news
        return False

    async def _plan(self, incident: str) -> bool:
        look = partial(self._look, incident)
        outcome = await (self.with_hosts(incident, look) if self.with_hosts else look(None))
        facts, before = self._journal.states[incident].facts(), outcome.facts
        if (facts.is_open, facts.holds.by_site, facts.is_vetted) != (True, before.holds.by_site, before.is_vetted):
            return False
        await self._registry.write(incident, outcome.news)
        self.rounds[incident] = outcome
        self.ways[incident], self.concerns[incident] = await self.with_agents(self._for_the_pages(outcome))
        if outcome.calls_for_another:
            await self._plan(incident)
        return bool(outcome.news)

    async def _for_the_pages(self, outcome: Round) -> tuple[Ways, Concerns]:
        return self._lines[outcome.facts.id].of(outcome), concerns_in(outcome)

    async def _look(self, incident: str, hosts: "Hosts | None") -> Round:
        sharing, began = Sharing(self._journal.states[incident].facts(), self._journal.everything()), time.monotonic()
        outcome = await self.with_agents(self._negotiate(sharing, hosts))
        self._metrics.planning.observe(time.monotonic() - began)
        return outcome

    async def _negotiate(self, sharing: Sharing, hosts: "Hosts | None") -> Round:
        facts, now = sharing.facts, self._journal.now()
        planner, freed = self._planner(facts), self.freed.get(facts.id, {})
        try:
            return await planner.replan(sharing, now, await self.failover.transport(), freed, hosts)
        except TransportError as error:
            await self.failover.give_up(error)
        except Exception as error:
            if hosts and hosts.epochs:
                raise
            # Agents who start afresh may not have the fault.
            log_fault(f"the negotiation for {facts.id}", error) if facts.id not in self.failures else None
        return await planner.replan(sharing, now, await self.failover.transport(), freed, hosts)

    def _planner(self, facts: Facts) -> IncidentPlanner:
        roads, planner = self._library.roads(facts), self.planners.get(facts.id)
        if planner is None or planner.builder.roads is not roads:
            builder = StateBuilder(facts, self._library.ontology(facts), roads)
            planner = self.planners[facts.id] = IncidentPlanner(builder, self.protocol)
        return planner
