"""Triage colours, and the rules that give one to a patient who is known only by vital signs.

The rules follow secondary descriptions of START and JumpSTART. A stated colour always wins.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum


class Triage(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    GREEN = "green"
    BLACK = "black"


#: The colours that are given beds and vehicles, most urgent first.
LIVING = (Triage.RED, Triage.YELLOW, Triage.GREEN)
OLDEST_FOR_JUMPSTART = 8


class MissingObservationError(LookupError):
    """A rule needs an observation that was not made; the argument names it."""


@dataclass(frozen=True)
class Observations:
    made: Mapping[str, float]

    def __getitem__(self, name: str) -> float:
        if name in self.made:
            return self.made[name]
        if name == "breathing" and "respiratory_rate" in self.made:
            return self.made["respiratory_rate"] > 0
        raise MissingObservationError(name)

    def poorly_perfused(self) -> bool:
        """START accepts either test of circulation, so one of the two is enough."""
        if "capillary_refill" not in self.made:
            return not self["radial_pulse"]
        return self["capillary_refill"] > 2 or not self.made.get("radial_pulse", True)

    def unresponsive(self) -> bool:
        """JumpSTART asks about pain. Untested, a child must obey or answer a voice to pass."""
        lesser = [self.made[test] for test in ("obeys_commands", "responds_to_voice") if test in self.made]
        if lesser and "responds_to_pain" not in self.made:
            return not any(lesser)
        return not self["responds_to_pain"]


@dataclass(frozen=True)
class Step:
    applies: Callable[[Observations], object]
    triage: Triage


START = (
    Step(lambda seen: seen["walks"], Triage.GREEN),
    Step(lambda seen: not seen["breathing"] and seen["breathes_after_airway"], Triage.RED),
    Step(lambda seen: not seen["breathing"], Triage.BLACK),
    Step(lambda seen: seen["respiratory_rate"] > 30, Triage.RED),
    Step(Observations.poorly_perfused, Triage.RED),
    Step(lambda seen: not seen["obeys_commands"], Triage.RED),
)

JUMPSTART = (
    *START[:2],
    Step(lambda seen: not seen["breathing"] and not seen["radial_pulse"], Triage.BLACK),
    Step(lambda seen: not seen["breathing"] and seen["breathes_after_rescue_breaths"], Triage.RED),
    Step(lambda seen: not seen["breathing"], Triage.BLACK),
    Step(lambda seen: not 15 <= seen["respiratory_rate"] <= 45, Triage.RED),
    Step(lambda seen: not seen["radial_pulse"], Triage.RED),
    Step(Observations.unresponsive, Triage.RED),
)


def triage_by_vitals(vitals: Mapping[str, float], age: float | None) -> Triage:
    """The first step that applies decides; with none, the patient is yellow."""
    steps = JUMPSTART if age is not None and age <= OLDEST_FOR_JUMPSTART else START
    seen = Observations(vitals)
    return next((step.triage for step in steps if step.applies(seen)), Triage.YELLOW)
