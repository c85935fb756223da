"""Weighs all the evidence of a row: the place is fit to take casualties, unfit, or not known."""

import re
from typing import NamedTuple

from larrey.environment.hospital_words import Outcome
from larrey.environment.reading import cells
from larrey.environment.reading.hospital_words import EMERGENCY, UNCLEAR
from larrey.environment.reading.value_verdicts import (
    A_HOSPITAL,
    ACUTE,
    AND,
    DOUBTFUL,
    NO_HOSPITAL,
    OWN_CHOICE,
    PUNCTUATION,
    SILENT,
    ValueVerdict,
    ValueVerdicts,
)
from larrey.ontology.knowledge import plain_words

#: With fewer licensed beds, to be called a hospital is not enough. With many, a place needs no word for one.
_FEWEST_BEDS, _MANY_BEDS = 20, 200
_LONGEST_DESCRIPTION = 12
#: Their emergency departments are for their own kind of patient.
_WITH_OWN_EMERGENCIES = ("psychiatric", "single-specialty")
#: What parts an annex's own name from its hospital's: "Antenne du CH", "CPEF CHU", "Abteilung im Krankenhaus".
_OF_A_HOSPITAL = re.compile(r" (?:du|de l|im|am|des|del|dell|do|van het|at) | (?=(?:ch|chi|chr|chu|chru)\b)")
_HOSPITALS = frozenset({"Hospital", "AcuteHospital", "ChildrensHospital", EMERGENCY})
_FIT, _NOT_KNOWN = ValueVerdict("fit"), ValueVerdict("not known")


class Evidence(NamedTuple):
    id: str
    name: str
    #: The name of its site, if the list has one beside its operator's, and the name that it goes by in the plan.
    site: str
    full_name: str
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
    #: Whether it stands in a user's own table, and whether it states free beds.
    is_own: bool
    is_reporting: bool

    @property
    def takes_emergencies(self) -> bool:
        return self.is_designated or self.emergency == "fit"


def verdict_on(row: Evidence, values: ValueVerdicts) -> ValueVerdict:
    """The user's word on the hospital stands. Then what rules it out counts, and then what leaves it in doubt."""
    kind = _as_larrey_writes_it(row, values) or _Weighing(row, values).verdict()
    for known_as in (row.id, row.full_name, row.name):
        if own := values.overruled("hospital", known_as):
            return own._replace(type=kind.type)
    verdicts = [values.of("status", row.status)] if row.status else []
    verdicts.append(kind)
    if row.emergency and not row.is_designated:
        verdicts.append(ValueVerdict(row.emergency, "with no emergency department stated"))
    return next((each for outcome in ("unfit", "not known") for each in verdicts if each.outcome == outcome), kind)


def _as_larrey_writes_it(row: Evidence, values: ValueVerdicts) -> ValueVerdict | None:
    name = row.types[0] if len(row.types) == 1 and not values.overruled("type", row.types[0]) else ""
    if values.ontology.is_a(name, "AcuteHospital"):
        return _FIT._replace(type=None if name == "AcuteHospital" else name)
    return _NOT_KNOWN if values.ontology.is_a(name, "UnconfirmedHospital") else None


