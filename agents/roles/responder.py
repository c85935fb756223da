"""A responder, or a vehicle's crew: holds its list of things to do, and reports how far it has come."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.messages import Content, Message, Performative, Topic, address
from larrey.environment.agenda import Activity

SCHEDULER = address("coordinator", "schedule")
LISTS, PROGRESS = Topic("task lists"), Topic("progress")


@dataclass(frozen=True, slots=True)
class DutyList(Content):
    """Replaces all that has not been begun."""

    performative = Performative.REQUEST
    activities: tuple[Activity, ...]


@dataclass(frozen=True, slots=True)
class Progress(Content):
    """What has been begun, after the first `unchanged` activities, which stand as they were reported."""

    performative = Performative.INFORM
    unchanged: int
    begun: tuple[Activity, ...]
    held_up_until: float


class CrewState(NamedTuple):
    """What a crew sees of itself."""

    begun: tuple[Activity, ...] = ()
    held_up_until: float = 0


class CrewAgent(Agent):
    def __init__(self, role: str, name: str) -> None:
        super().__init__(address(role, name))
        self.standing = CrewState()
        self.pending: tuple[Activity, ...] = ()

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(message.content, DutyList):
            self.not_understood(message)
        self.pending = message.content.activities
        return ()

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, CrewState)
        earlier, self.standing = self.standing, news
        self.pending = self.pending[len(news.begun) - len(earlier.begun) :]
        pairs = enumerate(zip(earlier.begun, news.begun, strict=False))
        unchanged = next((number for number, (then, now) in pairs if then != now), len(earlier.begun))
        yield self.tell(SCHEDULER, PROGRESS, Progress(unchanged, news.begun[unchanged:], news.held_up_until))
