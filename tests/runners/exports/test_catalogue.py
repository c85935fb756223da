"""What holds for every format."""

import pytest
from cases import hospital, patient, scenario
from fhirclient.models.fhirabstractbase import FHIRValidationError
from full_incident import PERSONAL
from standards import valid_text

from larrey.runners import api
from larrey.runners.exports.catalogue import FORMATS

AWKWARD = '<a href="x">&amp; ]]> \x01\x1b "O\'Neil" \\ 李 😀'


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_is_valid_with_and_without_personal_data(shared, world, plan, format):
    whole, bare = (valid_text(shared, format, api.export(world, format, plan, personal=each)) for each in (True, False))

    assert [word for word in PERSONAL if word in bare] == []
    if format != "have":
        assert all(word in whole for word in ("Quist", "Okafor", "frostbite", "34.5", "respiratory"))
        assert all(word in bare for word in ("001", "patient-2", "expectant", "untriaged"))


@pytest.mark.parametrize("format", FORMATS)
def test_any_text_and_any_position_leave_an_export_valid(shared, format):
    document = scenario(
        name=AWKWARD,
        sites=[{"id": "S", "name": AWKWARD, "lat": -1e-7, "lon": 180}],
        hospitals=[hospital(f"H{AWKWARD}", name=AWKWARD, lat=1e-7, lon=-180)],
        patients=[patient(f"P{AWKWARD}", name=AWKWARD, injuries=[AWKWARD])],
    )
    world = api.load(document)

    content = api.export(world, format, api.plan(world, transport="memory"), drill=True)

    assert "Neil" in valid_text(shared, format, content)


@pytest.mark.parametrize("format", FORMATS)
def test_an_incident_with_no_patients_and_no_plan_is_valid(shared, format):
    assert valid_text(shared, format, api.export(api.load({"hospitals": [hospital("H")]}), format))


@pytest.mark.parametrize(
    ("format", "mark"),
    [
        ("kml", "(drill)"),
        ("geojson", '"drill": true'),
        ("csv", "drill"),
        ("xlsx", "drill"),
        ("cot", 'opex="e"'),
        ("have", "This is a drill"),
        ("rdf", "isDrill true"),
        ("fhir", "HTEST"),
    ],
)
def test_a_drill_is_marked(shared, world, format, mark):
    marked = [mark in valid_text(shared, format, api.export(world, format, drill=each)) for each in (True, False)]

    assert marked == [True, False]


def test_a_site_that_is_named_after_a_victim_loses_the_name_too():
    site = {"id": "site-Okafor", "lat": 50, "lon": 10, "from_victims": True}
    world = api.load({"sites": [site], "patients": [patient("Okafor", site="site-Okafor")]})

    assert b"Okafor" not in api.export(world, "geojson", personal=False)


@pytest.mark.parametrize(
    ("format", "options", "cause"),
    [
        ("pdf", {}, "'pdf' is not one of kml"),
        ("kml", {"patient": "001"}, "only with the format fhir"),
        ("csv", {"section": "roads"}, "'roads' is not one of patients"),
        ("fhir", {"patient": "nobody"}, "unknown id 'nobody'"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(world, format, options, cause):
    with pytest.raises(api.InputError, match=cause):
        api.export(world, format, **options)


@pytest.mark.parametrize(
    ("format", "sound", "unsound"),
    [
        ("kml", b"<tessellate>1", b"<tessellate>2"),
        ("cot", b' lat="', b' lat="9'),
        ("have", b"Count>4", b"Count>four"),
        ("fhir", b'"status": "final",', b""),
    ],
)
def test_the_validators_notice_a_fault(shared, world, plan, format, sound, unsound):
    with pytest.raises((AssertionError, FHIRValidationError)):
        valid_text(shared, format, api.export(world, format, plan).replace(sound, unsound))
