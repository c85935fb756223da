"""EDXL-HAVE as other systems write it, with beds by their type."""

import pytest
from cases import hospital, patient, scenario, vehicle
from have import beds, capacity, group, report, services, status, status_report, wards
from standards import schema_faults

from larrey.runners import api

NINE = wards(beds("MedicalSurgical", 9))
CLOSING = [
    ("EMSTrafficStatus", "Closed"),
    ("EMSTrafficStatus", "NotApplicable"),
    ("ClinicalStatus", "Full"),
    ("FacilityStatus", "Evacuating"),
    ("FacilityStatus", "Closed"),
    ("SecurityStatus", "Lockdown"),
    ("EmergencyDepartment", "false"),
]
DOUBTFUL = [
    ("EMSTrafficStatus", "Advisory"),
    ("FacilityStatus", "Compromised"),
    ("SecurityStatus", "Elevated"),
    ("SecurityStatus", "RestrictedAccess"),
    ("SecurityStatus", "Quarantine"),
    ("EMSOffloadStatus", "Delayed"),
    ("DeconCapacityStatus", "Exceeded"),
    ("Staffing", "Insufficient"),
    ("FacilityOperations", "Insufficient"),
    ("ClinicalOperations", "Insufficient"),
]


@pytest.fixture
def updated(read):
    """North's record, and the notes, after a report of these parts."""

    def updated(*parts, **known):
        content = status_report(report("North", *parts))
        table = read("hospitals", content, scenario={"hospitals": [hospital("N", name="North", **known)]})
        return table.records[0], " ".join(table.notes)

    return updated


def test_the_reports_of_these_tests_are_valid(shared):
    stated = (report("North", status(*each)) for each in (*CLOSING, *DOUBTFUL))
    content = status_report(*stated, report("South", NINE, services({"Burn": "false"})))

    assert schema_faults(shared, "have", content.encode()) == []


def test_a_report_sets_the_beds_that_casualties_can_use_and_keeps_what_it_does_not_state(read):
    known = [hospital(name[0], 5, name=name, offers=["Helipad"]) for name in ("North", "South", "East")]
    all_beds = wards(beds("AdultICU", 2), beds("MedicalSurgical", 9), beds("NurseryBeds", 30))
    content = status_report(
        report("North", all_beds, services({"Burn": "true"})),
        report("South", status("EMSTrafficStatus", "Closed"), NINE),
        report("East"),
    )

    north, south, east = read("hospitals", content, scenario={"hospitals": known}).records

    assert (north["beds"], south["beds"], east["beds"]) == (11, 0, 5)
    assert north["offers"] == ["Helipad", "BurnUnit"]


@pytest.mark.parametrize(("name", "value"), [*CLOSING, ("ClinicalStatus", " FULL ")])
def test_a_status_that_means_send_nobody_outranks_free_beds(updated, name, value):
    north, notes = updated(NINE, status(name, value))

    assert (north["takes_nobody"], north["beds"]) == (True, 0)
    assert f"{name} {value.strip()}" in notes


@pytest.mark.parametrize(("name", "value"), [*DOUBTFUL, ("FacilityStatus", "Flooded")])
def test_a_doubtful_or_unknown_status_is_a_warning(updated, name, value):
    north, notes = updated(NINE, status(name, value))

    assert (north.get("takes_nobody"), north["beds"]) == (None, 9)
    assert f"reports {name} {value}" in notes.replace("'", "")


def test_a_hospital_in_lockdown_that_accepts_ambulances_gets_them(updated):
    north, notes = updated(status("EMSTrafficStatus", "Normal"), NINE, status("SecurityStatus", "Lockdown"))

    assert north["beds"] == 9
    assert "Lockdown" in notes


def test_only_a_report_that_says_so_opens_a_hospital_again(updated):
    silent, notes = updated(NINE, takes_nobody=True)
    normal, _ = updated(NINE, status("ClinicalStatus", "Normal"), takes_nobody=True)

    assert (silent["takes_nobody"], normal["takes_nobody"]) == (True, False)
    assert "still takes nobody" in notes


def _destinations(command, world):
    if command == "live":
        return {each.hospital for each in api.live(world).orders(0)}
    if command == "schedule":
        return {each.hospital for each in api.schedule(world, method="nsa", iterations=1, transport="memory").trips}
    return {each.hospital for each in getattr(api, command)(world, transport="memory").assignments}


@pytest.mark.parametrize("command", ["plan", "schedule", "evacuate", "live"])
def test_a_hospital_that_takes_nobody_is_not_even_a_last_resort(write, command):
    document = scenario(
        hospitals=[hospital("North", offers=["Neurosurgery"]), hospital("far", 1, lat=50.3)],
        patients=[patient("P1", needs=["Neurosurgery"]), patient("P2"), patient("P3")],
        vehicles=[vehicle(f"V{number}") for number in range(3)],
    )
    full = write("have.xml", status_report(report("North", NINE, status("ClinicalStatus", "Full"))))

    assert _destinations(command, api.load(document, beds=full)) - {None} == {"far"}


