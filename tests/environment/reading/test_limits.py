"""A small file that stands for a huge one is refused before it is expanded."""

import bz2
import gzip

import pytest
from table_files import xlsx, zipped

from larrey.environment.reading import limits
from larrey.environment.reading.formats import markup
from larrey.runners import api

ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
LAUGHS = f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "ha">{ENTITIES}]>'
ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
MERGES = "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}]}}\n" for n in range(40))
MEGABYTE = b" " * 10**6
DOCUMENTS = {
    "entities.xml": (f"{LAUGHS}<kml>&e10;</kml>", "XML entities"),
    "deep.xml": ("<kml>" + "<Folder>" * 10_000, "nested more than 100 deep"),
    "aliases.yaml": (ALIASES, "aliases expand to more than"),
    "merges.yaml": (MERGES, "aliases expand to more than"),
    "loop.yaml": ("hospitals: &a [*a]", "nested too deeply"),
    "deep.yaml": ("- " * 10_000 + "a", "nested too deeply"),
    "objects.json": ("[" + "{}," * limits.MOST_JSON_OBJECTS + "{}]", "more than 1,500,000 objects"),
    "lists.json": ("[" + "[]," * (limits.MOST_VALUES // 2) + "[]]", "more than 5,000,000 values"),
    "items.yaml": ("- a\n" * (limits.MOST_YAML_MARKS + 1), "more than 600,000 values"),
    "digits.json": (f'[{{"id": {"9" * 5000}}}]', "more than 4,000 digits"),
    "attributes.xml": ("<kml" + ' a=""' * (limits.MOST_XML_ATTRIBUTES + 1), "more than 2,000,000 XML attributes"),
    "text.xml": (f"<kml>{'1,1 ' * 10**6}</kml>", "an element has more than 2,000,000 characters"),
    "deep.json": ("[" * 100_000, "nested too deeply"),
}
TABLES = {
    "entities.osm": (lambda: f'{LAUGHS}<osm version="0.6">&e10;</osm>', "XML entities"),
    "bomb.osm.gz": (lambda: gzip.compress(MEGABYTE) * 10_000, "unpacks to more than 100 MB"),
    "bomb.osm.bz2": (lambda: bz2.compress(MEGABYTE) * 10_000, "unpacks to more than 100 MB"),
    "bomb.xlsx": (lambda: zipped(**{f"xl/{n}_xml": MEGABYTE for n in range(201)}), "unpacks to more than 200 MB"),
    "far.xlsx": (lambda: xlsx([["id"], *[[]] * 6000, {1999: "x"}]), "more than 10,000,000 cells"),
    "commas.csv": (lambda: "," * 3 * 10**6, "row 1 has more than 2,000,000 characters"),
    "one row.csv": (lambda: "id,lat,lon\n" + f'"{"x" * 999}\n",' * 3000, "row 2 has more than 2,000,000 characters"),
    "lines.csv": (lambda: "id,lat,lon" + "\r" * 3 * 10**6, "more than 2,000,000 lines"),
    "members.zip": (lambda: zipped(**{str(n): "" for n in range(10_001)}), "more than 10,000 files"),
    "wide.csv": (lambda: "id,lat,lon" + ",x" * limits.MOST_COLUMNS, "more than 2,000 columns"),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_as_a_table_and_as_a_scenario(read, write, name):
    content, cause = DOCUMENTS[name]

    with pytest.raises(api.InputError, match=f"{name}: .*{cause}"):
        read("hospitals", content, name)
    with pytest.raises(api.InputError, match=f"{name}: .*{cause}"):
        api.load(write(name, content))


@pytest.mark.parametrize("name", TABLES)
def test_as_a_table(read, name):
    make, cause = TABLES[name]

    with pytest.raises(api.InputError, match=f"{name}: .*{cause}"):
        read("hospitals", make(), name)


def test_an_entity_cannot_fetch_another_file(read, write):
    other = write("other.txt", "text")
    content = (
        f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]><kml><Placemark><name>&e;</name></Placemark></kml>'
    )

    with pytest.raises(api.InputError, match="XML entities"):
        read("depots", content)


def test_a_file_over_the_limit_is_refused(write):
    with (path := write("large.csv", "id,lat,lon\n")).open("r+b") as file:
        file.truncate(limits.MOST_BYTES + 1)

    with pytest.raises(api.InputError, match="larger than 100 MB"):
        api.import_table("depots", path)


def test_a_scenarios_lists_are_counted_and_its_problems_are_not_all_gathered():
    with pytest.raises(api.InputError, match="patients: has more than 500,000 records"):
        api.load({"patients": [{}] * (limits.MOST_ROWS + 1)})
    with pytest.raises(api.InputError) as refused:
        api.load({"patients": [{}] * 5000})

    assert len(refused.value.problems) < 2 * limits.MOST_PROBLEMS


@pytest.mark.parametrize("number", ["1" + "0" * 400, "1e999", "-Infinity", "NaN", '[1, {"a": 1e300}]'], ids=range(5))
@pytest.mark.parametrize("sign", ["heart_rate", "spo2"])
def test_an_absurd_vital_sign_is_refused(write, sign, number):
    patient = f'{{"id": "P", "lat": 47, "lon": 7, "triage": "red", "vitals": {{"{sign}": {number}}}}}'

    with pytest.raises(api.InputError, match=rf"\(P\): vitals.{sign}: "):
        api.load(write("scenario.json", f'{{"patients": [{patient}]}}'))


@pytest.mark.parametrize("cell", ["1" + "0" * 400, "1e999", "inf", "1e300-1e301"], ids=range(4))
@pytest.mark.parametrize(("section", "header"), [("hospitals", "licensed beds"), ("depots", "ALS")])
def test_an_absurd_cell_is_refused(read, section, header, cell):
    with pytest.raises(api.InputError, match=r"row 2 .* is not a (usable )?number"):
        read(section, f"id,lat,lon,{header}\nA,47,7,{cell}")


def test_rows_and_elements_are_counted(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 5)
    monkeypatch.setattr(markup, "MOST_XML_ELEMENTS", 5)

    with pytest.raises(api.InputError, match="more than 5 rows"):
        read("calls", "lat,lon\n" + "47,7\n" * 5)
    with pytest.raises(api.InputError, match="more than 5 XML elements"):
        read("calls", "<kml>" + "<Folder/>" * 5 + "</kml>")
