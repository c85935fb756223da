"""Random ontologies in OWL/XML, and what HermiT concludes from many of them in one run of Java."""

import random
import re
import subprocess
from pathlib import Path

import networkx as nx
import owlready2

XSD = "http://www.w3.org/2001/XMLSchema#"
CLASSES, INDIVIDUALS, ATTRIBUTES = "ABCDE", "abc", "uv"
#: Chains imply only the last two and never lead back to an earlier one, as OWL demands.
RELATIONS, SIMPLE = "pqrs", "pq"


def element(tag, *children):
    return f"<{tag}>{''.join(children)}</{tag}>"


def entity(tag, name):
    return f'<{tag} IRI="#{name}"/>'


def document(*axioms):
    header = '<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="urn:x:test" ontologyIRI="urn:x:test">'
    return '<?xml version="1.0"?>\n' + "\n".join([header, *axioms, "</Ontology>"])


class RandomOntology:
    """Within OWL 2 EL, but for numeric ranges, and for unions in conditions. `beyond` adds the rest of OWL."""

    def __init__(self, seed, beyond=False):
        self._chance, self._beyond = random.Random(seed), beyond
        self._pick = self._chance.choice
        # Each ontology dwells on a few kinds of expression, so that its axioms meet.
        self._kinds = ["and", "some", *self._chance.sample(["value", "one", "self", "data", "data", "some"], 2)]
        self.axioms = [self._axiom() for _ in range(self._chance.randint(6, 14))]
        self._beyond = False
        probes = [self._class(1) for _ in range(6)] + [element("ObjectOneOf", self._individual(n)) for n in INDIVIDUALS]
        self.names = [*CLASSES, *(f"P{number}" for number in range(len(probes)))]
        self._questions = [element("Declaration", entity("Class", name)) for name in self.names]
        self._questions += [
            element("EquivalentClasses", entity("Class", f"P{n}"), each) for n, each in enumerate(probes)
        ]

    @property
    def text(self):
        return document(*self._questions, *self.axioms)

    def _relation(self, names=RELATIONS):
        return entity("ObjectProperty", self._pick(names))

    def _attribute(self):
        return entity("DataProperty", self._pick(ATTRIBUTES))

    def _individual(self, names=INDIVIDUALS):
        return entity("NamedIndividual", self._pick(names))

    def _two(self, tag, names):
        return [entity(tag, name) for name in self._chance.sample(names, 2)]

    def _literal(self):
        value, datatype = self._pick([(1, "integer"), (2, "integer"), (1.5, "decimal"), (-1, "int"), ("x y", "string")])
        return f'<Literal datatypeIRI="{XSD}{datatype}">{value}</Literal>'

    def _data_range(self, has_bounds):
        def datatype(*names):
            return f'<Datatype IRI="{XSD}{self._pick(names)}"/>'

        facet = self._pick(["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"])
        bound = f'<Literal datatypeIRI="{XSD}integer">{self._pick([1, 2])}</Literal>'
        bounded = datatype("decimal", "integer") + f'<FacetRestriction facet="{XSD}{facet}">{bound}</FacetRestriction>'
        names = ("decimal", "integer", "nonNegativeInteger", "string", "token")
        choices = [datatype(*names), element("DataOneOf", self._literal())]
        choices += [element("DataIntersectionOf", datatype(*names[:2]), datatype(*names[2:]))]
        return self._pick(choices + [element("DatatypeRestriction", bounded)] * 2 * has_bounds)

    def _class(self, depth, is_condition=False):
        if depth == 0 or self._chance.random() < 0.3:
            return entity("Class", self._pick(CLASSES))

        def part():
            return self._class(depth - 1, is_condition)

        makers = {
            "and": lambda: element("ObjectIntersectionOf", entity("Class", self._pick(CLASSES)), part()),
            "or": lambda: element("ObjectUnionOf", part(), part()),
            "some": lambda: element("ObjectSomeValuesFrom", self._relation(), part()),
            "value": lambda: element("ObjectHasValue", self._relation(), self._individual()),
            "one": lambda: element("ObjectOneOf", self._individual()),
            "self": lambda: element("ObjectHasSelf", self._relation(SIMPLE)),
            "data": lambda: self._pick(
                [
                    element("DataHasValue", self._attribute(), self._literal()),
                    element("DataSomeValuesFrom", self._attribute(), self._data_range(has_bounds=self._is_bounded)),
                ]
            ),
            "only": lambda: element("ObjectAllValuesFrom", self._relation(), part()),
            "not": lambda: element("ObjectComplementOf", part()),
        }
        more = ["or", "only", "not"] if self._beyond else ["or"] * is_condition
        return makers[self._pick(self._kinds + more)]()

    @property
    def _is_bounded(self):
        return "self" not in self._kinds

    def _axiom(self):
        if self._chance.random() < 0.45:
            return element("SubClassOf", self._class(2, is_condition=True), self._class(2))
        chain = element("ObjectPropertyChain", self._relation("pqr"), self._relation("pq"))
        choices = [
            ("EquivalentClasses", self._class(0), self._class(2)),
            (
                "DisjointClasses",
                entity("Class", "E"),
                element("ObjectIntersectionOf", entity("Class", "D"), self._class(1)),
            ),
            ("SubObjectPropertyOf", *sorted(self._two("ObjectProperty", RELATIONS))),
            ("EquivalentObjectProperties", *self._two("ObjectProperty", SIMPLE)),
            ("SubObjectPropertyOf", chain, self._relation("rs")),
            ("TransitiveObjectProperty", self._relation("rs")),
            ("ReflexiveObjectProperty", self._relation()),
            ("ObjectPropertyDomain", self._relation(), self._class(1)),
            ("ObjectPropertyRange", self._relation(), self._class(1)),
            ("ClassAssertion", self._class(1), self._individual()),
            ("ObjectPropertyAssertion", self._relation(), self._individual(), self._individual()),
        ]
        if {"value", "one"} & {*self._kinds}:
            choices += [
                ("NegativeObjectPropertyAssertion", self._relation(SIMPLE), self._individual(), self._individual()),
                ("SameIndividual", *self._two("NamedIndividual", INDIVIDUALS)),
                ("DifferentIndividuals", *self._two("NamedIndividual", INDIVIDUALS)),
                ("HasKey", self._class(0), self._pick([self._relation(SIMPLE), self._attribute()])),
            ]
        if "data" in self._kinds:
            choices += [
                ("SubDataPropertyOf", *self._two("DataProperty", ATTRIBUTES)),
                ("EquivalentDataProperties", *self._two("DataProperty", ATTRIBUTES)),
                ("FunctionalDataProperty", self._attribute()),
                ("DataPropertyDomain", self._attribute(), self._class(1)),
                ("DataPropertyRange", self._attribute(), self._data_range(has_bounds=False)),
                ("DataPropertyAssertion", self._attribute(), self._individual(), self._literal()),
                ("NegativeDataPropertyAssertion", self._attribute(), self._individual(), self._literal()),
            ]
        return element(*self._pick(choices))


def hermit(java, *arguments):
    """What HermiT's command line prints."""
    jar = Path(owlready2.__file__).parent / "hermit/HermiT.jar"
    command = [java, "-XX:TieredStopAtLevel=1", "-cp", jar, "org.semanticweb.HermiT.cli.CommandLine", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def hierarchies(java, paths):
    """For each consistent ontology, a graph with a path from each class to each of its superclasses."""
    _, *printed = hermit(java, "-c", "-k", *(path.as_uri() for path in paths)).split("is satisfiable.")
    for text in printed:
        graph = nx.DiGraph()
        for kind, listed in re.findall(r"^(SubClassOf|EquivalentClasses)\((.*)\)", text, re.MULTILINE):
            (nx.add_path if kind == "SubClassOf" else nx.add_cycle)(graph, re.findall(r"[#:](\w+)>? ", listed))
        yield graph
