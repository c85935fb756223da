"""What a plan costs: a term for each patient's trip, a term for each hospital's load, and how they combine."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from larrey.environment.settings import Settings
from larrey.environment.travel import Leg
from larrey.matchmaking.shortlist import FleetMatch
from larrey.ontology.triage import Triage

_LARGEST_EXPONENT = 600


@dataclass(frozen=True, eq=False)
class Objective(ABC):
    name: ClassVar[str]
    settings: Settings

    @abstractmethod
    def length(self, leg: Leg) -> float:
        """The way to hospital in the unit that is charged for."""

    @abstractmethod
    def tariff(self, triage: Triage, fleet: FleetMatch | None) -> tuple[float, float]:
        """A fixed charge and one per unit of length. With no fleet, the patient waits.

        A patient's term is what these come to, divided by the hospital's suitability.
        """

    @abstractmethod
    def crowding(self, load: int, comfortable: int) -> float:
        """A hospital's term; these add up."""

    @abstractmethod
    def total(self, trips: float, crowding: float) -> float: ...

    @abstractmethod
    def crowding_rate(self, trips: float) -> float:
        """How much of `trips` a small unit of crowding is worth."""


class Time(Objective):
    """Weighted minutes, plus the queue at each hospital's door."""

    name = "time"

    def length(self, leg: Leg) -> float:
        return leg.minutes

    def tariff(self, triage: Triage, fleet: FleetMatch | None) -> tuple[float, float]:
        weight = self.settings.weights[triage]
        if fleet is None:
            return 0, weight
        return weight * fleet.minutes / fleet.suitability, weight / fleet.suitability

    def crowding(self, load: int, comfortable: int) -> float:
        excess = max(0, load - comfortable)
        return self.settings.queue_minutes * excess * (excess + 1) / 2

    def total(self, trips: float, crowding: float) -> float:
        return trips + crowding

    def crowding_rate(self, trips: float) -> float:
        return 1


class Published(Objective):
    """The negotiation paper's F: the cost of the kilometres, times each hospital's factor U. `crowding` is log U."""

    name = "published"

    def length(self, leg: Leg) -> float:
        return leg.km

    def tariff(self, triage: Triage, fleet: FleetMatch | None) -> tuple[float, float]:
        return 0, 1 if fleet is None else fleet.rate / fleet.suitability

    def crowding(self, load: int, comfortable: int) -> float:
        return math.log1p((max(0, load - comfortable) / max(1, comfortable)) ** 2)

    def total(self, trips: float, crowding: float) -> float:
        return trips * math.exp(min(crowding, _LARGEST_EXPONENT))

    def crowding_rate(self, trips: float) -> float:
        return trips


OBJECTIVES: dict[str, type[Time | Published]] = {each.name: each for each in (Time, Published)}
