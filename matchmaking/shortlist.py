"""What matchmaking tells a patient: the vehicles and hospitals that suit, and how far away they are."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from larrey.environment.travel import Leg

#: The fleet of a patient who has no vehicle.
NO_FLEET = 0


class Kind(StrEnum):
    """The two kinds of resource that a patient holds."""

    VEHICLE = "vehicle"
    HOSPITAL = "hospital"


class Holding(NamedTuple):
    vehicle: str | None = None
    hospital: str | None = None

    def of(self, kind: Kind) -> str | None:
        return self.vehicle if kind is Kind.VEHICLE else self.hospital

    def having(self, kind: Kind, resource: str | None) -> "Holding":
        return Holding(resource, self.hospital) if kind is Kind.VEHICLE else Holding(self.vehicle, resource)


class FleetMatch(NamedTuple):
    """A fleet is a set of vehicles that are alike for every patient."""

    id: int
    suitability: float
    #: Minutes to reach the patient.
    minutes: float
    rate: float
    flies: bool


class HospitalMatch(NamedTuple):
    id: str
    suitability: float
    road: Leg | None
    air: Leg | None

    def leg(self, fleet: FleetMatch | None) -> Leg | None:
        """The way there with a vehicle of this fleet, or the likely way for a patient who has none yet."""
        if fleet is None:
            return self.road or self.air
        return self.air if fleet.flies else self.road


@dataclass(frozen=True, slots=True)
class Shortlist:
    """Best first. Nothing on it has a suitability of 0."""

    fleets: tuple[FleetMatch, ...]
    hospitals: tuple[HospitalMatch, ...]
