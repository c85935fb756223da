"""All that Larrey takes from one OWL file."""

from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from rdflib import OWL, RDF

from larrey.ontology.errors import refusal
from larrey.ontology.owl.class_expressions import DeclaredNames
from larrey.ontology.owl.files import class_names, labels, parse
from larrey.ontology.owl.reader import AxiomReader, Reading
from larrey.ontology.owl.triples import Triples


@dataclass(frozen=True)
class Document:
    path: Path
    classes: list[str]
    labels: list[tuple[str, str]]
    reading: Reading
    triples: Triples
    #: That of this file and of those before it.
    vocabulary: DeclaredNames

    @property
    def iris(self) -> set[str]:
        """The names under which other files may import it."""
        graph = self.triples.graph
        return {str(each) for each in (*graph.subjects(RDF.type, OWL.Ontology), *graph.objects(None, OWL.versionIRI))}

    @property
    def imports(self) -> list[str]:
        return sorted(map(str, self.triples.graph.objects(None, OWL.imports)))


def read_document(path: Path, earlier: DeclaredNames) -> Document:
    vocabulary = deepcopy(earlier)
    try:
        graph = parse(path)
        reader = AxiomReader(graph, vocabulary)
        reading = reader.read()
    except RecursionError:
        raise refusal(path, "an expression contains itself, or is nested too deeply") from None
    classes = class_names(graph)
    if not (classes or reading.sources or reading.unfollowed):
        raise refusal(path, "the file defines no OWL class and states no axiom")
    return Document(path, classes, labels(graph), reading, reader.triples, vocabulary)
