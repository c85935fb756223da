"""What is a hospital. All names are invented."""

import csv
import io

import pytest
from cases import scenario

from larrey.runners import api

FIT, UNKNOWN, CHILDREN = "fit", "UnconfirmedHospital", "ChildrensHospital"


@pytest.fixture
def sort(read):
    """Gives each row a position, and says what became of it: its type, or why it was left out."""

    def sort(header, *rows, **settings):
        text = io.StringIO()
        numbered = ([f"H{number}", 50 + number / 100, 10, *row.split("|")] for number, row in enumerate(rows))
        csv.writer(text).writerows([["id", "lat", "lon", *header.split("|")], *numbered])
        table = sort.table = read("hospitals", text.getvalue(), **settings)
        kept = {each["id"]: each.get("type", FIT) for each in table.records}
        left_out = (why for _, why in table.left_out)
        return [kept.get(f"H{number}") or next(left_out) for number in range(len(rows))]

    return sort


def test_types_are_sorted_in_seven_languages(sort):
    types = {
        "Centre Hospitalier (C.H.)": FIT,
        "Centre Hospitalier Spécialisé lutte Maladies Mentales": "psychiatric",
        "Etablissement de Soins Longue Durée": "long-term",
        "Etablissement de Soins Pluridisciplinaire": FIT,
        "Centre hospitalier, ex Hôpital local": UNKNOWN,
        "Village d'Enfants": UNKNOWN,
        "Allgemeine Krankenanstalt": FIT,
        "Sonderkrankenanstalt": UNKNOWN,
        "Nicht-Akutversorgung": "long-term",
        "Consultorio": "outpatient",
        "Hospitales de media y larga estancia": "long-term",
        "Hospital de niños": CHILDREN,
        "HOSPITAL GERAL": FIT,
        "HOSPITAL/DIA - ISOLADO": "outpatient",
        "Ospedale a gestione diretta": FIT,
        "Istituto psichiatrico": "psychiatric",
        "Algemeen ziekenhuis": FIT,
        "Buitenpolikliniek": "outpatient",
        "General practice": "outpatient",
        "Long Term Acute Care": "long-term",
        "Acute and rehabilitation": UNKNOWN,
        "Hospital pharmacy": "not listed as a hospital",
        "Zorblat": UNKNOWN,
    }

    assert dict(zip(types, sort("name|facility_type", *(f"Lindow|{each}" for each in types)), strict=True)) == types


def test_names_are_sorted_by_the_words_within_their_compounds(sort):
    names = {
        "Bezirkskrankenhaus Ulmfeld": FIT,
        "Rehabilitationsklinikum Ulmfeld": "rehabilitation",
        "Zentrum für Kinder- und Jugendpsychiatrie Ulmfeld": "psychiatric",
        "Gerontopsychiatrie Ulmfeld": "psychiatric",
        "Augenzentrum Ulmfeld": "single-specialty",
        "Klinikum Ulmfeld, Tagesklinik": "outpatient",
        "Kinderhospital Ulmfeld": CHILDREN,
        "Ospedale Pediatrico di Valmora": CHILDREN,
        "Revalidatiecentrum Olmdijk": "rehabilitation",
        "Landesnervenklinikum Ulmfeld": "psychiatric",
        "Universitätsaugenklinik Ulmfeld": "single-specialty",
        "Krankenhaus Rehau": FIT,
        "Krankenhaus für Neurologie und Psychiatrie": UNKNOWN,
        "Elm General Hospital and Nursing Home": FIT,
        "Elm Community Hospital": UNKNOWN,
        "AZ Olm / Revalidatiecentrum": UNKNOWN,
        "Haus Ulmenblick": UNKNOWN,
    }

    assert dict(zip(names, sort("name", *names), strict=True)) == names


@pytest.mark.parametrize(
    ("header", "codes", "expected"),
    [
        ("categetab", ["355", "292", "620"], [FIT, "psychiatric", "not listed as a hospital"]),
        ("TP_UNIDADE", ["05", "2", "73"], [FIT, "outpatient", UNKNOWN]),
    ],
)
def test_the_codes_of_national_registers_are_known(sort, header, codes, expected):
    assert sort(header, *codes) == expected


def test_a_name_can_belie_a_type_but_only_casts_doubt_if_it_speaks_of_one_part(sort):
    rows = ("USLD du CH de Pontclair|Centre Hospitalier", "Clinica Olmo (Ostetricia)|Pronto Soccorso")

    assert sort("name|type", *rows, "Ospedale Olmo - Primo Intervento|Pronto Soccorso") == [
        "long-term",
        UNKNOWN,
        UNKNOWN,
    ]


