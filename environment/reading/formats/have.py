"""Reads the beds, status and services of hospitals from EDXL-HAVE 1.0."""

from xml.etree.ElementTree import Element

from larrey.environment.reading import cells
from larrey.environment.reading.formats.grid import Grid, keyed_rows
from larrey.environment.reading.formats.have_beds import bed_cells, bed_warnings
from larrey.environment.reading.formats.have_status import status_of
from larrey.environment.reading.formats.markup import text_at

#: Begins a comment that holds, as `field: value`, what the standard has no place for.
OWN_FIELD = "Larrey "
_UNCONFIRMED = "UnconfirmedHospital"
#: Where the standard names a service, in the order of its schema.
SERVICES = {
    "BurnUnit": "Burn",
    "Obstetrics": "OBGYNIndicator/OBGYN",
    "PaediatricCare": "Pediatrics",
    "Neurosurgery": "SurgeryIndicator/SurgerySubType/Neurosurgery",
}
TRAUMA_LEVELS = {"LevelITraumaCentre": "Level1", "LevelIITraumaCentre": "Level2"}
#: Where else it names one. These are only read.
_ALSO_STATED = {
    "Obstetrics": "OBGYNIndicator/OBGYNSubType/OBGYNWithLaborDelivery",
    "Surgery": "SurgeryIndicator/Surgery SurgeryIndicator/SurgerySubType/General",
}
#: What a hospital of each level is not.
_ABOVE_LEVEL = {"1": "", "2": "LevelITraumaCentre", "3": "TraumaCentre", "4": "TraumaCentre"}


def have_grid(root: Element) -> Grid:
    records = ((f"hospital {n}", _record(each)) for n, each in enumerate(root.iter("Hospital"), start=1))
    return Grid(keyed_rows(records), is_keyed=True, is_status=True)


def _record(hospital: Element) -> dict[str, object]:
    named = hospital.find(".//OrganisationName")
    identifier = "" if named is None else named.get("OrganisationID", "")
    name = "" if named is None else cells.tidy(" ".join(named.itertext()))
    lat, lon, *_ = *text_at(hospital, ".//OrganizationGeoLocation//pos").split(), "", ""
    comments = (cells.tidy(each.text or "") for each in hospital.iterfind("Organization/CommentText"))
    own = dict(each.removeprefix(OWN_FIELD).partition(":")[::2] for each in comments if each.startswith(OWN_FIELD))
    status, services = status_of(hospital), _services(hospital)
    return {
        "id": identifier,
        "name": "" if name == identifier else name,
        "lat": lat,
        "lon": lon,
        "status": "closed" if status.takes_nobody and "takes nobody" not in own else "",
        "takes nobody": status.takes_nobody,
        # Larrey's own report calls the traffic normal wherever there is no diversion.
        "department open": "yes" if status.has_department and own.get("type", "").strip() != _UNCONFIRMED else "",
        "status warning": "; ".join([*status.warnings, *bed_warnings(hospital)]),
        **bed_cells(hospital),
        **(services | {"trauma": ""} if "offers" in own else services),
        **own,
    }


def _services(hospital: Element) -> dict[str, str]:
    def stated(path: str) -> str:
        return text_at(hospital, f"ServiceCoverageStatus/{path}")

    paths = [(service, path) for each in (SERVICES, _ALSO_STATED) for service in each for path in each[service].split()]
    offers = [service for service, path in paths if cells.is_yes(stated(path))]
    lacks = [service for service, path in paths if cells.is_no(stated(path))]
    if "Neurosurgery" in offers and "Surgery" in lacks:
        lacks.remove("Surgery")
    decontamination = text_at(hospital, ".//DeconCapacityStatus").lower()
    offers += ["Decontamination"] if decontamination == "open" else []
    lacks += ["Decontamination"] if decontamination in ("full", "exceeded") else []

    is_centre = stated("TraumaCenterServicesIndicator/TraumaCenterServices")
    level = stated("TraumaCenterServicesIndicator/TraumaCenterServicesLevel").lower().removeprefix("level").strip()
    lacks.append("TraumaUnit" if cells.is_no(is_centre) else _ABOVE_LEVEL.get(level, ""))
    return {
        "offers": "; ".join(dict.fromkeys(offers)),
        "services lacking": "; ".join(dict.fromkeys(filter(None, lacks))),
        "trauma": "" if cells.is_no(is_centre) else level or ("yes" if cells.is_yes(is_centre) else ""),
    }
