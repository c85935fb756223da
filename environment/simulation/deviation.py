"""A crew that is about to load, and does otherwise than it was told."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

from larrey.environment.planning_state import VehicleOrder
from larrey.ontology.capacities import Cabin

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response

#: Of the crews that deviate, so many take another patient if one is at hand. The rest drive elsewhere.
_OTHER_PATIENT = 0.5


class Deviations:
    """Draws are keyed by the first patient of the order, so that the same loadings go wrong under every policy."""

    def __init__(self, model: Response) -> None:
        self._model, self._loadings = model, Counter[str]()

    def instead_of(self, order: VehicleOrder, cabin: Cabin) -> VehicleOrder | None:
        first = order.patients[0]
        draws = self._model.draws("deviation", first, self._loadings[first])
        self._loadings[first] += 1
        if draws.random() >= self._model.conditions.noise.crews_deviate:
            return None
        if draws.random() < _OTHER_PATIENT and (others := self._other_patients(order, cabin)):
            return replace(order, patients=(draws.choice(others),))
        hospital = self._other_hospital(order)
        return replace(order, hospital=hospital) if hospital else None

    def _other_patients(self, order: VehicleOrder, cabin: Cabin) -> list[str]:
        """Those who are ready at the site and fit, whatever their colour and needs."""
        picture, space = self._model.picture, self._model.effects.space
        here = (each for each in picture.waiting if picture.site_of(each) == order.site and each not in order.patients)
        return [each for each in here if picture.is_ready(each) and cabin.holds([space(picture.world.patients[each])])]

    def _other_hospital(self, order: VehicleOrder) -> str | None:
        """The nearest that is open, and not the one that was ordered."""
        picture, vehicle = self._model.picture, order.vehicle
        names = picture.world.hospitals.keys() - picture.closed - {order.hospital}
        usable = names & self._model.effects.helipads if picture.world.flies(vehicle) else names
        minutes, nearest = min(((picture.minutes_to(vehicle, name), name) for name in usable), default=(math.inf, ""))
        return nearest if minutes < math.inf else None
