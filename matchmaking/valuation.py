"""What each possible holding is worth to one patient."""

from collections.abc import Mapping
from typing import NamedTuple

from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Holding, Shortlist
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, Triage

#: Each way of being left out outweighs this many of the next; no exchange changes a count by so much.
_STEP = 100
_NO_BED: dict[Triage, int] = {colour: _STEP ** (5 - 2 * rank) for rank, colour in enumerate(LIVING)}
_BROKEN_PIN = _STEP**6


class Score(NamedTuple):
    """Lower is better, and the shortfall (who is left without what) counts before the cost."""

    shortfall: int
    cost: float


class Valuation:
    def __init__(
        self, patient: PatientProfile, shortlist: Shortlist, fleet_of: Mapping[str, str], objective: Objective
    ) -> None:
        self.patient, self.objective, self.fleet_of = patient, objective, fleet_of
        self.fleets = {fleet.id: fleet for fleet in shortlist.fleets}
        self.hospitals = {hospital.id: hospital for hospital in shortlist.hospitals}

    def cost(self, fleet_id: str | None, hospital_id: str) -> float | None:
        """The patient's term of the objective, or None if the fleet and hospital do not suit or go together."""
        hospital = self.hospitals.get(hospital_id)
        fleet = None if fleet_id is None else self.fleets.get(fleet_id)
        if hospital is None or (fleet is None and fleet_id is not None) or (leg := hospital.leg(fleet)) is None:
            return None
        return self.objective.trip(self.patient.triage, fleet, leg) / hospital.suitability

    def shortfall(self, has_vehicle: bool, has_bed: bool) -> int:
        patient, no_bed = self.patient, _NO_BED[self.patient.triage]
        broken_pins = (not has_bed and bool(patient.pinned_hospital)) + (
            not has_vehicle and bool(patient.pinned_vehicle)
        )
        return _BROKEN_PIN * broken_pins + no_bed * (not has_bed) + no_bed // _STEP * (not has_vehicle)

    def score(self, holding: Holding) -> Score | None:
        """None for a holding that is not allowed."""
        vehicle, hospital = holding
        if hospital is None:
            return Score(self.shortfall(False, False), 0) if vehicle is None else None
        cost = self.cost(None if vehicle is None else self.fleet_of.get(vehicle, vehicle), hospital)
        return None if cost is None else Score(self.shortfall(vehicle is not None, True), cost)
