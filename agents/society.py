"""The agents of one incident on one transport, run until none has anything left to say."""

from collections.abc import Iterable

from larrey.agents.agent import Agent, Patience
from larrey.agents.ledger import Ledger
from larrey.agents.messages import Message
from larrey.agents.transports.transport import Transport


class Society:
    def __init__(self, transport: Transport, ledger: Ledger) -> None:
        self._transport, self._ledger = transport, ledger
        self._agents: dict[str, Agent] = {}
        self._waiting: dict[str, Patience] = {}

    async def admit(self, agents: Iterable[Agent]) -> None:
        """Starts the agents, and returns when all that follows from that has been settled."""
        messages = []
        for agent in agents:
            self._agents[agent.address] = agent
            messages += self._after(agent, agent.start())
        while messages or self._waiting:
            await self._transport.carry(messages, self._deliver)
            messages = self._break_the_silence()

    def _deliver(self, message: Message, wire: str) -> list[Message]:
        self._ledger.record(message, wire)
        agent = self._agents[message.receiver]
        return self._after(agent, agent.handle(message))

    def _break_the_silence(self) -> list[Message]:
        least = min(self._waiting.values(), default=None)
        agents = [self._agents[address] for address, patience in sorted(self._waiting.items()) if patience == least]
        return [message for agent in agents for message in self._after(agent, agent.on_quiet())]

    def _after(self, agent: Agent, messages: Iterable[Message]) -> list[Message]:
        """Lets the agent finish speaking, then notes whether it is waiting."""
        spoken = list(messages)
        if (patience := agent.patience) is None:
            self._waiting.pop(agent.address, None)
        else:
            self._waiting[agent.address] = patience
        return spoken
