"""Reads class expressions. What lies beyond the reasoner is replaced by something that claims no more than it does."""

from dataclasses import dataclass, field

from rdflib import OWL, RDF, RDFS, Literal, URIRef
from rdflib.term import Node

from larrey.ontology.datatypes import Values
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
from larrey.ontology.owl.data_ranges import UnsupportedError, data_range, is_built_in_datatype, literal
from larrey.ontology.owl.triples import Triples, local_name

#: The predicates that make a node an expression.
CONSTRUCTORS = (OWL.intersectionOf, OWL.unionOf, OWL.oneOf, OWL.onProperty)


@dataclass
class DeclaredNames:
    """What the files read so far say that their names are."""

    properties: set[str] = field(default_factory=set)
    #: The data properties among them, and those whose range is numbers.
    attributes: set[str] = field(default_factory=set)
    numeric: set[str] = field(default_factory=set)
    annotations: set[Node] = field(default_factory=set)
    datatypes: dict[str, list[Values]] = field(default_factory=dict)


def property_name(node: Node | None) -> str:
    if not isinstance(node, URIRef) or node in (OWL.topObjectProperty, OWL.topDataProperty):
        raise UnsupportedError
    return local_name(node)


def any_of(parts: list[Expression]) -> Expression:
    possible = frozenset(parts) - {NOTHING}
    return AnyOf(possible) if len(possible) > 1 else next(iter(possible), NOTHING)


class ExpressionReader:
    def __init__(self, triples: Triples, vocabulary: DeclaredNames) -> None:
        self._triples, self._vocabulary = triples, vocabulary
        self.individuals: set[Individual] = set()
        #: The nodes that had to be replaced.
        self.replaced: list[Node] = []
        #: The inclusions on which the expressions rely.
        self.inclusions: list[tuple[Expression, Expression]] = []

    def condition(self, node: Node) -> Expression:
        """The expression, or a narrower one."""
        return self._expression(node, NOTHING)

    def consequence(self, node: Node) -> Expression:
        """The expression, or a wider one."""
        return self._expression(node, THING)

    def individual(self, node: Node | None) -> Individual:
        if node is None or isinstance(node, Literal):
            raise UnsupportedError
        individual = Individual(str(node), isinstance(node, URIRef))
        self.individuals.add(individual)
        return individual

    def having(self, predicate: Node | None, value: Node | None) -> Expression:
        """The class of all that have this literal or individual as a value."""
        name = property_name(predicate)
        if isinstance(value, Literal):
            return HasValue(name, literal(value, name in self._vocabulary.numeric))
        return Some(name, self.individual(value))

    def is_data_range(self, node: Node) -> bool:
        graph = self._triples.graph
        if isinstance(node, URIRef) and (is_built_in_datatype(node) or local_name(node) in self._vocabulary.datatypes):
            return True
        signs = ((RDF.type, RDFS.Datatype), (OWL.onDatatype, None), (OWL.datatypeComplementOf, None))
        if any((node, predicate, kind) in graph for predicate, kind in signs):
            return True
        parts = (graph.value(head, RDF.first) for each in CONSTRUCTORS for head in graph.objects(node, each))
        return any(isinstance(part, Literal) or self.is_data_range(part) for part in parts if part is not None)

    def built(self, node: Node, stand_in: str) -> Expression:
        """What the node's own triples make it, whether or not it has a name."""
        try:
            return self._built(node, stand_in)
        except UnsupportedError:
            self.replaced.append(node)
            return stand_in

    def _expression(self, node: Node, stand_in: str) -> Expression:
        return local_name(node) if isinstance(node, URIRef) else self.built(node, stand_in)

    def _somewhere(self, kind: Expression) -> Expression:
        """Holds of everything if anything is of this kind: all are linked to one witness, which lists what exists."""
        witness = Individual("#witness", is_named=False)
        listed = Some("#witness", all_of(witness, Some("#lists", kind)))
        self.individuals.add(witness)
        self.inclusions += [(THING, Some("#witness", witness)), (kind, listed)]
        return listed

    def _built(self, node: Node, stand_in: str) -> Expression:
        triples = self._triples
        if parts := triples.items(triples.value(node, OWL.intersectionOf)):
            return AllOf(frozenset(self._expression(part, stand_in) for part in parts))
        if parts := triples.items(triples.value(node, OWL.unionOf)):
            return any_of([self._expression(part, stand_in) for part in parts])
        if parts := triples.items(triples.value(node, OWL.oneOf)):
            return any_of([self.individual(part) for part in parts])
        predicate = triples.value(node, OWL.onProperty)
        if predicate == OWL.topObjectProperty and (filler := triples.value(node, OWL.someValuesFrom)) is not None:
            return self._somewhere(self._expression(filler, stand_in))
        name = property_name(predicate)
        if (value := triples.value(node, OWL.hasValue)) is not None:
            return self.having(predicate, value)
        if str(triples.value(node, OWL.hasSelf)) == "true":
            return HasSelf(name)
        if (filler := triples.value(node, OWL.someValuesFrom)) is None:
            raise UnsupportedError
        if self.is_data_range(filler):
            ranges = data_range(triples, filler, self._vocabulary.datatypes, in_years=name == "age")
            return any_of([HasValue(name, values) for values in ranges])
        return Some(name, self._expression(filler, stand_in))
