"""A reasoner for OWL 2 EL with numeric ranges and unions as conditions.

It builds a canonical model: one typical member of each expression that is asked about, given
everything that the axioms force on it and nothing else. An expression is subsumed by exactly what
its typical member satisfies. Members are kept, so alike patients cost one look-up each.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from larrey.ontology.expressions import NOTHING, THING, AllOf, AnyOf, Axioms, Between, Expression, Some, all_of


@dataclass(eq=False)
class Member:
    """The typical member of an expression."""

    facts: set[Expression] = field(default_factory=set)
    links: defaultdict[str, set["Member"]] = field(default_factory=lambda: defaultdict(set))

    @property
    def classes(self) -> frozenset[str]:
        return frozenset(fact for fact in self.facts if isinstance(fact, str))

    def satisfies(self, expression: Expression) -> bool:
        if expression in self.facts:
            return True
        match expression:
            case AllOf(parts):
                return all(self.satisfies(part) for part in parts)
            case AnyOf(parts):
                return any(self.satisfies(part) for part in parts)
            case Some(relation, filler):
                return any(other.satisfies(filler) for other in self.links[relation])
            case Between():
                return any(isinstance(fact, Between) and fact.implies(expression) for fact in self.facts)
        return False


class Reasoner:
    def __init__(self, axioms: Axioms) -> None:
        self._axioms = axioms
        self._told: defaultdict[str, list[Expression]] = defaultdict(list)
        self._rules: list[tuple[Expression, Expression]] = []
        for condition, consequence in axioms.inclusions:
            if isinstance(condition, str):
                self._told[condition].append(consequence)
            else:
                self._rules.append((condition, consequence))
        self._members: dict[Expression, Member] = {}

    def typical(self, expression: Expression) -> Member:
        growing: list[Member] = []
        member = self._member(expression, growing)
        # Facts flow only from a member to those that link to it, so finished members stay finished.
        while sum(self._grow(each, growing) for each in growing):
            pass
        return member

    def _member(self, expression: Expression, growing: list[Member]) -> Member:
        if expression not in self._members:
            member = self._members[expression] = Member()
            growing.append(member)
            self._assert(member, all_of(THING, expression), growing)
        return self._members[expression]

    def _assert(self, member: Member, fact: Expression, growing: list[Member]) -> None:
        if fact in member.facts:
            return
        member.facts.add(fact)
        match fact:
            case str():
                for consequence in self._told[fact]:
                    self._assert(member, consequence, growing)
            case AllOf(parts):
                for part in parts:
                    self._assert(member, part, growing)
            case Some(relation, filler):
                ranges = [range_ for name, range_ in self._axioms.ranges if name == relation]
                member.links[relation].add(self._member(all_of(filler, *ranges), growing))

    def _grow(self, member: Member, growing: list[Member]) -> bool:
        """Applies every axiom once; says whether that added anything."""
        before = _size(member)
        for path, relation in self._axioms.chains:
            reached = {member}
            for step in path:
                reached = {far for near in reached for far in near.links[step]}
            member.links[relation] |= reached
        for condition, consequence in self._rules:
            if consequence not in member.facts and member.satisfies(condition):
                self._assert(member, consequence, growing)
        if any(NOTHING in other.facts for others in member.links.values() for other in others):
            member.facts.add(NOTHING)
        return _size(member) > before


def _size(member: Member) -> int:
    return len(member.facts) + sum(map(len, member.links.values()))
