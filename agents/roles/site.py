"""A site: says what it needs, and hears what is coming."""

from collections.abc import Iterable

from larrey.agents.protocols.supply import ADVERTISING, DISPATCHER, Arrivals, Line, RequestList
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.messages import Message, address
from larrey.ontology.profiles import SiteProfile


class SiteAgent(Agent):
    def __init__(self, profile: SiteProfile) -> None:
        super().__init__(address("site", profile.id))
        self._profile = profile
        self.expected: tuple[Line, ...] = ()

    def start(self) -> Iterable[Message]:
        yield self.tell(DISPATCHER, ADVERTISING, RequestList(self._profile))

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(message.content, Arrivals):
            self.not_understood(message)
        self.expected = message.content.lines
        return ()
