"""A victim's true state: a clock that runs until care begins, and more slowly under treatment."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import mesa

from larrey.ontology.triage import LIVING, Triage

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class Victim(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, name: str, colour: Triage, hurt_at: float) -> None:
        super().__init__(model)
        self.name, self.colour, self.hurt_at = name, colour, hurt_at
        self.colour_when_loaded: Triage | None = None
        self.arrived: float | None = None
        self.has_worsened = False
        self._clock, self._rate, self._since = 0.0, 1.0, hurt_at
        #: The chance of having lived until the present colour's curve began, and when on the clock that was.
        self._survived, self._curve_from = 1.0, 0.0
        self._cared_for: float | None = None

        draws, noise = model.draws("health", name), model.conditions.noise
        share = {Triage.YELLOW: noise.yellow_worsens, Triage.GREEN: noise.green_worsens}.get(colour, 0)
        worsens_at = draws.uniform(0, model.conditions.worsens_within)
        self._worsens_at = worsens_at if draws.random() < share else math.inf
        self._worsening: Any = None
        self._await_worsening()

    @property
    def survival(self) -> float:
        """One who never gets care is judged after a very long wait."""
        minutes = 1e6 if self._cared_for is None else self._cared_for - self._curve_from
        return self._survived * self.model.conditions.survival.chance(self.colour, minutes)

    def steady(self, suitability: float = 1) -> None:
        self._wind_on()
        self._rate = min(self._rate, 1 - (1 - self.model.conditions.steadied) * suitability)
        self._await_worsening()

    def admit(self, suitability: float) -> None:
        self._wind_on()
        self._cared_for = self._clock + (1 - suitability) * self.model.conditions.transfer_minutes
        self._worsens_at = math.inf
        self._await_worsening()

    def become(self, colour: Triage) -> None:
        """The new curve starts from the chance that the old one had come to."""
        if self._cared_for is None and colour is not self.colour:
            self._wind_on()
            curves = self.model.conditions.survival
            if self.colour in LIVING and colour in LIVING:
                self._survived *= curves.chance(self.colour, self._clock - self._curve_from) / curves.chance(colour, 0)
                self._curve_from = self._clock
            self.colour, self._worsens_at = colour, math.inf
            self._await_worsening()

    def _wind_on(self) -> None:
        now = max(self._since, self.model.now)
        self._clock, self._since = self._clock + self._rate * (now - self._since), now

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
