"""What an agent has agreed to, in its own words. A plan is put together from these."""

from dataclasses import dataclass

from larrey.agents.protocols.supply import Line
from larrey.matchmaking.evacuation.orders import PlannedTrip


@dataclass(frozen=True, slots=True)
class Commitment:
    #: Where a vehicle takes its load, or where a patient without a trip has a bed.
    hospital: str | None = None
    #: A vehicle's, that are not loaded yet.
    trips: tuple[PlannedTrip, ...] = ()
    #: What a depot sends.
    lines: tuple[Line, ...] = ()


NOTHING = Commitment()
