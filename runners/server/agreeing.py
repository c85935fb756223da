"""Plans an incident again and again until no host that can be reached has anything against the plan.

It ends: each attempt counts against an agent, which is planned without after ten, or against a host, whose agents
get stand-ins after two. Past the deadline all have stand-ins.
"""

import logging
import time
from collections import Counter
from collections.abc import Awaitable, Callable

from larrey.agents.hosts import sheets
from larrey.agents.hosts.backoff import Backoff
from larrey.agents.hosts.epoch import HostError, TooSlowError
from larrey.agents.hosts.epoch_wire import Basis
from larrey.agents.hosts.hosts import Hosts
from larrey.agents.hosts.switchboard import Switchboard
from larrey.agents.hosts.wire import OwnReport
from larrey.agents.planning.live.planner import Round
from larrey.agents.runtime.messages import id_of, role_of
from larrey.environment.live.events import Author
from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import Diversion, FreeBeds, InService
from larrey.environment.live.sharing import Sharing
from larrey.environment.storage.journal import Journal
from larrey.runners.server.planning import Look, log_fault
from larrey.runners.server.registry import Registry

_MOST_OBJECTIONS = 10
#: After so many times the patience, stand-ins finish the plan.
_FOR_A_PLAN = 6
_log = logging.getLogger("larrey")


class Agreeing:
    def __init__(
        self,
        switchboard: Switchboard,
        registry: Registry,
        changes: Callable[[], Awaitable[set[str]]],
        basis: Callable[[str, Sharing], Basis | None],
    ) -> None:
        """`changes` logs what hellos have said, and gives the agents whose figures have changed since its last call."""
        self._board, self._registry, self._journal = switchboard, registry, registry.journal
        self._changes, self._basis, self._backoff = changes, basis, Backoff()
        #: By incident, the agents that its last plan does without.
        self.refusing: dict[str, frozenset[str]] = {}

    def homes(self) -> dict[str, str]:
        return {agent: host for agent, host in self._board.homes().items() if not self._backoff.holds_back(host)}

    async def agreed(self, incident: str, look: Look) -> Round:
        objections, deadline = Counter[str](), time.monotonic() + _FOR_A_PLAN * self._board.patience
        while True:
            await self._changes()
            refusing = frozenset(agent for agent, count in objections.items() if count >= _MOST_OBJECTIONS)
            sharing = Sharing(self._journal.states[incident].facts(), self._journal.everything())
            hosts = self._hosts(sharing, refusing, deadline)
            try:
                outcome = await look(hosts)
            except Exception as error:
                if not hosts.epochs:
                    raise
                objecting = await self._log_own_figures(sharing, hosts)
                self._end_epochs(hosts, error, is_explained=bool(objecting))
                objections.update(objecting)
                continue
            self._backoff.succeed(host for each in hosts.epochs for host in each.hosts)
            objecting = await self._log_own_figures(sharing, hosts)
            objecting |= await self._changes() - refusing - hosts.bargainers
            if not (objecting := objecting or await self._objecting(outcome, hosts)):
                self.refusing[incident] = refusing
                return outcome
            objections.update(objecting)

    def _hosts(self, sharing: Sharing, refusing: frozenset[str], deadline: float) -> Hosts:
        is_late = time.monotonic() >= deadline
        homes = {agent: host for agent, host in self.homes().items() if not (is_late or agent in refusing)}
        bases = {agent: basis for agent in homes if (basis := self._basis(agent, sharing))}
        return Hosts(self._board.epoch_opener(sharing.facts.id), homes, deadline, bases, refusing)

    def _end_epochs(self, hosts: Hosts, error: Exception, is_explained: bool) -> None:
        """A plan that rests on other figures than the server's may fail its checks through nobody's fault."""
        for epoch in hosts.epochs:
            epoch.is_over = True
        if isinstance(error, HostError):
            _log.warning("%s: %s; the agents start afresh", ", ".join(sorted(error.hosts)), error)
            (self._backoff.run_out_of_time if isinstance(error, TooSlowError) else self._backoff.fail)(error.hosts)
        elif not is_explained:
            log_fault("a negotiation with hosts", error)
            self._backoff.fail({host for epoch in hosts.epochs for host in epoch.hosts})

    async def _log_own_figures(self, sharing: Sharing, hosts: Hosts) -> set[str]:
        """What the agents who bargained for themselves have objected. Gives those not yet allowed for."""
        news = {
            agent: [each for each in reports if _differs(each, sharing)]
            for agent, reports in hosts.objections.items()
            if has_agent(sharing.facts, agent)
        }
        for agent, reports in news.items():
            await self._registry.write(sharing.facts.id, reports, author_of(self._board.host_of[agent]))
        return {agent for agent, reports in news.items() if reports}

    async def _objecting(self, outcome: Round, hosts: Hosts) -> set[str]:
        """Puts what stand-ins have agreed, and all shipments, to the hosts."""
        board, objecting = self._board, set()
        proposed = sheets.proposed(self._journal.everything(), outcome, board.host_of)
        for objection in await board.objections(proposed, hosts.bargainers | hosts.refusing):
            for facts in concerned(self._journal, agent := objection.agent):
                if is_news(agent, objection.report, outcome.facts if facts.id == outcome.facts.id else facts):
                    await self._registry.write(facts.id, [objection.report], author_of(board.host_of[agent]))
                    objecting.add(agent)
        return objecting


def _differs(report: OwnReport, sharing: Sharing) -> bool:
    match report:
        case FreeBeds():
            return report.free != sharing.free_beds(report.hospital)
        case Diversion():
            return report.diverting != sharing.is_diverting(report.hospital)
        case InService():
            return report.in_service != sharing.is_in_service(report.vehicle)
    return False


def is_news(agent: str, report: OwnReport, facts: Facts) -> bool:
    """Not if it repeats what was planned with: a red or yellow patient goes even where no bed is free."""
    known, entry = facts.event(*report.subject), facts.event(role_of(agent), id_of(agent))
    return not (known and entry and known.report == report and known.order > entry.order)


def has_agent(facts: Facts, agent: str) -> bool:
    return facts.event(role_of(agent), id_of(agent)) is not None


def concerned(journal: Journal, agent: str) -> list[Facts]:
    return [facts for facts in journal.everything() if facts.is_open and has_agent(facts, agent)]


def author_of(host: str) -> Author:
    return Author(f"host:{host}", host)
