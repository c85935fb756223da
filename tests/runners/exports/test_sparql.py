import sys

import pytest
from rdflib import RDF, Graph

from larrey.ontology.knowledge import CORE
from larrey.runners import api
from larrey.runners.exports import sparql, sparql_process
from larrey.runners.exports.rdf import PREFIXES, TERMS


@pytest.fixture(scope="module")
def graph(world, plan):
    return Graph().parse(data=api.export(world, "rdf", plan), format="turtle")


@pytest.fixture(scope="module")
def rows_of(graph):
    """In this process, which is quicker."""
    triples = graph.serialize(format="nt")
    return lambda text: sparql_process.answered(text, triples, PREFIXES)[1]


def test_every_class_and_property_in_the_export_is_the_ontologys(graph):
    used = {term for term in (*graph.predicates(), *graph.objects(None, RDF.type)) if term.startswith(TERMS)}

    assert len(used) > 50
    assert used - set(Graph().parse(CORE).subjects()) == set()


def test_a_query_sees_the_plan(world, plan):
    answer = api.query(world, "SELECT ?tag ?to { ?p :id ?tag; :goesTo/:id ?to }", plan)

    assert answer.columns == ["tag", "to"]
    assert dict(answer.rows) == {each.patient: each.hospital for each in plan.assignments if each.hospital}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("SELECT ?id { [] a :Child; :id ?id }", [["Bram Okafor"]]),
        ("SELECT DISTINCT ?id { [] a :Hospital; :id ?id; :offers [ a :Neurosurgery ] }", [["007"]]),
        ("SELECT ?lat ?none { [] :id 'H2'; geo:lat ?lat }", [[50.123456789, None]]),
        ("SELECT (SUM(?beds) AS ?all) { [] :beds ?beds }", [[304]]),
        ("SELECT ?r ?y ?s { [] :redTeams ?r; :yellowTeams ?y . [] :stretchers ?s }", [[4, 7, 2]]),
        ("SELECT ?r ?g { [] :redExpected ?r; :greenExpected ?g }", [[4, 30]]),
        ("ASK { [] a :ExpectantPatient }", [[True]]),
        ("CONSTRUCT { ?v a :Aircraft } { ?v a :Helicopter }", [["urn:larrey:vehicle:X1", str(RDF.type), ":Aircraft"]]),
    ],
    ids=range(8),
)
def test_a_query_sees_what_follows_from_the_ontology(rows_of, text, rows):
    assert rows_of(text) == rows


def test_without_personal_data_not_even_a_class_tells_of_age_or_injury(world):
    text = "ASK { { [] a :Child } UNION { [] :hasInjury [] } UNION { [] :callsFor [ a :Neurosurgery ] } }"

    assert [api.query(world, text, personal=each).rows for each in (True, False)] == [[[True]], [[False]]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SELECT * { SERVICE <urn:example:other> { ?s ?p ?o } }", "SERVICE is refused"),
        ("ASK { FILTER EXISTS { SERVICE <urn:example:other> { ?s ?p ?o } } }", "SERVICE is refused"),
        ("SELECT * { { SELECT * { OPTIONAL { SERVICE SILENT <urn:example:other> {} } } } }", "SERVICE is refused"),
        ("SELECT (EXISTS { SERVICE <urn:example:other> {} } AS ?x) {}", "SERVICE is refused"),
        ("SELECT * FROM <urn:example:other> { ?s ?p ?o }", "FROM is refused"),
        ("DELETE WHERE { ?s ?p ?o }", "not a SPARQL SELECT"),
        ("SELECT * { ?s unknown:p ?o }", "not a SPARQL SELECT"),
        ("#" * 20_001, "longer than 20,000 characters"),
    ],
    ids=range(8),
)
def test_a_query_that_reaches_out_writes_or_is_faulty_is_refused(rows_of, text, cause):
    with pytest.raises(ValueError, match=cause):
        rows_of(text)


def test_an_answer_has_a_limit_of_rows(rows_of, monkeypatch):
    monkeypatch.setattr(sparql_process, "MOST_ROWS", 10)

    with pytest.raises(ValueError, match="add LIMIT"):
        rows_of("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")


def test_an_endless_query_is_stopped(world, monkeypatch):
    monkeypatch.setattr(sparql, "MOST_SECONDS", 1)

    with pytest.raises(api.InputError, match="stopped after 1 s"):
        api.query(world, f'ASK {{ FILTER REGEX("{"a" * 60}!", "(a+)+$") }}')


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce a limit on memory")
def test_a_query_that_would_fill_the_memory_is_stopped(world, monkeypatch):
    monkeypatch.setattr(sparql, "MOST_SECONDS", 3600)  # or a busy machine meets that limit first
    steps = "".join(f"BIND(CONCAT({', '.join([f'?v{n}'] * 200)}) AS ?v{n + 1}) " for n in range(3))

    with pytest.raises(api.InputError, match="more than 1 GB"):
        api.query(world, f'ASK {{ BIND("{"a" * 200}" AS ?v0) {steps} }}')


def test_any_text_reaches_the_query_as_it_is():
    name = 'a\x01 "b" \\n\n<c> \u2028 \x85 李😀'
    world = api.load({"sites": [{"id": "S <1>", "name": name, "lat": 1e-7, "lon": 0}]})

    assert api.query(world, "SELECT ?name ?lat { [] rdfs:label ?name; geo:lat ?lat }").rows == [[name, 1e-7]]
