"""How closely what a resource offers matches what is wanted."""

from collections.abc import Sequence
from enum import Enum

from larrey.ontology.knowledge import Ontology


class Degree(Enum):
    """Each with the factor that it contributes to suitability."""

    EXACT = 1.0
    MORE_SPECIFIC = 0.9
    MORE_GENERAL = 0.6
    NONE = 0.3

    @property
    def meets_a_need(self) -> bool:
        return self in {Degree.EXACT, Degree.MORE_SPECIFIC}


def degree_of_match(ontology: Ontology, wanted: str, offered: Sequence[str]) -> tuple[Degree, str]:
    """The best degree among the offers, and the offer that has it."""
    best = Degree.NONE, ""
    for offer in offered:
        below, above = ontology.is_a(offer, wanted), ontology.is_a(wanted, offer)
        if below and above:
            return Degree.EXACT, offer
        degree = Degree.MORE_SPECIFIC if below else Degree.MORE_GENERAL if above else Degree.NONE
        if degree.value > best[0].value:
            best = degree, offer
    return best
