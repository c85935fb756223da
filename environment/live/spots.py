"""Where a vehicle is in a live incident: at a place, or at a point of its own."""

from larrey.environment.live.casualty import Fix
from larrey.ontology.records import Vehicle


def standing_at(vehicle: Vehicle, stop: str | Fix) -> Vehicle:
    at, (lat, lon) = (stop, (None, None)) if isinstance(stop, str) else (None, stop.point)
    return vehicle.model_copy(update={"at": at, "lat": lat, "lon": lon})
