"""Picks out the tags that bind one driver in one direction.

A key is `topic[:mode][:direction][:conditional]`, where the topic `access` is usually left out. A narrower mode
overrules a wider one; within a mode, a direction overrules none; and then a condition that holds overrules none.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from larrey.environment.roads.measures import Size

Tags: TypeAlias = Mapping[str, str]

#: Narrowest first.
EMERGENCY_MODES = ("ambulance", "emergency")
CAR_MODES = ("motorcar", "motor_vehicle", "vehicle")
DIRECTIONS = ("forward", "backward")

_CLAUSE = re.compile(r"([^@;]+)@\s*(\([^@]*\)|[^;]+)")
_COMPARISON = re.compile(r"(?:max)?(height|width|length|weight)(?:rating)?\s*([<>]=?|=)\s*(.+)")
_ALWAYS = {"24/7", "00:00-24:00", "mo-su", "mo-su 00:00-24:00"}


class Key(NamedTuple):
    topic: str
    mode: str
    direction: str
    is_conditional: bool


class RoadSign(NamedTuple):
    mode: str
    direction: str
    value: str

    @property
    def values(self) -> set[str]:
        return split(self.value)


def split(value: str) -> set[str]:
    return {each.strip().lower() for each in re.split(r"[;,]", value)}


@lru_cache(4096)
def parse_key(key: str) -> Key:
    parts = key.split(":")
    mode = next((part for part in parts if part in (*EMERGENCY_MODES, *CAR_MODES)), "")
    direction = next((part for part in parts if part in DIRECTIONS), "")
    topic = ":".join(part for part in parts if part not in {mode, direction, "conditional"})
    return Key(topic or ("access" if mode else ""), mode, direction, "conditional" in parts)


def clauses(conditional: str) -> Iterator[tuple[str, str]]:
    """Each value with its condition."""
    for value, condition in _CLAUSE.findall(conditional):
        yield value.strip(), condition.strip("() ").lower()


class Signs:
    def __init__(
        self, tags: Iterable[tuple[str, str]], modes: tuple[str, ...], size: Size, direction: str = ""
    ) -> None:
        ranks = {mode: rank for rank, mode in enumerate((*modes, ""))}
        keyed = ((parse_key(key), value) for key, value in tags)
        binding = (each for each in keyed if each[0].mode in ranks and each[0].direction in {"", direction})
        self._signs: dict[str, list[RoadSign]] = {}
        for key, text in sorted(
            binding, key=lambda each: (ranks[each[0].mode], not each[0].direction, not each[0].is_conditional)
        ):
            values = (
                [value for value, when in clauses(text) if _holds(when, modes, size)] if key.is_conditional else [text]
            )
            self._signs.setdefault(key.topic, []).extend(
                RoadSign(key.mode, key.direction, each) for each in values[-1:]
            )

    def about(self, topic: str) -> list[RoadSign]:
        """Each overrules those after it."""
        return self._signs.get(topic, [])

    def __getitem__(self, topic: str) -> str:
        return next((sign.value for sign in self.about(topic)), "")


def _holds(condition: str, modes: tuple[str, ...], size: Size) -> bool:
    """Whether it is certain to hold. One that depends on the time or the weather is not."""

    def is_met(part: str) -> bool:
        if not (match := _COMPARISON.fullmatch(part)):
            return part in _ALWAYS or not split(part).isdisjoint(modes)
        dimension, relation, measure = match.groups()
        excess = size.compare(dimension, measure)
        return excess is not None and (">" if excess > 0 else "<" if excess < 0 else "=") in relation

    return all(is_met(part.strip("() ")) for part in condition.split(" and "))
