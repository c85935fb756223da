import pytest
from cases import hospital, scenario, vehicle

from larrey.runners import api


def hospital_with(read, header, cells, **options):
    [record] = read("hospitals", f"id;lat;lon;{header}\nH;50;10;{cells}\n", **options).records
    return record


def vehicle_with(read, header, cells):
    [record] = read("vehicles", f"id;type;at;{header}\nV;ALS;S;{cells}\n").records
    return record


@pytest.mark.parametrize(
    "header",
    [
        "Red teams;Yellow teams",
        "teams.red;teams.yellow",
        "Red (teams);Teams (yellow)",
        "P1 (teams);Teams [Priority 2]",
        "Trauma teams on duty;Trauma teams, yellow",
        "Resus bays;Majors bays",
        "No. of trauma teams;P2 teams available",
        "Schockräume;Teams SK II",
        "Équipes rouges;Équipes jaunes",
        "Equipos rojos;Equipos amarillos",
    ],
)
def test_teams_are_read_and_are_not_taken_for_beds(read, header):
    record = hospital_with(read, f"beds;{header}", "9;2;5")
    assert (record["beds"], record["teams"]) == (9, {"red": 2, "yellow": 5})


def test_teams_and_beds_may_share_their_colours_under_a_header_of_two_rows(read):
    [record] = read("hospitals", "id,lat,lon,Beds,,,Teams,\n,,,Red,Yellow,Green,Red,Yellow\nH,50,10,1,2,3,4,5").records
    assert (record["beds"], record["teams"]) == ({"red": 1, "yellow": 2, "green": 3}, {"red": 4, "yellow": 5})


def test_green_teams_are_not_taken_for_beds(read):
    table = read("hospitals", "id,lat,lon,Beds,Teams,,\n,,,,Red,Yellow,Green\nH,50,10,9,1,2,3")
    assert [(each["beds"], each["teams"]) for each in table.records] == [(9, {"red": 1, "yellow": 2})]
    assert "green patients wait for no team" in table.notes[0]


@pytest.mark.parametrize(("header", "beds"), [("Beds (occupied)", 7), ("Beds (ICU)", 9), ("Red (occupied)", 9)])
def test_words_in_brackets_keep_a_column_from_being_taken_for_free_beds(read, header, beds):
    assert hospital_with(read, f"{header};Beds", "2;9")["beds"] == beds


@pytest.mark.parametrize(
    ("header", "columns", "beds"),
    [("Red", {}, {"red": 4}), ("P1", {}, {"red": 4}), ("Free resus beds", {}, 4), ("A", {"red": "A"}, {"red": 4})],
)
def test_a_column_of_beds_is_not_taken_for_teams(read, header, columns, beds):
    record = hospital_with(read, header, "4", columns=columns)
    assert (record["beds"], record.get("teams")) == (beds, None)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Trauma team", "0"),
        ("Trauma teams", "yes"),
        ("Resus bays occupied", "2"),
        ("Red teams (busy)", "2"),
        ("Trauma teams in use", "2"),
        ("Trauma bays (pediatric)", "2"),
        ("Non-urgent teams", "2"),
        ("Red/yellow teams", "2"),
        ("Ambulance bays", "6"),
    ],
)
def test_what_does_not_count_teams_is_left_unread(read, header, cell):
    assert "teams" not in hospital_with(read, f"beds;{header}", f"9;{cell}")


@pytest.mark.parametrize(("cell", "teams"), [("2 teams", {"red": 2}), ("2-3", {"red": 2}), ("?", None)])
def test_teams_as_people_type_them(read, cell, teams):
    assert hospital_with(read, "beds;Trauma teams", f"9;{cell}").get("teams") == teams


def test_none_is_no_team_and_that_is_said(read):
    table = read("hospitals", "id,lat,lon,beds,Trauma teams\nH,50,10,9,None\n")
    assert table.records[0]["teams"] == {"red": 0}
    assert "in teams.red, 'None' was taken as 0" in table.notes[0]


@pytest.mark.parametrize(("cell", "cause"), [("-1", "negative"), ("1,5", "integer"), ("some", "not a number")])
def test_a_wrong_number_of_teams_is_refused(read, cell, cause):
    with pytest.raises(api.InputError, match=rf"row 2 \(H\): teams\.red: .*{cause}"):
        hospital_with(read, "beds;red teams", f"9;{cell}")


def test_an_update_changes_only_the_teams_that_it_states(read):
    known = scenario(hospitals=[hospital(name, teams={"red": 2, "yellow": 4}) for name in ("A", "B")])
    table = read("hospitals", "hospital,red teams,yellow teams\nA,0,\nB,,\n", scenario=known)
    assert [(each["beds"], each["teams"]) for each in table.records] == [
        (5, {"red": 0, "yellow": 4}),
        (5, {"red": 2, "yellow": 4}),
    ]
    assert "updated the beds of 0 and the teams of 1 of the 2 known hospitals" in table.notes[-1]


@pytest.mark.parametrize(
    "header",
    [
        "Stretchers;Seats",
        "No. of litters;Patient capacity",
        "Stretcher places;Places",
        "Max stretchers;Seat count",
        "Camillas;Plazas",
    ],
)
def test_stretchers_and_seats(read, header):
    record = vehicle_with(read, header, "2;6")
    assert (record["stretchers"], record["seats"]) == (2, 6)


@pytest.mark.parametrize(("cell", "stretchers"), [("0", 0), ("None", 0), ("no", 0), ("yes", 1), ("n/a", None)])
def test_stretchers_in_words(read, cell, stretchers):
    assert vehicle_with(read, "Stretcher", cell).get("stretchers") == stretchers


@pytest.mark.parametrize(
    ("header", "cells", "seats"),
    [
        ("Liegeplätze;Sitzplätze", "2;1", 3),
        ("Places couchées;Places assises", "1;0", 1),
        ("Litter patients;Ambulatory patients", ";8", 8),
        ("Stretchers;Seated;Seats", "2;4;5", 5),
    ],
)
def test_sitting_places_come_on_top_of_the_stretchers(read, header, cells, seats):
    assert vehicle_with(read, header, cells)["seats"] == seats


@pytest.mark.parametrize(
    ("header", "cells", "problem"),
    [
        ("stretchers;seats", "-1;2", "stretchers: cannot be negative"),
        ("stretchers;seats", "some;2", "stretchers: 'some' is not a number"),
        ("stretchers;sitting", "2;-1", "sitting: cannot be negative"),
    ],
)
def test_a_wrong_number_of_places_is_refused(read, header, cells, problem):
    with pytest.raises(api.InputError, match=rf"row 2 \(V\): {problem}"):
        vehicle_with(read, header, cells)


def test_more_stretchers_than_seats_are_refused_with_the_way_out(read):
    text = "id,type,at,stretchers,seats\nV,ALS,S,3,2\n"
    with pytest.raises(api.InputError, match=r"row 2 \(V\): seats: .*too few for 3.*--column sitting=HEADER"):
        read("vehicles", text)
    assert read("vehicles", text, columns={"sitting": "seats"}).records[0]["seats"] == 5
    with pytest.raises(api.InputError, match=r"stretchers \(3\) cannot be more than seats \(2\)"):
        api.load(scenario(vehicles=[vehicle("V", stretchers=3, seats=2)]))
