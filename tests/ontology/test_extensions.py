"""Every logical axiom of a user's file is followed, or named in a warning."""

import pytest
from ontologies import document, element, entity

from larrey.ontology.errors import InputError
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import patient_description
from larrey.ontology.triage import Triage

PREFIXES = """@prefix : <urn:example:mine#> . @prefix l: <urn:larrey:ontology#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:Antivenom rdfs:subClassOf l:HospitalService . :Dialysis rdfs:subClassOf l:HospitalService .
:bite rdfs:subClassOf l:Injury .
"""


def on(name, how, filler):
    return f"[ a owl:Restriction ; owl:onProperty {name} ; owl:{how} {filler} ]"


def some(name, filler):
    return on(name, "someValuesFrom", filler)


def value(name, filler):
    return on(name, "hasValue", filler)


def both(*parts):
    return f"[ owl:intersectionOf ( {' '.join(parts)} ) ]"


def either(*parts):
    return f"[ owl:unionOf ( {' '.join(parts)} ) ]"


def numbers(facet, datatype="decimal"):
    return f"[ a rdfs:Datatype ; owl:onDatatype xsd:{datatype} ; owl:withRestrictions ( [ xsd:{facet} ] ) ]"


CALLS = some("l:callsFor", ":Antivenom")


def inclusions(*pairs):
    return "".join(f"{sub} rdfs:subClassOf {sup} .\n" for sub, sup in pairs)


def by_way_of(consequence, condition):
    """A bite calls for antivenom if what is said of it meets the condition."""
    return inclusions((":bite", consequence), (condition, CALLS))


@pytest.fixture
def extend(write):
    return lambda turtle, **more: Ontology([write("mine.ttl", PREFIXES + turtle)], **more)


def calls_for_antivenom(ontology, age=30):
    return "Antivenom" in ontology.related(patient_description(Triage.GREEN, age, ["bite"]), "callsFor")


FOLLOWED = {
    "equivalent properties": (
        ":wants owl:equivalentProperty l:callsFor .",
        inclusions((":bite", some(":wants", ":Antivenom"))),
    ),
    "inherited range": (
        ":drug rdfs:range :Antivenom .",
        ":wants rdfs:subPropertyOf l:callsFor , :drug ." + inclusions((":bite", some(":wants", "owl:Thing"))),
    ),
    "expression as a domain": (f":venom rdfs:domain {CALLS} .", inclusions((":bite", value(":venom", '"adder"')))),
    "data subproperty": (
        ":mg rdfs:subPropertyOf :amount .",
        by_way_of(value(":mg", 5), some(":amount", numbers("minExclusive 4"))),
    ),
    "functional data property": (
        ":mg a owl:FunctionalProperty .",
        ":mg a owl:DatatypeProperty ."
        + inclusions((":bite", some(":mg", numbers("minExclusive 4", "integer"))))
        + by_way_of(some(":mg", numbers("maxExclusive 6")), value(":mg", 5)),
    ),
    "datatype definition": (
        f":high a rdfs:Datatype ; owl:equivalentClass {numbers('minInclusive 5')} .",
        by_way_of(value(":mg", 5), some(":mg", ":high")),
    ),
    "reflexivity": (
        ":near a owl:ReflexiveProperty .",
        inclusions((both(":bite", on(":near", "hasSelf", "true")), CALLS)),
    ),
    "class assertion": (":adder a :Snake .", by_way_of(value(":by", ":adder"), some(":by", ":Snake"))),
    "property assertion": (
        ":adder :in :moor .",
        by_way_of(value(":by", ":adder"), some(":by", some(":in", "[ owl:oneOf ( :moor ) ]"))),
    ),
    "same individuals": (":adder owl:sameAs :viper .", by_way_of(value(":by", ":adder"), value(":by", ":viper"))),
    "key": (
        ":Snake owl:hasKey ( :code ) .",
        ':code a owl:DatatypeProperty . :adder a :Snake ; :code "7" . :viper a :Snake ; :code "7" .'
        + by_way_of(value(":by", ":adder"), value(":by", ":viper")),
    ),
    "what a class says of an individual": (
        inclusions((":bite", some(":in", both(":Snake", "[ owl:oneOf ( :adder ) ]")))),
        by_way_of(value(":by", ":adder"), some(":by", ":Snake")),
    ),
    "universal property": (
        ":adder a :Snake .",
        inclusions((both(":bite", some("owl:topObjectProperty", ":Snake")), CALLS)),
    ),
    "definition in the manner of OWL 1": (":Toxic owl:unionOf ( :bite l:burn ) .", inclusions((":Toxic", CALLS))),
}


