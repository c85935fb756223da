"""What the agents need of a transport."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self, TypeAlias

from larrey.agents.messages import Message

#: Hands a message, with its form on the wire, to its receiver, and returns what that says in turn.
Deliver: TypeAlias = Callable[[Message, str], list[Message]]


class TransportError(ConnectionError):
    """Messages cannot be carried; the text says why."""


class Transport(ABC):
    """Delivers each message once, and those between any two agents in the order sent."""

    name: ClassVar[str]

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        return None

    @abstractmethod
    async def carry(self, messages: list[Message], deliver: Deliver) -> None:
        """Delivers the messages and all that they give rise to. Returns when none is under way."""
