"""A hospital, whose teams take the patients of their colour in order of arrival, however they came."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import mesa

from larrey.environment.simulation.actors import luck
from larrey.environment.simulation.policy import Admission
from larrey.ontology.triage import SERIOUS, Triage

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class SimulatedHospital(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, name: str, teams: Mapping[Triage, int]) -> None:
        super().__init__(model)
        self.name, self._free_teams, self._admissions = name, dict(teams), model.picture.admissions
        self._queue: list[str] = []

    def receive(self, patient: str) -> None:
        victim = self.model.victims[patient]
        victim.arrive()
        self._admissions[patient] = Admission(self.name, victim.colour, self.model.now)
        self._queue.append(patient)
        # Those who arrive in the same moment are taken in order of id, as in a plan.
        self.model.at(self.model.now, self._assign_teams)

    def reassess(self, patient: str) -> None:
        """One who worsens while waiting keeps the minute of arrival."""
        self._admissions[patient] = self._admissions[patient]._replace(colour=self.model.victims[patient].colour)
        self._assign_teams()

    def _assign_teams(self) -> None:
        for patient in sorted(self._queue, key=lambda each: (self._admissions[each].arrived, each)):
            colour = self._admissions[patient].colour
            if colour not in SERIOUS or self._free_teams[colour]:
                self._begin_care(patient, colour)
        self.model.stir()

    def _begin_care(self, patient: str, colour: Triage) -> None:
        model = self.model
        self._queue.remove(patient)
        self._admissions[patient] = self._admissions[patient]._replace(care=model.now, is_in_care=colour in SERIOUS)
        model.victims[patient].begin_care(self.name)
        if colour in SERIOUS:
            self._free_teams[colour] -= 1
            factor = luck(model.draws("care", patient).gauss(), model.conditions.noise.care)
            model.at(model.now + factor * model.truth.scenario.settings.care_minutes[colour], self._end_care, patient)

    def _end_care(self, patient: str) -> None:
        self._admissions[patient] = admission = self._admissions[patient]._replace(is_in_care=False)
        self._free_teams[admission.colour] += 1
        self._assign_teams()
