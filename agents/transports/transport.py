"""What the agents need of a transport."""

from abc import ABC, abstractmethod
from typing import ClassVar, Protocol, Self

from larrey.agents.runtime.messages import Message


class Recipients(Protocol):
    """The agents, as a transport sees them."""

    def deliver(self, message: Message, wire: str) -> list[Message]:
        """Hands over a message, with its form on the wire, and returns what is said in turn."""

    def count(self, message: Message, wire: str) -> None:
        """Counts a message of the transport's own."""

    def restart(self, address: str) -> None: ...


class TransportError(ConnectionError):
    """Messages cannot be carried; the text says why."""


class Transport(ABC):
    """Delivers each message once, and those between any two agents in the order sent."""

    name: ClassVar[str]
    crashes_agents = False

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        return None

    @abstractmethod
    async def carry(self, messages: list[Message], recipients: Recipients) -> None:
        """Delivers the messages and all that they give rise to. Returns when none is under way."""
