"""Reads the dates and times of one column, in the spellings of seven languages."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from larrey.environment.reading import cells
from larrey.environment.reading.drafts import Draft, Findings
from larrey.ontology.knowledge import plain_words

Moment = datetime | time

_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maer maart mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic",
)  # fmt: skip
_CLOCK = re.compile(
    r"(?<![\d:+])(\d{1,2})(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m\b))"
    r" ?(?:([ap])\.?m\b\.?|uhr|h\b)? ?(z|utc|gmt)?([-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
NUMERIC = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})")
#: Seconds or milliseconds since 1970, as web services give them: the years 2001 to 2033.
_UNIX = re.compile(r"1[0-9]{9}([0-9]{3})?")
#: Spreadsheets count days from here. Only the days of about 1954 to 2119 are taken for dates.
DAY_ZERO, _SERIALS = datetime(1899, 12, 30), (20_000, 80_000)


def moment(cell: str, day_first: bool = True) -> Moment:
    with suppress(ValueError):
        return datetime.fromisoformat(cell)
    with suppress(ValueError):
        if _SERIALS[0] < (days := cells.number(cell)) < _SERIALS[1]:
            return DAY_ZERO + timedelta(seconds=round(days * 86_400))
    if _UNIX.fullmatch(cell):
        return datetime.fromtimestamp(int(cell[:10]), UTC)
    with suppress(ValueError):
        clock = _CLOCK.search(cell)
        if day := (cell[: clock.start()] if clock else cell).strip(" ,T"):
            return datetime.combine(_day(day, day_first), _time(clock) if clock else time())
        if clock:
            return _time(clock)
    raise ValueError(f"'{cell}' is not a date or time; write it as 2026-05-04 08:30")


def some_moment(cell: str) -> str:
    """Only checks the cell, since the order of day and month is settled by the whole column."""
    try:
        moment(cell)
    except ValueError:
        moment(cell, day_first=False)
    return cell


def time_of_day(cell: str) -> time:
    if not (clock := _CLOCK.fullmatch(re.sub(r"^(\d\d?)\.?(\d\d)$", r"\1:\2", cell))):
        raise ValueError(f"'{cell}' is not a time of day such as 08:30")
    return _time(clock)


def is_past(cell: str, today: date) -> bool:
    """Whether a date is before today, in whichever order its day and month are read. Of 1900, forms mean none."""
    readings = []
    for day_first in (True, False):
        with suppress(ValueError):
            readings.append(moment(cell, day_first))
    return all(isinstance(each, datetime) and each.year > 1900 and each.date() < today for each in readings)


def is_time_of_day(cell: str) -> bool:
    return _CLOCK.fullmatch(cell.strip(" ,T")) is not None


def minutes_or_moment(cell: str) -> float | str:
    with suppress(ValueError):
        if not (_SERIALS[0] < (minutes := cells.number(cell)) < _SERIALS[1] or _UNIX.fullmatch(cell)):
            return minutes
    return some_moment(cell)


def _time(clock: re.Match[str]) -> time:
    hour, minute, second, half, zone, offset = clock.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return time.fromisoformat(f"{hours:02}:{minute or '00'}:{second or '00'}{offset or ('Z' if zone else '')}")


def _day(text: str, day_first: bool) -> date:
    if found := _YEAR_FIRST.fullmatch(text):
        return date(*map(int, found.groups()))
    if found := NUMERIC.fullmatch(text):
        day, month = (found[1], found[3]) if day_first else (found[3], found[1])
        return date(_year(found[4]), int(month), int(day))
    words = re.findall(r"\d{1,4}|[a-z]+", plain_words(text))
    # The last such word, since a weekday may begin as a month does: martes, mardi.
    months = [n for word in words for n, starts in enumerate(_MONTHS, 1) if word.startswith(tuple(starts.split()))]
    day, year = sorted((word for word in words if word.isdigit()), key=lambda word: len(word) == 4)
    if not months:
        raise ValueError(text)
    return date(_year(year), months[-1], int(day))


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def is_day_first(column: Iterable[str], order: str | None) -> bool | None:
    """By the setting date_order, or else by the column's dates. None if they leave it open, and it matters."""
    if order:
        return order == "dmy"
    numeric = [found for cell in column if (found := NUMERIC.match(cell))]
    shown = {int(found[1]) > 12 for found in numeric if max(int(found[1]), int(found[3])) > 12}
    return None if not shown and any(_is_open(found.string) for found in numeric) else shown != {False}


def _is_open(cell: str) -> bool:
    found = NUMERIC.match(cell)
    return found is not None and found[2] != "." and int(found[1]) != int(found[3])


def unclear_order(cell: str) -> str:
    return f"'{cell}' may have the day or the month first; give --set date_order=dmy or mdy"


def read_moments(drafts: Sequence[Draft], field: str, order: str | None, findings: Findings) -> dict[Draft, Moment]:
    """Takes the dates and times out of a field. `order` is the setting date_order."""
    written = {draft: draft.fields.pop(field) for draft in drafts if isinstance(draft.fields.get(field), str)}
    if (day_first := is_day_first(written.values(), order)) is None:
        first = next(draft for draft, cell in written.items() if _is_open(cell))
        first.object_to(field, unclear_order(written[first]), findings)
        return {}
    if not order and any(map(NUMERIC.match, written.values())):
        findings.note(f"{drafts[0].source}: dates were read with the {'day' if day_first else 'month'} first.")
    moments = {}
    for draft, cell in written.items():
        try:
            moments[draft] = moment(cell, day_first)
        except ValueError:
            draft.object_to(field, f"'{cell}' is no date with the {'day' if day_first else 'month'} first", findings)
    return moments


def minutes_since(moments: dict[Draft, Moment], start: datetime | None, findings: Findings) -> dict[Draft, float]:
    """Without a start, the earliest is minute 0. A time of day is the one nearest to the start or the first row."""
    if not moments:
        return {}
    source, first = next((draft.source, each) for draft, each in moments.items())
    anchor = start or (first if isinstance(first, datetime) else datetime.combine(DAY_ZERO, first))
    minutes = {}
    for draft, each in moments.items():
        whole = each if isinstance(each, datetime) else datetime.combine(anchor, each)
        whole = whole if whole.tzinfo and anchor.tzinfo else whole.replace(tzinfo=anchor.tzinfo)
        since = (whole - anchor) / timedelta(minutes=1)
        minutes[draft] = since if isinstance(each, datetime) else (since + 720) % 1440 - 720
    if start is None:
        findings.note(f"{source}: no start is stated, so its times count from the earliest of them.")
    elif min(minutes.values()) < 0:
        findings.note(f"{source}: times before the incident's start were taken as minute 0.")
    zero = 0 if start else min(minutes.values())
    return {draft: round(max(0, each - zero), 2) for draft, each in minutes.items()}
