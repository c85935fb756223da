"""What the statuses of one hospital in EDXL-HAVE 1.0 mean for sending patients there."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from larrey.environment.reading import cells
from larrey.environment.reading.formats.markup import text_at
from larrey.ontology.knowledge import squeezed


class _Values(NamedTuple):
    """Those that the schema allows for one status."""

    usual: str
    doubtful: str = ""
    closing: str = ""


_STATUSES = {
    "EMSTrafficStatus": _Values("Normal", "Advisory", "Closed NotApplicable"),
    "ClinicalStatus": _Values("Normal", "", "Full"),
    "FacilityStatus": _Values("Normal", "Compromised", "Evacuating Closed"),
    "SecurityStatus": _Values("Normal", "Elevated RestrictedAccess Quarantine", "Lockdown"),
    "EMSOffloadStatus": _Values("Normal", "Delayed"),
    "DeconCapacityStatus": _Values("Inactive Open", "Full Exceeded"),
    "Staffing": _Values("Adequate", "Insufficient"),
    "FacilityOperations": _Values("Adequate", "Insufficient"),
    "ClinicalOperations": _Values("Adequate", "Insufficient"),
}


class Status(NamedTuple):
    #: None if the report says neither that the hospital takes patients nor that it takes none.
    takes_nobody: bool | None
    #: Each status that is not the usual one, in the report's own words.
    warnings: list[str]
    #: Whether it says that there is an emergency department, or that this takes ambulances.
    has_department: bool


def status_of(hospital: Element) -> Status:
    closing, doubtful, is_open = [], [], False
    # A hospital may lock its doors against a crowd, and still take ambulances.
    takes_ambulances = squeezed(text_at(hospital, ".//EMSTrafficStatus")) in ("normal", "advisory")
    for name, value in _stated(hospital):
        values, said = _STATUSES[name], f"{name} {value}"
        if name == "EMSTrafficStatus" and (reason := text_at(hospital, ".//EMSTrafficReason")):
            said += f" ({reason})"
        if _is_among(value, values.closing) and not (name == "SecurityStatus" and takes_ambulances):
            closing.append(said)
        elif _is_among(value, " ".join(values)):
            doubtful += [] if _is_among(value, values.usual) else [said]
            is_open |= bool(values.closing)
        else:
            doubtful.append(f"{name} '{value}', which the standard does not have")
    department = text_at(hospital, "ServiceCoverageStatus/EmergencyDepartment")
    closing += ["EmergencyDepartment false"] if cells.is_no(department) else []
    is_open |= cells.is_yes(department)
    has_department = cells.is_yes(department) or (takes_ambulances and not cells.is_no(department))
    return Status(True if closing else False if is_open else None, closing + doubtful, has_department)


def _stated(hospital: Element) -> Iterator[tuple[str, str]]:
    for name in _STATUSES:
        values = dict.fromkeys(text_at(each, ".") for each in hospital.iter(name))
        yield from ((name, value) for value in values if value)


def _is_among(value: str, values: str) -> bool:
    return squeezed(value) in values.lower().split()
