"""Reads the words for triage colours."""

import re
from collections.abc import Iterable

from larrey.ontology.knowledge import plain_words, squeezed
from larrey.ontology.triage import Triage

_COLOURS = {
    Triage.RED: "red r immediate 1 i rot rouge ua urgenceabsolue rojo roja vermelho vermelha rosso rood",
    Triage.YELLOW: "yellow y urgent 2 ii gelb jaune ur urgencerelative amarillo amarilla amarelo amarela giallo geel",
    Triage.GREEN: "green g minor minimal walkingwounded 3 iii grun gruen vert verte verde groen",
    Triage.BLACK: "black b deceased dead morgue ex schwarz tot noir noire decede decedee dcd negro negra fallecido "
    "preto preta nero deceduto zwart overleden",
    Triage.EXPECTANT: "expectant 4 iv",
    Triage.NOT_BREATHING: "notbreathing",
    Triage.UNTRIAGED: "untriaged nottriaged pending ungesichtet nichtgesichtet nontrie sinclasificar sintriaje",
}
_COLOUR_OF_WORD = {word: colour for colour, words in _COLOURS.items() for word in words.split()}
#: They mean other things in other systems, so they only bear out a word that is certain.
_OF_EXPECTANT = {"blue", "blau", "bleu", "azul", "grey", "gray", "grau", "gris"}
_RANK = re.compile(r"\b(?:p|t|sk|prio|priority|cat|category|kategorie|priorite|prioridad) ?(\d|iv|i{1,3})\b")


def meaning_of_delayed(words: Iterable[str]) -> Triage | None:
    """'Delayed' is yellow in the US and green in the UK; a list's other words may show which is meant."""
    used = {part for word in set(words) for part in (squeezed(word), *plain_words(word).split())}
    american, british = bool(used & {"minor", "minimal", "morgue"}), bool(used & {"urgent", "p2"})
    return None if american == british else Triage.YELLOW if american else Triage.GREEN


def colour(word: str, delayed: Triage | None) -> Triage:
    """Also of several words that agree, such as `P1 (immediate)`."""
    text = _RANK.sub(r"\1", plain_words(re.sub(r"[.,]0+$", "", word)))
    parts = [whole] if (whole := text.replace(" ", "")) in _COLOUR_OF_WORD else text.split()
    if parts == ["delayed"]:
        if delayed is None:
            raise ValueError(
                "'delayed' is yellow in the US and green in the UK; "
                "write the colour, or give --set delayed_means=yellow or green"
            )
        return delayed
    colours = {_COLOUR_OF_WORD.get(part) for part in parts if part not in {"delayed", "tag", *_OF_EXPECTANT}}
    if _OF_EXPECTANT.intersection(parts):
        colours.add(Triage.EXPECTANT if colours else None)
    found = colours.pop() if len(colours) == 1 else None
    if found is None or ("delayed" in parts and found not in (Triage.YELLOW, Triage.GREEN)):
        raise ValueError(f"'{word}' is not a triage colour; use red, yellow, green or black")
    return found
