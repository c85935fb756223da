"""How long things take in an evacuation. Every agent has this, as every crew has a map."""

import math
from collections.abc import Mapping
from functools import lru_cache

from larrey.environment.planning_state import VehicleState
from larrey.environment.travel import Leg
from larrey.environment.world import World
from larrey.ontology.profiles import Position, VehicleProfile


class Times:
    """A journey without end is one for which there is no way."""

    def __init__(self, world: World) -> None:
        self.travel, self.places = world.travel, dict[str, Position]()
        self.load, self.handover = world.duties.minutes["load"], world.duties.minutes["handover"]
        self.leg = lru_cache(1 << 16)(self._leg)
        self._between: dict[tuple[str, str, bool], float] = {}

    def differs(self, places: Mapping[str, Position]) -> bool:
        """Whether a place that is known has moved."""
        return any(self.places.get(name, position) != position for name, position in places.items())

    def learn(self, places: Mapping[str, Position]) -> None:
        self.places |= places

    def between(self, start: str, end: str, flies: bool) -> float:
        try:
            return self._between[start, end, flies]
        except KeyError:
            minutes = self._between[start, end, flies] = self.onward(self.places[start], end, flies)
            return minutes

    def onward(self, start: Position, end: str, flies: bool) -> float:
        leg = self.leg(start, self.places[end], flies)
        return leg.minutes if leg else math.inf

    def approach(self, vehicle: VehicleProfile, place: str, flies: bool) -> float:
        """From where the vehicle stands."""
        if flies and vehicle.position != self.places[place]:
            return self.travel.fly_to_scene(vehicle, self.places[place]).minutes
        return self.onward(vehicle.position, place, flies)

    def delivery(self, vehicle: VehicleProfile, hospital: str, flies: bool) -> float:
        """From where the vehicle stands with its load."""
        return self.onward(vehicle.position, hospital, flies)

    def reaches(self, vehicle: VehicleState, place: str, flies: bool, now: float) -> float:
        """The minute at which a vehicle without a load can be at a place, if it goes there first."""
        if vehicle.due is not None and vehicle.order and vehicle.order.site == place:
            return max(now, vehicle.due)
        return max(now, vehicle.free) + self.approach(vehicle.profile, place, flies)

    def delivers(self, vehicle: VehicleState, hospital: str, flies: bool, now: float) -> float:
        """The minute at which a loaded vehicle gets to a hospital. To another than it is heading for, it turns now."""
        is_heading = vehicle.load is not None and vehicle.load.hospital == hospital
        since = vehicle.free if is_heading else max(now, vehicle.free)
        return round(max(now, since + self.delivery(vehicle.profile, hospital, flies)), 6)

    def _leg(self, start: Position, end: Position, flies: bool) -> Leg | None:
        if start == end:
            return Leg(0, 0)
        return self.travel.fly(start, end) if flies else self.travel.drive(start, end, 0)
