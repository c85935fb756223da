"""What OpenStreetMap's tags mean to a driver: where it may go, where it fits, and in which direction."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Self

from larrey.environment.roads.measures import CAR, Size
from larrey.environment.roads.signs import (
    CAR_MODES,
    DIRECTIONS,
    EMERGENCY_MODES,
    Signs,
    Tags,
    clauses,
    parse_key,
    split,
)
from larrey.environment.roads.speeds import IMPLYING_KEYS, SPEEDS, speed
from larrey.environment.roads.streets import Street
from larrey.environment.settings import Settings

SHUT = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military", "permit"}
_OPEN = {"yes", "permissive", "designated", "destination", "customers", "delivery", "official"}
_FIRE_LANES = {"emergency_access", "fire_lane"}
_ONLY_IF_SIGNED_OPEN = {"track", "pedestrian", "busway"}
#: On these, `access=yes` speaks of those whom the path was built for.
_PATHS = {"footway", "cycleway", "bridleway", "path"}
#: Any other barrier stops a car, unless it is signed open.
_PASSABLE_BARRIERS = {
    "no", "none", "entrance", "arch", "sally_port", "coupure", "cattle_grid", "spikes", "height_restrictor",
    "toll_booth", "border_control", "checkpoint",
    "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate",
}  # fmt: skip
_LOW_KERBS = {"lowered", "flush", "rolled", "no"}
_IMPASSABLE = {
    "smoothness": {"horrible", "very_horrible", "impassable", "off_road_wheels", "specialized_off_road_wheels"},
    "status": {"impassable"},
    **{key: {"yes"} for key in ("impassable", "4wd_only", "disused", "abandoned", "construction", "area")},
}
#: The dimension that each key limits.
SIZE_LIMITS = {
    "maxheight": "height",
    "maxheight:physical": "height",
    "maxwidth": "width",
    "maxwidth:physical": "width",
    "maxlength": "length",
    "maxweight": "weight",
    "maxweightrating": "weight",
}
_TOPICS_OF_WAYS = {
    "highway", "service", "junction", "access", "oneway", "maxspeed", "surface", "width",
    *IMPLYING_KEYS, *_IMPASSABLE, *SIZE_LIMITS,
}  # fmt: skip
_CONDITIONAL_ACCESS = [f"{key}:conditional" for key in ("access", *CAR_MODES)]
_SEASON = re.compile(r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|winter|summer|snow)\b")


@dataclass(frozen=True)
class Driver:
    """An ordinary car, or an ambulance, which is larger and may also use what is signed open to it."""

    emergency: bool = False
    speeds: Mapping[str, float] = field(default_factory=dict)
    ambulance_size: Size = field(default_factory=Size)

    @classmethod
    def of(cls, settings: Settings, emergency: bool = True) -> Self:
        return cls(emergency, settings.speeds, settings.ambulance_size)

    def __hash__(self) -> int:
        return hash((self.emergency, frozenset(self.speeds.items()), self.ambulance_size))

    def street(self, number: int, nodes: list[int], tags: Tags) -> Street | None:
        """The way as this driver sees it, or None if it cannot be driven."""
        if (kind := tags.get("highway", "")) not in SPEEDS:
            return None
        telling = tuple(tag for tag in tags.items() if _concerns_driving(tag[0]))
        if (speeds := self._known_speeds.get(telling)) is None:
            speeds = self._known_speeds[telling] = [
                self._speed(self._signs(telling, each), each) for each in DIRECTIONS
            ]
        forward, backward = speeds
        return (
            Street(number, nodes, kind, forward, backward, tags.get("name") or tags.get("ref", ""))
            if any(speeds)
            else None
        )

    def is_stopped_by(self, node_tags: Tags) -> bool:
        if "barrier" not in node_tags and SIZE_LIMITS.keys().isdisjoint(node_tags):
            return False
        signs = self._signs(node_tags.items())
        if not self._fits(signs):
            return True
        if not signs["barrier"]:
            return False
        # A locked barrier opens only for those whom it expressly lets through in an emergency.
        if signs["locked"] == "yes":
            return not self._is_let_in_as_emergency(signs)
        is_open = self._is_open(signs)
        return not (self._passes(signs) if is_open is None else is_open)

    def restriction(self, tags: Tags) -> str | None:
        """The turn restriction, such as `no_left_turn`, that a relation lays on this driver."""
        _, _, only_for = tags.get("type", "").partition(":")
        if (only_for and only_for not in self._modes) or not split(tags.get("except", "")).isdisjoint(self._modes):
            return None
        rule = self._signs(tags.items())["restriction"]
        return rule if rule.startswith(("no_", "only_")) and not rule.endswith("_on_red") else None

    @cached_property
    def _known_speeds(self) -> dict[tuple[tuple[str, str], ...], list[float]]:
        """Most ways of a map share their tags with many others."""
        return {}

    @property
    def _modes(self) -> tuple[str, ...]:
        return (*EMERGENCY_MODES, *CAR_MODES) if self.emergency else CAR_MODES

    @property
    def _size(self) -> Size:
        return self.ambulance_size if self.emergency else CAR

    def _signs(self, tags: Iterable[tuple[str, str]], direction: str = "") -> Signs:
        return Signs(tags, self._modes, self._size, direction)

    def _speed(self, signs: Signs, direction: str) -> float:
        """0 if the way cannot be driven in this direction."""
        is_passable = not any(split(signs[topic]) & values for topic, values in _IMPASSABLE.items())
        # The width of a way is often a guess that leaves out its verges, so only one too narrow for a car counts.
        is_wide_enough = not CAR.exceeds("width", signs["width"])
        may_drive = self._may_enter(signs) and _runs(signs, direction)
        return speed(signs, self.speeds) if is_passable and is_wide_enough and may_drive and self._fits(signs) else 0

    def _may_enter(self, signs: Signs) -> bool:
        is_fire_lane = signs["service"] in _FIRE_LANES
        if is_fire_lane and self.emergency:
            return self._is_open(signs, EMERGENCY_MODES) is not False
        if signs["highway"] in _PATHS:
            is_open = self._is_open(signs, (*EMERGENCY_MODES, "motorcar", "motor_vehicle"))
            return self._is_let_in_as_emergency(signs) if is_open is None else is_open
        is_open = self._is_open(signs)
        return not (is_fire_lane or signs["highway"] in _ONLY_IF_SIGNED_OPEN) if is_open is None else is_open

    def _is_open(self, signs: Signs, modes: tuple[str, ...] | None = None) -> bool | None:
        """What the access tags say, or those for some modes. None if they say nothing."""
        for sign in signs.about("access"):
            if modes is None or sign.mode in modes:
                if sign.values & (_OPEN | _FIRE_LANES) or not sign.values.isdisjoint(self._modes):
                    return True
                if sign.values & SHUT:
                    return False
        return None

    def _is_let_in_as_emergency(self, signs: Signs) -> bool:
        if (is_open := self._is_open(signs, EMERGENCY_MODES)) is not None:
            return is_open
        return self.emergency and any("emergency" in sign.values for sign in signs.about("access"))

    def _fits(self, signs: Signs) -> bool:
        is_unmeasured = signs["maxheight"] in {"", "below_default"} and not signs["maxheight:physical"]
        # A bar of unknown height is there to keep out whatever is taller than a car.
        if signs["barrier"] == "height_restrictor" and is_unmeasured and self._size.height_m > CAR.height_m:
            return self._is_let_in_as_emergency(signs)
        return not any(self._size.exceeds(dimension, signs[key]) for key, dimension in SIZE_LIMITS.items())

    def _passes(self, signs: Signs) -> bool:
        """Whether it gets past a barrier that has no access tags."""
        if signs["barrier"] == "kerb":
            return signs["kerb"] in _LOW_KERBS or (not signs["kerb"] and signs["highway"] == "crossing")
        if signs["barrier"] == "bollard":
            return self.emergency and signs["bollard"] in {"low", "flexible"}
        return split(signs["barrier"]) <= _PASSABLE_BARRIERS


def is_shut_for_a_season(tags: Tags) -> bool:
    """Whether a way closes on some dates, as a mountain pass does, rather than at some hours."""
    return any(
        value in SHUT and _SEASON.search(condition) and not re.search(r"\d:\d\d", condition)
        for key in _CONDITIONAL_ACCESS
        if key in tags
        for value, condition in clauses(tags[key])
    )


@lru_cache(4096)
def _concerns_driving(key: str) -> bool:
    return parse_key(key).topic in _TOPICS_OF_WAYS


def _runs(signs: Signs, direction: str) -> bool:
    """Whether a one-way rule allows this direction."""
    if any(sign.mode in EMERGENCY_MODES and sign.direction and sign.values & _OPEN for sign in signs.about("access")):
        return True
    is_implied = signs["junction"] in {"roundabout", "circular"} or signs["highway"] == "motorway"
    oneway = signs["oneway"] or ("yes" if is_implied else "no")
    return oneway not in {"reversible", *(("-1", "reverse") if direction == "forward" else ("yes", "true", "1"))}
