"""Builds a canonical model: a typical member of each expression, with all that the axioms force on it and no more."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product

from larrey.ontology.datatypes import intersection
from larrey.ontology.expressions import (
    NOTHING,
    THING,
    AllOf,
    AnyOf,
    Expression,
    HasSelf,
    HasValue,
    Individual,
    Some,
    all_of,
)
from larrey.ontology.rules import Rules


@dataclass(eq=False)
class Member:
    """The typical member of an expression."""

    facts: set[Expression] = field(default_factory=set)
    links: dict[str, set["Member"]] = field(default_factory=dict)
    #: The facts of these two kinds, for quick look-up.
    values: list[HasValue] = field(default_factory=list)
    identities: set[Individual] = field(default_factory=set)

    @property
    def classes(self) -> frozenset[str]:
        return frozenset(fact for fact in self.facts if isinstance(fact, str))

    def linked(self, relation: str) -> Iterable["Member"]:
        return self.links.get(relation, ())

    def satisfies(self, expression: Expression) -> bool:
        if expression in self.facts:
            return True
        match expression:
            case str():
                return False
            case AllOf(parts):
                return all(map(self.satisfies, parts))
            case AnyOf(parts):
                return any(map(self.satisfies, parts))
            case Some(relation, filler):
                return any(other.satisfies(filler) for other in self.linked(relation))
            case HasValue(attribute, values):
                return any(fact.attribute == attribute and fact.values.is_within(values) for fact in self.values)
            case HasSelf(relation):
                # A link to this very member is not enough: it may stand for a link to another of its kind.
                return any(self.identities & other.identities for other in self.linked(relation))
        return False


class FinishedMemberError(Exception):
    """Something new would follow about an individual whose member is already finished."""


class Model:
    """Adds members to the finished ones, which it never changes."""

    def __init__(self, rules: Rules, finished: Mapping[Expression, Member]) -> None:
        self._rules, self._finished = rules, finished
        self.members: dict[Expression, Member] = {}
        self._pending: list[tuple[Member, Expression]] = []

    def member(self, expression: Expression) -> Member:
        if (member := self._finished.get(expression) or self.members.get(expression)) is None:
            member = self.members[expression] = Member()
            self._pending += [(member, THING), (member, expression)]
        return member

    def complete(self) -> None:
        """Applies the axioms until nothing more follows."""
        has_grown = True
        while has_grown:
            while self._pending:
                self._add(*self._pending.pop())
            has_grown = False
            for member in list(self.members.values()):
                has_grown |= self._follow_chains(member)
                self._conclude(member, self._consequences(member))
                self._merge_with_individuals(member)
            self._apply_keys()
            has_grown |= bool(self._pending)

    def _conclude(self, member: Member, facts: Iterable[Expression]) -> None:
        self._pending += [(member, fact) for fact in facts if fact not in member.facts]

    def _add(self, member: Member, fact: Expression) -> None:
        if fact in member.facts:
            return
        member.facts.add(fact)
        rules = self._rules
        match fact:
            case str() | Individual():
                self._conclude(member, rules.told[fact])
                if any(len(member.facts & group) > 1 for group in rules.disjoint_atoms[fact]):
                    self._conclude(member, [NOTHING])
                if isinstance(fact, Individual):
                    member.identities.add(fact)
            case AllOf(parts):
                self._conclude(member, parts)
            case Some(relation, filler):
                self._link(member, relation, {self.member(all_of(filler, *rules.ranges_of(relation)))})
            case HasSelf(relation):
                self._link(member, relation, {member})
                self._conclude(member, [*map(HasSelf, rules.implied(relation)), *rules.ranges[relation]])
            case HasValue(attribute, values):
                member.values.append(fact)
                narrowed = intersection(
                    values, *(r for each in rules.implied(attribute) for r in rules.value_ranges[each])
                )
                implied = [HasValue(each, narrowed) if narrowed else NOTHING for each in rules.implied(attribute)]
                self._conclude(member, [*implied, *rules.domains[attribute]])

    def _link(self, member: Member, relation: str, others: set[Member]) -> None:
        for each in self._rules.implied(relation):
            member.links.setdefault(each, set()).update(others)
            self._conclude(member, self._rules.domains[each])

    def _follow_chains(self, member: Member) -> bool:
        """Says whether that added a link."""
        has_grown = False
        for path, relation in self._rules.axioms.chains:
            reached = {member}
            for step in path:
                reached = {far for near in reached for far in near.linked(step)}
            if reached.difference(member.linked(relation)):
                self._link(member, relation, reached)
                has_grown = True
        return has_grown

    def _consequences(self, member: Member) -> Iterable[Expression]:
        rules = self._rules
        for trigger in member.facts:
            for condition, consequence in rules.conditional.get(trigger, ()):
                if consequence not in member.facts and member.satisfies(condition):
                    yield consequence
        for attribute in rules.axioms.functional:
            if same := [fact for fact in member.values if attribute in rules.implied(fact.attribute)]:
                value = intersection(*(fact.values for fact in same))
                yield from (HasValue(fact.attribute, value) if value else NOTHING for fact in same)
        if any(sum(map(member.satisfies, group)) > 1 for group in rules.disjoint_expressions):
            yield NOTHING
        if any(NOTHING in other.facts for others in member.links.values() for other in others):
            yield NOTHING

    def _merge_with_individuals(self, member: Member) -> None:
        """Members that are the same individual share their facts."""
        for identity in member.identities:
            individual = self.member(identity)
            self._conclude(member, individual.facts - member.facts)
            if identity in self.members:
                self._conclude(individual, member.facts - individual.facts)
            elif not all(map(individual.satisfies, member.facts)):
                raise FinishedMemberError

    def _apply_keys(self) -> None:
        for kind, properties in self._rules.axioms.keys:
            holders: defaultdict[tuple[object, ...], list[Expression]] = defaultdict(list)
            for name, member in self.members.items():
                if isinstance(name, Individual) and name.is_named and member.satisfies(kind):
                    for key in product(*(_key_values(member, each) for each in properties)):
                        holders[key].append(name)
            for names in holders.values():
                self._conclude(self.members[names[0]], names)


def _key_values(member: Member, name: str) -> set[object]:
    individuals = (each for other in member.linked(name) for each in other.identities if each.is_named)
    return {*individuals, *(fact.values for fact in member.values if fact.attribute == name and fact.values.is_single)}
