"""The ontology as the rest of Larrey asks it: names, subsumption and what follows from a description."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path

from larrey.ontology.errors import refusal, some
from larrey.ontology.expressions import NOTHING, THING, Axioms, Expression
from larrey.ontology.owl.class_expressions import DeclaredNames
from larrey.ontology.owl.document import read_document
from larrey.ontology.owl.triples import local_name
from larrey.ontology.owl.warnings import warnings
from larrey.ontology.reasoner import Reasoner

CORE = Path(__file__).with_name("larrey.ttl")

_read_core = cache(lambda: read_document(CORE, DeclaredNames()))


@lru_cache(4096)
def plain_words(text: str) -> str:
    """Text without case, accents or punctuation, so that spellings of one term compare equal."""
    letters = (char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


def squeezed(text: str) -> str:
    return plain_words(text).replace(" ", "")


class Ontology:
    """The core ontology with the user's extensions."""

    def __init__(self, extensions: Sequence[Path] = (), refuse_contradictions: bool = True) -> None:
        self.classes: list[str] = []
        self._labels: dict[str, list[str]] = {}
        self._ancestors: dict[str, frozenset[str]] = {}
        documents = [_read_core()]
        for path in extensions:
            documents.append(read_document(path, documents[-1].vocabulary))
        axioms = Axioms()
        for document in documents:
            self.classes += sorted(set(document.classes).difference(self.classes))
            for name, label in document.labels:
                self._labels.setdefault(name, []).append(label)
            axioms += document.reading.axioms
            self._reasoner = Reasoner(axioms)
            self._ancestors = {name: self._reasoner.typical(name).classes for name in self.classes}
            if refuse_contradictions and (contradiction := self._contradiction(axioms)):
                raise refusal(document.path, f"the axioms contradict each other: {contradiction}")
        self.warnings = [
            warning for document in documents[1:] for warning in warnings(document, documents, self._reasoner)
        ]
        self._spellings = {squeezed(label): name for name in self.classes for label in self.labels(name)}
        self._spellings |= {squeezed(name): name for name in self.classes}

    def _contradiction(self, axioms: Axioms) -> str | None:
        if not self._reasoner.is_consistent:
            named = (each for each in axioms.individuals if each.is_named)
            impossible = sorted(local_name(each.iri) for each in named if NOTHING in self.types(each))
            return f"there can be no {some(impossible) or 'such individual'}"
        empty = [name for name in self.classes if NOTHING in self._ancestors[name]]
        return f"nothing can be a {', '.join(empty[:5])}" if empty else None

    def find(self, word: str) -> str | None:
        """The class that a user's word names: by its name or a label, in any case or spacing."""
        return word if word in self._ancestors else self._spellings.get(squeezed(word))

    def mentioned(self, text: str, under: str) -> list[str]:
        """The subclasses of `under` with a label that stands in the text as whole words."""
        padded = f" {plain_words(text)} "
        return [
            name
            for name in self.subclasses(under)
            if any(f" {plain_words(label)} " in padded for label in self.labels(name))
        ]

    def labels(self, name: str) -> list[str]:
        return self._labels.get(name, [])

    def label(self, name: str) -> str:
        return next(iter(self.labels(name)), name)

    def is_a(self, name: str, *ancestors: str) -> bool:
        """Whether a class is, or is a subclass of, any of the ancestors."""
        return not self._ancestors.get(name, frozenset()).isdisjoint(ancestors)

    def subclasses(self, name: str) -> list[str]:
        return [other for other in self.classes if self.is_a(other, name)]

    def types(self, description: Expression) -> frozenset[str]:
        """Every named class that something so described belongs to."""
        return self._reasoner.typical(description).classes - {THING}

    def related(self, description: Expression, relation: str) -> tuple[str, ...]:
        """The most specific classes to which something so described must stand in a relation."""
        others = self._reasoner.typical(description).linked(relation)
        return self.most_specific(name for other in others for name in other.classes)

    def values(self, description: Expression, attribute: str) -> list[float]:
        sets = (fact.values for fact in self._reasoner.typical(description).values if fact.attribute == attribute)
        return sorted(values.low for values in sets if values.low == values.high)

    def most_specific(self, names: Iterable[str]) -> tuple[str, ...]:
        """Drops each class that another implies. Of equivalent classes, the first by name stays."""
        kept: list[str] = []
        for name in sorted(set(names) - {THING}):
            if not any(self.is_a(other, name) for other in kept):
                kept = [other for other in kept if not self.is_a(name, other)] + [name]
        return tuple(kept)
