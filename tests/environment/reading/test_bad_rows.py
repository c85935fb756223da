"""A few bad rows are listed and left out. Many refuse the table, and a patient is never left out."""

import pytest

from larrey.runners import api

TOWN = ["A,40.71,-74.01", "B,40.75,-73.98", "C,40.68,-73.94", "D,40.80,-73.95"]
COUNTRY = ["A,48.9,2.3", "B,47.3,-1.6", "C,48.3,-4.3", "D,45.7,4.9"]
#: A further column for each kind of table, and its cell.
KINDS = {"hospitals": ("free beds", "5"), "depots": ("ALS", "2"), "vehicles": ("type", "ALS")}


def listed(section, rows):
    header, cell = (KINDS | {"patients": ("triage", "red")})[section]
    return "\n".join([f"id,lat,lon,{header}", *(f"{row},{cell}" for row in rows)])


def ids(table):
    return "".join(each["id"] for each in table.records)


@pytest.mark.parametrize("section", KINDS)
@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("A,40.6,-74.1", "duplicate id"),
        ("E,40.6,", "half a position"),
        ("E,N/A,-74.1", "half a position"),
        ("E,,", "without a position"),
        ("E,0,0", "without a position"),
        ("E,40.6.1,-74.1", "'40.6.1' is not a number"),
        ("E,406,-74.1", "out of range"),
        ("E,-74.1,40.6", "swapped"),
        ("E,40.6,74.1", "a sign"),
        ("E,4.06,-74.1", "far from the other rows"),
    ],
)
def test_a_bad_row_is_listed_and_the_others_are_read(read, section, row, why):
    table = read(section, listed(section, [*TOWN, row]))

    [(where, cause)] = table.left_out
    assert (ids(table), table.records[0]["lat"]) == ("ABCD", 40.71)
    assert "row 6" in where
    assert why in cause


@pytest.mark.parametrize("row", ["A,40.6,-74.1", "E,40.6,", "E,,", "E,406,-74.1", "E,-74.1,40.6"])
def test_a_bad_row_of_patients_refuses_the_list(read, row):
    with pytest.raises(api.InputError, match="row 6"):
        read("patients", listed("patients", [*TOWN, row]))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([f"A{row[1:]}" for row in TOWN], "duplicate id 'A'.*--column id="),
        (["A,40.7,-74", "B,40.8,", "C,40.9,"], "row 3 .*lon: is missing"),
        (["A,-87.6,41.8", "B,-88.1,42.0", "C,-90.2,38.6"], "swapped"),
    ],
    ids=["ids", "halves", "swapped columns"],
)
def test_a_table_that_is_bad_throughout_is_refused(read, rows, cause):
    with pytest.raises(api.InputError, match=cause):
        read("depots", listed("depots", rows))


def test_ids_that_were_never_filled_in_are_no_repeats(read):
    assert ids(read("depots", "Id,name,lat,lon\n0,A,47,7\n0,B,47.1,7")) == "AB"


def test_swapped_rows_do_not_vouch_for_each_other(read):
    rows = [*COUNTRY, "E,44.8,-0.6", *(f"S{number},2.{number},48.8" for number in range(4))]

    assert ids(read("depots", listed("depots", rows))) == "ABCDE"


def test_a_countrys_list_keeps_a_row_overseas_and_names_it(read, write):
    content = listed("hospitals", [*COUNTRY, "E,-20.9,55.5", "F,2.2,48.8"])

    table = read("hospitals", content)

    assert ids(table) == "ABCDE"
    assert any("were kept: row 6 (E)" in note for note in table.notes)
    site = {"sites": [{"id": "S", "lat": 48.1, "lon": -1.7}]}
    assert len(api.load(site, hospitals=write("h.csv", content)).scenario.hospitals) == 5


@pytest.mark.parametrize(("row", "why"), [("X,40.7,-74,two", "'two' is not"), ("X,Y,40.7,-74,2", "more cells")])
def test_one_odd_row_stops_a_short_list_but_no_long_one(read, row, why):
    rows = [f"{number},40.7,-74" for number in range(19)]

    assert why in read("depots", f"{listed('depots', rows)}\n{row}").left_out[0][1]
    with pytest.raises(api.InputError, match=why):
        read("depots", f"{listed('depots', rows[:3])}\n{row}")


def test_a_row_that_is_left_out_anyway_may_have_any_fault(read):
    assert ids(read("depots", "id,lat,lon,ALS,status\nA,47,7,2,open\nB,47,7,sold,closed")) == "A"


def test_a_plan_names_the_rows_that_it_went_without(write):
    world = api.load(vehicles=write("fleet.csv", listed("vehicles", [*TOWN, "E,40.6,"])))

    assert any("1 with half a position [row 6 (E)]" in note for note in world.notes)


def test_a_closure_is_not_lost_for_a_bad_position(write):
    known = write("known.csv", listed("hospitals", TOWN))
    update = write(
        "now.csv", "id,lat,lon,status\nA,-74.01,40.71,closed\n" + "\n".join(f"{row},open" for row in TOWN[1:])
    )

    assert api.load(hospitals=known, beds=update).scenario.hospitals[0].beds == 0


@pytest.mark.parametrize(
    ("section", "cell", "why"),
    [("vehicles", "Hovercraft", "no vehicle type"), ("depots", "-2", "negative"), ("hospitals", "-2", "negative")],
)
def test_a_value_that_is_not_allowed_costs_its_row_unless_half_the_rows_have_one(read, write, section, cell, why):
    content = f"{listed(section, TOWN)}\nE,40.7,-74,{cell}"

    table = read(section, content)

    assert (ids(table), why in table.left_out[0][1]) == ("ABCD", True)
    assert any(why in note and "row 6 (E)" in note for note in api.load(**{section: write("t.csv", content)}).notes)
    with pytest.raises(api.InputError, match=why):
        read(section, f"{listed(section, TOWN[:1])}\nE,40.7,-74,{cell}")


def test_a_grid_that_gives_way_to_degrees_is_reported_as_not_used(read):
    content = 'id,geo_point,X,Y\nA,"40.101,-1.103",661000,4440000\n'

    assert dict(read("depots", content).columns) == {"id": "id", "geo_point": "position", "X": None, "Y": None}
    assert dict(read("depots", f"{content}B,,662000,4441000", crs="EPSG:25830").columns)["X"] == "lon"
