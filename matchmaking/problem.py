"""The whole transport problem seen at once, as no agent sees it: for checking, costing and explaining a plan."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from larrey.environment.settings import Settings
from larrey.environment.world import World
from larrey.matchmaking.matcher import Matching, Matchmaking, under_pins
from larrey.matchmaking.objective import Objective, Time
from larrey.matchmaking.shortlist import Holding
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.errors import InputError, Problem
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING

Holdings = Mapping[str, Holding]


class TransportProblem:
    def __init__(self, world: World, objective: Callable[[Settings], Objective] = Time) -> None:
        self.world, self.objective = world, objective(world.scenario.settings)
        self.matchmaking = Matchmaking.of(world)
        self.directory = self.matchmaking.directory_of(world)
        self.patients = {patient.id: patient for patient in world.patients.values() if patient.triage in LIVING}

    @cached_property
    def matchings(self) -> dict[str, Matching]:
        return {patient.id: self.matchmaking.match(patient, self.directory) for patient in self.patients.values()}

    @cached_property
    def valuations(self) -> dict[str, Valuation]:
        return {
            patient.id: Valuation(
                patient,
                under_pins(self.matchings[patient.id].shortlist, patient, self.directory),
                self.directory.fleet_of,
                self.objective,
            )
            for patient in self.patients.values()
        }

    def cost(self, holdings: Holdings) -> float:
        scores = (self.valuations[patient].score(holding) for patient, holding in holdings.items())
        loads = Counter(holding.hospital for holding in holdings.values())
        crowding = (
            self.objective.crowding(loads[each.id], each.capacity.comfortable) for each in self.world.hospitals.values()
        )
        return self.objective.total(sum(score.cost for score in scores if score), sum(crowding))

    def refuse_impossible_pins(self, holdings: Holdings | None = None) -> None:
        """Before negotiating, pins that no plan can keep; afterwards, pins for which the beds ran out."""
        problems = [
            Problem(self.world.pin_origins.get(patient.id, self.world.source), "", f"the pin cannot hold: {cause}")
            for patient in self.patients.values()
            if patient.pinned_vehicle or patient.pinned_hospital
            for cause in self._obstacles(patient, holdings)
        ]
        if problems:
            raise InputError(*problems)

    def _obstacles(self, patient: PatientProfile, holdings: Holdings | None) -> Iterator[str]:
        matching, vehicle, hospital = (self.matchings[patient.id], patient.pinned_vehicle, patient.pinned_hospital)
        fits = {vehicle: matching.fleets.get(vehicle or ""), hospital: matching.hospitals.get(hospital or "")}
        if unfit := [(resource, fit) for resource, fit in fits.items() if fit and not fit.score]:
            yield from (
                f"{resource} has a suitability of 0 for {patient.id}: it {fit.phrase}" for resource, fit in unfit
            )
        elif not self.valuations[patient.id].hospitals:
            yield f"{vehicle} cannot deliver {patient.id} to {hospital or 'any hospital that suits'}"
        elif holdings is not None and holdings[patient.id].hospital is None:
            yield f"{patient.id} needs a bed to be carried, and none that suits is left"
