"""Works out forecasts and advice when they are asked for, in threads that give way to the live planning."""

import asyncio
import threading
import time
from collections import Counter
from collections.abc import Callable, Collection
from typing import Generic, NamedTuple, TypeVar

from larrey.agents.planning.advice import Advice, advice
from larrey.agents.planning.foresight import Pause, continued, with_orders_kept
from larrey.agents.planning.live.planner import Round
from larrey.environment.planning_state import PlanningState
from larrey.matchmaking.evacuation.expected import untagged, with_counts_filled_in
from larrey.matchmaking.evacuation.nearby import with_hospitals_nearby
from larrey.runners.server.forecast import Forecast, forecast
from larrey.runners.server.planning import Planning

_Result = TypeVar("_Result")
#: With more who wait or are counted, the answer would be out of date before it came.
_MOST_VICTIMS = 2000
#: Advice stands for so many minutes, while the numbers of patients, vehicles and teams do.
_ADVICE_MINUTES = 3
#: In seconds: the longest wait for the live planning, how often its end is looked for, and the work that is done
#: between two waits if it never ends.
_GIVING_WAY, _GLANCE, _WORKING = 0.5, 0.02, 0.1
#: After an answer, the next is begun no sooner than that one's processor time later, or so many seconds.
_LONGEST_REST = 10


class NoForecastError(Exception):
    """The text says why."""


class _Answer(NamedTuple, Generic[_Result]):
    basis: object
    begun: float
    result: _Result


class _Answers(Generic[_Result]):
    """Each incident's last answer. One is worked out at a time, and serves all who asked before it was begun."""

    def __init__(
        self, latest: Callable[[str], Round], basis: Callable[[Round], object], work: Callable[[Round], _Result]
    ) -> None:
        self._latest, self._basis, self._work = latest, basis, work
        self._answers: dict[str, _Answer[_Result]] = {}
        self._turn, self._rested = asyncio.Lock(), 0.0

    async def get(self, incident: str) -> _Result:
        asked, last = time.monotonic(), self._answers.get(incident)
        if last and last.basis == self._basis(self._latest(incident)):
            return last.result
        async with self._turn:
            last = self._answers.get(incident)
            if last and (last.begun > asked or last.basis == self._basis(self._latest(incident))):
                return last.result
            await asyncio.sleep(self._rested - time.monotonic())
            begun, outcome = time.monotonic(), self._latest(incident)
            basis, result = self._basis(outcome), await asyncio.to_thread(self._worked_out, outcome)
            self._answers[incident] = _Answer(basis, begun, result)
            return result

    def keep_only(self, incidents: Collection[str]) -> None:
        self._answers = {name: each for name, each in self._answers.items() if name in incidents}

    def _worked_out(self, outcome: Round) -> _Result:
        before, result = time.thread_time(), self._work(outcome)
        self._rested = time.monotonic() + min(_LONGEST_REST, time.thread_time() - before)
        return result


class Forecaster:
    """`forecasts.get` and `advice.get` raise `NoForecastError`."""

    def __init__(self, planning: Planning) -> None:
        self._planning, self._stopping = planning, threading.Event()
        self.forecasts = _Answers(self._latest, lambda each: with_orders_kept(each.timetable), self._forecast)
        self.advice = _Answers(self._latest, lambda each: _outline(each.timetable.problem.state), self._advice)
        planning.listeners.append(self._forget_closed)

    async def run(self) -> None:
        """Only so that the server's end ends the threads' work too."""
        try:
            await asyncio.Event().wait()
        finally:
            self._stopping.set()

    def _latest(self, incident: str) -> Round:
        if (outcome := self._planning.rounds.get(incident)) is None:
            raise NoForecastError("the incident is closed, or has no plan yet")
        state = outcome.timetable.problem.state
        victims = len(state.patients) + sum(sum(untagged(each, state.now).values()) for each in state.first_counts)
        if victims > _MOST_VICTIMS:
            raise NoForecastError(f"{victims:,} wait or are counted; a forecast is made for at most {_MOST_VICTIMS:,}")
        return outcome

    def _forecast(self, outcome: Round) -> Forecast:
        return forecast(continued(outcome.timetable, self._giving_way()))

    def _advice(self, outcome: Round) -> Advice:
        titles = {name: each.title for name, each in outcome.facts.hospitals.items()}
        state = with_hospitals_nearby(outcome.timetable.problem.state, outcome.timetable)
        return advice(state, titles, self._giving_way())

    def _giving_way(self) -> Pause:
        works_until = 0.0

        def pause() -> None:
            nonlocal works_until
            if self._stopping.is_set():
                raise NoForecastError("the server is stopping")
            if self._planning.is_behind and (began := time.monotonic()) > works_until:
                while self._planning.is_behind and time.monotonic() < began + _GIVING_WAY:
                    time.sleep(_GLANCE)
                works_until = time.monotonic() + _WORKING * self._planning.is_behind

        return pause

    def _forget_closed(self) -> None:
        self.forecasts.keep_only(self._planning.rounds)
        self.advice.keep_only(self._planning.rounds)


def _outline(state: PlanningState) -> object:
    """It stays the same when one who was counted is tagged or loaded, and as vehicles move."""
    aboard = (each for vehicle in state.vehicles.values() if vehicle.load for each in vehicle.load.patients)
    patients = (*with_counts_filled_in(state).patients.values(), *aboard)
    return (
        state.now // _ADVICE_MINUTES,
        state.world,
        Counter((each.place, each.triage) for each in patients),
        set(state.vehicles),
        [(each.profile, each.is_diverting, [*map(len, each.teams_free.values())]) for each in state.hospitals.values()],
    )
