"""Where something is in a live incident: at a place, or at a point of its own."""

from typing import Any

from larrey.environment.geometry import Point
from larrey.environment.live.casualty import Fix
from larrey.ontology.records import Vehicle


def spot_of(stop: str | Fix) -> str | Point:
    return stop if isinstance(stop, str) else stop.point


def placed(field: str, spot: str | Point) -> dict[str, Any]:
    """The fields of a record that is at a place, which `field` names, or else at a point."""
    if isinstance(spot, str):
        return {field: spot, "lat": None, "lon": None}
    return {field: None, "lat": spot[0], "lon": spot[1]}


def standing_at(vehicle: Vehicle, stop: str | Fix) -> Vehicle:
    return vehicle.model_copy(update=placed("at", spot_of(stop)))
