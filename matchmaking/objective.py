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


@dataclass(frozen=True)
class Objective(ABC):
    name: ClassVar[str]
    settings: Settings

    @abstractmethod
    def trip(self, triage: Triage, fleet: FleetMatch | None, leg: Leg) -> float:
        """A patient's term before it is divided by the hospital's suitability. With no fleet, the patient waits."""

    @abstractmethod
    def crowding(self, load: int, comfortable: int) -> float:
        """A hospital's term; these add up."""

    @abstractmethod
    def total(self, trips: float, crowding: float) -> float: ...


class Time(Objective):
    """Weighted minutes, plus the queue at each hospital's door."""

    name = "time"

    def trip(self, triage: Triage, fleet: FleetMatch | None, leg: Leg) -> float:
        weight = self.settings.weights[triage]
        return weight * leg.minutes if fleet is None else weight * (fleet.minutes + leg.minutes) / fleet.suitability

    def crowding(self, load: int, comfortable: int) -> float:
        excess = max(0, load - comfortable)
        return self.settings.queue_minutes * excess * (excess + 1) / 2

    def total(self, trips: float, crowding: float) -> float:
        return trips + crowding


class Published(Objective):
    """The negotiation paper's F: the cost of the kilometres, times each hospital's factor U. `crowding` is log U."""

    name = "published"

    def trip(self, triage: Triage, fleet: FleetMatch | None, leg: Leg) -> float:
        return leg.km if fleet is None else fleet.rate * leg.km / fleet.suitability

    def crowding(self, load: int, comfortable: int) -> float:
        return math.log1p((max(0, load - comfortable) / max(1, comfortable)) ** 2)

    def total(self, trips: float, crowding: float) -> float:
        return trips * math.exp(min(crowding, _LARGEST_EXPONENT))


OBJECTIVES: dict[str, type[Time | Published]] = {each.name: each for each in (Time, Published)}
