"""What matchmaking tells a patient in an evacuation: what each vehicle and hospital would do to its clock."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from larrey.environment.world import World
from larrey.matchmaking.degree import Degree, degree_of_match
from larrey.matchmaking.suitability import Demand, Judge, ResourceFeatures
from larrey.ontology.capacities import Space, space_for
from larrey.ontology.profiles import PatientProfile, ServiceProfile, VehicleProfile

#: The share of `transfer_minutes` at a hospital that has only something more general than what is called for.
NEAR_MATCH = 0.75


@dataclass(frozen=True, slots=True)
class Terms:
    """A vehicle or hospital that is not listed is forbidden. Pins and roads are not taken into account."""

    space: Space
    #: By class of vehicle, the share of the ride that does not count on the patient's clock.
    vehicles: Mapping[str, float]
    #: By hospital, the minutes that it adds to the clock for lacking something.
    hospitals: Mapping[str, float]
    #: By class of vehicle or by hospital, the share of the patient's preferences that it does not meet.
    dislikes: Mapping[str, float]
    #: The classes of vehicle and the hospitals that are meant for others, or not known to take emergencies.
    last_resorts: frozenset[str]


class CareRules:
    def __init__(self, world: World) -> None:
        self.judge, self._ontology = Judge(world.ontology), world.ontology
        self._stated, self._conditions = world.scenario.suitability, world.scenario.settings.simulation
        columns = defaultdict[str, dict[str, float]](dict)
        for patient, row in self._stated.items():
            for resource, suitability in row.items():
                columns[resource][patient] = suitability
        #: Of the patients and of the resources that are stated alike, the first stands for all.
        self._like_patient, self._like_resource = _firsts(self._stated), _firsts(columns)
        self._lacking = lru_cache(4096)(self._lack)

    def class_of(self, vehicle: VehicleProfile) -> str:
        """Vehicles of one class are alike for every patient."""
        own = [self._like_resource[vehicle.id]] if vehicle.id in self._like_resource else []
        return "+".join([vehicle.type, *vehicle.offers, *own, *([] if vehicle.has_stretcher else ["seated"])])

    def likeness(self, patient: PatientProfile) -> object:
        """Patients for whom this is equal have the same terms."""
        stated = self._like_patient.get(patient.id)
        return self.judge.demand(patient), stated, patient.leaves, patient.is_referred, patient.avoids_unconfirmed

    def terms(
        self, patient: PatientProfile, vehicles: Iterable[VehicleProfile], hospitals: Iterable[ServiceProfile]
    ) -> Terms:
        demand, stated, conditions = self.judge.demand(patient), self._stated.get(patient.id, {}), self._conditions
        space, dislikes, last_resorts = space_for(demand.types), {}, set()

        def shortfall(resource: ServiceProfile, name: str) -> float | None:
            offer = self.judge.offer(resource)
            if resource.id in stated and not self.judge.veto(demand, offer):
                return 1 - stated[resource.id] if stated[resource.id] else None
            fit = self.judge.fit(demand, offer)
            if not fit.score or (offer.is_unconfirmed and patient.avoids_unconfirmed):
                return None
            if fit.unmet_preference:
                dislikes[name] = fit.unmet_preference
            if fit.is_last_resort:
                last_resorts.add(name)
            return 1 if fit.is_last_resort else self._lacking(demand, offer)

        classes = {self.class_of(each): each for each in vehicles}
        by_class = {name: shortfall(each, name) for name, each in classes.items()}
        by_hospital = _for_transfer(patient, {each.id: shortfall(each, each.id) for each in hospitals})
        return Terms(
            space,
            {name: round((1 - conditions.steadied) * (1 - lack), 6) for name, lack in _allowed(by_class)},
            {name: round(conditions.transfer_minutes * lack, 6) for name, lack in _allowed(by_hospital)},
            dislikes,
            frozenset(last_resorts),
        )

    def _lack(self, demand: Demand, offer: ResourceFeatures) -> float:
        """From 0 to 1, for the worst match of all that is called for. In a vehicle a near match steadies nobody."""
        wanted = (each for each in demand.called_for if self.judge.concerns_vehicles(each) == offer.is_vehicle)
        degrees = {degree_of_match(self._ontology, each, offer.provides)[0] for each in wanted}
        if Degree.NONE in degrees or Degree.MORE_GENERAL in degrees or offer.is_unconfirmed:
            return 1 if offer.is_vehicle or Degree.NONE in degrees else NEAR_MATCH
        return 0


def _firsts(rows: Mapping[str, Mapping[str, float]]) -> dict[str, str]:
    first_with: dict[frozenset[tuple[str, float]], str] = {}
    return {name: first_with.setdefault(frozenset(row.items()), name) for name, row in rows.items()}


def _for_transfer(patient: PatientProfile, shortfalls: dict[str, float | None]) -> dict[str, float | None]:
    """Without the hospital that is being left. One who is referred goes only to the best, if any is better."""
    if patient.leaves is None:
        return shortfalls
    present = shortfalls.pop(patient.leaves, None)
    least = min((lack for _, lack in _allowed(shortfalls)), default=1)
    if patient.is_referred and least < (1 if present is None else present):
        return {name: lack for name, lack in shortfalls.items() if lack == least}
    return shortfalls


def _allowed(shortfalls: Mapping[str, float | None]) -> list[tuple[str, float]]:
    return [(name, lack) for name, lack in sorted(shortfalls.items()) if lack is not None]
