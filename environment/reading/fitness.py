"""Decides from a row's evidence whether a place can take casualties: it is fit, unfit or not known."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from larrey.environment.hospital_words import OVERRULED, HospitalWords, Outcome
from larrey.environment.reading import cells
from larrey.environment.reading.hospital_words import EMERGENCY, NEUTRAL, OTHER, UNCLEAR, vocabulary_for
from larrey.ontology.knowledge import Ontology, plain_words, squeezed

#: What a name adds to something else, as in "Royal Brisbane & Women's", is not all that the place does.
#: "Kinder- und Jugendpsychiatrie" is one thing.
_JOINED = re.compile(r"(?i)(?<!-) (?:and|und|et|y|e|en|with|mit|avec|con|com|met) |[&/;,(]")
#: With fewer licensed beds, to be called a hospital is not enough. With as many as the second, no word is needed.
_FEWEST_BEDS, _MANY_BEDS = 20, 200
_OWN, _STRANGE = "by your own choice", "not in the vocabulary"
_ACUTE, _UNCLEAR, _NO_HOSPITAL = "acute care", "may take no emergencies", "not listed as a hospital"
#: A place of such a type that says it takes emergencies may well do so, though it is no hospital.
_CLINICS = ("outpatient", _NO_HOSPITAL)


class Evidence(NamedTuple):
    id: str
    name: str
    description: str
    #: The values of its type and code columns.
    types: tuple[str, ...]
    speciality: str
    owner: str
    status: str
    #: What its emergency column or its description says, if anything.
    emergency: Outcome | None
    #: Whether it has a trauma level or states red teams, and whether any service is ticked.
    is_designated: bool
    is_ticked: bool
    licensed_beds: float | None
    has_beds: bool
    #: Whether it stands in a user's own table, and whether that calls its beds free.
    is_own: bool
    is_reporting: bool


class Verdict(NamedTuple):
    #: None for a value that says nothing either way.
    outcome: Outcome | None
    why: str
    #: The ontology's class, for one that is fit and more than an acute hospital.
    type: str | None = None


class Fitness:
    def __init__(self, ontology: Ontology, own: HospitalWords) -> None:
        self._ontology, self._words = ontology, vocabulary_for(ontology, own)
        self._own: dict[str, dict[str, Outcome]] = {
            part: {_key(value): outcome for value, outcome in getattr(own, part).items()} for part in OVERRULED
        }
        self._of_types = lru_cache(4096)(self._of_all_types)

    def overruled(self, part: str, value: str) -> Verdict | None:
        outcome = self._own[part].get(_key(value)) if value and self._own[part] else None
        return Verdict(outcome, _OWN) if outcome else None

    def is_strange(self, part: str, value: str) -> bool:
        return self.of_value(part, value).why == _STRANGE

    def of_value(self, part: str, value: str) -> Verdict:
        """What one value of a type, status or emergency column says by itself."""
        if own := self.overruled(part, value):
            return own
        if part == "type":
            return self._of_types((value,), False)
        if part == "emergency":
            has_one = self._words.has_emergency_department(value)
            return _by_answer(has_one, "an emergency department", "no emergency department")
        closed = "closed" if cells.says_shut(value) else "not in operation"
        return _by_answer(self._words.is_open(value), "open", closed)

    def of_row(self, row: Evidence) -> Verdict:
        verdict = self._of_kind(row)
        if own := self.overruled("hospital", row.id) or self.overruled("hospital", row.name):
            return own._replace(type=verdict.type)
        status = self.of_value("status", row.status) if row.status else None
        if status and status.outcome == "unfit":
            return status
        if verdict.outcome == "unfit":
            return verdict
        if row.emergency == "unfit" and not row.is_designated:
            return Verdict("unfit", "with no emergency department stated")
        if row.emergency == "not known" and not row.is_designated:
            return Verdict("not known", "no emergency department is stated")
        return status if status and status.outcome == "not known" else verdict

    def _of_kind(self, row: Evidence) -> Verdict:
        if exact := self._exact_class(row.types):
            return exact
        typed = self._of_types(row.types, row.is_ticked or row.is_designated)
        takes_emergencies = row.is_designated or row.emergency == "fit"
        if typed.outcome == "unfit" and typed.why != _OWN:
            is_belied = (typed.why == _NO_HOSPITAL and row.has_beds) or (takes_emergencies and typed.why in _CLINICS)
            return Verdict("not known", typed.why) if is_belied else typed
        if typed.outcome != "fit" and typed.why == _OWN:
            return typed
        of_type = frozenset[str]().union(*map(self._words.in_type, row.types))
        named = self._kinds_named(row, of_type, takes_emergencies)
        kinds = of_type | named
        special = [each for each in kinds if each != "AcuteHospital" and self._ontology.is_a(each, "AcuteHospital")]
        fit = Verdict("fit", "", next(iter(self._ontology.most_specific(special)), None))
        if "ChildrensHospital" in kinds and (takes_emergencies or row.is_ticked or "ChildrensHospital" in of_type):
            named -= {"SpecialtyHospital"}
        if against := self._against(named - of_type if typed.why == _OWN else named, row.is_ticked):
            is_doubt = row.is_own or (takes_emergencies and against not in {"psychiatric", "single-specialty"})
            return Verdict("not known" if is_doubt else "unfit", against)
        if takes_emergencies or typed.why == _OWN or (row.is_own and typed.outcome is None):
            return fit
        if row.licensed_beds == 0 and not row.has_beds and typed.why != _ACUTE:
            return Verdict("unfit", "with no beds")
        return fit if self._is_shown_fit(row, typed, named, bool(special)) else Verdict("not known", "")

    def _is_shown_fit(self, row: Evidence, typed: Verdict, named: frozenset[str], is_special: bool) -> bool:
        if typed.outcome == "not known":
            return typed.why == _UNCLEAR and (EMERGENCY in named or "ChildrensHospital" in named)
        if typed.why == _ACUTE or EMERGENCY in named or (is_special and UNCLEAR not in named):
            return True
        if "AcuteHospital" in named and UNCLEAR not in named:
            return True
        beds = row.licensed_beds
        if beds is not None and not _FEWEST_BEDS <= beds < _MANY_BEDS:
            return beds >= _MANY_BEDS
        return UNCLEAR not in named and (typed.outcome == "fit" or "Hospital" in named or row.is_ticked)

    def _exact_class(self, types: tuple[str, ...]) -> Verdict | None:
        """As Larrey itself writes a type."""
        name = types[0] if len(types) == 1 and not self.overruled("type", types[0]) else ""
        if self._ontology.is_a(name, "UnconfirmedHospital"):
            return Verdict("not known", "")
        if self._ontology.is_a(name, "AcuteHospital"):
            return Verdict("fit", _ACUTE, None if name == "AcuteHospital" else name)
        return None

    def _kinds_named(self, row: Evidence, of_type: frozenset[str], takes_emergencies: bool) -> frozenset[str]:
        """Registers file cancer and rehabilitation hospitals under general care; only the name tells."""
        if row.is_designated or (row.is_own and row.is_reporting):
            return frozenset()
        in_name = self._words.in_name
        first, whole = in_name(_JOINED.split(row.name)[0]), in_name(row.name)
        added = {each for each in whole - first if self._against([each]) or each == "ChildrensHospital"}
        is_general = takes_emergencies or first & {"Hospital", "AcuteHospital"} or "AcuteHospital" in of_type
        kinds = (whole - added) | (set() if is_general or not added else {UNCLEAR})
        kinds |= in_name(row.description) if plain_words(row.description).count(" ") < 12 else set()
        kinds |= in_name(row.owner) & {UNCLEAR} if "sector" in row.owner.lower() else set()
        kinds |= in_name(row.speciality) if len(cells.terms(row.speciality)) == 1 else set()
        return frozenset(each for each in kinds if self._against([each])) if row.is_own else kinds

    def _of_all_types(self, values: tuple[str, ...], is_equipped: bool) -> Verdict:
        if own := [verdict for value in values if (verdict := self.overruled("type", value))]:
            return min(own, key=lambda each: ("unfit", "not known", "fit").index(each.outcome))
        in_type = self._words.in_type
        values = tuple(each for each in values if not (is_equipped and squeezed(each) in {"special", "specialty"}))
        kinds = frozenset[str]().union(*map(in_type, values)) - {NEUTRAL}
        if "ChildrensHospital" in kinds:
            kinds -= {"SpecialtyHospital"}
        if against := self._against(kinds, is_equipped):
            parts = (in_type(part) for value in values for part in _JOINED.split(value))
            is_mixed = any(not self._against(each) and each & {"AcuteHospital", EMERGENCY} for each in parts)
            return Verdict("not known", f"partly {against}") if is_mixed else Verdict("unfit", against)
        if EMERGENCY in kinds or "ChildrensHospital" in kinds:
            return Verdict("fit", _ACUTE)
        if UNCLEAR in kinds or "UnconfirmedHospital" in kinds:
            return Verdict("not known", _UNCLEAR)
        if any(self._ontology.is_a(each, "AcuteHospital") for each in kinds):
            return Verdict("fit", _ACUTE)
        if not all(map(in_type, values)):
            return Verdict("not known", _STRANGE)
        return Verdict("fit", "a hospital") if kinds else Verdict(None, "says nothing of its care")

    def _against(self, kinds: Iterable[str], is_equipped: bool = False) -> str | None:
        """Why a place of these kinds takes no casualties."""
        barred = ("NonAcuteHospital",) if is_equipped else ("NonAcuteHospital", "RestrictedHospital")
        kinds = set(kinds)
        classes = (each for each in self._ontology.classes if each in kinds and self._ontology.is_a(each, *barred))
        return next(map(self._ontology.label, classes), _NO_HOSPITAL if OTHER in kinds else None)


def _by_answer(answer: bool | None, yes: str, no: str) -> Verdict:
    return Verdict("not known", _STRANGE) if answer is None else Verdict("fit", yes) if answer else Verdict("unfit", no)


def _key(value: str) -> str:
    """Spreadsheets drop a code's leading zeros."""
    key = squeezed(value) or value
    return key.lstrip("0") or key
