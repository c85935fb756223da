"""Reads one cell of a table as people type it. Each reader raises ValueError with the cause."""

import json
import re
import reprlib
import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar, get_args

from larrey.ontology.chart import LONGEST_TEXT
from larrey.ontology.knowledge import plain_words, squeezed
from larrey.ontology.records import Decontamination, has_absurd_number

_Meaning = TypeVar("_Meaning")

_UNKNOWN = re.compile(
    "|na|nd|null|none|nan|notavailable|notapplicable|notknown|nodata|unknown|unk|tbd"
    "|ka|keineangabe|unbekannt|inconnue?|nonrenseigne|nondisponible|desconocid[oa]|sindatos|nodisponible"
)
_UNKNOWN_NUMBER = re.compile(r"-9{3,}([.,]0*)?")
_YES = {"y", "yes", "t", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "s", "verdadero"}
_NO = {"n", "no", "f", "false", "0", "nein", "falsch", "non", "faux", "falso"}
_TICKS = set("\u2713\u2714\u2611\u2705")
_DOTS = {"\U0001f534": "red", "\U0001f7e1": "yellow", "\U0001f7e2": "green", "\u26ab": "black"}
_SHUT = re.compile(
    r"\b(closed?|inactive|shut|not open|out of service|divert|diversion|geschlossen|abgemeldet|ausser dienst"
    r"|oos|unavailable|not in service|off duty|maintenance|decommissioned|ausser betrieb|nicht einsatzbereit|defekt"
    r"|fermee?|hors service|indisponible|cerrad[oa]|fuera de servicio|inoperativ[oa])\b"
)
_FULL = {"full", "voll", "belegt", "complet", "sature", "completo", "lleno"}
_NONE = {"none", "nil", "keine", "keins", "aucun", "aucune", "ninguno", "ninguna"}
_PRIORITIES = {
    10: "critical kritisch critique critica",
    8: "high hoch haute elevee alta",
    5: "medium normal mittel moyenne media",
    2: "low niedrig gering basse faible baja",
}
_SEXES = {
    "female": "female f w weiblich femme feminin femenino mujer",
    "male": "male m mannlich homme masculin masculino hombre h",
    "other": "other d divers x autre otro",
    "unknown": "u",
}
_AGES = {0.5: "infant baby saugling nourrisson bebe lactante", 8: "child kind enfant nino nina"}
_ADULT = {"adult", "erwachsen", "erwachsener", "erwachsene", "adulte", "adulto", "adulta"}
_FIGURE = r"(\d[\d.,' ]*?)"
_BAND = re.compile(rf"{_FIGURE} ?(?:-|\u2013|\u2014|to|bis|\u00e0|a) ?{_FIGURE}", re.IGNORECASE)
_BELOW = re.compile(rf"(?:<=?|\u2264|under|less than|up to|unter|bis|moins de|menos de) ?{_FIGURE}", re.IGNORECASE)
_ABOVE = re.compile(
    rf"(?:>=?|\u2265|over|more than|\u00fcber|plus de|m\u00e1s de) ?{_FIGURE}|{_FIGURE}\+", re.IGNORECASE
)
_ABOUT = re.compile(r"^(~|ca\.?|approx\.?|about|env\.?|aprox\.?) ?", re.IGNORECASE)
_IN_A_YEAR = {
    1: "y yo yr yrs year years j jahr jahre an ans ano anos",
    12: "mo mos month months monat monate mois mes meses",
    52: "wk wks week weeks woche wochen semaine semaines semana semanas",
    365: "day days tag tage jour jours dia dias",
}


class Figure(str):
    """A cell that its file holds as a number, so that its point is certainly the decimal mark."""


class Assumed(NamedTuple):
    """A value that the cell only suggests, and the rule by which it was chosen."""

    value: float | None
    rule: str


def tidy(cell: str) -> str:
    """Drops stray spaces and control codes, and the wrapping by which a spreadsheet keeps a cell as text."""
    if not (cell.isascii() and cell.isprintable()):
        cell = _DOTS.get(cell.strip(), cell)
        cell = re.sub(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1b\x7f\u200b\ud800-\udfff]", "", cell)
        cell = unicodedata.normalize("NFC", cell.replace("\u2212", "-"))
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell


def is_unknown(cell: str) -> bool:
    if cell[-1:].isdigit():
        return _UNKNOWN_NUMBER.fullmatch(cell) is not None
    return cell not in _TICKS and _UNKNOWN.fullmatch(squeezed(cell)) is not None


def number(cell: str) -> float:
    """A lone comma or point is the decimal mark; of both, the later one is."""
    digits = re.sub(r"[ '\u2019\u00b0]", "", unicodedata.normalize("NFKC", cell))
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.rindex), "")
    elif re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", digits):
        digits = re.sub(r"[.,]", "", digits)
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f"'{cell}' is not a number") from None
    if has_absurd_number(value):
        raise ValueError(f"{reprlib.repr(str(cell))} is not a usable number")
    return value


def count(cell: str) -> float:
    """In a whole number, a mark before three digits separates thousands."""
    is_grouped = not isinstance(cell, Figure) and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", cell)
    return number(re.sub(r"[.,]", "", cell) if is_grouped else cell)


