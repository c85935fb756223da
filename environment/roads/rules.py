"""What OpenStreetMap's tags mean to a driver: access, direction and speed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from larrey.environment.roads.streets import Street

Tags: TypeAlias = Mapping[str, str]

#: Free-flow km/h on a street with no posted limit.
SPEEDS: dict[str, float] = {
    "motorway": 85,
    "motorway_link": 42,
    "trunk": 72,
    "trunk_link": 36,
    "primary": 55,
    "primary_link": 28,
    "secondary": 47,
    "secondary_link": 24,
    "tertiary": 36,
    "tertiary_link": 20,
    "unclassified": 24,
    "residential": 23,
    "road": 20,
    "service": 13,
    "living_street": 9,
    "track": 10,
    "pedestrian": 8,
    "busway": 30,
}
SHARE_OF_LIMIT = 0.8
SIGNAL_SECONDS = 2.0

_ONLY_IF_SIGNED_OPEN = {"track", "pedestrian", "busway"}
_OPEN = {"yes", "permissive", "designated", "destination", "customers", "delivery", "official"}
_SHUT = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military", "permit"}
_SOLID_BARRIERS = {
    "block", "bollard", "bus_trap", "chain", "cycle_barrier", "debris", "fence", "jersey_barrier",
    "kissing_gate", "log", "stile", "turnstile", "wall",
}  # fmt: skip
_ROUGH_SURFACE_KMH = {
    "gravel": 35, "unpaved": 35, "ground": 30, "dirt": 30, "grass": 20, "sand": 15, "mud": 10, "cobblestone": 30,
}  # fmt: skip
_LIMIT = re.compile(r"(?<![\w.:])(\d+(?:\.\d+)?)\s*(mph)?")
_KM_PER_MILE = 1.609344


def _values(tags: Tags, key: str) -> set[str]:
    return {value.strip() for value in tags[key].split(";")} if key in tags else set()


@dataclass(frozen=True)
class Driver:
    """An ordinary car, or an emergency vehicle, which may also use what is signed open to it."""

    emergency: bool = False
    speeds: Mapping[str, float] = field(default_factory=dict)

    def street(self, number: int, nodes: list[int], tags: Tags) -> Street | None:
        """The way as this driver sees it, or None if it cannot be driven."""
        kind = tags.get("highway", "")
        if kind not in SPEEDS or tags.get("area") == "yes":
            return None
        if not self._may_enter(tags, unless_signed=kind not in _ONLY_IF_SIGNED_OPEN):
            return None
        forward, backward = self._directions(tags)
        if not (forward or backward):
            return None
        return Street(
            number,
            nodes,
            kind,
            self._speed(tags, "forward") if forward else 0,
            self._speed(tags, "backward") if backward else 0,
            tags.get("name") or tags.get("ref", ""),
        )

    def is_stopped_by(self, node_tags: Tags) -> bool:
        barrier = node_tags.get("barrier")
        return barrier is not None and not self._may_enter(node_tags, barrier not in _SOLID_BARRIERS)

    def restriction(self, tags: Tags) -> str | None:
        """The turn restriction, such as `no_left_turn`, that a relation lays on this driver."""
        if not _values(tags, "except").isdisjoint(self._modes):
            return None
        keys = [*(f"restriction:{mode}" for mode in self._modes), "restriction"]
        return next((tags[key] for key in keys if tags.get(key, "").startswith(("no_", "only_"))), None)

    @property
    def _modes(self) -> tuple[str, ...]:
        """The names that tags use for this driver, most specific first."""
        car = ("motorcar", "motor_vehicle", "vehicle")
        return ("emergency", *car) if self.emergency else car

    def _may_enter(self, tags: Tags, unless_signed: bool) -> bool:
        for key in (*self._modes, "access"):
            values = _values(tags, key)
            if values & _OPEN or (self.emergency and "emergency" in values):
                return True
            if values & _SHUT:
                return False
        return self.emergency if tags.get("service") == "emergency_access" else unless_signed

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        implied = tags.get("junction") in {"roundabout", "circular"} or tags["highway"] == "motorway"
        keys = [*(f"oneway:{mode}" for mode in self._modes), "oneway"]
        oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
        if oneway == "reversible":
            return False, False
        return oneway not in {"-1", "reverse"}, oneway not in {"yes", "true", "1"}

    def _speed(self, tags: Tags, direction: str) -> float:
        posted = _LIMIT.findall(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
        limits = [float(number) * (_KM_PER_MILE if unit else 1) for number, unit in posted if float(number) > 0]
        kind = tags["highway"]
        speed = SHARE_OF_LIMIT * min(limits) if limits else self.speeds.get(kind, SPEEDS[kind])
        return min(speed, _ROUGH_SURFACE_KMH.get(tags.get("surface", ""), speed))
