"""Matchmaking's terms for single patients, which the simulated world and the crews both go by."""

from functools import cache

from larrey.environment.world import World
from larrey.matchmaking.evacuation.terms import CareRules, Terms
from larrey.ontology.capacities import Space
from larrey.ontology.profiles import PatientProfile


class Capabilities:
    def __init__(self, world: World) -> None:
        self._world, self._rules = world, CareRules(world)
        self.classes = {name: self._rules.class_of(each) for name, each in world.vehicles.items()}
        self.helipads = {name for name, each in world.hospitals.items() if self._rules.judge.offer(each).has_helipad}
        self._known: dict[object, Terms] = {}
        self.terms = cache(self._terms)

    def space(self, patient: PatientProfile) -> Space:
        return self.terms(patient).space

    def relief(self, patient: PatientProfile, vehicle: str) -> float:
        return self.terms(patient).vehicles.get(self.classes[vehicle], 0)

    def transfer(self, patient: PatientProfile, hospital: str) -> float:
        return self.terms(patient).hospitals.get(hospital, self._world.scenario.settings.simulation.transfer_minutes)

    def _terms(self, patient: PatientProfile) -> Terms:
        """Patients who are alike share one object."""
        if (likeness := self._rules.likeness(patient)) not in self._known:
            world = self._world
            self._known[likeness] = self._rules.terms(patient, world.vehicles.values(), world.hospitals.values())
        return self._known[likeness]
