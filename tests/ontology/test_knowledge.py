import pytest
from cases import hospital, patient, scenario, scores
from rdflib import Graph

from larrey.ontology.errors import InputError
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import PatientProfile, Position
from larrey.ontology.triage import Triage

PREFIXES = """@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"""
OWL_XML = """<?xml version="1.0"?>
<Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="urn:example:diving">
  <Import>urn:larrey:ontology</Import>
  <Declaration><Class IRI="#HyperbaricChamber"/></Declaration>
  <SubClassOf><Class IRI="#HyperbaricChamber"/><Class IRI="urn:larrey:ontology#HospitalService"/></SubClassOf>
  <SubClassOf><Class IRI="#decompression_sickness"/><Class IRI="urn:larrey:ontology#Injury"/></SubClassOf>
  <SubClassOf><Class IRI="#decompression_sickness"/><ObjectSomeValuesFrom>
    <ObjectProperty IRI="urn:larrey:ontology#callsFor"/><Class IRI="#HyperbaricChamber"/>
  </ObjectSomeValuesFrom></SubClassOf>
</Ontology>"""


@pytest.fixture(scope="module")
def ontology():
    return Ontology()


def test_an_als_ambulance_is_inferred_to_serve_as_bls_and_not_the_reverse(ontology):
    assert ontology.is_a("ALSAmbulance", "BLSAmbulance")
    assert not ontology.is_a("BLSAmbulance", "ALSAmbulance")


@pytest.mark.parametrize(("age", "is_child"), [(0, True), (15.9, True), (16, False), (None, False)])
def test_childhood_ends_at_sixteen(ontology, age, is_child):
    description = PatientProfile("P", Triage.GREEN, Position(0, 0), age=age).description
    assert ("PaediatricCare" in ontology.related(description, "callsFor")) is is_child


@pytest.mark.parametrize(
    ("word", "name"),
    [("trauma center", "TraumaCentre"), ("Soft Tissue", "soft_tissue"), ("als", "ALSAmbulance"), ("xyz", None)],
)
def test_terms_are_found_by_name_or_label_in_any_spelling(ontology, word, name):
    assert ontology.find(word) == name


@pytest.mark.parametrize("syntax", ["turtle", "xml", "owl/xml"])
def test_a_users_own_injury_finds_the_service_that_it_calls_for(root, write, syntax):
    content = OWL_XML if syntax == "owl/xml" else Graph().parse(root / "examples/diving.ttl").serialize(format=syntax)
    document = scenario(
        hospitals=[hospital("plain"), hospital("chamber", offers=["HyperbaricChamber"])],
        patients=[patient("P", "yellow", injuries=["decompression_sickness"])],
    )
    found = scores(document, ontology=write("mine.owl", content))
    assert (found["chamber"], found["plain"]) == (1, 0.3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PREFIXES + ":Odd rdfs:subClassOf :Hospital , :Vehicle .", "nothing can be a Odd"),
        (PREFIXES + ":Odd rdfs:subClassOf [ a owl:Restr", "not valid OWL"),
        ('<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><a', "not valid OWL"),
        (OWL_XML[:300], "not valid OWL"),
        (PREFIXES, "defines no OWL class"),
    ],
)
def test_a_bad_extension_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=rf"mine\.ttl: .*{cause}"):
        Ontology([write("mine.ttl", content)])
