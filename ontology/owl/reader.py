"""Reads the axioms of one graph. Whatever no step here consumes is reported as not followed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from rdflib import OWL, RDF, RDFS, Graph, URIRef
from rdflib.term import Node

from larrey.ontology.datatypes import Values, is_part_of
from larrey.ontology.expressions import NOTHING, THING, Axioms, HasSelf, all_of
from larrey.ontology.owl.class_expressions import CONSTRUCTORS, DeclaredNames, ExpressionReader, any_of, property_name
from larrey.ontology.owl.data_ranges import UnsupportedError, data_range
from larrey.ontology.owl.declarations import is_class, is_logical, read_declarations
from larrey.ontology.owl.triples import Triples, local_name

_EMPTY_PROPERTIES = (OWL.bottomObjectProperty, OWL.bottomDataProperty)


@dataclass
class Reading:
    axioms: Axioms = field(default_factory=Axioms)
    #: The axioms that are not followed, or only in part.
    unfollowed: list[str] = field(default_factory=list)
    #: Assertions whose subject is a class, which say nothing about its members.
    about_classes: list[str] = field(default_factory=list)
    #: Each statement, as nodes to describe it by, with the axioms that were made of it.
    sources: list[tuple[tuple[Node, ...], Axioms]] = field(default_factory=list)


class AxiomReader:
    def __init__(self, graph: Graph, vocabulary: DeclaredNames) -> None:
        self.triples, self._vocabulary = Triples(graph), vocabulary
        self._expressions = ExpressionReader(self.triples, vocabulary)
        self._reading = Reading()

    def read(self) -> Reading:
        triples, reading = self.triples, self._reading
        for node in read_declarations(triples, self._vocabulary, self._expressions.is_data_range):
            self._expressions.individual(node)
        self._read_datatypes()
        self._read_properties()
        self._read_classes()
        self._read_groups()
        self._read_assertions()
        for node in self._expressions.replaced:
            triples.skip_blank(node)
        reading.unfollowed = sorted({*reading.unfollowed, *triples.unread_axioms()})
        reading.axioms.domains += [(local_name(each), NOTHING) for each in _EMPTY_PROPERTIES]
        reading.axioms.inclusions += self._expressions.inclusions
        reading.axioms.individuals += self._expressions.individuals
        return reading

    @contextmanager
    def _statement(self, *nodes: Node) -> Iterator[Axioms]:
        """Collects the axioms of one statement, and reports it if any part was beyond the reasoner."""
        replaced, axioms = self._expressions.replaced, Axioms()
        before = len(replaced)
        try:
            yield axioms
        except UnsupportedError:
            replaced += nodes
        if len(replaced) > before:
            self._reading.unfollowed.append(self.triples.describe(*nodes))
        self._reading.axioms.extend(axioms)
        self._reading.sources.append((nodes, axioms))

    def _read_datatypes(self) -> None:
        triples, defined = self.triples, self._vocabulary.datatypes
        waiting = [
            each
            for each in triples.graph.triples((None, OWL.equivalentClass, None))
            if self._expressions.is_data_range(each[0])
        ]
        # A definition may use another, and they come in any order.
        for _ in range(len(waiting)):
            for name, how, definition in waiting:
                with suppress(UnsupportedError):
                    if isinstance(name, URIRef) and local_name(name) not in defined:
                        defined[local_name(name)] = data_range(triples, definition, defined)
                        triples.read(name, how, definition)

    def _read_properties(self) -> None:
        triples, expressions, vocabulary = self.triples, self._expressions, self._vocabulary
        for sub, how, sup in (*triples.read(None, RDFS.subPropertyOf), *triples.read(None, OWL.equivalentProperty)):
            if how == RDFS.subPropertyOf and sup in (OWL.topObjectProperty, OWL.topDataProperty):
                continue
            with self._statement(sub, how, sup) as axioms:
                pair = property_name(sub), property_name(sup)
                axioms.subproperties += [pair] if how == RDFS.subPropertyOf else [pair, pair[::-1]]
        for node, how, range_ in triples.read(None, RDFS.range):
            with self._statement(node, how, range_) as axioms:
                name = property_name(node)
                if expressions.is_data_range(range_):
                    axioms.value_ranges.append((name, self._value_range(name, range_)))
                else:
                    axioms.ranges.append((name, expressions.consequence(range_)))
        for node, how, domain in triples.read(None, RDFS.domain):
            with self._statement(node, how, domain) as axioms:
                axioms.domains.append((property_name(node), expressions.consequence(domain)))
        for node, how, path in triples.read(None, OWL.propertyChainAxiom):
            with self._statement(node, how, path) as axioms:
                axioms.chains.append((tuple(map(property_name, triples.items(path) or [path])), property_name(node)))
        for kind in (OWL.TransitiveProperty, OWL.ReflexiveProperty, OWL.FunctionalProperty):
            for node in triples.instances(kind):
                with self._statement(node, RDF.type, kind) as axioms:
                    name = property_name(node)
                    if kind == OWL.TransitiveProperty:
                        axioms.chains.append(((name, name), name))
                    elif kind == OWL.ReflexiveProperty:
                        axioms.inclusions.append((THING, HasSelf(name)))
                    elif name in vocabulary.attributes and (node, RDF.type, OWL.ObjectProperty) not in triples.graph:
                        axioms.functional.append(name)
                    else:
                        raise UnsupportedError

    def _value_range(self, attribute: str, node: Node) -> Values:
        if len(parts := data_range(self.triples, node, self._vocabulary.datatypes)) != 1:
            raise UnsupportedError
        if is_part_of(parts[0].datatype, "real"):
            self._vocabulary.numeric.add(attribute)
        return parts[0]

    def _read_classes(self) -> None:
        triples, expressions = self.triples, self._expressions
        condition, consequence = expressions.condition, expressions.consequence
        for sub, how, sup in triples.read(None, RDFS.subClassOf):
            with self._statement(sub, how, sup) as axioms:
                axioms.inclusions.append((condition(sub), consequence(sup)))
        for one, other in triples.graph.subject_objects(OWL.equivalentClass):
            if not expressions.is_data_range(one):
                with self._statement(*triples.read(one, OWL.equivalentClass, other)[0]) as axioms:
                    axioms.inclusions += [(condition(one), consequence(other)), (condition(other), consequence(one))]
        # OWL 1 defines a class by giving the expression a name.
        for how in CONSTRUCTORS:
            for node, parts in triples.graph.subject_objects(how):
                if isinstance(node, URIRef) and not expressions.is_data_range(node):
                    with self._statement(node, how, parts) as axioms:
                        name, built = local_name(node), expressions.built
                        axioms.inclusions += [(name, built(node, THING)), (built(node, NOTHING), name)]
        for one, how, other in triples.read(None, OWL.disjointWith):
            with self._statement(one, how, other) as axioms:
                axioms.disjoint.append((condition(one), condition(other)))
        for node, how, listed in triples.read(None, OWL.disjointUnionOf):
            with self._statement(node, how, listed) as axioms:
                cases = triples.items(listed)
                axioms.disjoint.append(tuple(map(condition, cases)))
                axioms.inclusions.append((any_of([*map(condition, cases)]), consequence(node)))
                axioms.inclusions.append((condition(node), any_of([*map(consequence, cases)])))
        for node, how, listed in triples.read(None, OWL.hasKey):
            with self._statement(node, how, listed) as axioms:
                axioms.keys.append((condition(node), tuple(map(property_name, triples.items(listed)))))

    def _read_groups(self) -> None:
        triples, expressions = self.triples, self._expressions
        for kind, member in (
            (OWL.AllDisjointClasses, expressions.condition),
            (OWL.AllDifferent, expressions.individual),
        ):
            for group in triples.instances(kind):
                with self._statement(group) as axioms:
                    for _, _, listed in (*triples.read(group, OWL.members), *triples.read(group, OWL.distinctMembers)):
                        axioms.disjoint.append(tuple(map(member, triples.items(listed))))
        for node in triples.instances(OWL.NegativePropertyAssertion):
            with self._statement(node) as axioms:
                target = triples.value(node, OWL.targetIndividual) or triples.value(node, OWL.targetValue)
                denied = expressions.having(triples.value(node, OWL.assertionProperty), target)
                source = expressions.individual(triples.value(node, OWL.sourceIndividual))
                axioms.inclusions.append((all_of(source, denied), NOTHING))

    def _read_assertions(self) -> None:
        triples, expressions = self.triples, self._expressions
        for subject, predicate, object_ in triples.unread:
            is_typing = predicate == RDF.type and (not is_logical(object_) or object_ in (OWL.Thing, OWL.Nothing))
            is_relating = not is_logical(predicate) or predicate in _EMPTY_PROPERTIES
            if not (is_typing or is_relating or predicate in (OWL.sameAs, OWL.differentFrom)):
                continue
            with self._statement(*triples.read(subject, predicate, object_)[0]) as axioms:
                individual = expressions.individual(subject)
                if predicate == OWL.differentFrom:
                    axioms.disjoint.append((individual, expressions.individual(object_)))
                elif predicate == OWL.sameAs:
                    axioms.inclusions.append((individual, expressions.individual(object_)))
                else:
                    fact = expressions.consequence(object_) if is_typing else expressions.having(predicate, object_)
                    axioms.inclusions.append((individual, fact))
            if is_class(triples.graph, subject):
                self._reading.about_classes.append(triples.describe(subject, predicate, object_))
