"""The OWL class expressions and axioms that Larrey reasons with. A named class is its name."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from larrey.ontology.datatypes import Values, number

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
class HasSelf:
    relation: str


@dataclass(frozen=True, slots=True)
class HasValue:
    """Has one of `values` as a value of a data property."""

    attribute: str
    values: Values


@dataclass(frozen=True, slots=True)
class Individual:
    """The class whose only member is this individual."""

    iri: str
    is_named: bool = True


Expression: TypeAlias = str | AllOf | AnyOf | Some | HasSelf | HasValue | Individual


def all_of(*parts: Expression) -> AllOf:
    return AllOf(frozenset(parts))


def has_number(attribute: str, value: float) -> HasValue:
    return HasValue(attribute, number(value))


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all that it is built from."""
    yield expression
    match expression:
        case AllOf(parts) | AnyOf(parts):
            for part in parts:
                yield from subexpressions(part)
        case Some(_, filler):
            yield from subexpressions(filler)


@dataclass
class Axioms:
    """An ontology's logical content. A relation is an object property, and an attribute a data property."""

    #: Whatever is the first is also the second.
    inclusions: list[tuple[Expression, Expression]] = field(default_factory=list)
    #: Nothing is two of a group.
    disjoint: list[tuple[Expression, ...]] = field(default_factory=list)
    #: A relation or attribute, and one that it implies.
    subproperties: list[tuple[str, str]] = field(default_factory=list)
    #: A path of relations, and the relation that it implies.
    chains: list[tuple[tuple[str, ...], str]] = field(default_factory=list)
    domains: list[tuple[str, Expression]] = field(default_factory=list)
    ranges: list[tuple[str, Expression]] = field(default_factory=list)
    value_ranges: list[tuple[str, Values]] = field(default_factory=list)
    #: The attributes of which nothing has two values.
    functional: list[str] = field(default_factory=list)
    #: Named individuals of the class are one and the same if they agree in each of the properties.
    keys: list[tuple[Expression, tuple[str, ...]]] = field(default_factory=list)
    individuals: list[Individual] = field(default_factory=list)

    def __add__(self, other: "Axioms") -> "Axioms":
        return Axioms(**{kind: mine + vars(other)[kind] for kind, mine in vars(self).items()})

    def extend(self, other: "Axioms") -> None:
        for kind, mine in vars(self).items():
            mine += vars(other)[kind]

    @property
    def consequences(self) -> list[Expression]:
        """All that an axiom may conclude about something."""
        return [consequence for _, consequence in (*self.inclusions, *self.domains, *self.ranges)]
