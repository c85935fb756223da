"""Reports in EDXL-HAVE for the tests."""

_PLACES = {
    "EMSTrafficStatus": "EmergencyDepartmentStatus/EMSTraffic",
    "EMSOffloadStatus": "EmergencyDepartmentStatus/EMSAmbulanceStatus",
    "EmergencyDepartment": "ServiceCoverageStatus",
    "DeconCapacityStatus": "HospitalFacilityStatus/DeconCapacity",
    **dict.fromkeys(("ClinicalStatus", "FacilityStatus", "SecurityStatus"), "HospitalFacilityStatus"),
    **dict.fromkeys(("Staffing", "FacilityOperations", "ClinicalOperations"), "HospitalResourcesStatus"),
}


def _nested(path, content):
    for tag in reversed(path.split("/")):
        content = f"<{tag}>{content}</{tag}>"
    return content


def status(name, value):
    return _nested(f"{_PLACES[name]}/{name}", value)


def services(stated):
    return _nested("ServiceCoverageStatus", "".join(_nested(*each) for each in stated.items()))


def capacity(count=None, status="Vacant/Available"):
    counted = "" if count is None else _nested("AvailableCount", count)
    return _nested("Capacity", _nested("CapacityStatus", status) + counted)


def group(*parts):
    return _nested("BedCapacity", "".join(parts))


def beds(kind, count):
    return group(_nested("BedType", kind), capacity(count))


def wards(*groups):
    return _nested("HospitalBedCapacityStatus", "".join(groups))


def report(name, *parts):
    organization = _nested("Organization/OrganizationInformation/n:OrganisationName/n:NameElement", name)
    return _nested("Hospital", organization + "".join(parts) + _nested("LastUpdateTime", "2026-05-04T08:30:00Z"))


def status_report(*reports):
    namespaces = 'xmlns="urn:oasis:names:tc:emergency:EDXL:HAVE:1.0" xmlns:n="urn:oasis:names:tc:ciq:xnl:3"'
    return f"<HospitalStatus {namespaces}>{''.join(reports)}</HospitalStatus>"
