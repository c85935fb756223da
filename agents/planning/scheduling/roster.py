"""The responders, crews and coordinator of one incident, on one transport."""

from collections.abc import Mapping
from functools import partial

from larrey.agents.planning.scheduling.coordinator import Bulletin, ScheduleCoordinator, role_in
from larrey.agents.planning.scheduling.planner import Planner
from larrey.agents.roles.responder import SCHEDULER, CrewAgent, CrewState
from larrey.agents.runtime.messages import address
from larrey.agents.runtime.society import Society
from larrey.environment.world import World


class Roster:
    def __init__(self, world: World, society: Society, planner: Planner) -> None:
        self._society = society
        names = (*world.responders, *(each.id for each in world.scenario.vehicles))
        self._addresses = {name: address(role_in(world, name), name) for name in names}
        society.admit(partial(ScheduleCoordinator, planner.activities))
        for name in self._addresses:
            society.admit(partial(CrewAgent, role_in(world, name), name))

    @property
    def names(self) -> list[str]:
        return list(self._addresses)

    def agent(self, name: str) -> CrewAgent:
        agent = self._society.agents[self._addresses[name]]
        assert isinstance(agent, CrewAgent)
        return agent

    async def report(self, standings: Mapping[str, CrewState]) -> None:
        for name, standing in standings.items():
            if standing != self.agent(name).standing:
                self._society.inform(self._addresses[name], standing)
        await self._society.settle()

    async def reschedule(self, world: World, now: float, beds: Mapping[str, str]) -> list[str]:
        """Returns who was given a new list."""
        before = {name: self.agent(name).pending for name in self._addresses}
        self._society.inform(SCHEDULER, Bulletin(world, now, beds))
        await self._society.settle()
        return [name for name in self._addresses if self.agent(name).pending != before[name]]
