"""Reads OWL files into axioms. Classes and properties are known by the last part of their IRI."""

import io
import math
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from itertools import combinations
from pathlib import Path
from xml.sax import SAXException

from rdflib import OWL, RDF, RDFS, SKOS, XSD, Graph, Literal, URIRef
from rdflib.exceptions import Error as RDFError
from rdflib.term import Node

from larrey.ontology.errors import read_bytes, refusal
from larrey.ontology.expressions import NOTHING, THING, AllOf, AnyOf, Axioms, Between, Expression, Some, all_of

_BEYOND_THE_REASONER = (
    OWL.allValuesFrom, OWL.complementOf, OWL.oneOf, OWL.inverseOf, OWL.hasSelf, OWL.disjointUnionOf,
    OWL.cardinality, OWL.minCardinality, OWL.maxCardinality,
    OWL.qualifiedCardinality, OWL.minQualifiedCardinality, OWL.maxQualifiedCardinality,
)  # fmt: skip


class _UnsupportedError(Exception):
    """An expression outside the supported part of OWL; the argument names the construct."""


def parse(path: Path) -> Graph:
    """A file in Turtle, RDF/XML or OWL/XML, whatever its ending. Imports are never fetched."""
    content = read_bytes(path)
    utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = content.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    try:
        if re.search(r"<(\w+:)?RDF\s", text):
            return Graph().parse(io.BytesIO(content), format="xml")
        if re.search(r"<Ontology\s", text):
            return _parse_owl_xml(text)
        return Graph().parse(data=re.sub(r"\r\n?", "\n", text), format="turtle")
    # rdflib's Turtle parser ends a cut-off file with an IndexError or a failed assertion.
    except (SyntaxError, SAXException, RDFError, ValueError, IndexError, AssertionError) as error:
        detail = " ".join(str(error).split())[:200]
        raise refusal(path, f"not valid OWL in Turtle, RDF/XML or OWL/XML ({detail})") from error


def _parse_owl_xml(text: str) -> Graph:
    import owlready2

    # owlready2 resolves relative IRIs by the empty prefix, which a file need not declare.
    body = re.sub(r"(<Ontology\s[^>]*>)", r'\1<Prefix name="" IRI="urn:larrey:extension#"/>', text, count=1)
    content = re.sub(r"^\s*<\?xml.*?\?>", "", body).encode()
    world = owlready2.World()
    try:
        # The graph's own parser, since `load` would go on to fetch the imports. It prints its errors as it raises them.
        with redirect_stderr(io.StringIO()):
            world.get_ontology("urn:larrey:extension").graph.parse(io.BytesIO(content), format="owlxml")
    except owlready2.OwlReadyOntologyParsingError as error:
        raise ValueError(error) from error
    triples = io.BytesIO()
    world.save(triples, format="ntriples")
    return Graph().parse(data=triples.getvalue(), format="nt")


def local_name(node: Node) -> str:
    return re.split(r"[#/:]", str(node))[-1]


def class_names(graph: Graph) -> list[str]:
    nodes = {*graph.subjects(RDF.type, OWL.Class), *graph.subjects(RDFS.subClassOf)}
    return sorted({local_name(node) for node in nodes if isinstance(node, URIRef)})


def labels(graph: Graph) -> list[tuple[str, str]]:
    """Pairs of name and label, the preferred labels first."""
    return [
        pair
        for kind in (RDFS.label, SKOS.altLabel)
        for pair in sorted((local_name(node), str(text)) for node, text in graph.subject_objects(kind))
    ]


def add_axioms(graph: Graph, axioms: Axioms) -> list[str]:
    """Adds the graph's axioms, and returns the constructs that had to be passed over."""
    passed_over = {local_name(term) for term in _BEYOND_THE_REASONER if (None, term, None) in graph}
    stated = list(graph.subject_objects(RDFS.subClassOf))
    for one, other in graph.subject_objects(OWL.equivalentClass):
        stated += [(one, other), (other, one)]
    for sub, sup in stated:
        try:
            axioms.inclusions.append((_expression(graph, sub), _expression(graph, sup)))
        except _UnsupportedError as error:
            passed_over.update(error.args)
    for pair in _disjoint_pairs(graph):
        if all(isinstance(node, URIRef) for node in pair):
            axioms.inclusions.append((all_of(*map(local_name, pair)), NOTHING))
    _add_property_axioms(graph, axioms)
    return sorted(passed_over)


def _disjoint_pairs(graph: Graph) -> Iterator[tuple[Node, Node]]:
    yield from graph.subject_objects(OWL.disjointWith)
    for group in graph.subjects(RDF.type, OWL.AllDisjointClasses):
        for members in graph.objects(group, OWL.members):
            yield from combinations(graph.items(members), 2)


def _add_property_axioms(graph: Graph, axioms: Axioms) -> None:
    attributes = set(graph.subjects(RDF.type, OWL.DatatypeProperty))
    for node, domain in graph.subject_objects(RDFS.domain):
        if isinstance(domain, URIRef):
            name = local_name(node)
            axioms.inclusions.append((Between(name) if node in attributes else Some(name, THING), local_name(domain)))
    for node, range_ in graph.subject_objects(RDFS.range):
        if isinstance(range_, URIRef) and node not in attributes:
            axioms.ranges.append((local_name(node), local_name(range_)))
    for node, parent in graph.subject_objects(RDFS.subPropertyOf):
        axioms.chains.append(((local_name(node),), local_name(parent)))
    for node in graph.subjects(RDF.type, OWL.TransitiveProperty):
        axioms.chains.append(((local_name(node),) * 2, local_name(node)))
    for node, path in graph.subject_objects(OWL.propertyChainAxiom):
        axioms.chains.append((tuple(map(local_name, graph.items(path))), local_name(node)))


def _expression(graph: Graph, node: Node) -> Expression:
    if isinstance(node, URIRef):
        return local_name(node)
    for operator, kind in ((OWL.intersectionOf, AllOf), (OWL.unionOf, AnyOf)):
        if (parts := graph.value(node, operator)) is not None:
            return kind(frozenset(_expression(graph, part) for part in graph.items(parts)))
    relation = graph.value(node, OWL.onProperty)
    if not isinstance(relation, URIRef):
        raise _UnsupportedError
    if (value := graph.value(node, OWL.hasValue)) is not None:
        return Between(local_name(relation), _number(value), _number(value))
    if (filler := graph.value(node, OWL.someValuesFrom)) is None:
        raise _UnsupportedError
    if (facets := graph.value(filler, OWL.withRestrictions)) is not None:
        return _interval(graph, local_name(relation), facets)
    return Some(local_name(relation), _expression(graph, filler))


def _interval(graph: Graph, attribute: str, facets: Node) -> Between:
    low, high = -math.inf, math.inf
    for facet in graph.items(facets):
        for bound, value in graph.predicate_objects(facet):
            if bound == XSD.minInclusive:
                low = _number(value)
            elif bound == XSD.minExclusive:
                low = math.nextafter(_number(value), math.inf)
            elif bound == XSD.maxInclusive:
                high = _number(value)
            elif bound == XSD.maxExclusive:
                high = math.nextafter(_number(value), -math.inf)
            else:
                raise _UnsupportedError(local_name(bound))
    return Between(attribute, low, high)


def _number(node: Node) -> float:
    try:
        return float(str(node) if isinstance(node, Literal) else "")
    except ValueError:
        raise _UnsupportedError("values other than numbers") from None