class _Weighing:
    """The kind of one place, by its type, name and beds."""

    def __init__(self, row: Evidence, values: ValueVerdicts) -> None:
        self._row, self._values = row, values
        self._typed = values.of_types(row.types, row.is_ticked or row.is_designated)
        self._of_type = frozenset[str]().union(*map(values.words.in_type, row.types))
        #: The kinds in its name, description and speciality, and those that the name only adds to something else.
        self._named, self._added = self._kinds_named()

    def verdict(self) -> ValueVerdict:
        row, typed, ontology = self._row, self._typed, self._values.ontology
        if typed.why == OWN_CHOICE and typed.outcome != "fit":
            return typed
        if typed.outcome == "unfit":
            is_clinic = typed == NO_HOSPITAL or typed.why == "outpatient"
            is_belied = (is_clinic and row.takes_emergencies) or (typed == NO_HOSPITAL and row.has_beds)
            return _NOT_KNOWN if is_belied else typed
        if belied := self._belied_by_name():
            return belied
        special = (each for each in self._of_type | self._named if ontology.is_a(each, "AcuteHospital"))
        fit = _FIT._replace(type=next(iter(set(ontology.most_specific(special)) - {"AcuteHospital"}), None))
        is_offered = typed == SILENT and (row.is_own or row.is_reporting)
        if row.takes_emergencies or typed.why == OWN_CHOICE or is_offered:
            return fit
        if self._is_an_annex():
            return _NOT_KNOWN
        if typed == ACUTE:
            return fit
        if row.licensed_beds == 0 and not row.has_beds:
            return ValueVerdict("unfit", "with no beds")
        return fit if self._is_shown_fit() else _NOT_KNOWN

    def _belied_by_name(self) -> ValueVerdict | None:
        """Registers file cancer and rehabilitation hospitals under general care; only the name tells."""
        row, named = self._row, self._named - (self._of_type if self._typed.why == OWN_CHOICE else set())
        if "ChildrensHospital" in self._of_type or (
            "ChildrensHospital" in named and (row.takes_emergencies or row.is_ticked)
        ):
            named -= {"SpecialtyHospital"}
        if not (unfit := self._values.against(named, row.is_ticked)):
            return None
        is_emergency = row.takes_emergencies or EMERGENCY in self._of_type
        first = self._values.words.in_name(re.split(PUNCTUATION, row.name)[0])
        is_of_a_part = self._typed == ACUTE and bool(first) and not self._values.against(first)
        is_doubt = row.is_own or is_of_a_part or (is_emergency and unfit.why not in _WITH_OWN_EMERGENCIES)
        return _NOT_KNOWN if is_doubt else unfit

    def _is_an_annex(self) -> bool:
        """Registers give a hospital's laboratories and offices the hospital's own type."""
        row, in_name = self._row, self._values.words.in_name
        own, *whole = _OF_A_HOSPITAL.split(plain_words(row.name), maxsplit=1)
        if row.is_own or not whole or EMERGENCY in self._of_type or (row.licensed_beds or 0) >= _MANY_BEDS:
            return False
        return bool(in_name(whole[0]) & _HOSPITALS) and not (in_name(own) | in_name(row.site)) & _HOSPITALS

    def _is_shown_fit(self) -> bool:
        """Where no type or column has settled it."""
        row, typed, named = self._row, self._typed, self._named
        if typed not in (A_HOSPITAL, SILENT):
            return typed == DOUBTFUL and bool(named & {EMERGENCY, "ChildrensHospital"})
        if EMERGENCY in named or (UNCLEAR not in named and named & {"AcuteHospital", "ChildrensHospital"}):
            return True
        if self._added or (row.licensed_beds is not None and row.licensed_beds < _FEWEST_BEDS):
            return False
        if UNCLEAR in named:
            return (row.licensed_beds or 0) >= (_MANY_BEDS if typed == A_HOSPITAL else 2 * _MANY_BEDS)
        return typed == A_HOSPITAL or "Hospital" in named or row.is_ticked or (row.licensed_beds or 0) >= _MANY_BEDS

    def _kinds_named(self) -> tuple[frozenset[str], frozenset[str]]:
        """What follows an "and", as in "Royal Brisbane & Women's", is not all that a place does."""
        row, in_name, against = self._row, self._values.words.in_name, self._values.against
        if row.is_designated or (row.is_own and row.is_reporting):
            return frozenset(), frozenset()
        later = in_name(row.name) - in_name(re.split(AND, row.name)[0])
        added = frozenset(each for each in later if against([each]))
        kinds = in_name(row.name) - added - (later & {"ChildrensHospital"})
        kinds |= in_name(row.site)
        if plain_words(row.description).count(" ") < _LONGEST_DESCRIPTION:
            kinds |= in_name(row.description)
        if len(cells.terms(row.speciality)) == 1:
            kinds |= in_name(row.speciality)
        if "sector" in row.owner.lower():
            kinds |= in_name(row.owner) & {UNCLEAR}
        return (frozenset(each for each in kinds if against([each])), frozenset()) if row.is_own else (kinds, added)
