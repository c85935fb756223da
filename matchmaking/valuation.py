"""What each possible holding is worth to one patient."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from larrey.environment.geometry import Floats
from larrey.environment.travel import Leg
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import NO_FLEET, FleetMatch, Holding, HospitalMatch, Shortlist
from larrey.matchmaking.suitability import UNCONFIRMED
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, Triage

#: The ways of being left out, worst first: a broken pin; then for each colour, no bed and no vehicle.
TIERS = 1 + 2 * len(LIVING)
#: In a score, each tier outweighs this many of the next. No exchange changes a count by so much.
_STEP = 100


def tiers_missed(patient: PatientProfile, has_vehicle: bool, has_bed: bool) -> list[int]:
    no_bed = 1 + 2 * LIVING.index(patient.triage)
    missed = [] if has_bed else [no_bed, *([0] if patient.pinned_hospital else [])]
    return missed if has_vehicle else [*missed, no_bed + 1, *([0] if patient.pinned_vehicle else [])]


class Score(NamedTuple):
    """Lower is better, and the shortfall (who is left without what) counts before the cost."""

    shortfall: int
    cost: float


class Valuation:
    def __init__(
        self, patient: PatientProfile, shortlist: Shortlist, fleet_of: Mapping[str, int], objective: Objective
    ) -> None:
        self.patient, self.objective, self.fleet_of = patient, objective, fleet_of
        self._shortlist = shortlist
        self._scores: dict[Holding, Score | None] = {}
        self.fleets = {fleet.id: fleet for fleet in shortlist.fleets}
        self.hospitals = {hospital.id: hospital for hospital in shortlist.hospitals}
        self._waiting, self._bedless = (
            sum(_STEP ** (TIERS - 1 - tier) for tier in tiers_missed(patient, False, has_bed))
            for has_bed in (True, False)
        )

    def cost(self, fleet_id: int, hospital_id: str) -> float | None:
        """The patient's term of the objective, or None if the fleet and hospital do not suit or go together."""
        hospital, fleet = self.hospitals.get(hospital_id), self.fleets.get(fleet_id)
        if hospital is None or (fleet is None and fleet_id != NO_FLEET) or (leg := hospital.leg(fleet)) is None:
            return None
        fixed, per_unit = self.objective.tariff(self.patient.triage, fleet)
        return (fixed + per_unit * _length(self.objective, hospital, leg)) / hospital.suitability

    @cached_property
    def table(self) -> Floats:
        """`cost` for every fleet, by number, and every hospital, in the order of `hospitals`; infinite for None."""
        return _table(self.objective, self.patient.triage, self._shortlist)

    def score(self, holding: Holding) -> Score | None:
        """None for a holding that is not allowed. Only a loaded patient may have a vehicle and no bed."""
        if holding not in self._scores:
            self._scores[holding] = self._score(*holding)
        return self._scores[holding]

    def _score(self, vehicle: str | None, hospital: str | None) -> Score | None:
        if hospital is None:
            is_allowed = vehicle is None or (self.patient.loaded and vehicle == self.patient.pinned_vehicle)
            return Score(self._bedless, 0) if is_allowed else None
        cost = self.cost(NO_FLEET if vehicle is None else self.fleet_of.get(vehicle, -1), hospital)
        return None if cost is None else Score(self._waiting if vehicle is None else 0, cost)


def _length(objective: Objective, hospital: HospitalMatch, leg: Leg) -> float:
    """A last resort must stay dear even if it stands at the scene."""
    return max(objective.length(leg), 1 if hospital.suitability == UNCONFIRMED else 0)


@lru_cache(1024)
def _table(objective: Objective, triage: Triage, shortlist: Shortlist) -> Floats:
    """Alike patients share one, so it cannot be written to."""
    hospitals = shortlist.hospitals
    table = np.full((max((each.id for each in shortlist.fleets), default=NO_FLEET) + 1, len(hospitals)), np.inf)
    suitability = np.array([hospital.suitability for hospital in hospitals])
    by_way: list[list[FleetMatch | None]] = [[None]]
    by_way += [[each for each in shortlist.fleets if each.flies is flies] for flies in (False, True)]
    for fleets in filter(None, by_way):
        legs = ((hospital, hospital.leg(fleets[0])) for hospital in hospitals)
        lengths = np.array([_length(objective, hospital, leg) if leg else np.nan for hospital, leg in legs])
        fixed, per_unit = np.array([objective.tariff(triage, fleet) for fleet in fleets]).T
        costs = (fixed[:, None] + per_unit[:, None] * lengths) / suitability
        table[[fleet.id if fleet else NO_FLEET for fleet in fleets]] = np.where(np.isnan(costs), np.inf, costs)
    table.flags.writeable = False
    return table
