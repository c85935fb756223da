"""What every agent is: messages in, messages out. It knows no socket, clock or other agent's state."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NoReturn

from larrey.agents.runtime.commitment import NOTHING, Commitment
from larrey.agents.runtime.messages import Content, Message, Topic


class Patience(IntEnum):
    """When no message is under way, the waiting agents with the least patience act, and the others wait on."""

    UPDATING = 0
    REFUSING = 1
    GRANTING = 2
    BARGAINING = 3
    REPORTING = 4
    COORDINATING = 5


class Agent:
    """What it says must follow from what it was told alone, since that is how it is rebuilt after a crash."""

    def __init__(self, address: str) -> None:
        self.address = address

    def start(self) -> Iterable[Message]:
        return ()

    def handle(self, message: Message) -> Iterable[Message]:
        self.not_understood(message)

    def perceive(self, news: object) -> Iterable[Message]:
        """Something has happened to what the agent stands for."""
        return ()

    @property
    def patience(self) -> Patience | None:
        """Set while the agent has something to do once the network is quiet."""
        return None

    def on_quiet(self) -> Iterable[Message]:
        return ()

    @property
    def commitment(self) -> Commitment:
        """What it has agreed to, once the network is quiet."""
        return NOTHING

    def tell(self, receiver: str, topic: Topic, content: Content) -> Message:
        return Message(self.address, receiver, topic, content)

    def reply(self, message: Message, content: Content) -> Message:
        return Message(self.address, message.sender, message.topic, content)

    def not_understood(self, message: Message) -> NoReturn:
        raise TypeError(f"{self.address} does not understand {type(message.content).__name__} from {message.sender}")
