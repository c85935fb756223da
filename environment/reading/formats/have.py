"""Reads the bed status of hospitals from EDXL-HAVE 1.0."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from larrey.environment.reading import cells
from larrey.environment.reading.formats.grid import Grid, keyed_rows
from larrey.environment.reading.formats.markup import text_at

#: Begins a comment that holds, as `field: value`, what the standard has no place for.
OWN_FIELD = "Larrey "
#: Where the standard names a service, in the order of its schema.
SERVICES = {
    "BurnUnit": "Burn",
    "Obstetrics": "OBGYNIndicator/OBGYN",
    "PaediatricCare": "Pediatrics",
    "Neurosurgery": "SurgeryIndicator/SurgerySubType/Neurosurgery",
}
TRAUMA_LEVELS = {"LevelITraumaCentre": "Level1", "LevelIITraumaCentre": "Level2"}
_NOT_FOR_CASUALTIES = {
    "NeonatalICU", "NurseryBeds", "RehabLongTermCare", "AdultPsychiatric", "PediatricPsychiatric", "OperatingRooms",
}  # fmt: skip


def have_grid(root: Element) -> Grid:
    records = ((f"hospital {n}", _record(each)) for n, each in enumerate(root.iter("Hospital"), start=1))
    return Grid(keyed_rows(records), is_keyed=True, is_status=True)


def _record(hospital: Element) -> dict[str, object]:
    named = hospital.find(".//OrganisationName")
    identifier = "" if named is None else named.get("OrganisationID", "")
    name = "" if named is None else cells.tidy(" ".join(named.itertext()))
    lat, lon, *_ = *text_at(hospital, ".//OrganizationGeoLocation//pos").split(), "", ""
    states = {text_at(hospital, ".//EMSTrafficStatus"), text_at(hospital, ".//FacilityStatus")}
    comments = (cells.tidy(each.text or "") for each in hospital.iterfind("Organization/CommentText"))
    own = dict(each.removeprefix(OWN_FIELD).partition(":")[::2] for each in comments if each.startswith(OWN_FIELD))
    return {
        "id": identifier,
        "name": "" if name == identifier else name,
        "lat": lat,
        "lon": lon,
        "status": "closed" if states & {"Closed", "Evacuating"} else "",
        **(dict(_by_colour(hospital)) or {"free beds": _free_beds(hospital)}),
        **(own if "offers" in own else _services(hospital) | own),
    }


def _by_colour(hospital: Element) -> Iterator[tuple[str, str]]:
    for code in hospital.iterfind(".//EMSCapacity/TriageCode"):
        for colour, count in zip(code.iter("TriageCodeValue"), code.iter("TriageCountQuantity"), strict=False):
            yield f"beds {text_at(colour, '.').lower()}", count.text or ""


def _free_beds(hospital: Element) -> float | str:
    """The sum over the kinds of bed that can take casualties. A kind's own count includes its sub-categories."""
    whole: dict[str, str] = {}
    parts: list[tuple[str, str]] = []
    for number, group in enumerate(hospital.iter("BedCapacity")):
        kinds = [text_at(each, ".") for each in group.iter("BedType")]
        capacities, subcategories = group.findall("Capacity"), group.findall("SubCategoryBedType")
        for index, capacity in enumerate(capacities):
            kind = kinds[min(index, len(kinds) - 1)] if kinds else str(number)
            is_shut = text_at(capacity, "CapacityStatus") == "NotAvailable"
            count = "0" if is_shut or kind in _NOT_FOR_CASUALTIES else text_at(capacity, "AvailableCount")
            if count and index < len(capacities) - len(subcategories):
                whole[kind] = count
            elif count:
                parts.append((kind, count))
    counts = [*whole.values(), *(count for kind, count in parts if kind not in whole)]
    if unreadable := [count for count in counts if not count.isdecimal()]:
        return unreadable[0]
    return sum(map(int, counts)) if counts else ""


def _services(hospital: Element) -> dict[str, str]:
    def stated(path: str) -> str:
        return text_at(hospital, f"ServiceCoverageStatus/{path}")

    level = stated("TraumaCenterServicesIndicator/TraumaCenterServicesLevel").removeprefix("Level")
    is_centre = cells.is_yes(stated("TraumaCenterServicesIndicator/TraumaCenterServices"))
    return {
        "offers": "; ".join(service for service, path in SERVICES.items() if cells.is_yes(stated(path))),
        "trauma": level or ("yes" if is_centre else ""),
    }
