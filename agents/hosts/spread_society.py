"""A society of which some agents live on hosts. The server carries their messages, and knows only what they say."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from larrey.agents.hosts import epoch_wire as stanzas
from larrey.agents.hosts.epoch import Epoch, HostError
from larrey.agents.hosts.validation import MessageValidator
from larrey.agents.hosts.wire import is_of_itself
from larrey.agents.roles.depot import DepotAgent
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Message, address, encode, role_of
from larrey.agents.runtime.society import Society
from larrey.agents.transports.transport import Transport
from larrey.ontology.profiles import DepotProfile, Lot

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts


class SpreadSociety(Society):
    def __init__(self, transport: Transport, counter: MessageCounter, hosts: "Hosts", epoch: Epoch) -> None:
        super().__init__(transport, counter)
        #: It is replaced before each round.
        self.hosts, self.epoch = hosts, epoch
        self._vetting = MessageValidator()
        self._agreements: dict[str, stanzas.Agreement | None] = {}

    def admit_from(self, host: str, agent: str) -> None:
        """The agent comes to life on the host with its first news."""
        self.agents.setdefault(address("host", host), _Waiting(address("host", host), self._sender(host)))
        self.admit(lambda: _Away(agent, host, self))

    def admit_depot(self, depot: DepotProfile) -> bool:
        """Says whether it has: not if it needs an ordinary stand-in. One that refuses all has nothing to offer."""
        if (agent := address("depot", depot.id)) in self.hosts.refusing:
            empty = replace(depot, lots=tuple(Lot(each.resource, 0) for each in depot.lots))
            self.admit(partial(DepotAgent, empty, empty))
        elif host := self.hosts.homes.get(agent):
            self._vetting.depots[depot.id] = depot
            self.admit_from(host, agent)
            self.inform(agent, depot)
        return agent in self.agents

    def tell_host(self, host: str, stanza: stanzas.Stanza) -> None:
        self.hosts.engage(self.epoch)
        self.epoch.send(host, stanza)

    def forward(self, host: str, message: Message) -> None:
        self._vetting.note(message)
        self.tell_host(host, stanzas.Letter(message=stanzas.Enclosed.model_validate_json(encode(message))))

    async def commitments_elsewhere(self) -> Mapping[str, Commitment]:
        self._agreements = dict.fromkeys(sorted(self.epoch.hosts))
        for host in self._agreements:
            self.tell_host(host, stanzas.Settled())
        await self.settle()
        agreements, self._agreements = self._agreements, {}
        commitments: dict[str, Commitment] = {}
        for host, agreement in agreements.items():
            if agreement is None:
                raise HostError([host], "has not said what its agents agreed to")
            commitments |= agreement.commitments
            self.hosts.objections |= agreement.objections
        return commitments

    @property
    def _is_at_work(self) -> bool:
        return super()._is_at_work or self.epoch.is_engaged

    async def _carry(self) -> None:
        await super()._carry()
        while self.epoch.is_engaged:
            self.hosts.engage(self.epoch)
            host, stanza = await self.epoch.receive(self.hosts.deadline)
            try:
                self._take(host, stanza)
            except ValueError as error:
                raise HostError([host], str(error)) from None
            await super()._carry()
        if debtors := self._vetting.debtors:
            raise HostError(filter(None, map(self._host_of, debtors)), "has left a question unanswered")

    def _take(self, host: str, stanza: stanzas.Stanza) -> None:
        match stanza:
            case stanzas.Letter(message=enclosed) if not self._agreements:
                self._check_own(host, [enclosed.sender])
                message = self._vetting.passed(enclosed)
                if message.receiver not in self.agents:
                    raise ValueError("wrote to an agent that is not there")
                self._tell(message.sender, lambda _: [message])
            case stanzas.Ack(waiting=patience):
                waiting = self.agents[address("host", host)]
                assert isinstance(waiting, _Waiting)
                self._tell(waiting.address, lambda _: waiting.perceive(patience))
            case stanzas.Agreement() if host in self._agreements:
                self._check_own(host, [*stanza.commitments, *stanza.objections])
                if not all(is_of_itself(agent, reports) for agent, reports in stanza.objections.items()):
                    raise ValueError("spoke for an agent that is not its own")
                self._agreements[host] = stanza
            case _:
                raise ValueError("sent a stanza out of turn")

    def _check_own(self, host: str, agents: Iterable[str]) -> None:
        if any(self._host_of(each) != host for each in agents):
            raise ValueError("spoke for an agent that is not its own")

    def _host_of(self, agent: str) -> str | None:
        return away.host if isinstance(away := self.agents.get(agent), _Away) else None

    def _sender(self, host: str) -> Callable[[stanzas.Stanza], None]:
        return lambda stanza: self.tell_host(host, stanza)


class _Away(Agent):
    """The address of an agent on a host. It passes everything on, and decides nothing."""

    def __init__(self, agent: str, host: str, society: SpreadSociety) -> None:
        super().__init__(agent)
        self.host, self._society = host, society

    def handle(self, message: Message) -> Iterable[Message]:
        self._society.forward(self.host, message)
        return ()

    def perceive(self, news: object) -> Iterable[Message]:
        own: dict[str, Any] = {role_of(self.address): news}
        basis = self._society.hosts.basis.get(self.address)
        self._society.tell_host(self.host, stanzas.News.model_construct(agent=self.address, basis=basis, **own))
        return ()


class _Waiting(Agent):
    """Those agents of a host who wait for quiet. It perceives their least patience."""

    def __init__(self, host_address: str, send: Callable[[stanzas.Stanza], None]) -> None:
        super().__init__(host_address)
        self._send = send
        self._patience: Patience | None = None

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, Patience | None)
        self._patience = news
        return ()

    @property
    def patience(self) -> Patience | None:
        return self._patience

    def on_quiet(self) -> Iterable[Message]:
        self._patience = None
        self._send(stanzas.Quiet())
        return ()
