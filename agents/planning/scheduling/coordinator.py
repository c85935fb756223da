"""The coordinator of the schedule: plans all that has not been begun whenever there is news, and sends what changed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from larrey.agents.roles.responder import LISTS, SCHEDULER, DutyList, Progress
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Message, address, id_of
from larrey.environment.agenda import Activity, ScheduleSituation, by_actor
from larrey.environment.world import World


class Bulletin(NamedTuple):
    world: World
    now: float
    beds: Mapping[str, str]


class ScheduleCoordinator(Agent):
    def __init__(self, plan: Callable[[int, ScheduleSituation], Sequence[Activity]]) -> None:
        """`plan` is told the number of each request, so that it can answer alike when one is replayed."""
        super().__init__(SCHEDULER)
        self._plan, self._requests = plan, 0
        self._bulletin: Bulletin | None = None
        self._begun: dict[str, tuple[Activity, ...]] = {}
        self._pending: dict[str, tuple[Activity, ...]] = {}
        self._held_up: dict[str, float] = {}

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(report := message.content, Progress):
            self.not_understood(message)
        name = id_of(message.sender)
        earlier = self._begun.get(name, ())
        self._begun[name], self._held_up[name] = earlier[: report.unchanged] + report.begun, report.held_up_until
        self._pending[name] = self._pending.get(name, ())[len(self._begun[name]) - len(earlier) :]
        return ()

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, Bulletin)
        self._bulletin = news
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._bulletin else None

    def on_quiet(self) -> Iterable[Message]:
        assert self._bulletin is not None
        (world, now, beds), self._bulletin, self._requests = self._bulletin, None, self._requests + 1
        begun = [each for name in sorted(self._begun) for each in self._begun[name]]
        lists = by_actor(self._plan(self._requests, ScheduleSituation(world, now, begun, dict(self._held_up), beds)))
        for name in sorted(lists.keys() | self._pending.keys()):
            if (activities := tuple(lists.get(name, ()))) != self._pending.get(name, ()):
                self._pending[name] = activities
                yield self.tell(address(role_in(world, name), name), LISTS, DutyList(activities))


def role_in(world: World, name: str) -> str:
    return "responder" if name in world.responders else "vehicle"
