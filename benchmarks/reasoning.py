"""Matchmaking beside HermiT, a complete OWL reasoner, on the same patients. It needs Java."""

import io
from collections import ChainMap

from comparison import Comparison, apart, timed
from disaster import Disaster

BATCH = 200
PREFIXES = "@prefix : <urn:larrey:ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def by_larrey(scenario: dict) -> tuple[dict[str, frozenset[str]], float]:
    """From the loaded ontology to each patient's classes, and its suitability with every vehicle and hospital."""
    from larrey.matchmaking.suitability import Judge
    from larrey.ontology.knowledge import Ontology
    from larrey.runners import api

    world = api.load(scenario)
    patients, resources = world.patients, [*world.vehicles.values(), *world.hospitals.values()]

    def match() -> dict[str, frozenset[str]]:
        judge = Judge(Ontology())
        demands = {name: judge.demand(patient) for name, patient in patients.items()}
        offers = {judge.offer(resource) for resource in resources}
        assert all(max(judge.fit(demand, offer).score for offer in offers) for demand in demands.values())
        return {name: demand.types for name, demand in demands.items()}

    return timed(match)


def by_hermit(scenario: dict) -> tuple[dict[str, frozenset[str]], float]:
    """Its time grows faster than the patients, so it gets them in batches."""
    batches = (scenario["patients"][first : first + BATCH] for first in range(0, len(scenario["patients"]), BATCH))
    classes, seconds = zip(*map(classified, batches), strict=True)
    return dict(ChainMap(*classes)), sum(seconds)


def classified(patients: list[dict]) -> tuple[dict[str, frozenset[str]], float]:
    """From the loaded ontology to each patient's classes."""
    import owlready2
    from rdflib import Graph

    from larrey.ontology.knowledge import CORE

    individuals = "".join(
        f":{each['id']} a owl:NamedIndividual , :{each['triage'].title()}Patient ; :age {each['age']} ; "
        f":hasInjury :some_{injury} . :some_{injury} a owl:NamedIndividual , :{injury} .\n"
        for each in patients
        for injury in each["injuries"]
    )
    graph, world = Graph().parse(CORE).parse(data=PREFIXES + individuals, format="turtle"), owlready2.World()
    triples = io.BytesIO(graph.serialize(format="nt", encoding="utf-8"))
    loaded = world.get_ontology("urn:larrey:ontology#").load(fileobj=triples)
    _, seconds = timed(owlready2.sync_reasoner_hermit, world, debug=0)

    def classes(name: str) -> frozenset[str]:
        named = (kind for kind in loaded[name].is_a if isinstance(kind, owlready2.ThingClass))
        return frozenset(each.name for kind in named for each in kind.ancestors()) - {"Thing"}

    return {each["id"]: classes(each["id"]) for each in patients}, seconds


def comparisons(seeds):
    pairs = []
    for seed in seeds:
        scenario = Disaster(seed).scenario(1000, 300)
        (classes, ours), (expected, theirs) = apart(by_larrey, scenario), apart(by_hermit, scenario)
        assert classes == expected
        pairs.append((ours, theirs))
    yield Comparison("matchmaking, 1,000 patients", "HermiT, which finds the same classes", pairs)
