import pytest
from cases import patient, scenario

from larrey.runners import api

REGISTER = """ID,NAME,TYPE,STATUS,LATITUDE,LONGITUDE,BEDS,TRAUMA,HELIPAD
01,CITY,GENERAL ACUTE CARE,OPEN,50.01,10,"1,000","LEVEL I, LEVEL II PEDIATRIC",Y
02,KIDS,CHILDREN,OPEN,50.02,10,200,NOT AVAILABLE,N
03,COUNTY,CRITICAL ACCESS,OPEN,50.03,10,-999,LEVEL III,N
04,SHUT,GENERAL ACUTE CARE,CLOSED,50,10,500,LEVEL I,Y
05,CALM,PSYCHIATRIC,OPEN,50,10,500,LEVEL I PEDIATRIC,N
06,SLOW,LONG TERM CARE,OPEN,50,10,500,NOT AVAILABLE,N
07,NORTH CANCER INSTITUTE,GENERAL ACUTE CARE,OPEN,50,10,500,NOT AVAILABLE,N
08,BASE,MILITARY,OPEN,50,10,500,NOT AVAILABLE,N
09,FAR,GENERAL ACUTE CARE,OPEN,52,10,500,LEVEL II,N
"""


@pytest.fixture
def hospitals(write):
    def read(table=REGISTER, settings=None, **sections):
        world = api.load(scenario(**sections), hospitals=write("hospitals.csv", table), settings=settings)
        return {each.id: each for each in world.scenario.hospitals}, " ".join(world.notes)

    return read


def test_only_open_acute_hospitals_near_the_incident_are_kept_and_the_rest_accounted_for(hospitals):
    kept, notes = hospitals()
    assert list(kept) == ["01", "02", "03"]
    for reason in ("1 closed", "1 psychiatric", "1 long-term", "1 single-specialty", "1 military", "more than 40 km"):
        assert reason in notes


def test_trauma_levels_helipads_and_childrens_hospitals_count(hospitals):
    kept, _ = hospitals()
    assert kept["01"].offers == ("LevelITraumaCentre", "PaediatricCare", "Helipad")
    assert (kept["02"].type, kept["03"].offers) == ("ChildrensHospital", ("TraumaUnit",))


def test_free_beds_follow_the_surge_rule_and_are_declared_assumed(hospitals):
    kept, notes = hospitals()
    assert (kept["01"].wards, kept["01"].comfortable) == ({"red": 10, "yellow": 15, "green": 25}, 25)
    assert sum(kept["03"].wards.values()) == 3
    assert "assumed" in notes
    assert sum(hospitals(settings={"surge": 0.2})[0]["01"].wards.values()) == 200


def test_a_far_hospital_is_kept_when_the_near_ones_cannot_take_everybody(hospitals):
    assert "09" in hospitals(patients=[patient(f"P{n}") for n in range(14)])[0]


def test_a_far_hospital_is_kept_when_it_alone_meets_a_need(hospitals):
    assert "09" in hospitals(patients=[patient("P", needs=["LevelIITraumaCentre"])])[0]


def test_beds_in_a_plain_table_are_free_unless_said_to_be_licensed(hospitals):
    table = "id,lat,lon,beds\nA,55,10,100\n"
    kept, notes = hospitals(table)
    assert (kept["A"].beds, notes) == (100, "")
    assert sum(hospitals(table, settings={"beds_are": "licensed"})[0]["A"].wards.values()) == 5


@pytest.mark.parametrize("table", [REGISTER.replace(",200,", ",-3,"), "id,lat,lon,beds\n01,50,10,2\n02,50,10,-3\n"])
def test_negative_beds_are_refused(hospitals, table):
    with pytest.raises(api.InputError, match=r"hospitals\.csv, row 3 \(02\): beds: cannot be negative, but is -3"):
        hospitals(table)
