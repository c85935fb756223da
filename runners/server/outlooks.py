"""Keeps each incident's schedule of later trips and tasks, in the time that reports and orders leave over."""

import asyncio
import time

from larrey.agents.live.outlook import outlook
from larrey.environment.agenda import Activity
from larrey.environment.live.events import now
from larrey.runners.server.planning import Planning, log_fault

_LEAST_SECONDS, _SHARE_OF_TIME = 2, 0.03
#: An unchanged schedule is made again after this long, since nobody is as punctual as it assumes.
_STALE_SECONDS = 120


class Outlooks:
    def __init__(self, planning: Planning) -> None:
        self._planning = planning
        self.activities: dict[str, list[Activity]] = {}
        self._made: dict[str, tuple[object, float]] = {}

    async def run(self) -> None:
        while True:
            took = 0.0
            for incident in self.activities.keys() - self._planning.rounds.keys():
                del self.activities[incident], self._made[incident]
            for incident in list(self._planning.rounds):
                took += await self.refresh(incident) if self._is_needed(incident) else 0
            await asyncio.sleep(min(_STALE_SECONDS, max(_LEAST_SECONDS, took / _SHARE_OF_TIME)))

    def _is_needed(self, incident: str) -> bool:
        """Without responders, it is made only when somebody asks to see it."""
        return bool((outcome := self._planning.rounds.get(incident)) and outcome.facts.responders)

    async def refresh(self, incident: str) -> float:
        """Gives the seconds that it took, but for the first, which may have had to compile."""
        if (outcome := self._planning.rounds.get(incident)) is None:
            return 0
        facts, world, began, is_first = outcome.facts, outcome.problem.world, time.monotonic(), not self._made
        tasks = [(each.tasks_done, each.stage) for each in facts.casualties.values()]
        basis = outcome.holdings, tasks, world.scenario.responders, world.travel, world.vehicles.keys(), world.patients
        known, made = self._made.get(incident, (None, 0))
        if basis == known and began - made < _STALE_SECONDS:
            return 0
        try:
            activities = await asyncio.to_thread(outlook, facts, world, outcome.holdings, now())
        except Exception as error:  # noqa: BLE001 - the orders do not depend on it
            log_fault(f"the schedule of {incident}", error)
            activities = []
        self.activities[incident], self._made[incident] = activities, (basis, began)
        return 0 if is_first else time.monotonic() - began
