"""Reads what carries no logic: declarations, annotations and the ontology's header."""

from collections.abc import Callable

from rdflib import DC, DCTERMS, OWL, RDF, RDFS, SKOS, XSD, Graph, URIRef
from rdflib.term import Node

from larrey.ontology.owl.class_expressions import DeclaredNames
from larrey.ontology.owl.triples import SWRL, Triples, local_name

_LOGICAL_NAMESPACES = tuple(map(str, (OWL, RDF, RDFS, XSD, SWRL)))
_ANNOTATING_NAMESPACES = tuple(map(str, (DC, DCTERMS, SKOS)))
_BUILT_IN_ANNOTATIONS = {
    RDFS.label, RDFS.comment, RDFS.seeAlso, RDFS.isDefinedBy, OWL.deprecated, OWL.versionInfo, OWL.versionIRI,
    OWL.priorVersion, OWL.backwardCompatibleWith, OWL.incompatibleWith, OWL.imports,
}  # fmt: skip
_DECLARATIONS = (
    OWL.Ontology, OWL.Class, RDFS.Class, OWL.Restriction, RDFS.Datatype, OWL.DataRange, RDF.List, SWRL.Variable,
    OWL.DeprecatedClass, OWL.DeprecatedProperty, OWL.OntologyProperty,
)  # fmt: skip
_ABOUT_PROPERTIES = (RDFS.subPropertyOf, OWL.equivalentProperty, RDFS.domain, RDFS.range, OWL.propertyChainAxiom)


def is_logical(node: Node) -> bool:
    """Whether it is a term of OWL itself, or of the languages around it."""
    return isinstance(node, URIRef) and str(node).startswith(_LOGICAL_NAMESPACES)


def is_class(graph: Graph, node: Node) -> bool:
    if (node, RDF.type, OWL.Class) in graph or (node, RDFS.subClassOf, None) in graph:
        return True
    return (node, OWL.equivalentClass, None) in graph and (node, RDF.type, RDFS.Datatype) not in graph


def read_declarations(triples: Triples, vocabulary: DeclaredNames, is_data_range: Callable[[Node], bool]) -> list[Node]:
    """Adds the properties to the vocabulary, and returns the individuals that are declared."""
    for kind in _DECLARATIONS:
        triples.instances(kind)
    for node in (*triples.instances(OWL.Axiom), *triples.instances(OWL.Annotation)):
        triples.skip(node)
    vocabulary.annotations |= {*triples.instances(OWL.AnnotationProperty), *_BUILT_IN_ANNOTATIONS}
    for node in vocabulary.annotations:
        for aspect in _ABOUT_PROPERTIES:
            triples.read(node, aspect)
    declared = _read_properties(triples, vocabulary, is_data_range)
    for predicate in set(triples.graph.predicates()) - declared:
        # As in the OWL API, a predicate that nothing makes a property is an annotation.
        is_property = local_name(predicate) in vocabulary.properties and not str(predicate).startswith(
            _ANNOTATING_NAMESPACES
        )
        if predicate in vocabulary.annotations or not (is_property or is_logical(predicate)):
            triples.read(None, predicate)
    return triples.instances(OWL.NamedIndividual)


def _read_properties(triples: Triples, vocabulary: DeclaredNames, is_data_range: Callable[[Node], bool]) -> set[Node]:
    """Returns those that this graph declares or uses as properties."""
    graph = triples.graph
    attributes = {
        *triples.instances(OWL.DatatypeProperty),
        *(node for node, range_ in graph.subject_objects(RDFS.range) if is_data_range(range_)),
    }
    kin = [*graph.subject_objects(RDFS.subPropertyOf), *graph.subject_objects(OWL.equivalentProperty)]
    properties = {
        *attributes,
        *triples.instances(OWL.ObjectProperty),
        *triples.instances(RDF.Property),
        *graph.objects(None, OWL.onProperty),
        *(node for predicate in _ABOUT_PROPERTIES for node in graph.subjects(predicate)),
        *(node for pair in kin for node in pair),
    } - vocabulary.annotations
    vocabulary.properties |= set(map(local_name, properties))
    vocabulary.attributes |= set(map(local_name, attributes - vocabulary.annotations))
    pairs = [set(map(local_name, pair)) for pair in kin]
    for known in (vocabulary.attributes, vocabulary.numeric):
        while more := {name for pair in pairs if pair & known for name in pair - known}:
            known |= more
    return properties
