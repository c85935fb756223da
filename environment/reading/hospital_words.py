"""Finds what the words of a list of hospitals say, by Larrey's vocabulary, the ontology's labels and the user's own."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml

from larrey.environment.hospital_words import HospitalWords
from larrey.environment.reading import cells
from larrey.environment.reading.context import core_ontology
from larrey.ontology.errors import refusal, suggestion
from larrey.ontology.knowledge import Ontology, plain_words

#: The kinds that are no class of the ontology.
EMERGENCY, UNCLEAR, OTHER, NEUTRAL = _OWN_KINDS = "emergency", "unclear", "other", "neutral"
OPEN, CLOSED = "open", "closed"
_NOT_SHUT = re.compile("(open )?(no|not|not on|off) (diversion|divert|diverting|closed)")
_NEGATION = re.compile(r"\b(not|non|no|nicht|nao|niet|pas|sin|sans|sem|senza|ohne|without)\b")


@cache
def _built_in() -> dict[str, dict[str, list[str]]]:
    document: dict[str, Any] = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8"))
    return {part: {kind: line.split(",") for kind, line in kinds.items()} for part, kinds in document.items()}


class _Phrases:
    """Entries with their kinds. Of two with the same letters, the later stands."""

    def __init__(self, entries: Iterable[tuple[str, str]]) -> None:
        stated = {plain_words(entry): (entry.strip(), kind) for entry, kind in entries if plain_words(entry)}
        self._kinds = {letters: kind for letters, (_, kind) in stated.items()}
        starting, within = ["(?!)"], ["(?!)"]
        for letters in sorted(stated, key=len, reverse=True):
            entry = stated[letters][0]
            (within if entry.startswith("*") else starting).append(letters + ("" if entry.endswith("*") else r"\b"))
        # Looking ahead finds those that overlap.
        self._patterns = re.compile(rf"\b(?=({'|'.join(starting)}))"), re.compile(f"(?=({'|'.join(within)}))")
        self.kinds_in = lru_cache(4096)(self._kinds_in)

    def _kinds_in(self, text: str) -> frozenset[str]:
        words = plain_words(text)
        kinds, reached = set(), 0
        spans = (found.span(1) for pattern in self._patterns for found in pattern.finditer(words))
        for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
            if end > reached:
                kinds.add(self._kinds[words[start:end]])
                reached = end
        return frozenset(kinds)


class Vocabulary:
    """A kind is one of the ontology's hospitals, or one of `EMERGENCY`, `UNCLEAR`, `OTHER` and `NEUTRAL`."""

    def __init__(self, ontology: Ontology, own: HospitalWords) -> None:
        self._ontology, built_in = ontology, _built_in()
        labels = [(label, name) for name in ontology.subclasses("Hospital") for label in ontology.labels(name)]
        words, types, theirs = (list(self._entries(each)) for each in (built_in["words"], built_in["types"], own.words))
        of_types = {plain_words(entry) for entry, _ in types}
        in_names = [(label, name) for label, name in labels if plain_words(label) not in of_types]
        self.in_name = _Phrases([*in_names, *words, *theirs]).kinds_in
        self.in_type = _Phrases([*labels, *words, *types, *theirs]).kinds_in
        self._in_status, self._in_emergency = (
            _Phrases((entry, kind) for kind, entries in built_in[part].items() for entry in entries).kinds_in
            for part in ("statuses", "emergencies")
        )

    def is_open(self, status: str) -> bool | None:
        """None if the words do not tell. A bare number is somebody's code."""
        kinds = self._in_status(status)
        if _NOT_SHUT.fullmatch(words := plain_words(status)) or (status.isalpha() and cells.is_yes(status)):
            return True
        if cells.says_shut(status) or (status.isalpha() and cells.is_no(status)):
            return False
        if kinds == {CLOSED} or (OPEN in kinds and _NEGATION.search(words)):
            return False
        return kinds == {OPEN} or None

    def has_emergency_department(self, cell: str) -> bool | None:
        if isinstance(said := cells.presence(cell), bool):
            return said
        kinds = self._in_emergency(cell)
        if CLOSED in kinds or cells.says_none(cell) or (kinds and _NEGATION.search(plain_words(cell))):
            return False
        return OPEN in kinds or None

    def _entries(self, by_kind: Mapping[str, Iterable[str]]) -> Iterator[tuple[str, str]]:
        for word, entries in by_kind.items():
            kind = word if word in _OWN_KINDS else self._ontology.find(word) or ""
            if kind not in _OWN_KINDS and not self._ontology.is_a(kind, "Hospital"):
                known = [*_built_in()["words"], NEUTRAL]
                hint = suggestion(word, known) or f"; the kinds are {', '.join(known)}"
                raise refusal("hospital_words", f"'{word}' is no kind of hospital{hint}", "words")
            yield from ((entry, kind) for entry in entries)


@cache
def core_vocabulary() -> Vocabulary:
    return Vocabulary(core_ontology(), HospitalWords())


def vocabulary_for(ontology: Ontology, own: HospitalWords) -> Vocabulary:
    return Vocabulary(ontology, own) if own.words or ontology is not core_ontology() else core_vocabulary()
