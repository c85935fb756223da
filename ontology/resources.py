"""What the words in stock lists and requests stand for, and which may stand in for which."""

from functools import cache

from larrey.ontology.knowledge import Ontology

_NOT_KEPT_IN_DEPOTS = ("Hospital", "HospitalService", "Depot", "Patient", "Injury")


class Resources:
    """A resource is a class of the ontology or any other word."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self.kind = cache(self._kind)
        self.fills = cache(self._fills)

    def class_of(self, word: str) -> str | None:
        name = self._ontology.find(word)
        return None if name is None or self._ontology.is_a(name, *_NOT_KEPT_IN_DEPOTS) else name

    def is_vehicle(self, word: str) -> bool:
        return self._ontology.is_a(self.kind(word), "Vehicle")

    def flies(self, word: str) -> bool:
        return self._ontology.is_a(self.kind(word), "Aircraft")

    def _kind(self, word: str) -> str:
        """The same for all spellings of one resource. Other words keep their signs: blood O+ is not blood O-."""
        return self.class_of(word) or " ".join(word.casefold().split())

    def _fills(self, supplied: str, wanted: str) -> bool:
        """Whether it is what was asked for, is a special kind of it, or offers it."""
        have, want = self.class_of(supplied), self.class_of(wanted)
        if have is None or want is None:
            return self.kind(supplied) == self.kind(wanted)
        return any(self._ontology.is_a(each, want) for each in (have, *self._ontology.related(have, "offers")))
