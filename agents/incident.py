"""A running incident: each agent has its own record, and hears of the changes that concern it."""

from collections import Counter
from collections.abc import Mapping
from functools import partial

from larrey.agents.booking import Grant
from larrey.agents.matchmaker import MATCHMAKER, Matchmaker
from larrey.agents.messages import Message, address, id_of, role_of
from larrey.agents.patient import PatientAgent
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.resource import HospitalAgent, VehicleAgent
from larrey.agents.society import Society
from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.matchmaking.matcher import Matchmaking
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.records import TransportPin
from larrey.ontology.triage import LIVING


class Incident:
    def __init__(self, problem: TransportProblem, protocol: Protocol, society: Society) -> None:
        self.world, self._objective = timeline.at_start(problem.world), problem.objective
        self._protocol, self._society = protocol, society
        #: The minute at which each patient's vehicle was ordered or, once loaded, left the scene.
        self.set_off: dict[str, float] = {}
        self._minute = 0.0
        self._found: set[str] = set()
        self._beds_when_quiet = self.world.hospitals
        #: Who has been granted each resource and may still hold it.
        self._promised: dict[str, set[str]] = {}
        self._last_vehicle: dict[str, str] = {}
        society.admit(partial(Matchmaker, Matchmaking(self.world)))
        for vehicle in self.world.vehicles.values():
            society.admit(partial(VehicleAgent, vehicle))
        for hospital in self.world.hospitals.values():
            society.admit(partial(HospitalAgent, hospital))
        for make in protocol.staff:
            society.admit(partial(make, self._objective))

    def holdings(self) -> dict[str, Holding]:
        """What each living patient that has been found holds, in its own belief."""
        living = (each.id for each in self.world.patients.values() if each.triage in LIVING and each.id in self._found)
        return {patient: self._agent(patient).holding for patient in living}

    def find(self, patient: str) -> None:
        profile = self.world.patients[patient]
        self._minute = max(self._minute, profile.found)
        if profile.triage in LIVING:
            self._found.add(patient)
            self._society.admit(partial(self._protocol.patient, profile, self._objective))

    def apply(self, change: Change) -> None:
        before, patient, self._minute = self.world, change.patient or "", change.minute
        held = self._agent(patient).holding.vehicle if patient in self._found else None
        self.world = timeline.after(before, change, held if held in before.vehicles else None)
        for pinned, kind, cause in list(TransportProblem(self.world).impossible_pins()):
            if not (kind is Kind.VEHICLE and pinned in self.world.loaded):
                self.world = timeline.without_pin(self.world, pinned, kind, f"minute {change.minute:g}: {cause}")
        if patient in self.world.loaded and patient not in before.loaded:
            self.set_off[patient] = change.minute

        world, society = self.world, self._society
        if world.travel is not before.travel:
            society.inform(MATCHMAKER, Matchmaking(world))
        for name in sorted(before.vehicles.keys() | world.vehicles.keys()):
            if (profile := world.vehicles.get(name)) and address(Kind.VEHICLE, name) not in society.agents:
                society.admit(partial(VehicleAgent, profile))
            elif profile != before.vehicles.get(name):
                society.inform(address(Kind.VEHICLE, name), profile)
        for name, hospital in world.hospitals.items():
            if hospital != before.hospitals[name]:
                society.inform(address(Kind.HOSPITAL, name), hospital)
        self._inform_patients(patient)

    def pin(self, hospitals: Mapping[str, str]) -> None:
        """These patients are bound for these hospitals for good."""
        pins = (TransportPin(patient=patient, hospital=hospital) for patient, hospital in hospitals.items())
        self.world = timeline.altered(self.world, {"pins": (*self.world.scenario.pins, *pins)})
        self._inform_patients("")

    def _inform_patients(self, subject: str) -> None:
        for name in sorted(self._found):
            if self._agent(name).profile != self.world.patients[name]:
                self._society.inform(address("patient", name), self.world.patients[name])
        if subject and subject not in self._found:
            # Triaged black at first, and now not.
            self.find(subject)

    def watch(self, delivered: Message | None) -> None:
        """Checks at every grant that nothing is promised to more patients than it can take."""
        if delivered is None:
            self._beds_when_quiet = self.world.hospitals
            return
        if not isinstance(delivered.content, Grant):
            return
        kind, resource, patient = Kind(role_of(delivered.sender)), id_of(delivered.sender), id_of(delivered.receiver)
        claimants = self._promised.get(delivered.sender, set()) | {patient}
        holders = {each for each in claimants if self._agent(each).holding.of(kind) == resource}
        self._promised[delivered.sender] = holders
        if kind is Kind.VEHICLE:
            is_overbooked = len(holders) > 1
            if patient in holders and self._last_vehicle.get(patient) != resource:
                self._last_vehicle[patient], self.set_off[patient] = resource, self._minute
        else:
            # A grant is decided when it is quiet, and beds may be taken away while it travels.
            capacity = self._beds_when_quiet[resource].capacity
            taken = Counter(capacity.ward(self._agent(each).profile.triage) for each in holders)
            is_overbooked = any(count > capacity.wards[ward] for ward, count in taken.items())
        if is_overbooked:
            raise UnsoundPlanError(f"{resource} is promised to more than it can take: {', '.join(sorted(holders))}")

    def _agent(self, patient: str) -> PatientAgent:
        agent = self._society.agents[address("patient", patient)]
        assert isinstance(agent, PatientAgent)
        return agent
