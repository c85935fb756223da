"""HermiT, a complete OWL 2 reasoner, must find the ontology consistent and infer exactly what Larrey does."""

import io
from itertools import combinations, product

import networkx as nx
import owlready2
import pytest
from ontologies import RandomOntology, hermit, hierarchies
from rdflib import Graph

from larrey.ontology.expressions import NOTHING, THING, Some
from larrey.ontology.knowledge import CORE, Ontology
from larrey.ontology.owl.class_expressions import DeclaredNames
from larrey.ontology.owl.document import read_document
from larrey.ontology.owl.warnings import warnings
from larrey.ontology.profiles import PatientProfile, Position, ServiceProfile
from larrey.ontology.reasoner import Reasoner
from larrey.ontology.triage import Triage

PREFIXES = "@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def some(relation, filler):
    return f"[ a owl:Restriction ; owl:onProperty :{relation} ; owl:someValuesFrom :{filler} ]"


def test_the_owl_api_reads_the_shipped_file_and_no_class_is_empty(program):
    """The OWL API is the library with which Protégé opens files."""
    printed = hermit(program("java"), "-U", "-S", "urn:larrey:ontology#Aircraft", CORE.as_uri())
    empty, _, _ = printed.partition("super-classes")
    assert [line.strip() for line in empty.splitlines() if line.startswith("\t")] == ["owl:Nothing"]
    assert "Vehicle" in printed


def test_inferences_equal_hermits(program, write):
    program("java")
    core = Ontology()
    # A named class for each question that matchmaking asks, so that classification answers them all.
    questions = [*product(("offers", "callsFor"), core.subclasses("Capability")), ("intendedFor", "Child")]
    probes = "".join(
        f":{relation}_{name} a owl:Class ; owl:equivalentClass {some(relation, name)} .\n"
        for relation, name in questions
    )
    ontology = Ontology([write("probes.ttl", PREFIXES + probes)])

    descriptions, individuals = {}, ""
    injuries = [name for name in core.subclasses("Injury") if name != "Injury"]
    mixes = [(), *combinations(injuries, 1), ("head", "burn"), ("face", "chest")]
    for number, (triage, age, hurt) in enumerate(product(Triage, (None, 15.5, 16), mixes)):
        descriptions[f"p{number}"] = PatientProfile("", triage, Position(0, 0), age=age, injuries=hurt).description
        types = " , ".join([f":{triage.title().replace(' ', '')}Patient", *(some("hasInjury", each) for each in hurt)])
        individuals += f":p{number} a owl:NamedIndividual , {types} {'' if age is None else f'; :age {age}'} .\n"
    resources = [
        *product(("AcuteHospital", "ChildrensHospital"), core.subclasses("HospitalService")),
        *product(core.subclasses("Vehicle"), core.subclasses("VehicleService")),
        *product(("Firefighter", "SAR"), core.subclasses("Skill")),
    ]
    for number, (kind, service) in enumerate(resources):
        descriptions[f"r{number}"] = ServiceProfile("", kind, (service,)).description
        individuals += f":r{number} a owl:NamedIndividual , :{kind} , {some('offers', service)} .\n"

    graph = Graph().parse(CORE).parse(data=PREFIXES + probes + individuals, format="turtle")
    world = owlready2.World()
    loaded = world.get_ontology("urn:larrey:ontology#").load(
        fileobj=io.BytesIO(graph.serialize(format="nt", encoding="utf-8"))
    )
    owlready2.sync_reasoner_hermit(world, debug=0)

    def named_ancestors(classes):
        above = (each for kind in classes if isinstance(kind, owlready2.ThingClass) for each in kind.ancestors())
        return {each.name for each in above} - {"Thing"}

    assert not list(world.inconsistent_classes())
    for name in ontology.classes:
        assert ontology.types(name) == named_ancestors([loaded[name]]), name
    for name, description in descriptions.items():
        expected = named_ancestors(loaded[name].is_a)
        assert ontology.types(description) == expected, description
        for relation in ("offers", "callsFor"):
            related = core.related(description, relation)
            asked = {
                filler
                for asks, filler in questions
                if asks == relation and any(core.is_a(each, filler) for each in related)
            }
            assert asked == {each.partition("_")[2] for each in expected if each.startswith(relation)}


def consistent_case(seed, write):
    """HermiT stops at an inconsistent ontology, so axioms are dropped until Larrey finds it consistent.

    A seed whose contradiction lies in an axiom that is not followed would still stop it.
    """
    ontology = RandomOntology(seed, beyond=seed % 5 == 0)
    while True:
        document = read_document(write(f"{seed}.owx", ontology.text), DeclaredNames())
        if (reasoner := Reasoner(document.reading.axioms)).is_consistent:
            return document, reasoner
        ontology.axioms.pop()


def test_random_ontologies_are_followed_as_hermit_follows_them_or_warned_of(program, write):
    cases = [consistent_case(seed, write) for seed in range(60)]
    warned = 0
    graphs = hierarchies(program("java"), [document.path for document, _ in cases])
    for (document, reasoner), graph in zip(cases, graphs, strict=True):
        is_warned_of = bool(warnings(document, [document], reasoner))
        warned += is_warned_of
        graph.add_edges_from((name, THING) for name in document.classes)
        graph.add_edges_from((NOTHING, name) for name in document.classes)
        for name in document.classes:
            ours, theirs = reasoner.typical(name).classes, {name, *nx.descendants(graph, name)}
            if NOTHING in ours:
                assert NOTHING in theirs, (document.path, name)
            else:
                assert ours <= theirs if is_warned_of else ours == theirs, (document.path, name)
    assert 0.1 < warned / len(cases) < 0.3


def test_a_question_without_an_answer_is_not_made_up():
    assert Ontology().related(Some("hasInjury", "face"), "offers") == ()


@pytest.mark.parametrize("name", ["SMSService", "EmailService", "Hospital", "Ambulance"])
def test_concrete_resources_realise_a_virtual_service(name):
    ontology = Ontology()
    [service] = ontology.related(name, "realises")
    assert ontology.is_a(name, "ConcreteResource")
    assert ontology.is_a(service, "VirtualResource")
