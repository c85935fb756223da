"""The agents of one incident on one transport, run until none has anything left to say."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Coroutine, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias, TypeVar

from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Message
from larrey.agents.transports.transport import Transport
from larrey.ontology.errors import UnsoundPlanError

#: A protocol that takes more than this for each pair of agents is going round in circles.
_MOST_STEPS_PER_PAIR = 200
#: Something that an agent was told, as the call that told it.
_Input: TypeAlias = Callable[[Agent], Iterable[Message]]
_Outcome = TypeVar("_Outcome")


def run_to_end(conversation: Coroutine[None, None, _Outcome]) -> _Outcome:
    """Works also where an event loop already runs in this thread, as in a notebook."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, conversation).result()
    return asyncio.run(conversation)


class Society:
    def __init__(self, transport: Transport, counter: MessageCounter) -> None:
        #: It may be changed between two calls of `settle`.
        self.transport, self._counter = transport, counter
        self.agents: dict[str, Agent] = {}
        #: Called after each delivery, and with None each time that the network falls quiet.
        self.observer: Callable[[Message | None], None] = lambda _: None
        self._makers: dict[str, Callable[[], Agent]] = {}
        self._journals: defaultdict[str, list[_Input]] = defaultdict(list)
        self._waiting: dict[str, Patience] = {}
        self._outbox: list[Message] = []
        self._steps = 0

    def admit(self, make: Callable[[], Agent]) -> None:
        """May be called at any moment, also while the others negotiate. So may `inform`."""
        agent = make()
        self.agents[agent.address], self._makers[agent.address] = agent, make
        self._tell(agent.address, lambda agent: agent.start())

    def dismiss(self, address: str) -> None:
        """Once the network is quiet, and nobody will write to the agent again."""
        del self.agents[address], self._makers[address]
        self._journals.pop(address, None)

    def inform(self, address: str, news: object) -> None:
        self._tell(address, lambda agent: agent.perceive(news))

    async def settle(self) -> None:
        """Ends when no message is under way and no agent is waiting. Nothing is slept for."""
        self._steps = 0
        while self._is_at_work:
            await self._carry()
            self._counter.quiet()
            self.observer(None)
            least = None if self._outbox else min(self._waiting.values(), default=None)
            for address in sorted(address for address, patience in self._waiting.items() if patience is least):
                self._tell(address, lambda agent: agent.on_quiet())

    async def commitments_elsewhere(self) -> Mapping[str, Commitment]:
        """By address, what the agents that live in other processes say that they have agreed to."""
        return {}

    @property
    def _is_at_work(self) -> bool:
        return bool(self._outbox or self._waiting)

    async def _carry(self) -> None:
        await self.transport.carry(self._take_outbox(), self)

    def deliver(self, message: Message, wire: str) -> list[Message]:
        self._counter.delivered(message, wire)
        self._tell(message.receiver, lambda agent: agent.handle(message))
        self.observer(message)
        return self._take_outbox()

    def count(self, message: Message, wire: str) -> None:
        self._counter.count(message, wire)

    def restart(self, address: str) -> None:
        """Builds the agent anew and replays its journal. What it says meanwhile has been said before."""
        agent = self.agents[address] = self._makers[address]()
        for told in self._journals[address]:
            list(told(agent))

    def _tell(self, address: str, told: _Input) -> None:
        agent = self.agents[address]
        self._steps += 1
        if self._steps > _MOST_STEPS_PER_PAIR * (len(self.agents) + 10) ** 2:
            raise UnsoundPlanError(f"the negotiation has not ended after {self._steps:,} steps; {address} acted last")
        if self.transport.crashes_agents:
            self._journals[address].append(told)
        for message in told(agent):
            self._counter.sent(message)
            self._outbox.append(message)
        if (patience := agent.patience) is None:
            self._waiting.pop(address, None)
        else:
            self._waiting[address] = patience

    def _take_outbox(self) -> list[Message]:
        messages, self._outbox = self._outbox, []
        return messages
