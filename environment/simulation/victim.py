"""A victim's true state: a clock that runs until care begins, and more slowly in a vehicle that suits."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

import mesa

from larrey.environment.simulation.conditions import Survival
from larrey.environment.wards import NEVER
from larrey.ontology.capacities import Space
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, Triage

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class Effects(Protocol):
    """What matchmaking says of a patient or a hospital."""

    helipads: set[str]

    def space(self, patient: PatientProfile) -> Space: ...

    def relief(self, patient: PatientProfile, vehicle: str) -> float:
        """The share of a ride that does not count on the patient's clock."""

    def transfer(self, patient: PatientProfile, hospital: str) -> float:
        """The minutes that a hospital adds to the clock."""


class Victim(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, name: str, colour: Triage, hurt_at: float) -> None:
        super().__init__(model)
        self.name, self.colour, self.hurt_at = name, colour, hurt_at
        self.colour_when_loaded: Triage | None = None
        self.has_worsened = False
        self._clock, self._rate, self._since = 0.0, 1.0, hurt_at
        #: Each earlier colour with its minutes on the clock and the colour that followed, and when the last one ended.
        self._stages: list[tuple[Triage, float, Triage]] = []
        self._curve_from = 0.0
        self._cared_for: float | None = None

        draws, noise = model.draws("health", name), model.conditions.noise
        share = {Triage.YELLOW: noise.yellow_worsens, Triage.GREEN: noise.green_worsens}.get(colour, 0)
        worsens_at = draws.uniform(0, model.conditions.worsens_within)
        self._worsens_at = worsens_at if draws.random() < share else math.inf
        self._worsening: Any = None
        self._await_worsening()

    def chance(self, curves: Survival) -> float:
        """Each new colour's curve starts from the chance that the old one had come to."""
        survived = math.prod(curves.chance(old, minutes) / curves.chance(new, 0) for old, minutes, new in self._stages)
        minutes = NEVER if self._cared_for is None else self._cared_for - self._curve_from
        return survived * curves.chance(self.colour, minutes)

    def ride(self, vehicle: str) -> None:
        self._run_at(1 - self.model.effects.relief(self._profile, vehicle))

    def arrive(self) -> None:
        self._run_at(1)

    def begin_care(self, hospital: str) -> None:
        self._worsens_at = math.inf
        self._run_at(1)
        self._cared_for = self._clock + self.model.effects.transfer(self._profile, hospital)

    def become(self, colour: Triage) -> None:
        if colour is not self.colour:
            self._worsens_at = math.inf
            self._run_at(self._rate)
            if self.colour in LIVING and colour in LIVING:
                self._stages.append((self.colour, self._clock - self._curve_from, colour))
                self._curve_from = self._clock
            self.colour = colour

    @property
    def _profile(self) -> PatientProfile:
        return replace(self.model.truth.patients[self.name], triage=self.colour)

    def _run_at(self, rate: float) -> None:
        now = max(self._since, self.model.now)
        self._clock, self._since, self._rate = self._clock + self._rate * (now - self._since), now, rate
        self._await_worsening()

    def _await_worsening(self) -> None:
        self.model.cancel(self._worsening)
        if self._worsens_at < math.inf:
            self._worsening = self.model.at(
                self._since + max(0, self._worsens_at - self._clock) / self._rate, self._worsen
            )

    def _worsen(self) -> None:
        self.has_worsened = True
        self.become(LIVING[LIVING.index(self.colour) - 1])
        self.model.reassess(self.name, only_upwards=True)
