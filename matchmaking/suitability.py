"""How well a vehicle or hospital suits a patient, from what the ontology says about both.

Suitability is a product of factors from 0 to 1, each with a phrase that explains it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self

from larrey.matchmaking.degree import Degree, degree_of_match
from larrey.ontology.capacities import Space, space_for
from larrey.ontology.errors import listing
from larrey.ontology.expressions import Expression
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import PatientProfile, ServiceProfile, VehicleProfile

LAST_RESORT = 0.1
#: For a red or yellow patient, a place that is not known to take emergencies. Every other fit but 0 is greater.
UNCONFIRMED = 0.0001
_NOT_KNOWN = "is not known to take"
_MEANT_FOR = "is meant for"
_PREFERRED = "has, of what is preferred,"
_LEAST = 0.001


class Factor(NamedTuple):
    """`verb`, `what` and `aside` read as a phrase about the resource."""

    value: float
    verb: str
    what: str
    aside: str = ""


@dataclass(frozen=True, slots=True)
class Fit:
    score: float
    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, *factors: Factor) -> Self:
        """Rounded, so that the score shown is the score used; but never rounded down to 0, which forbids."""
        product = math.prod(factor.value for factor in factors)
        if product and any(factor[:2] == (UNCONFIRMED, _NOT_KNOWN) for factor in factors):
            return cls(UNCONFIRMED, factors)
        return cls(max(_LEAST, round(product, 3)) if product else 0, factors)

    @classmethod
    def forbidden(cls, verb: str, what: str) -> Self:
        return cls.of(Factor(0, verb, what))

    @property
    def is_last_resort(self) -> bool:
        return any(factor.verb == _MEANT_FOR or factor[:2] == (UNCONFIRMED, _NOT_KNOWN) for factor in self.factors)

    @property
    def unmet_preference(self) -> float:
        return sum(1 - factor.value for factor in self.factors if factor.verb == _PREFERRED)

    @property
    def phrase(self) -> str:
        return phrase_of(factor for factor in self.factors if self.score or not factor.value) or "suits in every way"


NO_STRETCHER = Fit.forbidden("has no", "stretcher")


def phrase_of(factors: Iterable[Factor], asides: bool = True) -> str:
    """The good before the bad, with each verb said once."""
    by_verb: dict[str, list[str]] = {}
    for _, verb, what, aside in sorted(factors, key=lambda factor: -factor.value):
        by_verb.setdefault(verb, []).append(f"{what} ({aside})" if aside and asides else what)
    return "; ".join(f"{verb} {listing(whats)}" for verb, whats in by_verb.items())


class Demand(NamedTuple):
    """All of a patient that bears on a fit. Patients who are alike in this share one."""

    types: frozenset[str]
    called_for: tuple[str, ...]
    needs: tuple[str, ...]
    prefers: tuple[tuple[str, float], ...]
    time_limit: float


class ResourceFeatures(NamedTuple):
    """All of a resource that bears on a fit."""

    is_vehicle: bool
    flies: bool
    has_helipad: bool
    provides: tuple[str, ...]
    intended_for: tuple[str, ...]
    lacks_stretcher: bool
    refuses: tuple[str, ...]
    is_unconfirmed: bool


class Judge:
    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self.fit, self.unmet = cache(self._fit), cache(self._unmet)
        self._inferred, self._offered = cache(self._infer), cache(self._offer)

    def demand(self, patient: PatientProfile) -> Demand:
        types, called_for, limit = self._inferred(patient.description)
        return Demand(types, called_for, patient.needs, patient.prefers, patient.max_minutes or limit)

    def offer(self, resource: ServiceProfile) -> ResourceFeatures:
        lacks_stretcher = isinstance(resource, VehicleProfile) and not resource.has_stretcher
        return self._offered(ServiceProfile("", resource.type, resource.offers), lacks_stretcher)

    def veto(self, demand: Demand, offer: ResourceFeatures) -> Fit | None:
        """The fit of 0 that no stated suitability overrides, if there is one."""
        if refused := demand.types.intersection(offer.refuses):
            return Fit.forbidden("takes no", listing(sorted(map(self._ontology.label, refused))))
        return NO_STRETCHER if offer.lacks_stretcher and space_for(demand.types) is not Space.SEAT else None

    def _offer(self, resource: ServiceProfile, lacks_stretcher: bool) -> ResourceFeatures:
        ontology, description = self._ontology, resource.description
        types, services = ontology.types(description), ontology.related(description, "offers")
        return ResourceFeatures(
            is_vehicle="Vehicle" in types,
            flies="Aircraft" in types,
            has_helipad=any(ontology.is_a(service, "Helipad") for service in services),
            provides=(*ontology.most_specific(types), *services),
            intended_for=ontology.related(description, "intendedFor"),
            lacks_stretcher=lacks_stretcher,
            refuses=ontology.related(description, "refuses"),
            is_unconfirmed="UnconfirmedHospital" in types,
        )

    def _unmet(self, demand: Demand, hospitals: frozenset[ResourceFeatures]) -> tuple[str, ...]:
        """What the patient calls for at a hospital and none of these has."""
        return tuple(
            self._ontology.label(wanted)
            for wanted in demand.called_for
            if not self.concerns_vehicles(wanted)
            and not any(degree_of_match(self._ontology, wanted, offer.provides)[0].meets_a_need for offer in hospitals)
        )

    def _infer(self, description: Expression) -> tuple[frozenset[str], tuple[str, ...], float]:
        ontology = self._ontology
        limit = min(ontology.values(description, "timeLimit"), default=math.inf)
        return ontology.types(description), ontology.related(description, "callsFor"), limit

    def concerns_vehicles(self, term: str) -> bool:
        return self._ontology.is_a(term, "Vehicle", "VehicleService")

    def _fit(self, demand: Demand, offer: ResourceFeatures) -> Fit:
        if veto := self.veto(demand, offer):
            return veto
        label = self._ontology.label

        def concerns(term: str) -> bool:
            return self.concerns_vehicles(term) == offer.is_vehicle

        factors = []
        for need in filter(concerns, demand.needs):
            met = degree_of_match(self._ontology, need, offer.provides)[0].meets_a_need
            factors.append(Factor(met, "meets the need for" if met else "does not meet the need for", label(need)))
        factors += [self._called_for(wanted, offer) for wanted in filter(concerns, demand.called_for)]
        if preferences := [(term, weight) for term, weight in demand.prefers if concerns(term) and weight]:
            factors.append(self._preferred(preferences, offer))
        if offer.intended_for and demand.types.isdisjoint(offer.intended_for):
            factors.append(Factor(LAST_RESORT, _MEANT_FOR, " or ".join(map(label, offer.intended_for))))
        if offer.is_unconfirmed:
            value = Degree.MORE_GENERAL.value if "GreenPatient" in demand.types else UNCONFIRMED
            factors.append(Factor(value, _NOT_KNOWN, "emergencies"))
        return Fit.of(*factors)

    def _called_for(self, wanted: str, offer: ResourceFeatures) -> Factor:
        degree, offered = degree_of_match(self._ontology, wanted, offer.provides)
        wanted, offered = self._ontology.label(wanted), self._ontology.label(offered)
        return {
            Degree.EXACT: Factor(degree.value, "offers", wanted),
            Degree.MORE_SPECIFIC: Factor(degree.value, "offers", offered, f"more than the {wanted} called for"),
            Degree.MORE_GENERAL: Factor(degree.value, "has only", f"{offered} in place of {wanted}"),
            Degree.NONE: Factor(degree.value, "lacks", wanted),
        }[degree]

    def _preferred(self, preferences: list[tuple[str, float]], offer: ResourceFeatures) -> Factor:
        """(1 + the weight that is met) / (1 + all the weight): an unmet preference of weight 1 halves the score."""
        met, verdicts = 0.0, []
        for term, weight in preferences:
            degree, _ = degree_of_match(self._ontology, term, offer.provides)
            met += 0 if degree is Degree.NONE else weight * degree.value
            verdict = "" if degree.meets_a_need else "no " if degree is Degree.NONE else "in part "
            verdicts.append(verdict + self._ontology.label(term))
        return Factor((1 + met) / (1 + sum(weight for _, weight in preferences)), _PREFERRED, listing(verdicts))
