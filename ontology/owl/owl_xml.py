"""Turns OWL/XML into triples, by the W3C's mapping to RDF. An unknown element makes a triple that no one reads."""

import re
from itertools import pairwise
from urllib.parse import urljoin
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from rdflib.collection import Collection
from rdflib.term import Node

from larrey.ontology.owl.triples import SWRL

_XML = "{http://www.w3.org/XML/1998/namespace}"
_DECLARED = {"Datatype": RDFS.Datatype, "DataProperty": OWL.DatatypeProperty}
#: By an element's name without `Object`, `Data` and `Annotation`.
_PAIRS = {
    "SubClassOf": RDFS.subClassOf,
    "SubPropertyOf": RDFS.subPropertyOf,
    "EquivalentClasses": OWL.equivalentClass,
    "DatatypeDefinition": OWL.equivalentClass,
    "EquivalentProperties": OWL.equivalentProperty,
    "InverseProperties": OWL.inverseOf,
    "PropertyDomain": RDFS.domain,
    "PropertyRange": RDFS.range,
    "SameIndividual": OWL.sameAs,
}
_GROUPS = {
    "DisjointClasses": OWL.AllDisjointClasses,
    "DisjointProperties": OWL.AllDisjointProperties,
    "DifferentIndividuals": OWL.AllDifferent,
}
_LISTS = {"HasKey": OWL.hasKey, "DisjointUnion": OWL.disjointUnionOf}


def parse_owl_xml(text: str) -> Graph:
    # Protégé abbreviates IRIs with entities of the file's own.
    root = fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text), forbid_entities=False, forbid_external=True)
    return _Translator(root).graph


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _kind(element: Element) -> str:
    return re.sub(r"(Object|Data|Annotation)(?=[A-Z])", "", _tag(element))


def _term(name: str) -> URIRef:
    return URIRef(f"{OWL}{name}")


