import pytest
from cases import hospital, vehicle

from larrey.environment.reading.context import core_ontology
from larrey.ontology.capacities import Cabin, Space, are_teams_assumed, cabin_of, space_for, teams_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Hospital, Vehicle

SEAT, STRETCHER, WHOLE = Space


@pytest.mark.parametrize(("kind", "space"), [("Red", WHOLE), ("Yellow", STRETCHER), ("Green", SEAT)])
def test_the_colour_decides_the_space_that_a_patient_takes(kind, space):
    assert space_for(core_ontology().types(f"{kind}Patient")) is space


@pytest.mark.parametrize(
    ("kind", "stated", "cabin"),
    [
        ("ALSAmbulance", {}, (1, 2)),
        ("BLSAmbulance", {"seats": 1}, (1, 1)),
        ("BLSAmbulance", {"stretchers": 0}, (0, 2)),
        ("BLSAmbulance", {"stretchers": 4}, (4, 4)),
        ("Helicopter", {}, (1, 1)),
        ("PatientBus", {}, (0, 20)),
        ("PatientBus", {"seats": 50}, (0, 50)),
        ("PatientBus", {"stretchers": 2}, (2, 20)),
    ],
)
def test_a_cabin_is_the_types_own_but_for_what_is_stated(kind, stated, cabin):
    assert cabin_of(core_ontology(), Vehicle(**vehicle("V", kind, **stated))) == cabin


def test_an_extension_can_give_a_kind_of_bus_stretchers(write):
    extension = """@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :AmbuBus a owl:Class ; rdfs:subClassOf :PatientBus ,
        [ a owl:Restriction ; owl:onProperty :stretchers ; owl:hasValue 12 ] ."""
    assert cabin_of(Ontology([write("bus.ttl", extension)]), Vehicle(**vehicle("V", "AmbuBus"))) == (12, 20)


@pytest.mark.parametrize(
    ("cabin", "spaces", "fits"),
    [
        (Cabin(1, 2), [WHOLE], True),
        (Cabin(2, 4), [WHOLE, SEAT], False),
        (Cabin(1, 2), [STRETCHER, SEAT], True),
        (Cabin(1, 2), [STRETCHER, STRETCHER], False),
        (Cabin(1, 2), [STRETCHER, SEAT, SEAT], False),
        (Cabin(2, 2), [STRETCHER, STRETCHER], True),
        (Cabin(0, 20), [SEAT] * 20, True),
        (Cabin(0, 20), [STRETCHER], False),
        (Cabin(0, 20), [WHOLE], False),
    ],
)
def test_a_red_rides_alone_and_a_stretcher_counts_as_a_seat(cabin, spaces, fits):
    assert cabin.holds(spaces) is fits


@pytest.mark.parametrize(
    ("fields", "teams", "is_assumed"),
    [
        ({}, [1, 3], True),
        ({"offers": ["TraumaUnit"]}, [2, 4], True),
        ({"offers": ["TraumaCentre", "TraumaUnit"]}, [3, 6], True),
        ({"offers": ["LevelIITraumaCentre"]}, [6, 12], True),
        ({"teams": {"red": 5}}, [5, 10], True),
        ({"teams": {"yellow": 1}, "offers": ["TraumaUnit"]}, [2, 1], True),
        ({"teams": {"red": 0, "yellow": 0}, "offers": ["TraumaCentre"]}, [0, 0], False),
    ],
)
def test_teams_that_are_not_stated_follow_from_the_trauma_level(fields, teams, is_assumed):
    record = Hospital(**hospital("H", **fields))
    assert teams_of(core_ontology(), record) == dict(zip(("red", "yellow"), teams, strict=True))
    assert are_teams_assumed(record) is is_assumed
