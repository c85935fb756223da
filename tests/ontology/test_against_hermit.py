"""HermiT, a complete OWL 2 reasoner, must find the ontology consistent and infer exactly what Larrey does."""

import io
import subprocess
from itertools import combinations, product
from pathlib import Path

import owlready2
import pytest
from rdflib import Graph

from larrey.ontology.expressions import Some
from larrey.ontology.knowledge import CORE, Ontology
from larrey.ontology.profiles import PatientProfile, Position, ServiceProfile
from larrey.ontology.triage import Triage

PREFIXES = "@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def some(relation, filler):
    return f"[ a owl:Restriction ; owl:onProperty :{relation} ; owl:someValuesFrom :{filler} ]"


def test_the_owl_api_reads_the_shipped_file_and_no_class_is_empty(program):
    """The OWL API is the library with which Protégé opens files."""
    folder = Path(owlready2.__file__).parent / "hermit"
    command = [program("java"), "-cp", folder / "HermiT.jar", "org.semanticweb.HermiT.cli.CommandLine"]
    printed = subprocess.run(
        [*command, "-U", "-S", "urn:larrey:ontology#Aircraft", CORE.as_uri()], capture_output=True, text=True
    )
    assert printed.returncode == 0, printed.stderr
    empty, _, _ = printed.stdout.partition("super-classes")
    assert [line.strip() for line in empty.splitlines() if line.startswith("\t")] == ["owl:Nothing"]
    assert "Vehicle" in printed.stdout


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


def test_a_question_without_an_answer_is_not_made_up():
    assert Ontology().related(Some("hasInjury", "face"), "offers") == ()


@pytest.mark.parametrize("name", ["SMSService", "EmailService", "Hospital", "Ambulance"])
def test_concrete_resources_realise_a_virtual_service(name):
    ontology = Ontology()
    [service] = ontology.related(name, "realises")
    assert ontology.is_a(name, "ConcreteResource")
    assert ontology.is_a(service, "VirtualResource")
