"""A responder on scene, who does a patient's tasks one at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from larrey.environment.agenda import Task
from larrey.environment.simulation.actors import Actor, luck
from larrey.environment.simulation.policy import Go, Help
from larrey.ontology.profiles import Position

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class SimulatedResponder(Actor):
    def __init__(self, model: Response, name: str, kind: str, position: Position, ride: str | None) -> None:
        super().__init__(model, name, position, ride)
        self._kind = kind

    @property
    def is_listening(self) -> bool:
        return self.name not in self._picture.busy and self._picture.is_available(self.name)

    def obey(self, order: Go | Help) -> None:
        if isinstance(order, Go):
            self._go(*order)
            return
        picture, duties = self._picture, self._picture.world.duties
        if not picture.waiting.get(patient := order.patient):
            raise self._refusal(order)
        duty, site = picture.waiting[patient].pop(0), picture.site_of(patient)
        slowness = duties.slowness(self._kind, duty.skill)
        if not (slowness and picture.is_at(self.name, site)) or patient in picture.being_helped:
            raise self._refusal(order)
        picture.being_helped.add(patient)
        expected, now = slowness * duties.minutes[duty.kind], self.model.now
        self._begin(Task(patient, duty.kind, self.name, now, round(now + expected, 6), site, duty.zone.value))
        normal = self.model.draws("task", patient, duty.kind).gauss()
        self._after(expected * luck(normal, self.model.conditions.noise.tasks), self._done)

    def _done(self) -> None:
        task = self._begun[-1]
        assert isinstance(task, Task)
        self._picture.being_helped.remove(task.patient)
        if task.kind == "sort":
            self.model.reassess(task.patient, only_upwards=False)
        self._finish()
