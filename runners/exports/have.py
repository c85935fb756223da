"""The hospitals' bed status in EDXL-HAVE 1.0."""

from collections import Counter
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from larrey.environment.reading.formats.have import OWN_FIELD, SERVICES, TRAUMA_LEVELS
from larrey.ontology.capacities import assumed_teams, teams_of
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.records import SHARED_WARD, Hospital
from larrey.ontology.triage import LIVING
from larrey.runners.exports.contents import Contents, ExportedPatient
from larrey.runners.exports.markup import add, degrees, document

_NAMESPACES = {
    "xmlns": "urn:oasis:names:tc:emergency:EDXL:HAVE:1.0",
    "xmlns:xnl": "urn:oasis:names:tc:ciq:xnl:3",
    "xmlns:gml": "http://www.opengis.net/gml",
}


def as_have(contents: Contents) -> bytes:
    if not contents.hospitals:
        raise refusal(contents.name, "there are none, and EDXL-HAVE needs at least one", "hospitals")
    root = Element("HospitalStatus", _NAMESPACES)
    for hospital in contents.hospitals:
        element = add(root, "Hospital")
        _add_organization(add(element, "Organization"), hospital, contents)
        cases = [case for case in contents.cases if case.assignment.hospital == hospital.id]
        _add_beds(element, hospital, cases, hospital.takes_nobody or hospital.id in contents.diverting)
        _add_journeys(element, hospital, contents)
        _add_services(add(element, "ServiceCoverageStatus"), hospital, contents)
        add(element, "LastUpdateTime", contents.moment.isoformat())
    return document(root)


def _add_organization(organization: Element, hospital: Hospital, contents: Contents) -> None:
    name = add(organization, "OrganizationInformation/xnl:OrganisationName", None, {"xnl:OrganisationID": hospital.id})
    add(name, "xnl:NameElement", hospital.title)
    add(organization, "OrganizationGeoLocation/gml:Point/gml:pos", f"{degrees(hospital.lat)} {degrees(hospital.lon)}")
    own = {
        "type": hospital.type if "type" in hospital.model_fields_set else None,
        "offers": "; ".join(hospital.offers),
        "comfortable": hospital.comfortable,
        **{f"{colour} teams": count for colour, count in teams_of(contents.ontology, hospital).items()},
        "teams assumed": "; ".join(assumed_teams(hospital)) or None,
        "takes nobody": "yes" if hospital.takes_nobody else None,
        "beds assumed": "yes" if hospital.id in contents.assumed_beds else None,
    }
    for field, value in own.items():
        if value is not None:
            add(organization, "CommentText", f"{OWN_FIELD}{field}: {value}")
    if contents.is_drill:
        add(organization, "CommentText", "This is a drill.")


def _add_beds(element: Element, hospital: Hospital, cases: Sequence[ExportedPatient], is_diverting: bool) -> None:
    """A bed is free until its patient has arrived. Those on their way are counted in a comment."""
    free = hospital.wards
    arrived = [case.patient.colour for case in cases if case.has_arrived and case.patient.colour in LIVING]
    department = add(element, "EmergencyDepartmentStatus")
    if is_diverting:
        add(department, "EMSTraffic/EMSTrafficStatus", "Closed")
    if SHARED_WARD not in free:
        _add_counts(add(department, "EMSCapacity"), free)
    if arrived:
        _add_counts(add(department, "EMSCensus"), {colour: arrived.count(colour) for colour in LIVING})
    expected = Counter(case.patient.colour for case in cases if not case.has_arrived)
    add(department, "CommentText", "Expected: " + ", ".join(f"{expected[colour]} {colour}" for colour in LIVING))

    beds = add(element, "HospitalBedCapacityStatus/BedCapacity")
    add(beds, "BedType", "EmergencyDepartment")
    counts = add(beds, "Capacity")
    add(counts, "CapacityStatus", "Vacant/Available" if any(free.values()) else "NotAvailable")
    add(counts, "AvailableCount", sum(free.values()))


def _add_journeys(element: Element, hospital: Hospital, contents: Contents) -> None:
    """Only numbers, since the standard speaks of no patient."""
    department = element.find("EmergencyDepartmentStatus")
    assert department is not None
    trips = (each for each in contents.trips if each[0].hospital == hospital.id)
    transfers = [each for each in contents.transfers if each.progress != "arrived"]
    counts = {
        "Trips expected": sum(all(each.progress != "arrived" for each in riders) for riders in trips),
        "Transfers expected": sum(each.hospital == hospital.id for each in transfers),
        "Transfers waiting to leave": sum(each.site == hospital.id and each.progress != "loaded" for each in transfers),
    }
    for what, count in counts.items():
        if count:
            add(department, "CommentText", f"{what}: {count}")


def _add_counts(element: Element, counts: Mapping[str, int]) -> None:
    for colour, count in counts.items():
        code = add(element, "TriageCode")
        add(code, "TriageCodeValue", colour.capitalize())
        add(code, "TriageCountQuantity", count)


def _add_services(element: Element, hospital: Hospital, contents: Contents) -> None:
    """Only what is offered is stated, since a service that nobody listed may still be there."""
    ontology = contents.ontology
    offered = ontology.related(ServiceProfile(hospital.id, hospital.type, hospital.offers).description, "offers")

    def offers(service: str) -> bool:
        return any(ontology.is_a(each, service) for each in offered)

    for service, path in SERVICES.items():
        if offers(service):
            add(element, path, "true")
    if offers("TraumaCentre"):
        trauma = add(element, "TraumaCenterServicesIndicator")
        add(trauma, "TraumaCenterServices", "true")
        if level := next((level for service, level in TRAUMA_LEVELS.items() if offers(service)), None):
            add(trauma, "TraumaCenterServicesLevel", level)