def test_an_owner_in_a_type_column_and_a_state_in_a_status_column_say_nothing(sort):
    assert sort("nome|tipo|estado", "Hospital do Olmo|Privado|SP", "Olmo|Público|MG") == [FIT, UNKNOWN]


def test_a_column_of_any_name_that_holds_kinds_of_hospital_is_read_as_types(sort):
    assert sort("source_site_type|road_type", "general|lane", "long term care|avenue") == [FIT, "long-term"]


def test_a_sole_speciality_counts_and_a_list_of_them_does_not(sort):
    rows = ("Elm Hospital|psychiatry", "Oak Hospital|surgery;psychiatry")

    assert sort("name|speciality", *rows) == ["psychiatric", FIT]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["x", ""], [FIT, "with no emergency department stated"]),
        (["Sim", "Não", ""], [FIT, "with no emergency department stated", UNKNOWN]),
        (["yes", "unknown"], [FIT, UNKNOWN]),
        (["Basisnotfallversorgung", "keine Notfallversorgung"], [FIT, "with no emergency department stated"]),
        (["", ""], [FIT, FIT]),
    ],
)
def test_a_blank_among_ticks_means_none_and_beside_a_no_means_not_known(sort, cells, expected):
    assert sort("name|emergency", *(f"Elm Hospital|{cell}" for cell in cells)) == expected
    assert any("taken to have none" in note for note in sort.table.notes) == (cells == ["x", ""])


def test_on_a_map_a_missing_emergency_tag_means_not_known(sort):
    assert sort("amenity|emergency", "hospital|yes", "hospital|", "doctors|") == [FIT, UNKNOWN, "outpatient"]


def test_an_emergency_department_confirms_a_doubtful_place_but_not_a_psychiatric_one(sort):
    rows = ("Zorblat|yes", "Psychiatric|yes", "Centro de Saúde|yes")

    assert sort("type|HasEmergency", *rows) == [FIT, "psychiatric", UNKNOWN]


def test_those_without_an_emergency_department_can_be_kept_as_a_last_resort(sort):
    assert sort("type|emergency", "General|no", needs_emergency_department=False) == [UNKNOWN]


def test_only_a_place_in_operation_is_fit(sort):
    idle = ("Pending", "Planned", "Under construction", "Non-functional", "nicht in Betrieb")
    statuses = dict.fromkeys(idle, "not in operation") | {"Fermé": "closed"}
    statuses |= dict.fromkeys(("Functional", "EN OPERACION", "no diversion", ""), FIT)
    statuses |= dict.fromkeys(("Partially functional", "Q7"), UNKNOWN)

    assert sort("type|Facility status", *(f"General|{each}" for each in statuses)) == list(statuses.values())


def test_a_flag_or_a_past_date_closes_a_place(sort):
    rows = ("General|no|", "General|yes|20090331", "General|yes|31/12/9999")

    assert sort("type|active|Close Date", *rows) == ["closed", "closed", FIT]


def test_beds_settle_what_words_leave_open(sort):
    rows = ("St Olave|900", "St Olave|90", "Elm Hospital|6", "Oak Hospital|0", "Ash Hospital|20")

    assert sort("name|cap_beds", *rows) == [FIT, UNKNOWN, UNKNOWN, "with no beds", FIT]
    assert [sum(each["beds"].values()) for each in sort.table.records] == [45, 5, 1, 1]


@pytest.mark.parametrize(
    ("header", "rows", "are_licensed"),
    [
        ("beds|trauma_level", ["1300|1", "500|2"], True),
        ("beds|name", ["1300|Elm Hospital", "500|Oak Hospital"], True),
        ("Camas|Tipo", ["300|Hospital"], True),
        ("beds|name", ["999|Elm", "999|Oak"], False),
        ("beds", ["1300", "500"], False),
        ("free beds|trauma_level", ["1300|1"], False),
    ],
)
def test_hundreds_of_beds_are_licensed_ones_unless_the_table_is_plainly_the_users_own(sort, header, rows, are_licensed):
    assert set(sort(header, *rows)) == {FIT}
    assert bool(sort.table.assumed_beds) == are_licensed


def test_in_a_users_own_table_any_name_will_do_that_shows_no_other_kind(sort):
    assert sort("name|beds", "North|5", "Elm Clinic|5", "Rehaklinik Ulmfeld|5") == [FIT, FIT, UNKNOWN]
    assert sort("name|free beds", "Rehaklinik Ulmfeld|5") == [FIT]


