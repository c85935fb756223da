"""What responders and vehicles share: they travel, are held up, and take what time chance gives them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import mesa

from larrey.environment.agenda import Activity, Move, Trip, held_up, span
from larrey.environment.simulation.journey import SimulatedJourney
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.profiles import Position

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response

#: Being off the expected time by more than this is worth reporting.
NOTICED_MINUTES = 2


class Actor(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, name: str, position: Position, ride: str | None = None) -> None:
        """Those with the same `ride` share the luck of their first journey."""
        super().__init__(model)
        self.name, self._ride, self._picture = name, ride or name, model.picture
        self._picture.whereabouts[name] = position
        self._begun: list[Activity] = self._picture.begun.setdefault(name, [])
        self._next: tuple[Any, float, Callable[[], None]] | None = None
        self._breakdown: Any = None
        self._journeys = 0

    def hold_up(self, minutes: float) -> None:
        picture, now = self._picture, self.model.now
        picture.held_up[self.name] = until = round(max(now, picture.held_up.get(self.name, 0)) + minutes, 6)
        self.model.at(until, self.model.stir)
        if self._next:
            _, due, then = self._next
            self._after(due - now + minutes, then)
            self._begun[-1] = held_up(self._begun[-1], now, minutes)
        if journey := picture.journeys.get(self.name):
            journey.arrives, journey.stands_until = journey.arrives + minutes, until
        picture.has_drifted = True

    def _begin(self, activity: Activity) -> None:
        self._picture.busy.add(self.name)
        self._begun.append(activity)

    def _go(self, site: str, is_aboard: bool = False) -> None:
        now = self.model.now
        expected = self._drive(site, self._finish, self.model.search_minutes(site), is_aboard)
        self._begin(Move(self.name, site, now, round(now + expected, 6)))

    def _drive(self, place: str, then: Callable[[], None], lost: float = 0, is_aboard: bool = False) -> float:
        """One who is on a journey turns where it is. Returns the minutes that are expected."""
        model, picture, end = self.model, self._picture, self._picture.position_of(place)
        start, expected = self._way_to(end, is_aboard)
        if expected == math.inf:
            raise self._refusal(f"to go to {place}")
        draws = model.draws("journey", self.name if self._journeys else self._ride, self._journeys)
        noise, self._journeys = model.conditions.noise, self._journeys + 1
        minutes = expected * luck(draws.gauss(), noise.travel) + lost
        flies = picture.world.flies(self.name)
        picture.whereabouts[self.name] = end
        picture.journeys[self.name] = SimulatedJourney(
            picture.world.travel, start, end, flies, expected, minutes, model.now + minutes
        )
        self._after(minutes, then)
        model.cancel(self._breakdown)
        breaks_after = 60 * draws.expovariate(1) / noise.breakdowns_per_hour if noise.breakdowns_per_hour else math.inf
        if breaks_after < minutes:
            self._breakdown = model.at(model.now + breaks_after, self._break_down)
        return expected

    def _way_to(self, end: Position, is_aboard: bool = False) -> tuple[Position, float]:
        """From where, and in how many minutes. One who cannot turn where it is goes by an end of its journey."""
        journey, now = self._picture.journeys.get(self.name), self.model.now
        if journey is None:
            starts = {self._picture.whereabouts[self.name]: 0.0}
        elif journey.is_on_the_map and self._minutes(here := journey.position(now), end) < math.inf:
            starts = {here: 0.0}
        else:
            done = journey.share_done(now) * journey.expected
            starts = {journey.start: done, journey.end: journey.expected - done}
        ways = ((start, minutes + self._minutes(start, end, is_aboard)) for start, minutes in starts.items())
        return min(ways, key=lambda way: way[1])

    def _minutes(self, start: Position, end: Position, is_aboard: bool = False) -> float:
        flier, now = self._ride if is_aboard else self.name, self.model.now
        minutes = self._picture.world.minutes_for(flier, start, end, now)
        # A road that closes behind a loaded vehicle is got round somehow.
        return minutes if minutes < math.inf else self.model.truth.minutes_for(flier, start, end, now)

    def _break_down(self) -> None:
        self.hold_up(self.model.conditions.repair_minutes)
        self.model.stir()

    def _after(self, minutes: float, then: Callable[[], None]) -> None:
        self.model.cancel(self._next and self._next[0])
        due = round(self.model.now + minutes, 6)
        self._next = self.model.at(due, self._proceed), due, then

    def _proceed(self) -> None:
        assert self._next is not None
        (_, _, then), self._next = self._next, None
        self._picture.journeys.pop(self.name, None)
        then()

    def _finish(self) -> None:
        now, last = self.model.now, self._begun[-1]
        self._picture.has_drifted |= abs(now - span(last)[1]) > NOTICED_MINUTES
        self._begun[-1] = replace(last, free=now) if isinstance(last, Trip) else replace(last, end=now)
        self._picture.busy.remove(self.name)
        self.model.stir()

    def _refusal(self, order: object) -> UnsoundPlanError:
        return UnsoundPlanError(f"at minute {self.model.now:g}, {self.name} cannot follow the order {order}")


def luck(normal: float, spread: float) -> float:
    """A log-normal factor with a mean of 1."""
    return math.exp(spread * normal - spread**2 / 2)
