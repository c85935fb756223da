"""Names each axiom of a file from which a complete OWL reasoner might conclude more than Larrey does."""

from collections.abc import Iterator, Sequence

from larrey.ontology.errors import MOST_SHOWN
from larrey.ontology.expressions import AnyOf, Axioms, Expression, all_of, subexpressions
from larrey.ontology.owl.document import Document
from larrey.ontology.reasoner import Reasoner


def warnings(document: Document, documents: Sequence[Document], reasoner: Reasoner) -> list[str]:
    given = {iri.rstrip("#/") for each in documents for iri in each.iris}
    stated = sum((each.reading.axioms for each in documents), Axioms())
    found = [
        *(
            f"the import {iri} is not fetched, so its axioms are not followed; give its file too"
            for iri in document.imports
            if iri.rstrip("#/") not in given
        ),
        *(f"{axiom} is not followed; Larrey reasons within OWL 2 EL" for axiom in document.reading.unfollowed),
        *(
            f"{axiom} is about the class as an individual, and says nothing of its members; use a restriction"
            for axiom in sorted(document.reading.about_classes)
        ),
        *sorted(_followed_in_part(document, stated, reasoner)),
    ]
    if len(found) > MOST_SHOWN:
        found[MOST_SHOWN:] = [f"{len(found) - MOST_SHOWN} more axioms are not followed, or only in part"]
    return [f"{document.path}: {each}." for each in found]


def _followed_in_part(document: Document, stated: Axioms, reasoner: Reasoner) -> Iterator[str]:
    lost_ranges = list(_lost_ranges(reasoner))
    for nodes, axioms in document.reading.sources:
        if _concludes_a_union(axioms, stated):
            reason = "it concludes a union, and Larrey does not reason by cases"
        elif cause := next(
            (cause for chain, range_, cause in lost_ranges if chain in axioms.chains or range_ in axioms.ranges), None
        ):
            reason = cause
        else:
            continue
        if (axiom := document.triples.describe(*nodes)) not in document.reading.unfollowed:
            yield f"{axiom} is followed only in part: {reason}"


def _concludes_a_union(axioms: Axioms, stated: Axioms) -> bool:
    if not any(isinstance(each, AnyOf) for whole in axioms.consequences for each in subexpressions(whole)):
        return False
    defined = [name for name, definition in axioms.inclusions if (definition, name) in axioms.inclusions]
    return not any(_is_only_a_condition(name, stated, frozenset()) for name in defined)


def _is_only_a_condition(name: Expression, stated: Axioms, seen: frozenset[Expression]) -> bool:
    """Whether nothing is ever found to be of a defined class but by meeting the definition. Then no case is open."""
    if not isinstance(name, str) or name in seen:
        return False
    if any(name in subexpressions(each) for _, each in (*stated.domains, *stated.ranges)):
        return False
    definitions = {
        each for condition, each in stated.inclusions if condition == name and (each, name) in stated.inclusions
    }
    if len(definitions) > 1:
        return False
    cases = definitions.union(*(each.parts for each in definitions if isinstance(each, AnyOf)))
    return all(
        (consequence == name and condition in cases)
        or ((consequence, condition) in stated.inclusions and _is_only_a_condition(condition, stated, seen | {name}))
        for condition, consequence in stated.inclusions
        if name in subexpressions(consequence)
    )


def _lost_ranges(reasoner: Reasoner) -> Iterator[tuple[tuple[tuple[str, ...], str], tuple[str, Expression], str]]:
    """Each chain and range that break a rule of OWL 2 EL, with the reason: the last step must have that range too."""
    rules = reasoner.rules
    for path, relation in rules.axioms.chains:
        end = reasoner.typical(all_of(*rules.ranges_of(path[-1])))
        for name in rules.implied(relation):
            for range_ in rules.ranges[name]:
                if not end.satisfies(range_):
                    reason = f"the chain {' '.join(path)} implies {name}, so {path[-1]} needs the range of {name} too"
                    yield (path, relation), (name, range_), reason
