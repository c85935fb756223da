"""Guesses the code page of a file that is not Unicode.

A table often has only a few names outside ASCII, which is too little for a statistical detector. Each code page is
then charged for how surprising its reading of those words is, roughly as a negative log-likelihood.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice

_SAMPLE_BYTES, _SAMPLE_LINES = 1_000_000, 100_000
_MOST_WORDS = 500
_ENOUGH_TO_DETECT = 40
_ODD = 14.0
_SIGNS = "\u2018\u2019\u201c\u201d\u201e\u2013\u2014\u2026\u00a0«»°§€£©®µ²½ºª·№"
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_CENTRAL = "áâäăąćçčďéęěëíîĺľłńňóôöőŕřśşšţťúůüűýźżž"
_SELDOM = "œĺŕź"
_CYRILLIC = "".join(map(chr, range(0x430, 0x450))) + "\u0451\u0454\u0456\u0457"


def _alphabet_cost(letters: str, is_latin: bool, before: str, char: str, after: str) -> float:
    if char in "£€§" and after.isalpha():
        return _ODD
    if char in _SIGNS:
        return 5 if char in "\u2019\u2013\u00a0" or not (before.isalpha() and after.isalpha()) else _ODD
    if char.lower() not in letters:
        return _ODD
    neighbours = [each for each in (before, after) if each.isalpha()]
    # Accents stand among plain letters; the letters of another script keep together.
    out_of_place = sum(each.isascii() != is_latin for each in neighbours) * (1.5 if is_latin else 6)
    capital = 0 if char.islower() else 8 if before.islower() else 1.5
    return (5 if char.lower() in _SELDOM else 3.5) + out_of_place + capital + (0 if neighbours else 4)


def _ideograph_cost(encoding: str, usual: dict[range, float], before: str, char: str, after: str) -> float:
    """`usual` gives the cost for the lead bytes under which a standard keeps its everyday characters."""
    code = char.encode(encoding, "replace")
    is_extension = len(code) < 2 or (encoding != "cp932" and code[1] < 0xA1)
    costs = (cost for leads, cost in usual.items() if code[0] in leads and not is_extension)
    return next(costs, 1.5 * _ODD) + 4 * sum(each.isascii() and each.isalpha() for each in (before, after))


#: Each with what it is charged for being the rarer choice, and for one character between two others.
_CODE_PAGES: dict[str, tuple[float, Callable[[str, str, str], float]]] = {
    "cp1252": (0, partial(_alphabet_cost, _WESTERN, True)),
    "cp1250": (3, partial(_alphabet_cost, _CENTRAL, True)),
    "mac_roman": (4, partial(_alphabet_cost, _WESTERN, True)),
    "cp850": (4, partial(_alphabet_cost, _WESTERN, True)),
    "cp1251": (2, partial(_alphabet_cost, _CYRILLIC, False)),
    "gbk": (2, partial(_ideograph_cost, "gbk", {range(0xA1, 0xA4): 7, range(0xB0, 0xD8): 8.2})),
    "cp949": (2, partial(_ideograph_cost, "cp949", {range(0xA1, 0xA4): 7, range(0xB0, 0xC9): 7.7})),
    "cp932": (2, partial(_ideograph_cost, "cp932", {range(0x81, 0x84): 5.5, range(0x88, 0x99): 8})),
}


def likeliest_code_page(content: bytes) -> str:
    lines = (found[0] for found in re.finditer(rb"[^\r\n]+", content) if not found[0].isascii())
    sample = b"\n".join(islice(lines, _SAMPLE_LINES))[:_SAMPLE_BYTES]
    words = list(dict.fromkeys(word for word in re.split(rb"[\0-\x3f]+", sample) if not word.isascii()))[:_MOST_WORDS]
    if sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words) >= _ENOUGH_TO_DETECT:
        from charset_normalizer import from_bytes

        if guess := from_bytes(b" ".join(words)).best():
            return guess.encoding
    return min(_CODE_PAGES, key=lambda encoding: _cost(encoding, words))


def _cost(encoding: str, words: list[bytes]) -> float:
    rarity, cost = _CODE_PAGES[encoding]
    text = " ".join(["", *(word[:100].decode(encoding, "replace") for word in words), ""])
    return rarity + sum(cost(*text[at - 1 : at + 2]) for at, char in enumerate(text) if not char.isascii())
