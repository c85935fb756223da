"""The ontology as the rest of Larrey asks it: names, subsumption and what follows from a description."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path

from larrey.ontology import owl
from larrey.ontology.errors import refusal
from larrey.ontology.expressions import NOTHING, THING, Axioms, Between, Expression
from larrey.ontology.reasoner import Reasoner

CORE = Path(__file__).with_name("larrey.ttl")

_parse_core = cache(lambda: owl.parse(CORE))


@lru_cache(4096)
def plain_words(text: str) -> str:
    """Text without case, accents or punctuation, so that spellings of one term compare equal."""
    letters = (char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


def squeezed(text: str) -> str:
    return plain_words(text).replace(" ", "")


class Ontology:
    """The core ontology with the user's extensions."""

    def __init__(self, extensions: Sequence[Path] = ()) -> None:
        self.classes: list[str] = []
        self.warnings: list[str] = []
        self._labels: dict[str, list[str]] = {}
        self._ancestors: dict[str, frozenset[str]] = {}
        axioms = Axioms()
        for path in (CORE, *extensions):
            graph = _parse_core() if path == CORE else owl.parse(path)
            if not (names := owl.class_names(graph)):
                raise refusal(path, "the file defines no OWL class")
            self.classes += [name for name in names if name not in self.classes]
            for name, label in owl.labels(graph):
                self._labels.setdefault(name, []).append(label)
            if passed_over := owl.add_axioms(graph, axioms):
                self.warnings.append(f"{path}: axioms that use {', '.join(passed_over)} were ignored.")
            self._reasoner = Reasoner(axioms)
            self._ancestors = {name: self._reasoner.typical(name).classes for name in self.classes}
            if empty := [name for name in self.classes if NOTHING in self._ancestors[name]]:
                raise refusal(path, f"the axioms contradict each other: nothing can be a {', '.join(empty[:5])}")
        self._spellings = {squeezed(label): name for name in self.classes for label in self.labels(name)}
        self._spellings |= {squeezed(name): name for name in self.classes}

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
        others = self._reasoner.typical(description).links[relation]
        return self.most_specific(name for other in others for name in other.classes)

    def values(self, description: Expression, attribute: str) -> list[float]:
        facts = self._reasoner.typical(description).facts
        intervals = (fact for fact in facts if isinstance(fact, Between) and fact.attribute == attribute)
        return sorted(interval.low for interval in intervals if interval.low == interval.high)

    def most_specific(self, names: Iterable[str]) -> tuple[str, ...]:
        """Drops each class that another implies. Of equivalent classes, the first by name stays."""
        kept: list[str] = []
        for name in sorted(set(names) - {THING}):
            if not any(self.is_a(other, name) for other in kept):
                kept = [other for other in kept if not self.is_a(name, other)] + [name]
        return tuple(kept)
