"""Who belongs together: whom a family follows, and which adult may ride with which child."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from larrey.ontology.knowledge import Ontology, plain_words
from larrey.ontology.profiles import patient_description
from larrey.ontology.records import Patient
from larrey.ontology.triage import LIVING, Triage


class FamilyMember(NamedTuple):
    id: str
    #: As `family_ids` gives it.
    family: str | None
    triage: Triage
    age: float | None


def family_ids(patients: Iterable[Patient]) -> dict[str, str]:
    """By patient, the id of the first who has the same word."""
    firsts: dict[str, str] = {}
    return {each.id: firsts.setdefault(_key(each.group), each.id) for each in patients if each.group}


def families(members: Iterable[FamilyMember], ontology: Ontology) -> list[list[FamilyMember]]:
    """Each with its most urgent member first, and among equals a child."""
    by_key = defaultdict(list)
    for each in members:
        if each.family:
            by_key[each.family].append(each)

    def rank(member: FamilyMember) -> tuple[int, bool, str]:
        return LIVING.index(member.triage), not _is_child(member, ontology), member.id

    return [sorted(each, key=rank) for each in by_key.values()]


def escorts_among(together: Iterable[FamilyMember], ontology: Ontology) -> dict[str, str]:
    """The child by each green adult who may ride with it: one for each child, the most urgent first."""
    escorts: dict[str, str] = {}
    for family in families(together, ontology):
        children = [each.id for each in family if _is_child(each, ontology)]
        adults = (each.id for each in family if each.triage is Triage.GREEN and each.id not in children)
        escorts |= zip(adults, children, strict=False)
    return escorts


def _key(group: str) -> str:
    """Equal for all spellings of one word."""
    return plain_words(group) or group


def _is_child(member: FamilyMember, ontology: Ontology) -> bool:
    return "Child" in ontology.types(patient_description(member.triage, member.age, ()))
