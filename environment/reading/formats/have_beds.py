"""The free beds of one hospital in EDXL-HAVE 1.0, each counted once."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from larrey.environment.reading.formats.markup import text_at
from larrey.ontology.knowledge import squeezed

#: The empty type is that of a group which names none.
_FOR_CASUALTIES = {"", "adulticu", "pediatricicu", "emergencydepartment", "medicalsurgical", "burn", "pediatrics"}
#: The schema says that these may be included in the counts of other types.
_OVERLAPPING = {"negativeflowisolation", "otherisolation"}
_NOT_FOR_CASUALTIES = {
    "neonatalicu", "nurserybeds", "rehablongtermcare", "adultpsychiatric", "pediatricpsychiatric", "operatingrooms",
}  # fmt: skip


class _Count(NamedTuple):
    kind: str
    #: Empty for the count of the type as a whole.
    subcategory: str
    #: As it is written, or None for beds that are not available.
    free: str | None


def bed_cells(hospital: Element) -> dict[str, object]:
    """What the emergency department can accept of each colour outranks the beds on the wards."""
    return dict(_by_colour(hospital)) or {"free beds": _free_beds(hospital)}


def bed_warnings(hospital: Element) -> Iterator[str]:
    known = _FOR_CASUALTIES | _OVERLAPPING | _NOT_FOR_CASUALTIES
    for kind in dict.fromkeys(text_at(each, ".") for each in hospital.iter("BedType")):
        if squeezed(kind) not in known:
            yield f"the BedType '{kind}', which the standard does not have and which was not counted"


def _by_colour(hospital: Element) -> Iterator[tuple[str, object]]:
    for code in hospital.iterfind(".//EMSCapacity/TriageCode"):
        for value, count in zip(code.iter("TriageCodeValue"), code.iter("TriageCountQuantity"), strict=False):
            if (colour := text_at(value, ".").lower()) != "black":
                yield f"beds {colour}", text_at(count, ".")


def _free_beds(hospital: Element) -> int | str:
    """Empty if none are stated. A count that cannot be read is passed on, to be refused with its row."""
    counts = [each for each in _counts(hospital) if each.free != ""]
    stated = defaultdict[str, dict[str, list[int]]](dict)
    for kind, subcategory, free in counts:
        if kind in _FOR_CASUALTIES | _OVERLAPPING:
            if free is not None and not re.fullmatch(r"\+?\d{1,18}", free):
                return free
            stated[kind].setdefault(subcategory, []).extend([] if free is None else [int(free)])
    totals = {kind: _total(figures) for kind, figures in stated.items()}
    distinct = sum(beds for kind, beds in totals.items() if kind not in _OVERLAPPING)
    return max(distinct, *(totals.get(kind, 0) for kind in _OVERLAPPING)) if counts else ""


def _total(figures: dict[str, list[int]]) -> int:
    """A type's own count includes its sub-categories. Of two counts of the same beds, the lower holds."""
    lowest = {subcategory: min(each, default=0) for subcategory, each in figures.items()}
    return lowest.get("", sum(lowest.values()))


def _counts(hospital: Element) -> Iterator[_Count]:
    """Sub-categories in a group without a type belong to the type before them."""
    kinds = [""]
    for number, group in enumerate(hospital.iter("BedCapacity")):
        named, subcategories = (
            [squeezed(text_at(each, ".")) for each in group.findall(tag)] for tag in ("BedType", "SubCategoryBedType")
        )
        kinds = named or (kinds[-1:] if subcategories else [""])
        unnamed = "" if named or subcategories else f"group {number}"
        for capacity, kind, subcategory in _paired(group, kinds, subcategories):
            is_taken = squeezed(text_at(capacity, "CapacityStatus")) == "notavailable"
            yield _Count(kind, subcategory or unnamed, None if is_taken else text_at(capacity, "AvailableCount"))


def _paired(group: Element, kinds: list[str], subcategories: list[str]) -> Iterator[tuple[Element, str, str]]:
    """The schema lists all names and then all capacities, but some systems put each capacity after its name."""
    tags = [each.tag for each in group if each.tag in ("BedType", "SubCategoryBedType", "Capacity")]
    capacities = group.findall("Capacity")
    if "Capacity" in tags[: len(tags) - len(capacities)]:
        kind, subcategory = kinds[0], ""
        for each in group:
            if each.tag == "BedType":
                kind, subcategory = squeezed(text_at(each, ".")), ""
            elif each.tag == "SubCategoryBedType":
                subcategory = squeezed(text_at(each, "."))
            elif each.tag == "Capacity":
                yield each, kind, subcategory
        return
    of_types = max(0, len(capacities) - len(subcategories))
    for index, capacity in enumerate(capacities):
        if index < of_types:
            yield capacity, kinds[min(index, len(kinds) - 1)], ""
        else:
            yield capacity, kinds[-1], subcategories[index - of_types]
