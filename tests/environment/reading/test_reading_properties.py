"""Random tables, saved in random ways."""

import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from table_files import OF_ANY_TABLE, OF_POSITIONS, delimited

from larrey.environment.reading import cells, coordinates, moments
from larrey.runners import api

HEADERS = {
    "id": ["id", "Tag ID", "Kennung", "identifiant"],
    "name": ["name", "Patient Name", "nombre"],
    "triage": ["triage", "Sichtung", "couleur", "Triage colour"],
    "age": ["age", "Alter", "edad"],
    "lat": ["lat", "Latitude", "Breite", "y"],
    "lon": ["lon", "lng", "Longitud", "x"],
}
WORDS = {
    "red": ["red", "P1", "SK I", "rouge"],
    "yellow": ["Yellow", "T2", "gelb", "amarillo"],
    "green": ["GREEN", "minor", "SK III", "vert"],
    "black": ["black", "deceased", "noir"],
    "untriaged": ["", "N/A", "?"],
}
#: The workbooks are read by a process each, which is too slow for many examples.
TEXT_FORMATS = {
    name: writer for name, writer in (OF_ANY_TABLE | OF_POSITIONS).items() if not name.endswith(("xlsx", "xls", "ods"))
}

names = st.lists(
    st.sampled_from(["Zoë", "O'Neil", "Ortiz,", '"Jo"', "Total", "Lat;", "李", "a|b", "<b>"]), min_size=1, max_size=3
)
patient_lists = st.lists(
    st.fixed_dictionaries(
        {
            "id": st.integers(0, 999).map("{:04}".format),
            "name": names.map(lambda words: " ".join(["Ann", *words])),
            "triage": st.sampled_from(list(WORDS)),
            "age": st.integers(0, 200).map(lambda halves: halves / 2),
            "lat": st.integers(4_700_000, 4_800_000).map(lambda each: each / 1e5),
            "lon": st.integers(-800_000, -700_000).map(lambda each: each / 1e5),
        }
    ),
    min_size=1,
    max_size=6,
    unique_by=lambda each: each["id"],
)


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder, world = tmp_path_factory.mktemp("random"), api.load()

    def imported(content, section="patients", name="list.csv"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return api.import_table(section, folder / name, world=world)

    return imported


def as_rows(patients):
    return [list(HEADERS), *([each[field] for field in HEADERS] for each in patients)]


@st.composite
def saved(draw, patients):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    fields, case, point = draw(st.permutations(list(HEADERS))), pick(str, str.upper, str.title), pick(".", ",")

    def cell(field, value):
        if field == "triage":
            return pick(*WORDS[value])
        return str(value).replace(".", point) if isinstance(value, float) else value

    rows = [
        *pick([], [["Casualty list"], []], [["Stand: 04.05.2026", "", ""]]),
        [case(pick(*HEADERS[field])) + pick("", " ") for field in fields],
        *(row for each in patients for row in ([cell(field, each[field]) for field in fields], *pick([], [[""] * 6]))),
        *pick([], [["Total", *[""] * 5]]),
    ]
    text = delimited(rows, pick(*",;\t|^¬"), pick("\n", "\r\n", "\r"), pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    return text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"))


@settings(max_examples=150)
@given(patient_lists, st.data())
def test_a_list_reads_as_it_was_meant_however_it_was_typed_and_saved(imported, patients, data):
    assert imported(data.draw(saved(patients))).records == patients


@given(patient_lists, st.sampled_from(list(TEXT_FORMATS)))
def test_a_list_reads_the_same_in_any_format(imported, patients, name):
    assert imported(TEXT_FORMATS[name](as_rows(patients)), name=name).records == patients


@settings(max_examples=150)
@given(
    st.lists(
        st.lists(st.sampled_from(["", "red", "7", "N/A", "Total", "All", "an old man here", "-", "#3"]), max_size=4)
    )
)
def test_every_row_of_patients_is_kept_or_named(imported, rows):
    written = {number for number, row in enumerate(rows, start=2) if any(cell.strip("-") for cell in row)}
    try:
        table = imported(delimited([["name", "triage", "site", "age"], *rows]))
    except api.InputError as error:
        assert all(re.search(r"row \d+", each.where) for each in error.problems)  # noqa: PT017
    else:
        places = [*table.origins, *(where for where, _ in table.left_out)]
        assert sorted(int(re.search(r"row (\d+)", each)[1]) for each in places) == sorted(written)


@settings(max_examples=300)
@given(
    patient_lists,
    st.sampled_from(list(TEXT_FORMATS)),
    st.sampled_from(["patients", "hospitals", "depots", "calls"]),
    st.data(),
)
def test_a_damaged_file_is_read_or_refused_with_a_cause(imported, patients, name, section, data):
    content = TEXT_FORMATS[name](as_rows(patients))
    content = content.encode() if isinstance(content, str) else content
    at, lost = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 12))
    patch = data.draw(st.binary(max_size=3) | st.sampled_from([b"null", b"1e999", b"[]", b"{}", b"nan", b'"', b"\n"]))

    causes = ["read"]
    try:
        imported(content[:at] + patch + content[at + lost :], section, name)
    except api.InputError as error:
        causes = [each.cause for each in error.problems if name in each.where]

    assert causes
    assert all(causes)


@given(st.integers(0, 10**8), st.sampled_from([",", ".", " ", "'", "\u202f", ""]))
def test_a_count_may_have_any_thousands_separator(count, mark):
    assert cells.count(f"{count:,}".replace(",", mark)) == count


@given(
    st.tuples(st.integers(0, 89), st.integers(0, 59), st.integers(0, 59), st.sampled_from("NSEW")),
    st.sampled_from(["{0}°{1}'{2}\"{3}", "{3} {0}° {1}\u2032 {2}\u2033", "{0} {1} {2} {3}", "{0}:{1:02}:{2:02}{3}"]),
)
def test_degrees_minutes_and_seconds_add_up(parts, form):
    degrees, minutes, seconds, side = parts
    expected = (degrees + minutes / 60 + seconds / 3600) * (-1 if side in "SW" else 1)

    assert coordinates.degrees(form.format(*parts)) == pytest.approx(expected, abs=1e-8)


@given(
    st.datetimes().map(lambda each: each.replace(year=2024, second=0, microsecond=0)),
    st.sampled_from(["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%d/%m/%y %I:%M %p", "%a %d %b %Y %H:%M", "%B %d, %Y %H:%M"]),
)
def test_a_moment_may_be_spelled_in_many_ways(moment, form):
    assert moments.moment(moment.strftime(form)) == moment
