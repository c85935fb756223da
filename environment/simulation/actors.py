"""Responders and vehicles as they really fare: they carry out orders, and take what time chance gives them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import mesa

from larrey.environment.agenda import Activity, Move, Task, Trip, held_up, span
from larrey.environment.simulation.policy import Carry, Go, Help, Order
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.profiles import Position

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response

#: Being off the expected time by more than this is worth reporting.
_NOTICED_MINUTES = 2


class Actor(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, name: str, position: Position, ride: str | None) -> None:
        """Those with the same `ride` share the luck of their first journey."""
        super().__init__(model)
        self.name, self._ride, self._picture = name, ride or name, model.picture
        self._picture.whereabouts[name] = position
        self._begun: list[Activity] = self._picture.begun.setdefault(name, [])
        self._next: tuple[Any, float, Callable[[], None]] | None = None
        self._is_busy, self._journeys = False, 0

    @property
    def is_free(self) -> bool:
        return not self._is_busy and self._picture.held_up.get(self.name, 0) <= self.model.now

    def hold_up(self, minutes: float) -> None:
        now = self.model.now
        if self._next:
            event, due, then = self._next
            self.model.cancel(event)
            self._after(due - now + minutes, then)
            self._begun[-1] = held_up(self._begun[-1], now, minutes)
        else:
            self._picture.held_up[self.name] = until = max(now, self._picture.held_up.get(self.name, 0)) + minutes
            self.model.at(until, self.model.stir)
        self._picture.has_drifted = True

    def obey(self, order: Order) -> None:
        self._is_busy = True
        if isinstance(order, Go):
            self._go(*order)
        else:
            self._work(order)

    def _work(self, order: Help | Carry) -> None:
        raise NotImplementedError

    def _go(self, site: str, is_aboard: bool) -> None:
        model, end = self.model, Position.of(self._picture.world.pickup_places[site])
        expected = self._travel(end, is_aboard)
        self._begun.append(Move(self.name, site, model.now, round(model.now + expected, 6)))
        self._drive(end, expected, model.search_minutes(site), self._finish)

    def _travel(self, end: Position, is_aboard: bool = False) -> float:
        flier = self._ride if is_aboard else self.name
        start = self._picture.whereabouts[self.name]
        minutes = self._picture.world.minutes_for(flier, start, end, self.model.now)
        # A road that closes behind a loaded vehicle is got round somehow.
        return minutes if minutes < math.inf else self.model.truth.minutes_for(flier, start, end, self.model.now)

    def _drive(self, end: Position, expected: float, lost: float, then: Callable[[], None]) -> None:
        draws = self.model.draws("journey", self.name if self._journeys else self._ride, self._journeys)
        noise, self._journeys = self.model.conditions.noise, self._journeys + 1
        minutes = expected * _factor(draws.gauss(), noise.travel) + lost
        self._picture.whereabouts[self.name] = end
        self._after(minutes, then)
        breaks_after = 60 * draws.expovariate(1) / noise.breakdowns_per_hour if noise.breakdowns_per_hour else math.inf
        if breaks_after < minutes:
            self.model.at(self.model.now + breaks_after, self._break_down)

    def _break_down(self) -> None:
        self.hold_up(self.model.conditions.repair_minutes)
        self.model.stir()

    def _after(self, minutes: float, then: Callable[[], None]) -> None:
        due = round(self.model.now + minutes, 6)
        self._next = self.model.at(due, self._proceed), due, then

    def _proceed(self) -> None:
        assert self._next is not None
        (_, _, then), self._next = self._next, None
        then()

    def _finish(self) -> None:
        now, last = self.model.now, self._begun[-1]
        self._picture.has_drifted |= abs(now - span(last)[1]) > _NOTICED_MINUTES
        self._begun[-1] = replace(last, free=now) if isinstance(last, Trip) else replace(last, end=now)
        self._is_busy = False
        self.model.stir()

    def _refuse(self, order: Order) -> UnsoundPlanError:
        return UnsoundPlanError(f"at minute {self.model.now:g}, {self.name} cannot follow the order {order}")


class Responder(Actor):
    def __init__(self, model: Response, name: str, kind: str, position: Position, ride: str | None) -> None:
        super().__init__(model, name, position, ride)
        self._kind = kind

    def _work(self, order: Help | Carry) -> None:
        picture, duties = self._picture, self._picture.world.duties
        if not isinstance(order, Help) or not picture.waiting.get(patient := order.patient):
            raise self._refuse(order)
        duty, site = picture.waiting[patient].pop(0), picture.site_of(patient)
        slowness = duties.slowness(self._kind, duty.skill)
        if not (slowness and picture.is_at(self.name, site)) or patient in picture.being_helped:
            raise self._refuse(order)
        picture.being_helped.add(patient)
        expected, now = slowness * duties.minutes[duty.kind], self.model.now
        self._begun.append(Task(patient, duty.kind, self.name, now, round(now + expected, 6), site, duty.zone.value))
        luck = self.model.draws("task", patient, duty.kind).gauss()
        self._after(expected * _factor(luck, self.model.conditions.noise.tasks), self._done)

    def _done(self) -> None:
        task = self._begun[-1]
        assert isinstance(task, Task)
        self._picture.being_helped.remove(task.patient)
        if task.kind == "treat":
            self.model.victims[task.patient].steady()
        if task.kind == "sort":
            self.model.reassess(task.patient, only_upwards=False)
        self._finish()


class Vehicle(Actor):
    _at_the_doors = 0

    @property
    def is_free(self) -> bool:
        return super().is_free and self.name in self._picture.world.vehicles

    @property
    def _trip(self) -> Trip:
        trip = self._begun[-1]
        assert isinstance(trip, Trip)
        return trip

    def _work(self, order: Help | Carry) -> None:
        picture, now = self._picture, self.model.now
        if not isinstance(order, Carry) or not picture.has_bed(order.hospital, list(order.patients)):
            raise self._refuse(order)
        hospital, site = picture.world.hospitals[order.hospital], picture.site_of(order.patients[0])
        for patient in order.patients:
            if not (picture.is_ready(patient) and picture.is_at(self.name, picture.site_of(patient))):
                raise self._refuse(order)
            del picture.waiting[patient]
            picture.beds_taken[hospital.id, hospital.capacity.ward(picture.world.patients[patient].triage)] += 1
            victim = self.model.victims[patient]
            victim.colour_when_loaded = victim.colour
            victim.steady(self.model.suitability(patient, self.name))
        load, handover = (len(order.patients) * picture.world.duties.minutes[kind] for kind in ("load", "handover"))
        start, end = now + load, now + load + self._travel(hospital.position)
        self._begun.append(Trip(self.name, order.patients, site, hospital.id, start, end, now, end + handover))
        self._after(load, self._leave)

    def _leave(self) -> None:
        hospital = self._picture.world.hospitals[self._trip.hospital].position
        self._begun[-1] = replace(self._trip, start=self.model.now)
        self._drive(hospital, self._travel(hospital), 0, self._arrive)

    def _arrive(self) -> None:
        trip, now = self._trip, self.model.now
        self._begun[-1] = replace(trip, end=now, free=now + trip.free - trip.end)
        self._picture.has_drifted |= abs(now - trip.end) > _NOTICED_MINUTES
        self._at_the_doors = len(trip.patients)
        for patient in trip.patients:
            victim = self.model.victims[patient]
            victim.arrived = now
            self.model.doors[trip.hospital].receive(patient, victim.colour, self._one_is_admitted)

    def _one_is_admitted(self) -> None:
        self._at_the_doors -= 1
        if not self._at_the_doors:
            self._after(len(self._trip.patients) * self._picture.world.duties.minutes["handover"], self._finish)


def _factor(luck: float, spread: float) -> float:
    """Log-normal, with a mean of 1."""
    return math.exp(spread * luck - spread**2 / 2)
