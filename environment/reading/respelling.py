"""Restores the words of a header that is run together, slightly misspelt or cut short."""

from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import OSA

_MOST_WORDS = 4
#: The only words of two letters that are looked for within another.
_SHORT = {"id", "no", "nr", "nb", "of", "de", "du", "do", "da", "di", "dd", "84"}
#: Each is one letter away from a word that headers have.
_NO_SLIPS = {"county", "states", "sitter", "founded", "stationed", "contract", "trial", "unity"}
#: The length to which a shapefile cuts the name of a field.
CUT_AT = 10


class Speller:
    def __init__(self, known: Iterable[str]) -> None:
        self._known = {word for word in known if len(word) > 2} | _SHORT
        self._by_initial: dict[str, list[str]] = {}
        for word in sorted(self._known):
            self._by_initial.setdefault(word[0], []).append(word)

    def respelt(self, words: str) -> str:
        """Takes and gives plain words. One that cannot be explained stays as it is."""
        if words.count(" ") >= _MOST_WORDS:
            return words
        return " ".join(
            word if word in self._known else self._parted(word) or self._corrected(word) or word
            for word in words.split()
        )

    def completions(self, start: str) -> list[str]:
        return [word for word in self._by_initial.get(start[:1], ()) if word.startswith(start)]

    def _parted(self, run: str) -> str | None:
        """Into the fewest known words. German and Dutch may join two with an s."""
        best: dict[int, list[str]] = {0: []}
        for end in range(2, len(run) + 1):
            ways = [
                [*words, word]
                for start, words in best.items()
                for word in (run[start:end], run[start:end].removeprefix("s") if start > 5 else "")
                if word in self._known and len(words) < _MOST_WORDS
            ]
            if ways:
                best[end] = min(ways, key=len)
        found = best.get(len(run), [])
        return " ".join(found) if any(word not in _SHORT for word in found) else None

    def _corrected(self, word: str) -> str | None:
        """The first letter must be right, since "altitude" is no slip for "latitude"."""
        near = process.extract(word, self._by_initial.get(word[0], []), scorer=OSA.distance, score_cutoff=2)
        return next((known for known, edits, _ in near if word not in _NO_SLIPS and _is_slip(word, known, edits)), None)


def _is_slip(typed: str, known: str, edits: float) -> bool:
    """The shorter a word is, the likelier it is that a change makes another word of it."""
    if edits > 1:
        return len(known) >= 12 and typed[:3] == known[:3] and typed[-3:] == known[-3:]
    if len(typed) != len(known):
        return max(len(typed), len(known)) >= 6
    return len(known) >= (4 if sorted(typed) == sorted(known) else 8)
