"""From a world to an evacuation: plays the scenario to the engine in order of time, with no foresight."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from larrey.agents.planning.engine import Engine
from larrey.agents.planning.playback.incident import PlayedIncident
from larrey.agents.planning.playback.responders import SceneWork, scene_work
from larrey.agents.transports.transport import Transport
from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.environment.starting_state import starting_state
from larrey.environment.world import World
from larrey.matchmaking.evacuation.explanation import EvacuationExplanation
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.plan import Join, Repair
from larrey.matchmaking.problem import refuse_pins
from larrey.ontology.errors import InputError, UnsoundPlanError
from larrey.ontology.triage import LIVING

#: While victims are expected, the engine plans again after so many minutes, since they become less likely.
_MINUTES_BETWEEN_ROUNDS = 3


class EvacuationOutcome(NamedTuple):
    evacuation: Evacuation
    #: The timetable, if one round planned it all.
    only_round: Timetable | None
    #: The problem of a planner who knows at minute 0 who will be found. None where changes alter it.
    hindsight: EvacuationProblem | None


async def played(
    world: World, engine: Engine, protocol: str, carrier: Callable[[], Transport], seed: int
) -> EvacuationOutcome:
    """Raises `InputError` for pins that no plan can keep. The seed is for the responders' schedule."""
    if world.scenario.transport_pins:
        refuse_pins(world, EvacuationProblem(starting_state(world, foresight=True)).lapsed)
    transport = carrier()
    try:
        work = await scene_work(world, carrier(), engine.counter, seed)
    except InputError as error:
        note = f"The responders have no schedule, so nobody waits for their tasks: {error.problems[0].cause}."
        world, work = timeline.noting(world, note), {}
    late = [(each.found, each.id) for each in world.patients.values() if each.found]
    events: list[tuple[float, str | Change]] = [*late, *((each.minute, each) for each in timeline.in_order(world))]
    playback, joins, repairs = _Playback(world, engine, transport, work), [], []
    async with transport:
        await playback.replan()
        for minute, event in sorted(events, key=lambda pair: pair[0]):
            await playback.advance(minute)
            before, began = playback.timetable, engine.counter.total
            if isinstance(event, Change):
                playback.incident.apply(event, before)
            else:
                playback.incident.find(event)
            await playback.replan()
            messages = engine.counter.total - began
            if isinstance(event, Change):
                redirected = _redirected(before, playback.timetable)
                repairs.append(Repair(minute=minute, event=event.event, messages=messages, redirected=redirected))
            elif world.patients[event].triage in LIVING:
                joins.append(Join(patient=event, messages=messages))
        await playback.advance(math.inf)

    incident, last = playback.incident, playback.timetable
    history = incident.history(last)
    if broken := history.violations(last.problem.everybody.keys() - last.trip_of.keys()):
        raise UnsoundPlanError(f"the rounds do not add up to an evacuation: {'; '.join(broken[:5])}")
    explanation = EvacuationExplanation(history, incident.world, incident.choices)
    evacuation = explanation.evacuation(protocol, transport.name, engine.counter.counts(), joins, repairs)
    evacuation = evacuation.model_copy(
        update={"moves": history.moves, "warnings": [*playback.lapses(), *evacuation.warnings]}
    )
    hindsight = None if world.scenario.changes else EvacuationProblem(incident.with_hindsight(), last.problem)
    return EvacuationOutcome(evacuation, last if playback.rounds == 1 else None, hindsight)


class _Playback:
    timetable: Timetable

    def __init__(self, world: World, engine: Engine, transport: Transport, work: Mapping[float, SceneWork]) -> None:
        self.incident, self.rounds = PlayedIncident(world), 0
        self._engine, self._transport, self._work = engine, transport, work
        self._pinned = {pin.patient for pin in world.scenario.transport_pins}
        self._lapsed: dict[str, tuple[float, str]] = {}

    async def replan(self) -> None:
        incident = self.incident
        if work := self._work.get(incident.now):
            incident.expect_ready(work.ready)
            for ride in work.rides:
                incident.vehicles[ride.by].take_crew(ride)
        self.timetable = await self._engine.replan(incident.state(), self._transport)
        self.rounds += 1
        problem = self.timetable.problem
        for name in self._pinned & problem.patients.keys():
            if name in problem.lapsed:
                self._lapsed.setdefault(name, (incident.now, problem.lapsed[name]))
            else:
                self._lapsed.pop(name, None)

    async def advance(self, minute: float) -> None:
        while self._expects_victims() and self.incident.now + _MINUTES_BETWEEN_ROUNDS < minute:
            self.incident.advance(self.timetable, self.incident.now + _MINUTES_BETWEEN_ROUNDS)
            await self.replan()
        if minute > self.incident.now:
            self.incident.advance(self.timetable, minute)

    def lapses(self) -> list[str]:
        """Of the pins that did not hold again before their patients left."""
        return [
            f"The pin of {name} lapsed at minute {at:g}: {why}." for name, (at, why) in sorted(self._lapsed.items())
        ]

    def _expects_victims(self) -> bool:
        return any(each.likelihood < 1 for each in self.timetable.problem.patients.values())


def _redirected(before: Timetable, after: Timetable) -> list[str]:
    def held(timetable: Timetable, name: str) -> tuple[str | None, str | None]:
        return trip.vehicle if (trip := timetable.trip_of.get(name)) else None, timetable.hospital_of(name)

    return [
        name
        for name in after.problem.everybody
        if any(old not in {None, new} for old, new in zip(held(before, name), held(after, name), strict=True))
    ]
