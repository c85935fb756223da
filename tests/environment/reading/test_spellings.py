"""Headers and cells as people type them."""

import pytest

from larrey.runners import api

AT = "id;triage;lat;lon"


def one(read, section, header, row, **options):
    [record] = read(section, f"{header}\n{row}\n", **options).records
    return record


@pytest.mark.parametrize(
    "header",
    [
        "Tag No.;Patient name;Triage category;Age (years);LATITUDE;Long",
        "Pat.-Nr.;Name;Sichtungskategorie;Alter;Geogr. Breite;Geogr. Länge",
        "Identifiant;Nom;Catégorie de tri;Âge;Latitude (WGS84);Longitude (WGS84)",
        "Identificador;Nombre;Triaje;Edad;Latitud;Longitud",
        "patientId;fullName;triage_colour;age;geo.lat;geo.lng",
    ],
)
def test_headers_are_known_in_four_languages(read, header):
    expected = {"id": "01", "name": "Ana", "triage": "red", "age": 30, "lat": 47.5, "lon": 7.25}

    assert one(read, "patients", header, "01;Ana;red;30;47,5;7,25") == expected


@pytest.mark.parametrize("separator", [", ", " ,", "¬", "|", "\t", "~"])
def test_a_header_of_several_words_is_not_parted_at_its_spaces(read, separator):
    rows = (["id", "name", "lat", "lon", "free beds"], ["H", "St Mary", "47.5", "7.25", "8"])

    assert one(read, "hospitals", *map(separator.join, rows))["beds"] == 8


def test_spaces_alone_part_a_table_that_has_no_other_mark(read):
    assert one(read, "patients", "id  lat   lon  triage", "P1  47.5  7.25 red")["lon"] == 7.25


@pytest.mark.parametrize(
    ("colour", "words"),
    [
        ("red", "immediate, P1, T1, SK I, rot, rouge, rojo, rosso, rood, P1 (Immediate), RED"),
        ("yellow", "urgent, P2, T2, SK II, gelb, jaune, amarillo, yellow - delayed"),
        ("green", "minor, minimal, P3, T3, SK III, grün, vert, verde, P3 delayed"),
        ("black", "deceased, morgue, dead, EX, schwarz, noir, negro"),
        ("expectant", "4, 4.0, P4, T4, SK4, SK IV, SK IV (blau), Expectant / gray"),
    ],
)
def test_the_words_for_each_colour(read, colour, words):
    rows = [f"{number};{word};47;7" for number, word in enumerate(words.split(", "))]

    assert [each["triage"] for each in read("patients", "\n".join([AT, *rows])).records] == [colour] * len(rows)


@pytest.mark.parametrize("word", ["blue", "red/yellow", "P1 minor", "red delayed", "red blue", "0"])
def test_a_word_that_could_mean_two_colours_is_refused(read, word):
    with pytest.raises(api.InputError, match="is not a triage colour"):
        one(read, "patients", AT, f"P;{word};47;7")


@pytest.mark.parametrize("cell", ["", "N/A", "?", "-", "unbekannt", "pending"])
def test_a_patient_with_no_colour_stays_and_is_flagged(read, cell):
    table = read("patients", f"{AT}\nP1;{cell};47;7\n")

    assert table.records[0]["triage"] == "untriaged"
    assert table.notes[0] == "Untriaged, so not planned for until they have a colour: P1."


def test_colours_under_an_unknown_header_are_taken_with_a_note_but_never_beside_vitals(read):
    table = read("patients", "id,lat,lon,group\nP,47,7,red\n")

    assert table.records[0]["triage"] == "red"
    assert "'group' was read as triage" in table.notes[0]
    assert one(read, "patients", "id,lat,lon,group,walks", "P,47,7,red,yes")["triage"] == "green"


