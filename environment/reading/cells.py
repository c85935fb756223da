"""Reads one cell of a table as people type it. Each reader raises ValueError with the cause."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from larrey.ontology.knowledge import plain_words, squeezed
from larrey.ontology.triage import Triage

_UNKNOWN = {"", "na", "null", "none", "nan", "notavailable", "unknown", "unk", "ka", "unbekannt"}
_UNKNOWN_NUMBER = re.compile(r"-9{3,}([.,]0*)?")
_YES = {"y", "yes", "t", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero"}
_NO = {"n", "no", "f", "false", "0", "nein", "falsch", "non", "faux", "falso"}
_SHUT = re.compile(r"\b(closed?|inactive|shut|not open|geschlossen|ferme|cerrado|divert|diversion)\b")
_COLOURS = {
    Triage.RED: "red r immediate p1 t1 ski sk1 rot rouge rojo",
    Triage.YELLOW: "yellow y urgent p2 t2 skii sk2 gelb jaune amarillo",
    Triage.GREEN: "green g minor minimal p3 t3 skiii sk3 grun gruen vert verde",
    Triage.BLACK: "black b deceased dead morgue ex schwarz noir negro",
    Triage.EXPECTANT: "expectant p4 t4 skiv sk4",
    Triage.NOT_BREATHING: "notbreathing",
}
_COLOUR_OF_WORD = {word: colour for colour, words in _COLOURS.items() for word in words.split()}


def tidy(cell: str) -> str:
    """Drops stray spaces, and the wrapping by which a spreadsheet keeps a cell as text."""
    cell = " ".join(cell.replace("\u200b", "").replace("\u2212", "-").split())
    return re.sub(r'^="(.*)"$', r"\1", cell)


def is_unknown(cell: str) -> bool:
    return squeezed(cell) in _UNKNOWN or _UNKNOWN_NUMBER.fullmatch(cell) is not None


def number(cell: str) -> float:
    """A lone comma or point is the decimal mark; of both, the later one is."""
    digits = re.sub(r"[ '\u2019\u00b0]", "", unicodedata.normalize("NFKC", cell))
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.rindex), "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f"'{cell}' is not a number") from None


def count(cell: str) -> float:
    """In a whole number, a mark before three digits separates thousands."""
    return number(re.sub(r"[.,]", "", cell) if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell) else cell)


def is_yes(cell: str) -> bool:
    return squeezed(cell) in _YES


def is_no(cell: str) -> bool:
    return squeezed(cell) in _NO


def flag(cell: str) -> bool:
    if not (is_yes(cell) or is_no(cell)):
        raise ValueError(f"'{cell}' is neither yes nor no")
    return is_yes(cell)


def terms(cell: str) -> list[str]:
    return [term.strip() for term in re.split(r"[;,|+/]", cell) if not is_unknown(term)]


def weighted_terms(cell: str, read: Callable[[str], float] = number) -> dict[str, float]:
    """`BurnUnit:2; PaediatricCare`, where a missing weight is 1."""
    pairs = (re.split(r"[:=]", term, maxsplit=1) for term in re.split(r"[;|]|,(?!\d)", cell) if term.strip())
    return {name.strip(): read(weight[0].strip()) if weight else 1 for name, *weight in pairs}


def counted_terms(cell: str) -> dict[str, float]:
    """`ALS:2; blankets:1,000`, or `2 ALS; 1,000 blankets`."""
    return weighted_terms(
        re.sub(r"(^|[;|]|,(?!\d))\s*(\d[\d.,]*)\s*x?\s+([^;|,:=]+)(?=$|[;|,])", r"\1\3:\2", cell), count
    )


def says_shut(status: str) -> bool:
    return _SHUT.search(plain_words(status)) is not None


def meaning_of_delayed(words: Iterable[str]) -> Triage | None:
    """'Delayed' is yellow in the US and green in the UK; a list's other words may show which is meant."""
    used = {squeezed(word) for word in words}
    american, british = bool(used & {"minor", "minimal"}), bool(used & {"urgent", "p2"})
    return None if american == british else Triage.YELLOW if american else Triage.GREEN


def colour(word: str, delayed: Triage | None) -> Triage:
    if plain_words(word) == "delayed":
        if delayed is None:
            raise ValueError("'delayed' is yellow in the US and green in the UK; write the colour")
        return delayed
    if squeezed(word) not in _COLOUR_OF_WORD:
        raise ValueError(f"'{word}' is not a triage colour; use red, yellow, green or black")
    return _COLOUR_OF_WORD[squeezed(word)]
