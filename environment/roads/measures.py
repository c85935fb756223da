"""Lengths and weights as OpenStreetMap's contributors write them, and the size of a vehicle."""

import re
from typing import Annotated

from pydantic import Field

from larrey.ontology.records import Record

_Measure = Annotated[float, Field(gt=0, le=100)]

_METRES = {
    r"|m|met(er|re)s?": 1,
    r"cm": 0.01,
    r"mm": 0.001,
    r"['\u2032\u2019]|ft|feet|foot": 0.3048,
    r"[\"\u2033\u201d]|''|in|inch|inches": 0.0254,
}  # fmt: skip
_TONNES = {r"|t|to|tonnes?|tons?": 1, r"kg": 0.001, r"st": 0.90718, r"lt": 1.01605, r"lbs?": 0.00045359}
_AMOUNT = re.compile(r"(\d+(?:\.\d+)?)\s*([^\d\s.-]*)[\s.-]*")


class Size(Record):
    """By default, that of a box-bodied ambulance."""

    height_m: _Measure = 2.9
    width_m: _Measure = 2.2
    length_m: _Measure = 6.5
    weight_t: _Measure = 3.5

    def compare(self, dimension: str, text: str) -> float | None:
        """By how much the vehicle's height, width, length or weight exceeds a measure. None if that is unreadable."""
        own, units = (self.weight_t, _TONNES) if dimension == "weight" else (getattr(self, f"{dimension}_m"), _METRES)
        measures = [measure for part in text.split(";") if (measure := _measure(part, units))]
        return round(own - min(measures), 3) if measures else None

    def exceeds(self, dimension: str, limit: str) -> bool:
        return (self.compare(dimension, limit) or 0) > 0


CAR = Size(height_m=2, width_m=1.9, length_m=4.8, weight_t=2)


def _measure(text: str, units: dict[str, float]) -> float | None:
    text = re.sub(r"\(.*\)", "", text).strip().lower()
    # A comma before three digits parts thousands, and any other is a decimal comma.
    text = re.sub(r",(?=\d{3}(?!\d))", "", text).replace(",", ".")
    if _AMOUNT.sub("", text):
        return None
    total, factor = 0.0, None
    for amount, unit in _AMOUNT.findall(text):
        if factor and not unit:
            # As in 6'6 and 2m10.
            unit = "cm" if factor == 1 else "in"
        if not (factor := next((each for form, each in units.items() if re.fullmatch(form, unit)), None)):
            return None
        total += float(amount) * factor
    return total
