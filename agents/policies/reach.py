"""What a rival's officer can see to be possible: which vehicles may take a patient, and to which hospitals."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

from larrey.agents.policies.capabilities import Capabilities
from larrey.environment.simulation.policy import FieldKnowledge
from larrey.environment.wards import beds_left
from larrey.matchmaking.evacuation.problem import REACH_MINUTES
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import SERIOUS, Triage


class OfficerOptions:
    """For as long as the picture's world and traffic stay the same. What is meant for others is a last resort."""

    def __init__(self, picture: FieldKnowledge, capabilities: Capabilities) -> None:
        self.world, self.pace = picture.world, picture.world.travel.pace(picture.now)
        self._picture, self._capabilities = picture, capabilities
        self.carriers, self.rides = cache(self._carriers), cache(self._find_rides)

    def hospitals(
        self, patient: PatientProfile, site: str, vehicle: str, taken: Mapping[str, Counter[Triage]]
    ) -> dict[str, float]:
        """The minutes to each that could take the patient now. Lack of beds strands only a green who is not pinned."""
        rides = self.rides(patient, site, self.world.flies(vehicle))
        if patient.pinned_hospital in rides:
            return rides
        must_go = patient.triage in SERIOUS or patient.pinned_vehicle
        in_use = [name for name in rides if name not in self._picture.closed] or list(rides if must_go else ())
        farthest = min((rides[name] for name in in_use), default=0) + REACH_MINUTES
        near = [name for name in in_use if rides[name] <= farthest or not must_go]
        with_bed = [name for name in near if self.beds_left(name, taken)[patient.triage] > 0]
        names = with_bed or (near if must_go else [])
        return {name: rides[name] for name in _usual(names, self._capabilities.terms(patient).last_resorts)}

    def beds_left(self, hospital: str, taken: Mapping[str, Counter[Triage]]) -> dict[Triage, int]:
        return beds_left(self.world.hospitals[hospital].capacity.wards, taken[hospital])

    def _carriers(self, patient: PatientProfile, site: str) -> dict[str, float]:
        """For each vehicle that may take the patient, the minutes that its shortest ride adds to the clock."""
        terms, classes, clocks = self._capabilities.terms(patient), self._capabilities.classes, {}
        for name in (each for each in self.world.vehicles if classes[each] in terms.vehicles):
            if rides := self.rides(patient, site, self.world.flies(name)):
                clocks[name] = min(rides.values()) * (1 - terms.vehicles[classes[name]])
        if patient.pinned_vehicle in clocks:
            return {name: each for name, each in clocks.items() if name == patient.pinned_vehicle}
        usual = _usual((classes[name] for name in clocks), terms.last_resorts)
        return {name: each for name, each in clocks.items() if classes[name] in usual}

    def _find_rides(self, patient: PatientProfile, site: str, flies: bool) -> dict[str, float]:
        """A pin to a hospital that cannot be reached by road binds only those who can fly there."""
        travel, start, rides = self.world.travel, self._picture.position_of(site), {}
        suiting = self._capabilities.terms(patient).hospitals
        for name in suiting:
            end = self.world.hospitals[name].position
            if flies:
                leg = travel.fly(start, end) if patient.landing and name in self._capabilities.helipads else None
            else:
                leg = travel.drive(start, end, self._picture.now)
            if leg:
                rides[name] = leg.minutes
        pinned = patient.pinned_hospital or ""
        if pinned in suiting and travel.drive(start, self.world.hospitals[pinned].position, self._picture.now):
            return {name: minutes for name, minutes in rides.items() if name == pinned}
        return {pinned: rides[pinned]} if pinned in rides else rides


def _usual(names: Iterable[str], last_resorts: frozenset[str]) -> list[str]:
    listed = list(names)
    return [name for name in listed if name not in last_resorts] or listed
