"""A hospital's doors: open until its comfortable load is reached, and then to one patient at a time."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING

import mesa

from larrey.ontology.triage import LIVING, Triage

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class Doors(mesa.Agent):  # type: ignore[misc]
    """Patients who come together wait just what the transport plan's cost charges for them."""

    model: Response

    def __init__(self, model: Response, name: str) -> None:
        super().__init__(model)
        self.name, self.arrivals, self.beyond_comfort = name, 0, 0
        self.waits: list[float] = []
        self._queue: list[tuple[int, int, float, str, Callable[[], None]]] = []
        self._tickets = count()

    def receive(self, patient: str, colour: Triage, admitted: Callable[[], None]) -> None:
        self.arrivals += 1
        if self.arrivals <= self.model.picture.world.hospitals[self.name].capacity.comfortable:
            self._admit(patient, self.model.now, admitted)
            return
        self.beyond_comfort += 1
        urgency = LIVING.index(colour) if colour in LIVING else len(LIVING)
        heapq.heappush(self._queue, (urgency, next(self._tickets), self.model.now, patient, admitted))
        if len(self._queue) == 1:
            self._make_room()

    def _make_room(self) -> None:
        self.model.at(self.model.now + self.model.picture.world.scenario.settings.queue_minutes, self._take_next)

    def _take_next(self) -> None:
        _, _, arrived, patient, admitted = heapq.heappop(self._queue)
        if self._queue:
            self._make_room()
        self._admit(patient, arrived, admitted)

    def _admit(self, patient: str, arrived: float, admitted: Callable[[], None]) -> None:
        self.waits.append(self.model.now - arrived)
        self.model.victims[patient].admit(self.model.suitability(patient, self.name))
        admitted()
