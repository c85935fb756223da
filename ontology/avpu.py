"""The AVPU scale, as the observations that the triage systems ask for."""

import re

_RESPONSES: dict[str, dict[str, bool]] = {
    "A": {"responds_to_voice": True, "responds_to_pain": True, "obeys_commands": True},
    "C": {"responds_to_voice": True, "responds_to_pain": True},
    "V": {"responds_to_voice": True, "responds_to_pain": True},
    # Whether a response to pain is a fitting one, the letter does not say.
    "P": {"responds_to_voice": False},
    "U": {"responds_to_voice": False, "responds_to_pain": False},
}
_WORDS = {
    "A": "alert awake wach alerte alerta vigile wakker",
    "C": "confused confusion verwirrt confus confuso verward",
    "V": "voice verbal ansprache voix voz voce verbale aanspreken",
    "P": "pain painful schmerz schmerzreiz douleur dolor dor dolore pijn",
    "U": "unresponsive unconscious bewusstlos inconscient inconsciente incosciente bewusteloos",
}
_LETTERS = {word: letter for letter, words in _WORDS.items() for word in (letter.lower(), *words.split())}


def avpu_letter(said: object) -> str | None:
    """From a letter or its word, as in "P", "pain" or "responds to pain"."""
    words = re.findall(r"\w+", str(said).casefold())
    letters = {_LETTERS.get(word) for word in words if word not in ("responds", "to")}
    return letters.pop() if len(letters) == 1 else None


def responses(said: object) -> dict[str, bool]:
    return _RESPONSES.get(avpu_letter(said) or "", {})