@pytest.mark.parametrize("kind", FOLLOWED)
def test_an_axiom_within_el_is_followed_without_a_warning(extend, kind):
    axiom, rest = FOLLOWED[kind]
    ontology = extend(axiom + rest)
    assert (calls_for_antivenom(ontology), ontology.warnings) == (True, [])
    assert not calls_for_antivenom(extend(rest))


@pytest.mark.parametrize("minutes", ["20", '"20"', '"20.0"^^xsd:float', '"20"^^xsd:int'])
def test_a_subproperty_sets_a_time_limit_however_the_number_is_written(extend, minutes):
    limit = inclusions((some("l:hasInjury", ":bite"), value(":within", minutes)))
    ontology = extend(":within rdfs:subPropertyOf l:timeLimit ." + limit)
    assert ontology.values(patient_description(Triage.GREEN, None, ["bite"]), "timeLimit") == [20, 240]


@pytest.mark.parametrize("datatype", ["decimal", "integer"])
def test_a_union_of_age_ranges_is_followed_and_integers_count_completed_years(extend, datatype):
    ages = either(numbers("maxExclusive 1", datatype), numbers("minInclusive 80", datatype))
    ontology = extend(
        f":Frail owl:equivalentClass {both('l:Patient', some('l:age', ages))} ; rdfs:subClassOf {CALLS} ."
    )
    assert [age for age in (0.5, 1, 79.5, 80, 80.5) if calls_for_antivenom(ontology, age)] == [0.5, 80, 80.5]
    assert ontology.warnings == []


@pytest.mark.parametrize(
    ("axioms", "cause"),
    [
        (
            f"l:AcuteHospital owl:disjointWith {some('l:offers', ':Antivenom')} ."
            + inclusions((":Odd", both("l:AcuteHospital", some("l:offers", ":Antivenom")))),
            "nothing can be a Odd",
        ),
        (inclusions((":Odd", value("l:seats", '"many"'))), "nothing can be a Odd"),
        (inclusions((":Odd", some("owl:bottomObjectProperty", "owl:Thing"))), "nothing can be a Odd"),
        (":elm a l:Hospital , l:Vehicle .", "there can be no elm"),
        (":elm owl:sameAs :oak . [] a owl:AllDifferent ; owl:distinctMembers ( :ash :elm :oak ) .", "elm and oak"),
        (
            ":elm l:beds 0 . [] a owl:NegativePropertyAssertion ; owl:sourceIndividual :elm ;"
            " owl:assertionProperty l:beds ; owl:targetValue 0 .",
            "there can be no elm",
        ),
        (":Odd rdfs:subClassOf _:x . _:x owl:onProperty :by ; owl:someValuesFrom _:x .", "contains itself"),
    ],
    ids=range(7),
)
def test_a_contradiction_is_refused_with_what_it_concerns(extend, axioms, cause):
    with pytest.raises(InputError, match=rf"mine\.ttl: .*{cause}"):
        extend(axioms)


def test_a_stored_extension_opens_in_spite_of_a_contradiction(extend):
    ontology = extend(":elm a l:Hospital , l:Vehicle ." + inclusions((":bite", CALLS)), refuse_contradictions=False)
    assert calls_for_antivenom(ontology)


