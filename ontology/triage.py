"""Triage categories, and how a table of rules gives one. The tables are in `triage_systems`."""

import operator
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Literal, NamedTuple


class Triage(StrEnum):
    RED = "red"
    YELLOW = "yellow"
    GREEN = "green"
    BLACK = "black"
    #: Alive, but not expected to survive with what is at hand.
    EXPECTANT = "expectant"
    #: Ten Second Triage's last category, which is not a finding of death.
    NOT_BREATHING = "not breathing"
    #: Known to be there, and still without a category.
    UNTRIAGED = "untriaged"

    @property
    def as_state(self) -> str:
        """To follow "is"."""
        return "not yet triaged" if self is Triage.UNTRIAGED else f"triaged {self}"


#: The colours that are given beds and vehicles, most urgent first.
LIVING = (Triage.RED, Triage.YELLOW, Triage.GREEN)
#: The colours that need a hospital's team, and whose chance of survival falls while they wait for one.
SERIOUS = (Triage.RED, Triage.YELLOW)
#: Where two reports disagree, the one that comes first here is planned for.
BY_URGENCY = (*LIVING, Triage.UNTRIAGED, Triage.NOT_BREATHING, Triage.EXPECTANT, Triage.BLACK)

Comparison = Literal["is", "is not", ">", ">=", "<"]
_COMPARE: dict[Comparison, Callable[[float, float], bool]] = {
    "is": operator.eq,
    "is not": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
}
Observations = Mapping[str, float]


class Sign(NamedTuple):
    """A test of one observation, with the words for it when it holds."""

    words: str
    observation: str
    comparison: Comparison = "is"
    limit: float = True
    #: Other observations, any of which makes this one unnecessary.
    unless_made: tuple[str, ...] = ()

    def holds(self, seen: Observations) -> bool | None:
        if self.observation in seen:
            return _COMPARE[self.comparison](seen[self.observation], self.limit)
        return False if any(other in seen for other in self.unless_made) else None

    def said(self, seen: Observations) -> str:
        return self.words.format(f"{seen[self.observation]:g}", **seen)


class TriageStep(NamedTuple):
    """Applies if any of `signs` holds, and all of `given`."""

    triage: Triage
    signs: tuple[Sign, ...]
    given: tuple[Sign, ...] = ()


class Verdict(NamedTuple):
    #: None if an observation that the rule needs was not made.
    triage: Triage | None
    reason: str
    missing: tuple[str, ...] = ()


class System(NamedTuple):
    title: str
    steps: tuple[TriageStep, ...]
    #: The category of a patient to whom no step applies, with the reason.
    otherwise: tuple[Triage, str]
    #: Adds what this system works out from the observations, or names what it lacks for that.
    derive: Callable[[dict[str, float]], tuple[str, ...]] = lambda _: ()

    def verdict(self, observed: Observations) -> Verdict:
        """The first step that applies decides. A step that cannot be judged ends the walk."""
        seen = with_implications(observed)
        missing = self.derive(seen)
        for step in () if missing else self.steps:
            given, signs = ([sign.holds(seen) for sign in part] for part in (step.given, step.signs))
            if False in given or not any(each is not False for each in signs):
                continue
            if all(given) and any(signs):
                found = (sign.said(seen) for sign in (*step.given, *step.signs) if sign.holds(seen))
                return Verdict(step.triage, f"{self.title}: {'; '.join(found)}.")
            open_signs = step.given + (() if any(signs) else step.signs)
            missing = tuple(dict.fromkeys(sign.observation for sign in open_signs if sign.holds(seen) is None))
            break
        if missing:
            return Verdict(None, f"{self.title} cannot decide without {', '.join(map(repr, missing))}.", missing)
        return Verdict(self.otherwise[0], f"{self.title}: {self.otherwise[1]}.")

    def has_red_sign(self, seen: Observations) -> bool:
        """Whether one of the observations makes a patient red who gets as far as its step."""
        return any(sign.holds(seen) for step in self.steps if step.triage is Triage.RED for sign in step.signs)


def with_implications(observed: Observations) -> dict[str, float]:
    """Adds only what must be so."""
    seen = dict(observed)
    if "respiratory_rate" in seen:
        seen.setdefault("breathing", seen["respiratory_rate"] > 0)
    if seen.get("talking"):
        seen.setdefault("breathing", True)
    if not seen.get("breathing", True):
        seen = {"respiratory_rate": 0, "talking": False} | seen
    if seen.get("obeys_commands"):
        seen.setdefault("responds_to_voice", True)
    if not seen.get("responds_to_voice", True):
        seen = {"obeys_commands": False, "talking": False} | seen
    return seen
