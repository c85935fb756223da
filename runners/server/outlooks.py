"""Keeps each incident's schedule of the responders' tasks, in the time that reports and orders leave over."""

import asyncio
import math
import time

from larrey.agents.planning.live.outlook import outlook
from larrey.agents.planning.live.planner import Round
from larrey.environment.agenda import Activity, Task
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
        self._is_compiled = False

    async def run(self) -> None:
        while True:
            took = 0.0
            for incident in self.activities.keys() - self._planning.rounds.keys():
                del self.activities[incident], self._made[incident]
            for incident in list(self._planning.rounds):
                took += await self.refresh(incident)
            await asyncio.sleep(min(_STALE_SECONDS, max(_LEAST_SECONDS, took / _SHARE_OF_TIME)))

    async def refresh(self, incident: str) -> float:
        """Gives the processor seconds that it took, but not until the search has run once, and so is compiled."""
        outcome = self._planning.rounds.get(incident)
        if outcome is None or not (outcome.facts.responders or incident in self.activities):
            return 0
        facts, began = outcome.facts, time.monotonic()
        tasks = [(each.tasks_done, each.stage, each.record) for each in facts.casualties.values()]
        basis = outcome.holdings, tasks, facts.posted_responders, outcome.world.travel
        known, made = self._made.get(incident, (None, 0))
        if basis == known and began - made < _STALE_SECONDS:
            return 0
        try:
            activities, took = await asyncio.to_thread(_timed_outlook, outcome)
        except Exception as error:  # noqa: BLE001 - the orders do not depend on it
            log_fault(f"the schedule of {incident}", error)
            activities, took = [], time.monotonic() - began
        self.activities[incident], self._made[incident] = activities, (basis, began)
        freeing = (each for each in activities if isinstance(each, Task) and each.kind == "free")
        self._planning.freed[incident] = {each.patient: math.ceil(each.end) for each in freeing}
        was_compiled, self._is_compiled = self._is_compiled, self._is_compiled or bool(activities)
        return took if was_compiled else 0


def _timed_outlook(outcome: Round) -> tuple[list[Activity], float]:
    began = time.thread_time()
    return outlook(outcome, now()), time.thread_time() - began
