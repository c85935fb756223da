"""Sets of data values: a datatype, a range of numbers, or one value."""

import math
from typing import NamedTuple

#: The datatype that each one is a part of. Two datatypes of which neither is above the other share no value.
PARENTS = {
    **dict.fromkeys(
        ("real", "PlainLiteral", "dateTime", "boolean", "anyURI", "hexBinary", "base64Binary", "XMLLiteral"), "Literal"
    ),
    "rational": "real",
    "decimal": "rational",
    "integer": "decimal",
    "string": "PlainLiteral",
    "normalizedString": "string",
    "token": "normalizedString",
    "NMTOKEN": "token",
    "Name": "NMTOKEN",
    "NCName": "Name",
    "dateTimeStamp": "dateTime",
}


def is_part_of(datatype: str, other: str) -> bool:
    return datatype == other or (datatype in PARENTS and is_part_of(PARENTS[datatype], other))


class Values(NamedTuple):
    """The values of a datatype from `low` to `high`, both included. One value has its narrowest datatype."""

    datatype: str = "Literal"
    low: float = -math.inf
    high: float = math.inf
    #: The only value, if that is no number.
    text: str | None = None

    @property
    def is_single(self) -> bool:
        return self.low == self.high or self.text is not None

    def is_within(self, other: "Values") -> bool:
        is_in_bounds = other.low <= self.low and self.high <= other.high and other.text in (None, self.text)
        return is_in_bounds and is_part_of(self.datatype, other.datatype)


def number(value: float) -> Values:
    return Values("decimal" if value % 1 else "integer", value, value)


def intersection(*sets: Values) -> Values | None:
    """None if they have no value in common."""
    if single := next((each for each in sets if each.is_single), None):
        return single if all(map(single.is_within, sets)) else None
    datatypes = [each.datatype for each in sets]
    narrowest = next((one for one in datatypes if all(is_part_of(one, other) for other in datatypes)), None)
    low, high = max(each.low for each in sets), min(each.high for each in sets)
    if narrowest == "integer":
        low = math.ceil(low) if math.isfinite(low) else low
        high = math.floor(high) if math.isfinite(high) else high
    if narrowest is None or low > high:
        return None
    return number(low) if low == high else Values(narrowest, low, high)