@pytest.mark.parametrize(
    ("axiom", "named"),
    [
        (
            inclusions((":bite", on("l:callsFor", "allValuesFrom", "l:Surgery"))),
            "'bite subClassOf [onProperty callsFor; allValuesFrom Surgery]'",
        ),
        (inclusions((":bite", on(":by", "maxCardinality", 1))), "maxCardinality 1"),
        (inclusions((":bite", some("[ owl:inverseOf l:hasInjury ]", "l:Child"))), "[inverseOf hasInjury]"),
        (inclusions((":bite", some(":code", numbers('pattern "A.*"', "string")))), 'pattern "A.*"'),
        ("owl:topObjectProperty rdfs:range :Snake .", "'topObjectProperty range Snake'"),
        (
            inclusions((":bite", some("l:callsFor", either(":Antivenom", ":Dialysis")))),
            "[unionOf (Antivenom Dialysis)]",
        ),
        (
            f":Toxic owl:equivalentClass {either(':bite', 'l:burn')} . :sting rdfs:subClassOf :Toxic .",
            "'Toxic equivalentClass",
        ),
        (":by a owl:ObjectProperty , owl:FunctionalProperty .", "'by a FunctionalProperty'"),
        (":near a owl:SymmetricProperty .", "'near a SymmetricProperty'"),
        (":of owl:inverseOf l:hasInjury .", "'of inverseOf hasInjury'"),
        ("[] a owl:AllDisjointProperties ; owl:members ( :by :of :in ) .", "members (by of in)"),
        (":sting rdfs:subclassOf :bite .", "'sting subclassOf bite'"),
        (":sting owl:notYetInvented :bite .", "'sting notYetInvented bite'"),
        (":Coach rdfs:subClassOf l:PatientBus ; l:seats 40 .", "'Coach seats 40' is about the class"),
        ("l:offers rdfs:range :Listed .", "includes needs the range of offers"),
        ("<urn:example:mine> a owl:Ontology ; owl:imports <urn:example:more> .", "import urn:example:more"),
        (
            ":x a swrl:Variable . :rule a swrl:Imp ;"
            " swrl:body ( [ a swrl:ClassAtom ; swrl:classPredicate :bite ; swrl:argument1 :x ] ) ;"
            " swrl:head ( [ a swrl:ClassAtom ; swrl:classPredicate l:burn ; swrl:argument1 :x ] ) .",
            "the SWRL rule bite(x) -> burn(x)",
        ),
    ],
    ids=range(17),
)
def test_an_axiom_that_is_not_followed_is_named_in_one_warning(extend, axiom, named):
    [warning] = extend(axiom).warnings
    assert named in warning


def test_the_part_of_an_axiom_within_el_still_holds(extend):
    ontology = extend(inclusions((":bite", both(CALLS, "[ owl:complementOf l:burn ]"))))
    assert (calls_for_antivenom(ontology), len(ontology.warnings)) == (True, 1)


def test_what_the_parts_of_a_union_share_follows_from_it(extend):
    services = inclusions((":Serum", ":Antivenom"), (":Fab", ":Antivenom"))
    assert calls_for_antivenom(extend(services + inclusions((":bite", some("l:callsFor", either(":Serum", ":Fab"))))))


def test_annotations_and_declarations_get_no_warning(extend):
    ontology = extend("""
        <urn:example:mine> a owl:Ontology ; owl:imports <urn:larrey:ontology> ; owl:versionInfo "2" .
        :source a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:comment ; rdfs:range xsd:string .
        :bite :source "a book" ; skos:note "rare" ; :undeclared :Antivenom ; rdfs:seeAlso <urn:example:book> .
        :by a owl:ObjectProperty ; rdfs:subPropertyOf owl:topObjectProperty . :adder a owl:NamedIndividual , owl:Thing .
        [] a owl:Axiom ; owl:annotatedSource :bite ; owl:annotatedProperty rdfs:subClassOf ;
            owl:annotatedTarget l:Injury ; rdfs:comment "Agreed." .
    """)
    assert ontology.warnings == []


def test_owl_xml_loses_no_axiom(write):
    bite, variable = entity("Class", "bite"), entity("Variable", "x")
    atoms = [element("ClassAtom", each, variable) for each in (bite, entity("Class", "burn"))]
    content = document(
        element(
            "SubClassOf",
            element("Annotation", entity("AnnotationProperty", "why"), "<Literal>So.</Literal>"),
            bite,
            entity("Class", "Injury"),
        ),
        element(
            "AnnotationAssertion",
            '<AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>#bite</IRI><Literal xml:lang="de">Biss</Literal>',
        ),
        element("DLSafeRule", element("Body", atoms[0]), element("Head", atoms[1])),
        element("NotYetInvented", bite),
        element(
            "SubClassOf",
            bite,
            f'<ObjectMaxCardinality cardinality="1">{entity("ObjectProperty", "by")}</ObjectMaxCardinality>',
        ),
        element("IrreflexiveObjectProperty", entity("ObjectProperty", "by")),
    )
    ontology = Ontology([write("mine.owx", content)])
    assert ontology.is_a(ontology.find("Biss"), "Injury")
    named = ["NotYetInvented (bite)", "maxCardinality 1", "by a IrreflexiveProperty", "bite(x) -> burn(x)"]
    assert [part in warning for part, warning in zip(named, ontology.warnings, strict=True)] == [True] * 4
