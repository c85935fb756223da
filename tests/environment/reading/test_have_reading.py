"""EDXL-HAVE as other systems write it, with beds by their type."""

from cases import hospital
from standards import schema_faults


def beds(kind, count):
    capacity = f"<CapacityStatus>Vacant/Available</CapacityStatus><AvailableCount>{count}</AvailableCount>"
    return f"<BedCapacity><BedType>{kind}</BedType><Capacity>{capacity}</Capacity></BedCapacity>"


def report(name, *parts):
    named = f"<n:OrganisationName><n:NameElement>{name}</n:NameElement></n:OrganisationName>"
    organization = f"<Organization><OrganizationInformation>{named}</OrganizationInformation></Organization>"
    return f"<Hospital>{organization}{''.join(parts)}<LastUpdateTime>2026-05-04T08:30:00Z</LastUpdateTime></Hospital>"


def wards(*groups):
    return f"<HospitalBedCapacityStatus>{''.join(groups)}</HospitalBedCapacityStatus>"


TRAFFIC = "<EMSTraffic><EMSTrafficStatus>Closed</EMSTrafficStatus></EMSTraffic>"
SHUT = f"<EmergencyDepartmentStatus>{TRAFFIC}</EmergencyDepartmentStatus>"
BURNS = "<ServiceCoverageStatus><Burn>true</Burn></ServiceCoverageStatus>"
STATUS = (
    '<HospitalStatus xmlns="urn:oasis:names:tc:emergency:EDXL:HAVE:1.0" xmlns:n="urn:oasis:names:tc:ciq:xnl:3">'
    + report("North", wards(beds("AdultICU", 2), beds("MedicalSurgical", 9), beds("NurseryBeds", 30)), BURNS)
    + report("South", SHUT, wards(beds("MedicalSurgical", 4)))
    + report("East")
    + "</HospitalStatus>"
)


def test_the_report_of_these_tests_is_valid(shared):
    assert schema_faults(shared, "have", STATUS.encode()) == []


def test_a_report_sets_the_beds_that_casualties_can_use_and_keeps_what_it_does_not_state(read):
    known = [hospital(name[0], 5, name=name, offers=["Helipad"]) for name in ("North", "South", "East")]

    north, south, east = read("hospitals", STATUS, scenario={"hospitals": known}).records

    assert (north["beds"], south["beds"], east["beds"]) == (11, 0, 5)
    assert north["offers"] == ["Helipad", "BurnUnit"]