def capacity(cell: str) -> float | Assumed:
    """A count, or a band of which no more is promised than is likely."""
    if ends := _band(cell, count):
        return Assumed(ends[0] or ends[1] // 2, "a band was taken at its lower end, or at half if it has none")
    return count(_ABOUT.sub("", cell) if _ABOUT.match(cell) else cell)


def beds(cell: str) -> float | Assumed:
    """Also with the word for beds, or the mark of a footnote."""
    if cell[-1:].isdigit():
        return capacity(cell)
    if squeezed(cell) in _FULL:
        return 0.0
    return capacity(re.sub(r"(?i)(?<=\d) ?(beds?|betten|lits?|camas?|\*+)$", "", cell))


def says_none(cell: str) -> bool:
    return squeezed(cell) in _NONE


def teams(cell: str) -> float | Assumed:
    return _zero(cell) if says_none(cell) else capacity(re.sub(r"(?i)(?<=\d) ?teams?$", "", cell))


def stretchers(cell: str) -> float | Assumed:
    """A count, or whether there is one."""
    if any(map(str.isdigit, cell)):
        return count(cell)
    if is_yes(cell):
        return Assumed(1, "a yes was taken as one")
    return 0.0 if is_no(cell) else _zero(cell) if says_none(cell) else count(cell)


def _zero(cell: str) -> Assumed:
    """It is noted, since a program writes "None" for what it does not know."""
    return Assumed(0, f"'{cell}' was taken as 0; leave a cell empty if the number is unknown")


def priority(cell: str) -> float | Assumed:
    if (level := _meant(cell, _PRIORITIES)) is None:
        return count(cell)
    return Assumed(level, f"'{cell}' was taken as {level} of 10")


def sex(cell: str) -> str:
    if (meant := _meant(cell, _SEXES)) is None:
        raise ValueError(f"'{cell}' is not female, male, other or unknown")
    return meant


def remark(cell: str) -> str:
    if len(cell) > LONGEST_TEXT:
        raise ValueError(f"it is longer than {LONGEST_TEXT:,} characters, which is the limit")
    return cell


def decontamination(cell: str) -> str:
    if cell.lower() not in get_args(Decontamination):
        raise ValueError(f"'{cell}' is no stage of decontamination")
    return cell.lower()


def _meant(cell: str, words: Mapping[_Meaning, str]) -> _Meaning | None:
    word = squeezed(cell)
    return next((meaning for meaning, spellings in words.items() if word in spellings.split()), None)


def age(cell: str) -> float | Assumed:
    """In years, unless the cell names another unit."""
    if years := _meant(cell, _AGES) or (re.fullmatch(r"[1-9]0'?s", cell) and int(cell[:2]) + 5):
        return Assumed(years, f"'{cell}' was taken as {years:g} years")
    if squeezed(cell) in _ADULT:
        return Assumed(None, f"'{cell}' was taken as no stated age")
    figure = _ABOUT.sub("", cell)
    unit = found[0] if (found := re.search(r"(?<=[\d ])[^\W\d_]+\.?$", figure)) else ""
    figure = figure.removesuffix(unit).strip()
    parts = next((parts for parts, units in _IN_A_YEAR.items() if squeezed(unit) in units.split()), None)
    if unit and not parts:
        return number(cell)
    if ends := _band(figure, number):
        return Assumed(sum(ends) / 2 / (parts or 1), "a band was taken at its middle")
    return number(figure) / (parts or 1)


def _band(cell: str, read: Callable[[str], float]) -> tuple[float, float] | None:
    if found := _BAND.fullmatch(cell):
        return read(found[1]), read(found[2])
    if found := _BELOW.fullmatch(cell):
        return 0, read(found[1])
    if found := _ABOVE.fullmatch(cell):
        return (least := read(found[1] or found[2])), least
    return None


def is_yes(cell: str) -> bool:
    return cell in _TICKS or squeezed(re.sub(r"[.,]0+$", "", cell)) in _YES


def is_no(cell: str) -> bool:
    return squeezed(re.sub(r"[.,]0+$", "", cell)) in _NO


def flag(cell: str) -> bool:
    if not (is_yes(cell) or is_no(cell)):
        raise ValueError(f"'{cell}' is neither yes nor no")
    return is_yes(cell)


def presence(cell: str) -> bool | Assumed:
    """Whether a hospital has something. One odd cell must not stop a register."""
    if cell.isdecimal():
        return any(digit != "0" for digit in cell)
    first = re.split(r"[ ,;(]", cell, maxsplit=1)[0]
    if is_yes(first) or is_no(first):
        return is_yes(first)
    return Assumed(None, "a cell that is neither yes nor no was taken as unknown")


def terms(cell: str) -> list[str]:
    """`head; chest`, or a list as programs print one."""
    parts = (term.strip(" []'\"") for term in re.split(r"[;,|+/]", cell))
    return [term for term in parts if not is_unknown(term)]


def weighted_terms(cell: str, read: Callable[[str], float] = number) -> dict[str, float]:
    """`BurnUnit:2; PaediatricCare`, where a missing weight is 1, or a JSON object."""
    if cell.startswith("{"):
        try:
            stated = json.loads(cell)
        except (ValueError, RecursionError):
            raise ValueError(f"'{cell[:80]}' is not a JSON object") from None
        return {name: read(each) if isinstance(each, str) else number(str(each)) for name, each in stated.items()}
    parts = terms(cell) if cell.startswith("[") else re.split(r"[;|]|,(?!\d)", cell)
    pairs = (re.split(r"[:=]", term, maxsplit=1) for term in parts if term.strip())
    return {name.strip(): read(weight[0].strip()) if weight else 1 for name, *weight in pairs}


def counted_terms(cell: str) -> dict[str, float]:
    """`ALS:2; blankets:1,000`, or `2 ALS; 1,000 blankets`."""
    if not cell.startswith("{"):
        cell = re.sub(r"(^|[;|]|,(?!\d))\s*(\d[\d.,]*)\s*x?\s+([^;|,:=]+)(?=$|[;|,])", r"\1\3:\2", cell)
    return weighted_terms(cell, count)


def says_shut(status: str) -> bool:
    return _SHUT.search(plain_words(status)) is not None