class _Translator:
    def __init__(self, root: Element) -> None:
        self.graph = Graph()
        name = root.get("ontologyIRI") or "urn:larrey:extension"
        self._base = root.get(f"{_XML}base") or name
        self._prefixes = {"": f"{self._base}#", "owl": str(OWL), "rdf": str(RDF), "rdfs": str(RDFS), "xsd": str(XSD)}
        self._prefixes |= {each.get("name", ""): each.get("IRI", "") for each in root if _tag(each) == "Prefix"}
        self.graph.add((URIRef(name), RDF.type, OWL.Ontology))
        if version := root.get("versionIRI"):
            self.graph.add((URIRef(name), OWL.versionIRI, URIRef(version)))
        for element in root:
            if _tag(element) == "Import":
                self.graph.add((URIRef(name), OWL.imports, URIRef((element.text or "").strip())))
            elif _tag(element) == "DLSafeRule":
                sides = (each for each in element if _tag(each) != "Annotation")
                atoms = {SWRL[_tag(side).lower()]: self._list([*map(self._atom, side)]) for side in sides}
                self._blank({RDF.type: SWRL.Imp, **atoms})
            elif _tag(element) not in {"Prefix", "Annotation"}:
                self._add_axiom(element)

    def _add_axiom(self, element: Element) -> None:
        kind, add = _kind(element), self.graph.add
        children = [each for each in element if _tag(each) != "Annotation"]
        nodes = [*map(self._node, children)]
        if "Annotation" in _tag(element):
            add((nodes[0], RDF.type, OWL.AnnotationProperty))
        if kind == "Declaration":
            add((nodes[0], RDF.type, _DECLARED.get(_tag(children[0]), _term(_tag(children[0])))))
        elif kind == "SubPropertyOf" and _kind(children[0]) == "PropertyChain":
            add((nodes[1], OWL.propertyChainAxiom, nodes[0]))
        elif kind in _PAIRS and len(nodes) > 1:
            for one, other in pairwise(nodes):
                add((one, _PAIRS[kind], other))
        elif kind in _GROUPS:
            self._blank({RDF.type: _GROUPS[kind], OWL.members: self._list(nodes)})
        elif kind in _LISTS:
            add((nodes[0], _LISTS[kind], self._list(nodes[1:])))
        elif kind == "ClassAssertion":
            add((nodes[1], RDF.type, nodes[0]))
        elif kind in {"PropertyAssertion", "Assertion"}:
            add(
                (nodes[1], nodes[0], nodes[2])
                if isinstance(nodes[0], URIRef)
                else (nodes[1], _term(_tag(element)), self._list(nodes[::2]))
            )
        elif kind == "NegativePropertyAssertion":
            target = OWL.targetValue if isinstance(nodes[2], Literal) else OWL.targetIndividual
            parts = dict(zip((OWL.assertionProperty, OWL.sourceIndividual, target), nodes, strict=True))
            self._blank({RDF.type: OWL.NegativePropertyAssertion, **parts})
        elif kind.endswith("Property"):
            add((nodes[0], RDF.type, _term(kind)))
        else:
            self._blank({_term(_tag(element)): self._list(nodes)})

    def _node(self, element: Element) -> Node:
        kind, text = _kind(element), element.text or ""
        if kind == "Literal":
            language, datatype = element.get(f"{_XML}lang"), element.get("datatypeIRI")
            is_plain = language or not datatype or datatype == str(RDF.PlainLiteral)
            return (
                Literal(text, lang=language or None) if is_plain else Literal(text, datatype=self._iri(datatype or ""))
            )
        if kind == "AnonymousIndividual":
            return BNode(f"{self._base} {element.get('nodeID')}")
        if kind == "IRI" or "IRI" in element.attrib:
            return self._entity(element, self._iri(element.get("IRI", text).strip()))
        if kind == "AbbreviatedIRI" or "abbreviatedIRI" in element.attrib:
            prefix, _, name = element.get("abbreviatedIRI", text).strip().rpartition(":")
            return self._entity(element, URIRef(self._prefixes.get(prefix, f"{prefix}:") + name))
        return self._expression(element, [*map(self._node, element)])

    def _entity(self, element: Element, iri: URIRef) -> URIRef:
        """An element says what kind of property or datatype it names, which triples say only by a declaration."""
        if (tag := _tag(element)) in {"ObjectProperty", *_DECLARED}:
            self.graph.add((iri, RDF.type, _DECLARED.get(tag, OWL.ObjectProperty)))
        return iri

    def _expression(self, element: Element, nodes: list[Node]) -> Node:
        kind = _kind(element)
        predicate = _term(kind[0].lower() + kind[1:])
        if kind == "PropertyChain":
            return self._list(nodes)
        if kind == "FacetRestriction":
            return self._blank({self._iri(element.get("facet", "")): nodes[0]})
        if kind == "DatatypeRestriction":
            return self._blank({OWL.onDatatype: nodes[0], OWL.withRestrictions: self._list(nodes[1:])})
        if kind in {"SomeValuesFrom", "AllValuesFrom", "HasValue", "HasSelf"} and len(nodes) <= 2:
            return self._blank({OWL.onProperty: nodes[0], predicate: nodes[1] if nodes[1:] else Literal(True)})
        if kind.endswith("Cardinality"):
            count = Literal(int(element.get("cardinality", "")))
            return self._blank(
                {
                    OWL.onProperty: nodes[0],
                    predicate: count,
                    **dict.fromkeys([OWL.onClass][: len(nodes) - 1], nodes[-1]),
                }
            )
        return self._blank({predicate: nodes[0] if kind in {"ComplementOf", "InverseOf"} else self._list(nodes)})

    def _atom(self, element: Element) -> Node:
        nodes = [*map(self._node, element)]
        has_predicate = _kind(element) in {"ClassAtom", "PropertyAtom", "RangeAtom"}
        predicate = nodes.pop(0) if has_predicate else URIRef(element.get("IRI") or _tag(element))
        return self._blank({SWRL.builtin: predicate, SWRL.arguments: self._list(nodes)})

    def _iri(self, text: str) -> URIRef:
        return URIRef(self._base.partition("#")[0] + text if text.startswith("#") else urljoin(self._base, text))

    def _list(self, items: list[Node]) -> Node:
        return Collection(self.graph, BNode(), items).uri if items else RDF.nil

    def _blank(self, said: dict[URIRef, Node]) -> Node:
        node = BNode()
        for predicate, object_ in said.items():
            self.graph.add((node, predicate, object_))
        return node
