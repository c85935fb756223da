"""The whole transport problem seen at once, as no agent sees it: for checking, costing and explaining a plan."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from larrey.environment.settings import Settings
from larrey.environment.timeline import pinned_beyond_the_beds
from larrey.environment.world import World
from larrey.matchmaking.directory import Directory
from larrey.matchmaking.matcher import Matching, Matchmaking, under_pins
from larrey.matchmaking.objective import Objective, Time
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.errors import InputError, Problem
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING

Holdings = Mapping[str, Holding]


def refuse_pins(world: World, obstacles: Mapping[str, str]) -> None:
    """Raises the error for pins that cannot hold, given the cause for each patient."""
    if obstacles:
        origins, causes = world.pin_origins, {name: f"the pin cannot hold: {why}" for name, why in obstacles.items()}
        raise InputError(*(Problem(origins.get(name, world.source), "", cause) for name, cause in causes.items()))


def refuse_shared_vehicles(world: World) -> None:
    """Only an evacuation keeps more than one pin for each vehicle."""
    firsts, problems = dict[str, str](), []
    for pin in world.scenario.transport_pins:
        if pin.vehicle and (first := firsts.setdefault(pin.vehicle, pin.patient)) != pin.patient:
            earlier = (
                world.pin_origins.get(first, "another pin")
                .removeprefix(f"{world.source}, ")
                .removesuffix(f" ({first})")
            )
            cause = f"contradictory pins: {pin.vehicle} is pinned to {pin.patient} here and to {first} in {earlier}"
            problems.append(Problem(world.pin_origins.get(pin.patient, world.source), "patient", cause))
    if problems:
        raise InputError(*problems)


class TransportProblem:
    def __init__(
        self, world: World, objective: Callable[[Settings], Objective] = Time, earlier: "TransportProblem | None" = None
    ) -> None:
        """What was worked out for an `earlier` state of the same incident is used where it still holds."""
        self.world, self.objective = world, objective(world.scenario.settings)
        earlier = earlier if earlier and earlier.world.travel is world.travel else None
        self.matchmaking: Matchmaking = earlier.matchmaking if earlier else Matchmaking(world)
        self.directory: Directory = self.matchmaking.directory_of(world, earlier.directory if earlier else None)
        self.patients = {patient.id: patient for patient in world.patients.values() if patient.triage in LIVING}
        self._valuations: dict[str, Valuation] = {}

    @cached_property
    def matchings(self) -> dict[str, Matching]:
        return {patient: self.matching(patient) for patient in self.patients}

    def matching(self, patient: str) -> Matching:
        return self.matchmaking.match(self.patients[patient], self.directory)

    @cached_property
    def valuations(self) -> dict[str, Valuation]:
        return {patient: self.valuation(patient) for patient in self.patients}

    def valuation(self, patient: str) -> Valuation:
        if patient not in self._valuations:
            profile, directory = self.patients[patient], self.directory
            shortlist = under_pins(self.matching(patient).shortlist, profile, directory)
            self._valuations[patient] = Valuation(profile, shortlist, directory.fleet_of, self.objective)
        return self._valuations[patient]

    def cost(self, holdings: Holdings) -> float:
        scores = (self.valuations[patient].score(holding) for patient, holding in holdings.items())
        loads = Counter(holding.hospital for holding in holdings.values())
        crowding = (
            self.objective.crowding(loads[each.id], each.capacity.comfortable) for each in self.world.hospitals.values()
        )
        return self.objective.total(sum(score.cost for score in scores if score), sum(crowding))

    def refuse_impossible_pins(self) -> None:
        refuse_shared_vehicles(self.world)
        beyond = {patient.id: self._too_many_pinned(patient) for patient in pinned_beyond_the_beds(self.world)}
        refuse_pins(self.world, beyond or {patient: cause for patient, _, cause in self.impossible_pins()})

    def _too_many_pinned(self, patient: PatientProfile) -> str:
        beds = self.world.hospitals[patient.pinned_hospital or ""].capacity.beds(patient.triage)
        return f"more patients are pinned to {patient.pinned_hospital} than it has beds ({beds} for {patient.triage})"

    def impossible_pins(self) -> Iterator[tuple[str, Kind, str]]:
        """The pins that no plan can keep: whose, on what, and why."""
        for patient in self.patients.values():
            vehicle, hospital = patient.pinned_vehicle, patient.pinned_hospital
            if not (vehicle or hospital):
                continue
            matching = self.matching(patient.id)
            pinned = {
                Kind.VEHICLE: (vehicle, matching.fleets[self.directory.fleet_of[vehicle]] if vehicle else None),
                Kind.HOSPITAL: (hospital, matching.hospitals[hospital] if hospital else None),
            }
            unfit = [(kind, resource, fit) for kind, (resource, fit) in pinned.items() if fit and not fit.score]
            for kind, resource, fit in unfit:
                yield patient.id, kind, f"{resource} has a suitability of 0 for {patient.id}: it {fit.phrase}"
            if not unfit and not under_pins(matching.shortlist, patient, self.directory).hospitals:
                cause = f"{vehicle} cannot deliver {patient.id} to {hospital or 'any hospital that suits'}"
                yield patient.id, Kind.HOSPITAL if hospital else Kind.VEHICLE, cause

    def pinned_without_bed(self, holdings: Holdings) -> dict[str, str]:
        return {
            patient.id: f"{patient.id} needs a bed to be carried, and none that suits is left"
            for patient in self.patients.values()
            if patient.pinned_vehicle and holdings[patient.id].hospital is None
        }
