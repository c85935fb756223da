import pytest

from larrey.runners import api

CLEAN = "id,name,lat,lon,triage,age,injuries\n007,Zoë,47.5,7.25,red,34,head|chest\n008,José,47.75,7.5,green,,\n"
SAVED_OTHERWISE = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "bare returns": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and gaps": "Casualty list, north side\n\n" + CLEAN.replace("\n008", "\n,,,,,,\n008") + "\n\n",
    "totals": CLEAN + "Total,,,,,34,\n",
    "padded header": CLEAN.replace(CLEAN.split()[0], " " + CLEAN.split()[0].replace(",", " , ")),
    "stray byte": CLEAN.replace("\n", "\n#?\n", 1).encode().replace(b"?", b"\xff"),
    "padded": CLEAN.replace(",", " , "),
    "other headers": CLEAN.replace("id,name,lat,lon,triage,age", "Tag ID,NAME,Latitude,LNG,Triage colour,Age (years)"),
    "other words": CLEAN.replace("red", "P1")
    .replace("green,,", "Grün,-999,N/A")
    .replace("head|chest", '"Head, CHEST"'),
    "kept as text": CLEAN.replace("007", '="007"'),
}


def patients(write, content):
    return api.load(patients=write("patients.csv", content)).scenario.patients


def test_a_clean_table_is_read_to_the_letter(write):
    first, second = patients(write, CLEAN)
    assert (first.id, first.name, first.point, first.triage) == ("007", "Zoë", (47.5, 7.25), "red")
    assert (first.age, first.injuries, second.age, second.injuries) == (34, ("head", "chest"), None, ())


@pytest.mark.parametrize("way", SAVED_OTHERWISE)
def test_a_table_reads_the_same_however_it_was_saved(write, way):
    assert patients(write, SAVED_OTHERWISE[way]) == patients(write, CLEAN)


@pytest.mark.parametrize(("other", "colour"), [("minor", "yellow"), ("urgent", "green")])
def test_delayed_is_read_by_the_other_words_in_the_list(write, other, colour):
    assert patients(write, CLEAN.replace("red", "delayed").replace("green", other))[0].triage == colour


def test_vitals_columns_triage_a_patient_with_no_colour(write):
    table = "id,lat,lon,triage,walks,respiratory rate\nA,47,7,,no,35\nB,47,7,yellow,yes,\n"
    assert [each.colour for each in patients(write, table)] == ["red", "yellow"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("008", "007"), r"row 3 \(007\): id: duplicate id '007', already used in row 2"),
        (CLEAN.replace("red", "purple"), r"row 2 \(007\): triage: 'purple' is not a triage colour"),
        (CLEAN.replace("red", "delayed"), "row 2 .*yellow in the US and green in the UK"),
        (CLEAN.replace("34", "old"), "row 2 .*age: 'old' is not a number"),
        (CLEAN.replace("47.5,7.25", "147.5,7.25"), "row 2 .*lat: .*swapped"),
        (CLEAN.replace("47.5,", ","), "row 2 .*both lat and lon"),
        (CLEAN.replace("head|chest", "head,chest"), "row 2: more cells than the header"),
        (CLEAN.replace("Zoë", '"Zoë'), "row 2: a quotation mark"),
        ("id,lat,lon,mood\n1,47,7,calm\n", "row 1: no column for triage"),
        (CLEAN.replace(",age,", ",lat,"), "row 1: lat: two columns"),
        (CLEAN + "009\n", r"row 4 \(009\)"),
        ("hello\n", "no header row"),
        (b"PK\x03\x04 a workbook", "save the sheet as CSV"),
    ],
    ids=range(13),
)
def test_a_bad_table_is_refused_with_file_row_and_cause(write, content, message):
    with pytest.raises(api.InputError, match=rf"patients\.csv.*{message}"):
        patients(write, content)


def test_separate_tables_may_each_count_from_one(write):
    world = api.load(
        patients=write("p.csv", "id,lat,lon,triage\n1,47,7,red\n"),
        vehicles=write("v.csv", "id,type,lat,lon\n1,ALS,47,7.1\n"),
        hospitals=write("h.csv", "id,lat,lon,beds\n1,47.1,7,3\n"),
    )
    [assignment] = api.plan(world, transport="memory").assignments
    assert (assignment.patient, assignment.vehicle, assignment.hospital) == ("1", "1", "1")
