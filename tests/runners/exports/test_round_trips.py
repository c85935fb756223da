"""What is exported is read back with every field."""

import pytest
from cases import hospital, patient, scenario, vehicle
from hypothesis import given, settings
from hypothesis import strategies as st

from larrey.environment.reading.typed import RECORDS
from larrey.runners import api

SECTIONS = ("patients", "hospitals", "depots", "vehicles", "requests")
TRIPS = [(format, section) for format in ("csv", "xlsx", "geojson", "kml") for section in SECTIONS]
#: A request has no placemark.
TRIPS = [*TRIPS[:-1], ("have", "hospitals")]

texts = st.text("aZé李09 =+-@'\",;|<>&#:.", max_size=8).map(lambda text: " ".join(f"{text}Kx".split()))
amounts = st.floats(0.001, 120)


def assert_kept(world, plan, format, section, path):
    path.write_bytes(api.export(world, format, plan, section=section if format == "csv" else None))
    read = [RECORDS[section].model_validate(each) for each in api.import_table(section, path).records]
    written = getattr(world.scenario, section)

    assert len(read) == len(written)
    for before, after in zip(written, read, strict=True):
        # Whatever is at a place gains that place's position.
        gained = {"lat", "lon"} if getattr(before, "lat", None) is None else set()
        assert after.model_dump(exclude=gained) == before.model_dump(exclude=gained)


@pytest.mark.parametrize(("format", "section"), TRIPS)
def test_a_full_scenario(world, plan, tmp_path, format, section):
    assert_kept(world, plan, format, section, tmp_path / "export")


@pytest.mark.parametrize("format", ["csv", "have"])
def test_a_hospital_that_takes_nobody(tmp_path, format):
    world = api.load({"hospitals": [hospital("H", takes_nobody=True), hospital("I")]})

    assert_kept(world, None, format, "hospitals", tmp_path / "export")


@pytest.mark.parametrize("section", ["patients", "hospitals", "depots", "vehicles"])
def test_the_full_scenario_uses_every_field(world, section):
    used = {field for record in getattr(world.scenario, section) for field in record.model_fields_set}

    assert used == set(RECORDS[section].model_fields)


@settings(max_examples=100)
@given(
    st.sampled_from([trip for trip in TRIPS if trip[0] != "xlsx"]),
    texts,
    texts,
    amounts,
    st.integers(0, 10**6),
    st.tuples(st.floats(49, 51), st.floats(-1, 1)),
)
def test_random_records(tmp_path_factory, trip, key, name, amount, count, point):
    named = {"name": name, "lat": point[0], "lon": point[1]}
    document = scenario(
        patients=[patient(f"{key}P", age=amount, found=amount * 100, prefers={"BurnUnit": amount}, **named)],
        hospitals=[hospital(f"{key}H", count, comfortable=count, **named)],
        vehicles=[vehicle(f"{key}V", at=None, rate=amount, **named)],
        depots=[{"id": f"{key}D", "stock": {name: count}, **named}],
        requests=[{"site": "S", "name": key, "resource": name, "quantity": count, "priority": 3}],
    )

    assert_kept(api.load(document), None, *trip, tmp_path_factory.getbasetemp() / "random-export")
