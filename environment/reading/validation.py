"""Validates plain values as typed records, and words the failures for the person who wrote them."""

import reprlib
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from larrey.environment.reading.drafts import Draft, Findings
from larrey.environment.reading.limits import MOST_PROBLEMS
from larrey.ontology.errors import suggestion
from larrey.ontology.records import Record, has_absurd_number

RecordT = TypeVar("RecordT", bound=Record)

_SPELLED_OUT = {"latitude": "lat", "longitude": "lon", "lng": "lon"}
_PLAINER = {
    "missing": "is missing",
    "extra_forbidden": "is not a known field",
    "model_type": "should be a mapping of fields to values",
    "dict_type": "should be a mapping of names to values",
    "tuple_type": "should be a list",
    "timezone_aware": "should carry its UTC offset, as in 2026-05-04T08:30+02:00",
}


def validated(kind: type[RecordT], fields: Mapping[str, Any], where: str, findings: Findings) -> RecordT | None:
    """The record, or None with its problems in the findings.

    An unknown field that looks like a slip for a known one is a problem; any other is only noted.
    """
    known = {}
    for key, value in fields.items():
        if key in kind.model_fields:
            known[key] = value
        elif hint := suggestion(_SPELLED_OUT.get(key, str(key)), set(kind.model_fields) - set(fields)):
            findings.object_to(where, key, f"is not a known field{hint}")
        else:
            findings.note(f"The field '{key}' of a {kind.__name__.lower()} was not used.")
    try:
        record = kind.model_validate(known)
    except ValidationError as error:
        for detail in error.errors():
            field = ".".join(str(part) for part in detail["loc"] if str(part).strip())
            findings.object_to(where, field, _cause(field, detail))
        return None
    # The record itself must allow these, since one that is stored already may have them.
    further = vitals.model_extra if (vitals := getattr(record, "vitals", None)) else {}
    absurd = [name for name, value in further.items() if has_absurd_number(value)]
    for name in absurd:
        findings.object_to(where, f"vitals.{name}", f"is not a usable number: {reprlib.repr(further[name])}")
    return None if absurd else record


def validated_draft(kind: type[RecordT], draft: Draft, findings: Findings) -> RecordT | None:
    """What follows only from an unreadable cell is not reported again."""
    if len(findings.problems) > MOST_PROBLEMS:
        findings.stop_if_wrong()
    own = Findings(notes=findings.notes)
    record = validated(kind, draft.fields, draft.where, own)
    lost = {"", *draft.faulty, *(("lat", "lon") if draft.faulty & {"position", "lat, lon"} else ())}
    findings.problems += [each for each in own.problems if not draft.faulty or each.field not in lost]
    return record


def _cause(field: str, detail: ErrorDetails) -> str:
    if detail["type"] in _PLAINER:
        return _PLAINER[detail["type"]]
    if detail["type"] == "value_error":
        return str(detail["ctx"]["error"])
    given = detail["input"]
    shown = f"{given:.10g}" if isinstance(given, float) else reprlib.repr(given)
    if detail.get("ctx", {}).get("ge") == 0:
        return f"cannot be negative, but is {shown}"
    cause = f"{detail['msg'].removeprefix('Input ')}, but is {shown}"
    if field.endswith("lat") and detail["type"] in {"less_than_equal", "greater_than_equal"}:
        cause += "; are latitude and longitude swapped?"
    return cause