NEUROSURGERY = "SurgeryIndicator/SurgerySubType/Neurosurgery"
TRAUMA, LEVEL = (f"TraumaCenterServicesIndicator/TraumaCenterServices{each}" for each in ("", "Level"))


@pytest.mark.parametrize(
    ("before", "stated", "after"),
    [
        (["burns", "Helipad"], {"Burn": "false"}, ["Helipad"]),
        (["paediatrics"], {"Pediatrics": "0"}, []),
        (["Obstetrics"], {"OBGYNIndicator/OBGYNSubType/OBGYNWithLaborDelivery": "false"}, []),
        (["TraumaCentre", "Neurosurgery"], {NEUROSURGERY: "false"}, ["TraumaCentre"]),
        (["LevelITraumaCentre"], {NEUROSURGERY: "false"}, ["TraumaCentre"]),
        (["LevelITraumaCentre", "BurnUnit"], {TRAUMA: "false"}, ["BurnUnit"]),
        (["LevelITraumaCentre"], {LEVEL: "Level3"}, ["TraumaUnit"]),
        (["LevelITraumaCentre"], {LEVEL: "Level2"}, ["LevelIITraumaCentre"]),
        (["TraumaCentre", "Neurosurgery", "Helipad"], {"SurgeryIndicator/Surgery": "false"}, ["Helipad"]),
    ],
)
def test_a_service_that_is_stated_as_false_is_taken_away_with_all_that_implies_it(updated, before, stated, after):
    north, notes = updated(services(stated), offers=before)

    assert north.get("offers", []) == after
    assert "no longer offers" in notes


def test_a_childrens_hospital_without_paediatric_services_takes_nobody(updated):
    assert updated(services({"Pediatrics": "false"}), type="ChildrensHospital")[0]["takes_nobody"]


ICU, CARDIAC, NEURO = (
    "<BedType>AdultICU</BedType>",
    *(f"<SubCategoryBedType>{name}</SubCategoryBedType>" for name in ("Cardiac", "Neuro")),
)


@pytest.mark.parametrize(
    ("groups", "free"),
    [
        ([beds("MedicalSurgical", 4), beds("NegativeFlowIsolation", 4), beds("OtherIsolation", 3)], 4),
        ([beds("OtherIsolation", 3)], 3),
        ([beds("AdultICU", 2), beds("Burn", 1), beds("OperatingRooms", 6), beds("Mortuary", 8)], 3),
        ([group(ICU, CARDIAC, NEURO, capacity(5), capacity(2), capacity(3))], 5),
        ([group(ICU, CARDIAC, NEURO, capacity(2), capacity(1))], 3),
        ([group(ICU, capacity(), CARDIAC, capacity(2), NEURO, capacity(1))], 3),
        ([beds("AdultICU", 5), group(CARDIAC, capacity(2)), group(ICU, NEURO, capacity(3))], 5),
        ([beds("NurseryBeds", 5), group(CARDIAC, capacity(5))], 0),
        ([group(ICU, capacity(4), capacity(12, "NotAvailable"))], 4),
        ([group(ICU, CARDIAC, capacity(None, "NotAvailable"), capacity(2))], 0),
        ([beds("AdultICU", 2), beds("AdultICU", 2)], 2),
    ],
)
def test_no_bed_is_counted_twice(updated, groups, free):
    assert updated(wards(*groups))[0]["beds"] == free


@pytest.mark.parametrize("count", ["-2", "some", "9" * 5000], ids=range(3))
def test_a_count_that_cannot_be_is_refused(updated, count):
    with pytest.raises(api.InputError, match=r"hospital 1.*beds"):
        updated(wards(beds("AdultICU", count)))


@pytest.mark.parametrize(
    ("name", "value", "kind"),
    [
        ("EmergencyDepartment", "true", None),
        ("EMSTrafficStatus", "Normal", None),
        ("FacilityStatus", "Normal", "UnconfirmedHospital"),
    ],
)
def test_only_word_of_its_emergency_department_confirms_a_hospital(updated, name, value, kind):
    record, notes = updated(NINE, status(name, value), type="UnconfirmedHospital")

    assert (record.get("type"), "no longer a last resort" in notes) == (kind, kind is None)


def test_a_hospital_that_opens_again_without_a_count_of_beds_is_pointed_out(updated):
    assert "gives no free beds" in updated(status("ClinicalStatus", "Normal"), takes_nobody=True)[1]