def test_each_value_is_counted_with_how_it_was_taken(sort):
    sort("name|type|status", "A|General|Open", "B|General|Planned", "Elm Hospice|General|Open", "D|K9|Open")

    assert [(each.column, each.value, each.count, each.taken, each.rows) for each in sort.table.values] == [
        ("type", "General", 3, "fit", {"fit": 1, "unfit": 2}),
        ("type", "K9", 1, "not known", {"not known": 1}),
        ("status", "Open", 3, "fit", {"fit": 1, "unfit": 1, "not known": 1}),
        ("status", "Planned", 1, "unfit", {"unfit": 1}),
    ]


def test_a_user_overrules_values_and_single_hospitals_and_adds_words(sort):
    words = {
        "type": {"k.9": "fit", "General": "unknown", "Psychiatric": "fit"},
        "status": {"Pending": "fit"},
        "hospital": {"H4": "fit"},
        "words": {"psychiatric": ["*psykiatri*"]},
    }
    rows = ("A|K9|Pending", "B|General|", "Elm Psychiatric|Psychiatric|", "Barnpsykiatrin|K9|", "E|Hospice|Closed")

    assert sort("name|type|status", *rows, hospital_words=words) == [FIT, UNKNOWN, FIT, "psychiatric", FIT]


def test_a_scenario_names_its_file_of_words_and_another_is_laid_over_it(write):
    write("words.yaml", "type:\n  K1: unfit\n  K2: unfit\n")
    case = write("case.json", scenario() | {"settings": {"hospital_words": "words.yaml"}})
    table = write("list.csv", "id,lat,lon,type\nA,50,10,K1\nB,50,10,K2\n")
    world = api.load(case, hospitals=table, settings={"hospital_words": write("more.json", {"type": {"k2": "fit"}})})

    assert [(each.id, each.type) for each in world.scenario.hospitals] == [("B", "AcuteHospital")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("type: {K1: good}", "type.K1: should be 'fit', 'unfit' or 'not known'"),
        ("types: {K1: fit}", "did you mean 'type'"),
        ("[K1]", "expected a mapping"),
        ("words: {psychiatrc: [x]}", "no kind of hospital; did you mean 'psychiatric'"),
    ],
)
def test_a_faulty_file_of_words_is_refused_with_the_cause(sort, write, text, cause):
    with pytest.raises(api.InputError, match=cause):
        sort("type", "K1", hospital_words=write("words.yaml", text))


def test_a_known_hospital_beyond_the_catchment_is_kept_where_the_near_ones_are_unconfirmed(write):
    table = write("list.csv", "id,lat,lon,type\nU,50.01,10,K1\nK,50.5,10,General\nL,50.6,10,General\n")

    assert list(api.load(scenario(), hospitals=table).hospitals) == ["U", "K"]


def test_an_annex_that_has_its_hospitals_type_is_not_known_to_take_emergencies(sort):
    names = {
        "ANTENNE DU CH DE VALBRUME": UNKNOWN,
        "XYZ CHU VALBRUME": UNKNOWN,
        "Station 9 im Landeskrankenhaus Ulmfeld": UNKNOWN,
        "Abteilung für chronisch Kranke Ulmfeld": "long-term",
        "LBM VALBRUME": "not listed as a hospital",
        "HOPITAL NORD DU CHU DE VALBRUME": FIT,
        "CH DU PAYS DE VALBRUME": FIT,
        "Krankenhaus am Ulmsee": FIT,
    }

    for kind in ("Centre Hospitalier (C.H.)", "Centre Hospitalier Régional (C.H.R.)"):
        assert dict(zip(names, sort("name|type", *(f"{each}|{kind}" for each in names)), strict=True)) == names


def test_sites_of_one_operator_are_named_and_judged_each_by_itself(sort):
    rows = ["Olm UMC|Noord", "Olm UMC|Olm UMC Zuid", "Olm UMC|Polikliniek West", "Olm UMC|Oost", "Es UMC|Hoofdlocatie"]

    outcomes = sort("hospital_name|site_name", *rows, hospital_words={"hospital": {"Olm UMC, Oost": "not known"}})

    assert outcomes == [FIT, FIT, "outpatient", UNKNOWN, FIT]
    assert [each["name"] for each in sort.table.records] == [
        "Olm UMC, Noord",
        "Olm UMC Zuid",
        "Olm UMC, Oost",
        "Es UMC",
    ]


def test_an_update_that_states_an_emergency_department_confirms_or_bars_a_hospital(read):
    known = [{"id": name, "lat": 50, "lon": 10, "beds": 2, "type": UNKNOWN} for name in "ABC"]

    table = read("hospitals", "id,free beds,emergency\nA,3,yes\nB,3,no\nC,3,\n", scenario={"hospitals": known})

    outcomes = [(each.get("type", FIT), each.get("takes_nobody", False)) for each in table.records]
    assert outcomes == [(FIT, False), (UNKNOWN, True), (UNKNOWN, False)]
