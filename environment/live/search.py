"""How well a patient's tag fits what somebody who is looking for a person can say of them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Self

from anyascii import anyascii
from pydantic import BaseModel, Field, StringConstraints, model_validator
from rapidfuzz.distance import OSA

from larrey.environment.live.casualty import Casualty
from larrey.ontology.chart import Sex
from larrey.ontology.knowledge import Ontology, plain_words

_Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
_WEIGHTS = {"name": 3, "description": 2, "age": 1, "sex": 1}
#: The share of its letters that a word must have right, in a name and in a description.
_LIKE_A_NAME, _LIKE_A_WORD = 0.6, 0.75
#: What the beginning of a word counts, and what a mere hint does: an initial, a family's word, an upper limit of age.
_BEGINNING, _HINT = 0.8, 0.5
#: An age may be off by this share, and always by so many years.
_AGE_SHARE, _AGE_YEARS = 0.25, 2


class Sought(BaseModel, extra="forbid"):
    name: _Words | None = None
    age: Annotated[float, Field(ge=0, le=130)] | None = None
    sex: Sex | None = None
    description: _Words | None = Field(None, description="Words of the note, address, injuries, group or tag.")

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        self.name, self.description = (each if _words(each) else None for each in (self.name, self.description))
        self.sex = None if self.sex == "unknown" else self.sex
        if not self.asked:
            raise ValueError("give a name, an age, a sex or a description to search for")
        return self

    @property
    def asked(self) -> dict[str, str | float]:
        return {field: value for field, value in self if value is not None}


def match(sought: Sought, casualty: Casualty, ontology: Ontology, other_tags: Iterable[str] = ()) -> float:
    """From 0, for somebody else, to 1. What the tag does not say rules nobody out, so the unnamed are found too.

    A name that fits outweighs a description that does not, and a full name outweighs an age or a sex too.
    """
    fits: dict[str, float | None] = {}
    if sought.name:
        fits["name"] = _name_fit(_words(sought.name), casualty)
    if sought.age is not None:
        fits["age"] = _age_fit(sought.age, casualty)
    if sought.sex:
        sexes = [each for each in _stated(casualty, "sex") if each != "unknown"]
        fits["sex"] = float(sought.sex in sexes) if sexes else None
    if sought.description:
        injuries = (
            label for each in casualty.record.injuries for label in (each, *ontology.labels(ontology.find(each) or ""))
        )
        said = (each for field in ("note", "address", "group") for each in _stated(casualty, field))
        fits["description"] = _description_fit(
            sought.description, " ".join((casualty.id, *other_tags, *said, *injuries))
        )
    by_name = fits.get("name") or 0
    is_full_name = by_name > _HINT and len(_words(sought.name)) > 1
    against = {field for field, fit in fits.items() if fit == 0} - ({"description"} if by_name else set())
    if against and not is_full_name:
        return 0
    return sum(_WEIGHTS[field] * (fit or 0) for field, fit in fits.items()) / sum(_WEIGHTS[each] for each in fits)


def _stated(casualty: Casualty, field: str) -> list[str]:
    """All that was said, where people disagree."""
    value = casualty.findings.value(field)
    return casualty.findings.disputed.get(field) or ([] if value in (None, "") else [value])


def _words(text: str | None) -> list[str]:
    """In Latin letters, without case or accents. A number loses its leading zeros."""
    words = plain_words(anyascii(text or "")).split()
    return [each.lstrip("0") or "0" if each.isdigit() else each for each in words]


def _name_fit(asked: list[str], casualty: Casualty) -> float | None:
    """None if the tag has no name, and no family's word that fits."""
    if names := [words for each in _stated(casualty, "name") if (words := _words(each))]:
        return max(_likeness_of_names(asked, each) for each in names)
    family = _words(casualty.record.group)
    return _HINT * _likeness_of_names(asked, family) or None


def _likeness_of_names(asked: list[str], known: list[str]) -> float:
    """In any order. Two words must fit, unless either name has only one, and initials alone are not enough."""
    if "".join(asked) == "".join(known):
        return 1
    left, fits = [*known, *map("".join, pairwise(known))], []
    for word in sorted(asked, key=len, reverse=True):
        fit, nearest = max(((_likeness_in_a_name(word, each), each) for each in left), default=(0, ""))
        fits.append(fit)
        if fit:
            left.remove(nearest)
    is_alike = sum(map(bool, fits)) >= min(2, len(asked), len(known)) and max(fits) > _HINT
    return sum(fits) / len(fits) if is_alike else 0


def _likeness_in_a_name(asked: str, known: str) -> float:
    is_initial = asked != known and 1 in (len(asked), len(known))
    return _HINT * (asked[0] == known[0]) if is_initial else _likeness(asked, known, _LIKE_A_NAME)


def _likeness(asked: str, known: str, least: float) -> float:
    """By the Damerau-Levenshtein distance. A word with a digit must be exact."""
    if asked == known or not asked.isalpha():
        return float(asked == known)
    similarity = round(OSA.normalized_similarity(asked, known), 6)
    return max(similarity * (similarity >= least), _BEGINNING * (len(asked) >= 3 and known.startswith(asked)))


def _age_fit(age: float, casualty: Casualty) -> float | None:
    margin = max(_AGE_YEARS, _AGE_SHARE * age)
    if off := [abs(age - float(each)) for each in _stated(casualty, "age")]:
        return 1 - (1 - _HINT) * min(off) / margin if min(off) <= margin else 0
    at_most = casualty.findings.value("age_at_most")
    return None if at_most is None else _HINT * (age <= at_most + _AGE_YEARS)


def _description_fit(description: str, text: str) -> float:
    """Half of the words must be there. Those of one or two letters count only if there are no others."""
    words, known = _words(description), set(_words(text))
    telling = [each for each in words if len(each) > 2 or not each.isalpha()] or words
    fits = [max((_likeness(word, each, _LIKE_A_WORD) for each in known), default=0) for word in telling]
    return sum(fits) / len(fits) if 2 * sum(map(bool, fits)) >= len(fits) else 0
