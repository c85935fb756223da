"""Axioms arranged for look-up while a model is built."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Generic, TypeVar

from larrey.ontology.expressions import THING, AllOf, Axioms, Expression, Individual

_Item = TypeVar("_Item")


class _Index(dict[Expression, list[_Item]], Generic[_Item]):
    """Items by key. An unknown key has none, and asking for it changes nothing, so threads may share the index."""

    def __init__(self, pairs: Iterable[tuple[Expression, _Item]]) -> None:
        for key, item in pairs:
            self.setdefault(key, []).append(item)

    def __missing__(self, key: Expression) -> list[_Item]:
        return []


class Rules:
    def __init__(self, axioms: Axioms) -> None:
        self.axioms = axioms
        #: What follows at once from a class or an individual.
        self.told = _Index(each for each in axioms.inclusions if _is_atom(each[0]))
        #: The other inclusions, each under a fact without which its condition cannot hold.
        self.conditional = _Index((_trigger(each[0]), each) for each in axioms.inclusions if not _is_atom(each[0]))
        groups: defaultdict[bool, list[tuple[Expression, ...]]] = defaultdict(list)
        for group in axioms.disjoint:
            groups[all(map(_is_atom, group)) and len(set(group)) == len(group)].append(group)
        self.disjoint_atoms = _Index((atom, atoms) for atoms in map(frozenset, groups[True]) for atom in atoms)
        self.disjoint_expressions = groups[False]
        self.domains, self.ranges = _Index(axioms.domains), _Index(axioms.ranges)
        self.value_ranges = _Index(axioms.value_ranges)
        self._parents = _Index(axioms.subproperties)
        self.implied = cache(self._implied)

    def __reduce__(self) -> tuple[type["Rules"], tuple[Axioms]]:
        """Another process builds its own indexes and cache."""
        return Rules, (self.axioms,)

    def ranges_of(self, relation: str) -> list[Expression]:
        """Its own ranges, and those that it inherits."""
        return [range_ for each in self.implied(relation) for range_ in self.ranges[each]]

    def _implied(self, name: str) -> list[str]:
        """A property and all its superproperties."""
        found = [name]
        for each in found:
            found += {*self._parents[each]}.difference(found)
        return found


def _is_atom(expression: Expression) -> bool:
    return isinstance(expression, str | Individual)


def _trigger(condition: Expression) -> Expression:
    return next(filter(_is_atom, condition.parts), THING) if isinstance(condition, AllOf) else THING
