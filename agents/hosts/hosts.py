"""The hosts as one attempt at a plan finds them, and what that attempt learns of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from larrey.agents.hosts.epoch import Epoch
from larrey.agents.hosts.epoch_wire import Basis
from larrey.agents.hosts.spread_peers import SpreadPeers
from larrey.agents.hosts.spread_society import SpreadSociety
from larrey.agents.hosts.wire import OwnReport
from larrey.agents.planning.peer import Peers
from larrey.agents.protocols.peer.briefing import LIVE
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import address
from larrey.agents.transports.transport import Transport
from larrey.environment.planning_state import PlanningState
from larrey.matchmaking.evacuation.problem import EvacuationProblem


@dataclass
class Hosts:
    #: Opens an epoch, given what it is for.
    open_epoch: Callable[[str], Epoch]
    #: The host of each hospital, vehicle, depot and site that bargains for itself.
    homes: Mapping[str, str]
    #: By `time.monotonic`, when the hosts' part must be over.
    deadline: float
    basis: Mapping[str, Basis] = field(default_factory=dict)
    #: The agents that object to everything, and so are planned without.
    refusing: frozenset[str] = frozenset()
    #: By agent, what it has said against the figures that were planned with.
    objections: dict[str, tuple[OwnReport, ...]] = field(default_factory=dict)
    #: Those in which a stanza has been sent or awaited.
    epochs: set[Epoch] = field(default_factory=set)

    _peers: SpreadPeers | None = None

    @property
    def bargainers(self) -> set[str]:
        """The hospitals, vehicles and sites whose own agents have agreed to the evacuation."""
        return {owner for owner, host in self._peers.homes.items() if host} if self._peers else set()

    def engage(self, epoch: Epoch) -> None:
        self.epochs.add(epoch)

    def society(self, purpose: str, transport: Transport, counter: MessageCounter) -> SpreadSociety:
        return SpreadSociety(transport, counter, self, self.open_epoch(purpose))

    def peers(self, problem: EvacuationProblem, transport: Transport, counter: MessageCounter) -> Peers:
        self._peers = SpreadPeers(self.society("evacuation", transport, counter), problem, LIVE)
        return self._peers

    def take_over(self, peers: Peers) -> bool:
        """Says whether the agents of the last round are still where they should be."""
        if not isinstance(peers, SpreadPeers) or peers.society.epoch.is_over:
            return False
        self._peers, peers.society.hosts = peers, self
        return all(self.homes.get(owner) == host for owner, host in peers.homes.items())

    def without_refusing(self, state: PlanningState) -> PlanningState:
        """Such a hospital diverts, and such a vehicle only ends the trip that it is on."""
        if not self.refusing:
            return state
        out = {
            name: "refusing"
            for name, each in state.vehicles.items()
            if address("vehicle", name) in self.refusing and not each.load
        }
        hospitals = {
            name: replace(each, is_diverting=True) if address("hospital", name) in self.refusing else each
            for name, each in state.hospitals.items()
        }
        vehicles = {name: each for name, each in state.vehicles.items() if name not in out}
        return replace(state, vehicles=vehicles, hospitals=hospitals, withheld={**state.withheld, **out})
