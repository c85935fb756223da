"""A date of birth gives an age, and is not kept."""

import pytest

from larrey.runners import api

ON_THE_DAY = {"start": "2026-05-04T08:30+02:00"}


def listed(*cells, header="Date of birth"):
    return "\n".join([f"id;triage;site;{header}", *(f"P{number};red;S;{cell}" for number, cell in enumerate(cells))])


@pytest.mark.parametrize(
    ("cell", "age"),
    [
        ("2010-05-04", 16),
        ("05.05.2010", 15),
        ("5/14/48", 77),
        ("14/05/19", 6),
        ("3 ottobre 1990", 35),
        ("19480514", 77),
        ("14051948", 77),
        ("17667", 77),
        ("-682732800000", 77),
        ("1948", 77),
        ("2025-11-01", 0.5),
        ("01/01/1900", None),
        ("unknown", None),
    ],
)
def test_the_age_is_that_on_the_day_of_the_incident(read, cell, age):
    [record] = read("patients", listed(cell), scenario=ON_THE_DAY).records

    assert record.pop("age", None) == age
    assert record == {"id": "P0", "triage": "red", "site": "S"}


@pytest.mark.parametrize("header", ["DOB", "Geb.-Datum", "Né(e) le", "Fecha de nacimiento", "GEBOORTEDATUM"])
def test_with_no_start_the_age_is_todays(read, header):
    assert read("patients", listed("2020-01-15", header=header)).records[0]["age"] == 6


def test_the_order_of_day_and_month_is_never_guessed(read):
    def ages(*cells, **settings):
        table = read("patients", listed(*cells), scenario=ON_THE_DAY, **settings)
        return [each["age"] for each in table.records], " ".join(table.notes)

    with pytest.raises(api.InputError, match=r"row 2 .*'03/09/2010' may have .* date_order=dmy or mdy"):
        ages("03/09/2010")
    assert [ages("03/09/2010", date_order=order)[0] for order in ("dmy", "mdy")] == [[15], [16]]
    for cells, meant, said in (
        (["03/09/2010", "12/25/1990"], [16, 35], "month first."),
        (["08/09/2010"], [15], "changes no age"),
    ):
        found, notes = ages(*cells)
        assert (found, said in notes) == (meant, True)


@pytest.mark.parametrize("cell", ["2031-01-01", "2031", "1850-01-01", "31.02.1990", "34", "08:30"])
def test_an_impossible_date_is_refused(read, cell):
    with pytest.raises(api.InputError, match=f"row 2 .*born: '{cell}'"):
        read("patients", listed(cell), scenario=ON_THE_DAY)


def test_a_stated_age_wins_and_a_date_that_belies_it_is_named(read):
    table = read("patients", listed("1990-01-01;6", "03/09/2010;15", header="DOB;Age"), scenario=ON_THE_DAY)

    assert [each["age"] for each in table.records] == [6, 15]
    assert table.notes[-1].endswith("gives another: row 2 (P0).")
