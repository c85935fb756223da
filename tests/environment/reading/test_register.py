import pytest
from cases import hospital, patient, scenario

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


def test_negative_beds_cost_a_register_the_row_and_refuse_a_list_of_two(hospitals):
    kept, notes = hospitals(REGISTER.replace(",200,", ",-3,"))
    assert ("02" in kept, "cannot be negative, but is -3" in notes) == (False, True)
    with pytest.raises(api.InputError, match=r"hospitals\.csv, row 3 \(02\): beds: cannot be negative, but is -3"):
        hospitals("id,lat,lon,beds\n01,50,10,2\n02,50,10,-3\n")


def test_a_register_of_all_facilities_gives_only_its_hospitals(read):
    table = read(
        "hospitals",
        "name,type,lat,lon\nNorth,Hospital,50,10\nSt Anne Infirmary,Teaching,50,10\nCorner,Pharmacy,50,10\n"
        "Elm,Community Clinic,50,10\nOak,Hospital Extension Clinic,50,10\nAsh,Skilled Nursing,50,10\n",
    )

    assert [each["id"] for each in table.records] == ["North", "St Anne Infirmary"]
    assert sorted(why for _, why in table.left_out) == ["long-term", *["not listed as a hospital"] * 2, "outpatient"]


def test_hundreds_of_beds_beside_an_agencys_own_kinds_are_not_taken_as_free(read):
    table = read("hospitals", "Nom;Catégorie;Nombre de lits;lat;lon\nNord;Centre hospitalier;400;50;10\n")

    assert (sum(table.records[0]["beds"].values()), table.assumed_beds) == (20, {"Nord"})


def test_free_beds_are_all_beds_less_the_occupied_ones_rounded_down(read):
    table = read("hospitals", "id,lat,lon,total beds,beds used\nA,50,10,367.4,290.1\nB,50,10,20,25\n")

    assert [each["beds"] for each in table.records] == [77, 0]


KNOWN = scenario(hospitals=[hospital("007", name="St. Mary's"), hospital("B", name="Bay"), hospital("C", 9)])


def test_a_table_without_positions_updates_known_hospitals_by_id_or_name(read):
    table = read("hospitals", "id,name,available\n7,,1\nX9,BAY,2\nX10,Elsewhere,3\n", scenario=KNOWN)

    assert {each["id"]: each["beds"] for each in table.records} == {"007": 1, "B": 2, "C": 9}
    assert [why for _, why in table.left_out] == ["matching no known hospital"]


def test_a_hospital_on_diversion_is_left_with_no_beds(read):
    table = read("hospitals", "hospital,free beds,diversion\nSt Marys,4,no\nBay,4,yes\n", scenario=KNOWN)

    assert [each["beds"] for each in table.records] == [4, 0, 9]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("B,St Mary's,1", "could be B and 007"), ("B,,1\n,Bay,2", "same hospital as row 2"), ("Z,,1", "no row has")],
)
def test_an_update_that_is_unclear_about_its_hospital_is_refused(read, rows, cause):
    with pytest.raises(api.InputError, match=cause):
        read("hospitals", f"id,name,free beds\n{rows}\n", scenario=KNOWN)