@pytest.mark.parametrize(
    ("cell", "beds"),
    [
        ("1,046", 1046),
        ("1.046", 1046),
        ("1 046", 1046),
        ("1'046", 1046),
        ("12,0", 12),
        ("12 beds", 12),
        ("~12", 12),
        ("50-99", 50),
        ("<50", 25),
        (">500", 500),
        ("500+", 500),
        ("full", 0),
        ("N/A", 0),
        ("-999", 0),
    ],
)
def test_counts(read, cell, beds):
    assert one(read, "hospitals", "id;lat;lon;free beds", f"H;47;7;{cell}")["beds"] == beds


@pytest.mark.parametrize(
    ("cell", "age"), [("4,5", 4.5), ("18 months", 1.5), ("30-40", 35), ("40s", 45), ("ca. 60 J.", 60), ("adult", None)]
)
def test_ages(read, cell, age):
    assert one(read, "patients", f"{AT};age", f"P;red;47;7;{cell}").get("age") == age


@pytest.mark.parametrize(("words", "meant"), [("Y yes TRUE 1 x ja oui sí ✓", True), ("N no False 0 nein non", False)])
def test_yes_and_no(read, words, meant):
    rows = [f"{number};red;47;7;{word}" for number, word in enumerate(words.split())]

    assert {each["trapped"] for each in read("patients", "\n".join([f"{AT};trapped", *rows])).records} == {meant}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat;lon", "47°30'N;7°15'W"),
        ("lat;lon", "N 47 30.000;W 007 15.000"),
        ("lat;lon", "4730.0N;00715.0W"),
        ("Latitud;Longitud", "47º 30' 00'' N;7º 15' 00'' O"),
        ("lat deg;lat min;lon deg;lon min;lon dir", "47;30;7;15;W"),
        ("position", "47.5, -7.25"),
        ("position", "47,5 -7,25"),
        ("lon/lat", "-7.25 47.5"),
        ("coordinates", "7°15'W 47°30'N"),
        ("location", "1 High Street (47.5, -7.25)"),
        ("the_geom", "POINT (-7.25 47.5)"),
        ("status;whereabouts", "open;POINT Z (-7.25 47.5 310)"),
    ],
)
def test_positions(read, header, cells):
    assert one(read, "depots", f"id;{header}", f"D;{cells}") == {"id": "D", "lat": 47.5, "lon": -7.25}


@pytest.mark.parametrize(
    "cell",
    [
        "2026-05-14T20:30",
        "14.05.2026 20:30",
        "5/14/26 8:30 PM",
        "14/05/2026 20h30",
        "14 mai 2026 20:30",
        "May 14, 2026 8:30 pm",
        "martes, 14 de mayo de 2026 20:30",
        "46156.854166667",
    ],
)
def test_dates(read, cell):
    assert one(read, "calls", "lat;lon;date", f"47;7;{cell}")["time"] == "2026-05-14T20:30:00"


def test_times_of_day_count_from_the_start_also_past_midnight(read):
    rows = f"{AT};found\nA;red;47;7;23:55\nB;red;47;7;00:10\n"

    table = read("patients", rows, scenario={"start": "2026-05-04T23:50+02:00"})

    assert [each["found"] for each in table.records] == [5, 20]


@pytest.mark.parametrize(
    ("section", "table", "hint", "options", "settled"),
    [
        ("patients", f"{AT}\nP;delayed;47;7", "delayed_means", {"delayed_means": "green"}, {"triage": "green"}),
        (
            "calls",
            "lat;lon;date\n47;7;04/05/2026",
            "date_order",
            {"date_order": "mdy"},
            {"time": "2026-04-05T00:00:00"},
        ),
        ("depots", "id;x;y\nD;500000;5538631", "--crs", {"crs": "EPSG:25832"}, {"lon": 9}),
        (
            "vehicles",
            "id;lat;lon;sort\nV;47;7;ALS",
            "--column",
            {"columns": {"type": "Sort"}},
            {"type": "ALSAmbulance"},
        ),
    ],
    ids=["delayed", "dates", "grid", "header"],
)
def test_what_is_ambiguous_is_refused_with_the_way_to_settle_it(read, section, table, hint, options, settled):
    with pytest.raises(api.InputError, match=hint):
        read(section, table)

    assert read(section, table, **options).records[0].items() >= settled.items()


