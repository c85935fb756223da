"""The OWL class expressions that Larrey reasons with. A named class is its name."""

import math
from dataclasses import dataclass, field
from typing import TypeAlias

THING = "Thing"
NOTHING = "Nothing"


@dataclass(frozen=True, slots=True)
class AllOf:
    parts: frozenset["Expression"]


@dataclass(frozen=True, slots=True)
class AnyOf:
    parts: frozenset["Expression"]


@dataclass(frozen=True, slots=True)
class Some:
    relation: str
    filler: "Expression"


@dataclass(frozen=True, slots=True)
class Between:
    """Has a value of a numeric attribute from `low` to `high`, both included."""

    attribute: str
    low: float = -math.inf
    high: float = math.inf

    def implies(self, other: "Between") -> bool:
        return self.attribute == other.attribute and other.low <= self.low and self.high <= other.high


Expression: TypeAlias = str | AllOf | AnyOf | Some | Between


def all_of(*parts: Expression) -> AllOf:
    return AllOf(frozenset(parts))


@dataclass
class Axioms:
    """An ontology's logical content. Each inclusion reads: whatever is the first is also the second."""

    inclusions: list[tuple[Expression, Expression]] = field(default_factory=list)
    ranges: list[tuple[str, Expression]] = field(default_factory=list)
    #: A path of relations, and the relation that it implies. A path of one is a subproperty.
    chains: list[tuple[tuple[str, ...], str]] = field(default_factory=list)
