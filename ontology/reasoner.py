"""A reasoner for OWL 2 EL with numeric ranges and unions as conditions.

An expression is subsumed by exactly what its typical member in the canonical model satisfies.
Members are kept, so alike patients cost one look-up each.
"""

from contextlib import suppress

from larrey.ontology.expressions import NOTHING, THING, AnyOf, Axioms, Expression, subexpressions
from larrey.ontology.model import FinishedMemberError, Member, Model
from larrey.ontology.rules import Rules


class Reasoner:
    def __init__(self, axioms: Axioms) -> None:
        unions = {each for whole in axioms.consequences for each in subexpressions(whole) if isinstance(each, AnyOf)}
        self._start(axioms)
        while shared := [(union, name) for union in unions for name in self._true_of_every_part(union)]:
            self._start(self.rules.axioms + Axioms(inclusions=[*shared]))

    def _start(self, axioms: Axioms) -> None:
        self.rules = Rules(axioms)
        self._members = self._fresh_model(THING)
        #: Members whose mere existence says more about an individual. Each lives in a model of its own.
        self._apart: dict[Expression, Member] = {}
        self.is_consistent = not _is_contradictory(self._members)

    def typical(self, expression: Expression) -> Member:
        if known := self._members.get(expression) or self._apart.get(expression):
            return known
        with suppress(FinishedMemberError):
            model = Model(self.rules, self._members)
            member = model.member(expression)
            model.complete()
            self._members.update(model.members)
            return member
        members = self._fresh_model(expression)
        if _is_contradictory(members):
            members[expression].facts.add(NOTHING)
        return self._apart.setdefault(expression, members[expression])

    def _fresh_model(self, expression: Expression) -> dict[Expression, Member]:
        """All that must exist if something is so described."""
        model = Model(self.rules, {})
        for each in (expression, *self.rules.axioms.individuals):
            model.member(each)
        model.complete()
        return model.members

    def _true_of_every_part(self, union: AnyOf) -> frozenset[str]:
        """The classes that a union is not yet known to imply, though each of its possible parts does."""
        possible = [classes for part in union.parts if NOTHING not in (classes := self.typical(part).classes)]
        return (frozenset.intersection(*possible) if possible else frozenset([NOTHING])) - self.typical(union).classes


def _is_contradictory(members: dict[Expression, Member]) -> bool:
    return any(NOTHING in member.facts for member in members.values())
