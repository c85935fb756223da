"""What one value of a hospital list's type, status or emergency column says by itself."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from larrey.environment.hospital_words import OVERRULED, HospitalWords, Outcome
from larrey.environment.reading import cells
from larrey.environment.reading.hospital_words import EMERGENCY, NEUTRAL, OTHER, UNCLEAR, vocabulary_for
from larrey.ontology.knowledge import Ontology, squeezed

#: "Kinder- und Jugendpsychiatrie" is one thing, and not two.
AND = r"(?i)(?<!-) (?:and|und|et|y|e|en|with|mit|avec|con|com|met) |[&/]"
PUNCTUATION = r"[;,(]"


class ValueVerdict(NamedTuple):
    #: None for a value that says nothing either way.
    outcome: Outcome | None
    why: str = ""
    #: The ontology's class, for one that is fit and more than an acute hospital.
    type: str | None = None


ACUTE, A_HOSPITAL = ValueVerdict("fit", "acute care"), ValueVerdict("fit", "a hospital")
DOUBTFUL, STRANGE = (
    ValueVerdict("not known", "may take no emergencies"),
    ValueVerdict("not known", "not in the vocabulary"),
)
NO_HOSPITAL, SILENT = ValueVerdict("unfit", "not listed as a hospital"), ValueVerdict(None, "says nothing of its care")
OWN_CHOICE = "by your own choice"


class ValueVerdicts:
    def __init__(self, ontology: Ontology, own: HospitalWords) -> None:
        self.ontology, self.words = ontology, vocabulary_for(ontology, own)
        self._own: dict[str, dict[str, Outcome]] = {
            column: {_key(value): outcome for value, outcome in getattr(own, column).items()} for column in OVERRULED
        }
        self._barred = [
            name for name in ontology.classes if ontology.is_a(name, "NonAcuteHospital", "RestrictedHospital")
        ]
        self.of_types, self.of = lru_cache(4096)(self._of_types), lru_cache(4096)(self._of)

    def overruled(self, column: str, value: str) -> ValueVerdict | None:
        outcome = self._own[column].get(_key(value)) if value and self._own[column] else None
        return ValueVerdict(outcome, OWN_CHOICE) if outcome else None

    def against(self, kinds: Iterable[str], is_equipped: bool = False) -> ValueVerdict | None:
        """Why a place of these kinds takes no casualties. A military one does, if it is equipped for them."""
        kinds = set(kinds)
        for name in self._barred:
            if name in kinds and (not is_equipped or self.ontology.is_a(name, "NonAcuteHospital")):
                return ValueVerdict("unfit", self.ontology.label(name))
        return NO_HOSPITAL if OTHER in kinds else None

    def _of(self, column: str, value: str) -> ValueVerdict:
        if own := self.overruled(column, value):
            return own
        if column == "type":
            return self.of_types((value,), False)
        if column == "status" and self.words.in_type(value) == {NEUTRAL} and self.words.is_open(value) is None:
            return SILENT
        if column == "status":
            answer, yes = self.words.is_open(value), "open"
            no = "closed" if cells.says_shut(value) else "not in operation"
        else:
            answer = self.words.has_emergency_department(value)
            yes, no = "an emergency department", "no emergency department"
        return STRANGE if answer is None else ValueVerdict("fit", yes) if answer else ValueVerdict("unfit", no)

    def _of_types(self, values: tuple[str, ...], is_equipped: bool) -> ValueVerdict:
        """All the types of one row. Ticked services say more than a bare "special"."""
        if own := [verdict for value in values if (verdict := self.overruled("type", value))]:
            return min(own, key=lambda each: ("unfit", "not known", "fit").index(each.outcome))
        in_type = self.words.in_type
        values = tuple(each for each in values if not (is_equipped and squeezed(each) in {"special", "specialty"}))
        kinds = frozenset[str]().union(*map(in_type, values)) - {NEUTRAL}
        if "ChildrensHospital" in kinds:
            kinds -= {"SpecialtyHospital"}
        if unfit := self.against(kinds, is_equipped):
            parts = (in_type(part) for value in values for part in re.split(f"{AND}|{PUNCTUATION}", value))
            is_mixed = any(not self.against(each) and each & {"AcuteHospital", EMERGENCY} for each in parts)
            return ValueVerdict("not known", f"partly {unfit.why}") if is_mixed else unfit
        if "ChildrensHospital" in kinds:
            # A children's village is no hospital.
            is_hospital = len(kinds) > 1 or any(" " not in each or self.ontology.find(each) for each in values)
            return ACUTE if is_hospital else STRANGE
        if kinds & {UNCLEAR, "UnconfirmedHospital"}:
            return DOUBTFUL
        if EMERGENCY in kinds or any(self.ontology.is_a(each, "AcuteHospital") for each in kinds):
            return ACUTE
        return STRANGE if not all(map(in_type, values)) else A_HOSPITAL if kinds else SILENT


def _key(value: str) -> str:
    """Spreadsheets drop a code's leading zeros."""
    key = squeezed(value) or value
    return key.lstrip("0") or key
