"""Turns dates of birth into ages. The date itself is not kept, since it says more of a person than planning needs."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from larrey.environment.reading import moments
from larrey.environment.reading.drafts import Draft, Findings
from larrey.ontology.errors import some

_FIELD = "born"
_OLDEST = 125
_YEAR_ALONE = re.compile(r"(?i)(?:~|c\.|ca\.?|about|[0x?]{1,2}[-/.][0x?]{1,2}[-/.])? ?((?:19|20)\d\d)(?:-00-00)?")
#: What forms hold for a date that is not known.
_PLACEHOLDER = re.compile(r"[-/. 0]+|0?1[-/.]0?1[-/.]1900|(1900-01-01|1899-12-3[01]).*")
#: A smaller number is more likely an age than a spreadsheet's day.
_LEAST_SERIAL = 3000


def birth_date(cell: str) -> str | None:
    """Spells out the dates that are mere numbers, and only checks the others, whose order the column settles."""
    if _PLACEHOLDER.fullmatch(cell):
        return None
    if year := _YEAR_ALONE.fullmatch(cell):
        return year[1]
    if re.fullmatch(r"\d{4,5}", cell) and int(cell) >= _LEAST_SERIAL:
        return (moments.DAY_ZERO + timedelta(days=int(cell))).date().isoformat()
    if re.fullmatch(r"-?\d{11,13}", cell):
        # Milliseconds since 1970, as ArcGIS gives them.
        return (date(1970, 1, 1) + timedelta(days=round(int(cell) / 86_400_000))).isoformat()
    if re.fullmatch(r"\d{8}", cell) and not re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])\d\d", cell):
        cell = f"{cell[:2]}/{cell[2:4]}/{cell[4:]}"
    with suppress(ValueError):
        if not re.fullmatch(r"\d{9,}|\d+[.,]\d+", cell) and not moments.is_time_of_day(cell):
            return moments.some_moment(cell)
    raise ValueError(f"'{cell}' is not a date of birth; write it as 1984-05-24, or leave the cell empty")


def settle_ages(drafts: Sequence[Draft], today: date, order: str | None, findings: Findings) -> None:
    """An age that is stated wins. `order` is the setting date_order."""
    written = {draft: cell for draft in drafts if (cell := draft.fields.pop(_FIELD, None))}
    if not written:
        return
    source, day_first = drafts[0].source, moments.is_day_first(written.values(), order)
    readings = (True, False) if day_first is None else (day_first,)
    at_odds = []
    for draft, cell in written.items():
        ages = {_age(cell, each, today) for each in readings}
        if (stated := draft.fields.get("age")) is not None:
            at_odds += [] if any(age is not None and abs(age - stated) <= 1 for age in ages) else [draft.label]
        elif ages == {None}:
            how = "" if day_first is None else f" with the {'day' if day_first else 'month'} first"
            draft.object_to(_FIELD, f"'{cell}' is no date{how} in the {_OLDEST} years up to {today}", findings)
        elif len(ages) > 1:
            draft.object_to(_FIELD, moments.unclear_order(cell), findings)
        else:
            draft.fields["age"] = ages.pop()
    findings.note(f"{source}: dates of birth were turned into ages on {today}, and are not kept.")
    if day_first is None:
        findings.note(f"{source}: they may have the day or the month first (date_order), which changes no age.")
    elif not order and any(map(moments.NUMERIC.match, written.values())):
        findings.note(f"{source}: dates of birth were read with the {'day' if day_first else 'month'} first.")
    if any(map(_has_short_year, written.values())):
        findings.note(f"{source}: a year of two digits was taken as the latest that is not in the future.")
    if at_odds:
        findings.note(f"{source}: the age was used, though the date of birth gives another: {some(at_odds)}.")


def _has_short_year(cell: str) -> bool:
    return not re.search(r"\d{4}", cell)


def _age(cell: str, day_first: bool, today: date) -> float | None:
    """In completed years, or months under the age of two, so that the date cannot be worked out from it."""
    try:
        born = _day(cell, day_first, today)
    except ValueError:
        return None
    months = 12 * (today.year - born.year) + today.month - born.month - (today.day < born.day)
    if not 0 <= months <= 12 * _OLDEST:
        return None
    return months // 12 if months >= 24 else round(months / 12, 2)


def _day(cell: str, day_first: bool, today: date) -> date:
    if _YEAR_ALONE.fullmatch(cell):
        return date(int(cell), 1, 1) if int(cell) == today.year else date(int(cell), 7, 1)
    moment = moments.moment(cell, day_first)
    assert isinstance(moment, datetime)
    day = moment.date()
    return day.replace(year=day.year - 100) if day > today and _has_short_year(cell) else day
