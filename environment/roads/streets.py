"""A street map as a reader gives it, before it is made into a graph."""

from dataclasses import dataclass, field
from typing import NamedTuple

from larrey.environment.geometry import Point


@dataclass(frozen=True, slots=True)
class Street:
    """A way through numbered nodes. A speed of 0 means that the direction is closed."""

    id: int
    nodes: list[int]
    kind: str
    forward_kmh: float
    backward_kmh: float
    name: str = ""


class TurnRule(NamedTuple):
    """A ban on (or, with `only`, an order to take) the way through `streets`, which `node` joins if there are two."""

    streets: tuple[int, ...]
    node: int | None
    only: bool


@dataclass
class StreetMap:
    points: dict[int, Point] = field(default_factory=dict)
    streets: list[Street] = field(default_factory=list)
    turn_rules: list[TurnRule] = field(default_factory=list)
    signals: set[int] = field(default_factory=set)
    barriers: set[int] = field(default_factory=set)
    rivers: list[list[Point]] = field(default_factory=list)
    credit: str = ""
    #: What the user should know about the map.
    notes: list[str] = field(default_factory=list)
