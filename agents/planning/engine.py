"""The one engine: given what is known at a minute, it has the agents agree on every trip until the scene is clear."""

from collections import deque
from typing import TYPE_CHECKING

from larrey.agents.planning import outside
from larrey.agents.planning.peer import Peers
from larrey.agents.protocols.catalogue import AnyEvacuationProtocol, name_of
from larrey.agents.protocols.peer.briefing import CERTAIN, LIVE, QUICK
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Message
from larrey.agents.runtime.society import Society
from larrey.agents.transports.transport import Transport
from larrey.environment.planning_state import PlanningState
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.errors import UnsoundPlanError

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts
    from larrey.agents.planning.exact import Proof

_MESSAGES_KEPT = 300
#: What a plan from files aims to cost. An incident with fewer patients may use as many messages as one of this size.
_MESSAGES_A_PATIENT, _SMALL_INCIDENT = 56, 50


class Engine:
    """The agents of `peer` live on from one round to the next, and hear only what has changed for them.

    A new engine takes over the orders and promises that the state names.
    """

    def __init__(
        self,
        counter: MessageCounter | None = None,
        protocol: AnyEvacuationProtocol = "peer",
        seconds: float | None = None,
        is_live: bool = True,
        patients: int | None = None,
        messages: int | None = None,
    ) -> None:
        """Unless it `is_live`, times are taken as certain, and messages are shared out among so many `patients`.

        `messages` replaces the usual number to aim for and makes the search a quick one, and `seconds` limits `exact`.
        """
        self.counter = counter or MessageCounter()
        #: The last messages of a negotiation, each with its number.
        self.recent = deque[tuple[int, Message]](maxlen=_MESSAGES_KEPT)
        #: Under `exact`, what is known of the best that the last round could have done.
        self.proof: Proof | None = None
        self.protocol, self._seconds, self._is_live, self._patients = protocol, seconds, is_live, patients
        self._messages = messages
        self._problem: EvacuationProblem | None = None
        self._peers: Peers | None = None
        self._checked: Timetable | None = None
        self._seen: set[str] = set()

    async def replan(self, state: PlanningState, transport: Transport, hosts: "Hosts | None" = None) -> Timetable:
        """The plan has passed the checker. Raises `UnsoundPlanError` if not, and starts afresh at the next call.

        With `hosts`, agents run on other machines. When one moves, a fresh set takes over the orders in force.
        """
        is_first = self._problem is None
        problem = self._problem = EvacuationProblem(state, self._problem if self._has_same_rules(state) else None)
        peers, self._peers = self._peers, None
        if isinstance(self.protocol, str):
            if hosts and not (peers and hosts.take_over(peers)):
                peers, is_first = None, True
            if not (peers and peers.can_go_on_with(problem)):
                peers = self._new_peers(problem, transport, hosts)
            peers.society.transport = transport
            decisions = await peers.negotiate(problem, self._credit(problem), is_first)
        else:
            decisions = await outside.negotiate(
                self.protocol, problem, self._observed(Society(transport, self.counter))
            )
        if self.protocol == "exact":
            # The solver takes a second to import.
            from larrey.agents.planning.exact import solve_exactly

            decisions, self.proof = await solve_exactly(problem, transport, self.counter, self._seconds, decisions)
        timetable = Timetable(problem, decisions, self._checked)
        if broken := violations(timetable):
            raise UnsoundPlanError(f"the plan of {name_of(self.protocol)} breaks the rules: {'; '.join(broken[:5])}")
        self._peers, self._checked = peers, timetable
        return timetable

    def _has_same_rules(self, state: PlanningState) -> bool:
        if self._problem is None:
            return False
        old, new = self._problem.state.world, state.world
        return old is new or (
            (old.ontology, old.scenario.suitability, old.scenario.durations, old.scenario.settings.simulation)
            == (new.ontology, new.scenario.suitability, new.scenario.durations, new.scenario.settings.simulation)
        )

    def _new_peers(self, problem: EvacuationProblem, transport: Transport, hosts: "Hosts | None") -> Peers:
        if hosts is None:
            margins = LIVE if self._is_live else CERTAIN if self._messages is None else QUICK
            return Peers(self._observed(Society(transport, self.counter)), problem, margins)
        peers = hosts.peers(problem, transport, self.counter)
        self._observed(peers.society)
        return peers

    def _observed(self, society: Society) -> Society:
        self.counter.forget_undelivered()
        society.observer = self._remember
        return society

    def _remember(self, message: Message | None) -> None:
        if message:
            self.recent.append((self.counter.total, message))

    def _credit(self, problem: EvacuationProblem) -> float | None:
        if self._is_live:
            return 0 if problem.state.put_off else None
        if self._messages is not None:
            return self._messages - self.counter.total
        self._seen |= {name for name, each in problem.everybody.items() if each.likelihood == 1}
        share = max(1, _SMALL_INCIDENT / max(1, self._patients or len(self._seen)))
        return _MESSAGES_A_PATIENT * share * len(self._seen) - self.counter.total