def test_all_faults_are_reported_at_once(read):
    with pytest.raises(api.InputError) as refused:
        read("patients", f"{AT};age\nA;mauve;47;7;old\nB;red;north;7;3\nA;red;47;7;200\n")

    found = {(each.where.rpartition(", ")[2], each.field) for each in refused.value.problems}
    expected = {("row 2 (A)", "triage"), ("row 2 (A)", "age"), ("row 3 (B)", "lat")}
    assert found == expected | {("row 4 (A)", "id"), ("row 4 (A)", "age")}


def test_a_fleet_list_keeps_the_vehicles_that_can_carry_patients_now(read):
    table = read("vehicles", "Unit,Type,Status,Station\nM1,Medic,Available,S\nE2,Engine,Available,S\nM3,ALS,OOS,S\n")

    assert table.records == [{"id": "M1", "type": "ALSAmbulance", "at": "S"}]
    assert [why for _, why in table.left_out] == ["of a type that carries no patients", "out of service"]


def test_a_vehicle_in_the_workshop_is_left_out_and_an_unclear_status_is_named(read):
    table = read("vehicles", "id,type,status,at\nM1,ALS,Ready,S\nM2,ALS,in workshop,S\nM3,ALS,at lunch,S\nM4,ALS,,S\n")

    assert [each["id"] for each in table.records] == ["M1", "M3", "M4"]
    assert any(note.endswith("their status means: M3 ('at lunch').") for note in table.notes)


def test_everyday_words_name_services_and_injuries(read):
    [hospital] = read("hospitals", "id,lat,lon,free_beds,offers\nH,50,10,4,burns;children\n").records
    [patient] = read("patients", "id,lat,lon,triage,injuries\nP,50,10,red,broken leg;cuts;burns\n").records

    assert {"BurnUnit", "PaediatricCare"} <= set(hospital["offers"])
    assert list(patient["injuries"]) == ["extremity", "soft_tissue", "burn"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Hôpital Sainte-Thérèse"),
        ("mac_roman", "Würzburg Süd"),
        ("cp850", "Würzburg Süd"),
        ("cp1250", "Szpital w Łodzi Śródmieściu"),
        ("cp1251", "Городская больница"),
        ("cp932", "さくら病院"),
    ],
)
def test_an_old_code_page_is_guessed_and_the_guess_is_stated(read, encoding, name):
    table = read("hospitals", f"name,lat,lon,beds\n{name},47,7,3\n".encode(encoding))

    assert table.records[0]["name"] == name
    assert encoding in table.notes[0]


def test_the_encoding_can_be_stated(read):
    table = read("hospitals", "name,lat,lon,beds\nΨηφίδες,47,7,3\n".encode("cp1253"), encoding="cp1253")

    assert (table.records[0]["name"], table.notes) == ("Ψηφίδες", [])


@pytest.mark.parametrize("word", ["Ambulance", "ambulância", "AMBULANZA"])
def test_a_plain_ambulance_gives_basic_life_support(read, word):
    fleet = read("vehicles", f"id,at,type,offers\nM,S,{word},\nN,S,{word},seated transport")

    assert [each["type"] for each in fleet.records] == ["BLSAmbulance", "Ambulance"]
    assert f"'{word}' was taken as a BLS ambulance" in fleet.notes[0]


@pytest.mark.parametrize(("header", "cell"), [("AVPU (1st)", "U - unresponsive"), ("Bewusstsein", "bewusstlos")])
def test_one_who_does_not_respond_is_red_in_any_wording(read, header, cell):
    assert one(read, "patients", f"id;site;walks;rr;radial pulse;{header}", f"P;S;no;20;yes;{cell}")["triage"] == "red"


def test_a_column_of_availability_is_a_vehicles_status(read):
    table = read("vehicles", "id,type,at,Availability\nM1,ALS,S,yes\nM2,ALS,S,no\nM3,ALS,S,unavailable")

    assert ([each["id"] for each in table.records], table.notes) == (["M1"], [])
