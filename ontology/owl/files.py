"""Parses OWL files, and finds the names and labels in them."""

import io
import re
from pathlib import Path
from xml.sax import SAXException

from rdflib import RDFS, SKOS, Graph, URIRef
from rdflib.exceptions import Error as RDFError

from larrey.ontology.errors import read_bytes, refusal
from larrey.ontology.expressions import NOTHING, THING
from larrey.ontology.owl.declarations import is_class
from larrey.ontology.owl.owl_xml import parse_owl_xml
from larrey.ontology.owl.triples import local_name


def parse(path: Path) -> Graph:
    """A file in Turtle, RDF/XML or OWL/XML, whatever its ending. Imports are never fetched."""
    content = read_bytes(path)
    utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = content.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    try:
        if re.search(r"<(\w+:)?RDF\s", text):
            return Graph().parse(io.BytesIO(content), format="xml")
        if re.search(r"<Ontology\s", text):
            return parse_owl_xml(text)
        return Graph().parse(data=re.sub(r"\r\n?", "\n", text), format="turtle")
    # rdflib's Turtle parser ends a cut-off file with an IndexError or a failed assertion.
    except (SyntaxError, SAXException, RDFError, ValueError, IndexError, AssertionError) as error:
        detail = " ".join(str(error).split())[:200]
        raise refusal(path, f"not valid OWL in Turtle, RDF/XML or OWL/XML ({detail})") from error


def class_names(graph: Graph) -> list[str]:
    nodes = (node for node in set(graph.subjects()) if isinstance(node, URIRef) and is_class(graph, node))
    return sorted({*map(local_name, nodes)} - {THING, NOTHING})


def labels(graph: Graph) -> list[tuple[str, str]]:
    """Pairs of name and label, the preferred labels first."""
    return [
        pair
        for kind in (RDFS.label, SKOS.altLabel)
        for pair in sorted((local_name(node), str(text)) for node, text in graph.subject_objects(kind))
    ]
