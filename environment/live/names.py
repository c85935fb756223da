"""A name that is given as a tag. Tags reach viewers and notices and are never erased, so it gets a tag instead."""

import hmac
import re
from typing import TypeVar

from larrey.environment.live.facts import Facts
from larrey.environment.live.reports import LogReport, OfPatient, Split, StageReport, Tagging
from larrey.ontology.records import Patient

_Report = TypeVar("_Report", bound=LogReport)
_WORDS_ONLY = re.compile(r"(?:[^\W\d_]|[\s,.'\u2019\u0300-\u036f-])+")


def is_full_name(text: str) -> bool:
    """Two words or more, and no digit. A lone letter is no word, but an initial is."""
    return bool(_WORDS_ONLY.fullmatch(text)) and sum(len(each) > 1 for each in re.split(r"[\s,]+", text)) > 1


def is_known_by_name(patient: Patient) -> bool:
    """A list without ids has its names for ids, and numbers the second of a name as in "Ann Lee (2)"."""
    given, name = re.sub(r" \(\d+\)$", "", patient.id), patient.name or ""
    return given == name or is_full_name(given) or (len(given) > 1 and given.isalpha() and given in name.split())


def tag_of_name(salt: str, name: str) -> str:
    """The same within an incident. Once the salt is erased, nothing leads from the name to the tag."""
    return f"T-{hmac.digest(salt.encode(), ascii(name).encode(), 'sha256').hex()[:8]}"


def salt_of(facts: Facts) -> str:
    """Format 1 has none."""
    return facts.opening.salt or facts.latest["opening"][""].id


def tag_for(facts: Facts, given: str) -> str:
    """A name that is a tag already, as format 1 allowed, stays one."""
    return tag_of_name(salt_of(facts), given) if given not in facts.casualties and is_full_name(given) else given


def without_name_as_tag(facts: Facts, report: _Report) -> _Report:
    if isinstance(report, Split):
        return report.model_copy(update={"to": tag_for(facts, report.to)})
    if not isinstance(report, OfPatient) or (tag := tag_for(facts, report.patient)) == report.patient:
        return report
    known, changes = facts.casualties.get(tag), {"patient": tag}
    is_whole = isinstance(report, Tagging) and report.whole
    if (
        isinstance(report, Tagging | StageReport)
        and not report.name
        and (is_whole or not (known and known.record.name))
    ):
        changes["name"] = report.patient
    return report.model_copy(update=changes)
