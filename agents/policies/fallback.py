"""Larrey until the link is cut for good, and from then on a transport officer who goes by its last fallback lists."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

from larrey.agents.policies.capabilities import Capabilities
from larrey.agents.policies.destinations import nearest
from larrey.agents.policies.live import LivePolicy
from larrey.agents.policies.rival import Rival
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.policy import FieldKnowledge, Policy
from larrey.matchmaking.fallback.lists import Fallback, next_entry
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import Triage


class LinkLost:
    def __init__(self, live: LivePolicy, minute: float, capabilities: Capabilities) -> None:
        """What is reported at `minute` is the last to get through."""
        self._live, self._minute, self._capabilities = live, minute, capabilities
        self._policy: Policy = live

    def update(self, picture: FieldKnowledge) -> None:
        if self._policy is self._live and picture.now > self._minute:
            self._policy = ListOfficer(picture, self._capabilities, self._live.fallback(self._minute))
        self._policy.update(picture)

    def order_for(self, vehicle: str, picture: FieldKnowledge) -> VehicleOrder | None:
        return self._policy.order_for(vehicle, picture)


class ListOfficer(Rival):
    """Shares out the vehicles as every rival does. Where its list has nothing for a patient, it acts as `nearest`."""

    def __init__(self, picture: FieldKnowledge, capabilities: Capabilities, lists: Fallback) -> None:
        super().__init__(picture, capabilities, nearest)
        self._lists, self._used = lists, defaultdict[tuple[str, Triage], set[int]](set)

    def _hospital(self, patient: PatientProfile, site: str, vehicle: str, picture: FieldKnowledge) -> str | None:
        possible = self._reach.rides(patient, site, picture.world.flies(vehicle))
        if hospital := self._cross_off(patient, site, possible):
            return hospital
        used = self._used[site, patient.triage]
        marks = used.copy()
        used.clear()
        if hospital := self._cross_off(patient, site, possible):
            return hospital
        used |= marks
        return super()._hospital(patient, site, vehicle, picture)

    def _finds_place(
        self, patient: PatientProfile, site: str, vehicle: str, hospital: str, taken: Mapping[str, Counter[Triage]]
    ) -> bool:
        possible = self._reach.rides(patient, site, self._reach.world.flies(vehicle))
        return hospital in possible and self._cross_off(patient, site, [hospital]) is not None

    def _cross_off(self, patient: PatientProfile, site: str, hospitals: Collection[str]) -> str | None:
        lists, used = self._lists.sites.get(site), self._used[site, patient.triage]
        entries = enumerate(lists.of(patient.triage) if lists else ())
        unused = {number: each for number, each in entries if number not in used and each.hospital in hospitals}
        number = next_entry(unused, patient.id, self._lists.needs_of(patient.age, patient.injuries))
        if number is None:
            return None
        used.add(number)
        return unused[number].hospital
