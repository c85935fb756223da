"""A running incident: each agent has its own record, and hears of the changes that concern it."""

from collections import defaultdict
from functools import partial

from larrey.agents.protocols.booking import Grant
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, Matchmaker
from larrey.agents.roles.assignment.patient import PatientAgent
from larrey.agents.roles.assignment.resources import BedBookingAgent, VehicleBookingAgent
from larrey.agents.runtime.messages import Message, address, id_of, role_of
from larrey.agents.runtime.society import Society
from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.environment.world import World
from larrey.matchmaking.matcher import Matchmaking
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.ontology.errors import UnsoundPlanError
from larrey.ontology.triage import LIVING, Triage


class Incident:
    def __init__(self, problem: TransportProblem, protocol: Protocol, society: Society) -> None:
        self.world, self._objective = timeline.at_start(problem.world), problem.objective
        self._protocol, self._society = protocol, society
        #: The minute at which each patient's vehicle was ordered or, once loaded, left the scene.
        self.set_off: dict[str, float] = {}
        self._minute = 0.0
        self._found: set[str] = set()
        self._beds_when_quiet = self.world.hospitals
        #: By resource and colour, who has been granted it and may still hold it.
        self._promised = defaultdict[tuple[str, Triage], set[str]](set)
        self._last_vehicle: dict[str, str] = {}
        society.admit(partial(Matchmaker, problem.matchmaking))
        for vehicle in self.world.vehicles.values():
            society.admit(partial(VehicleBookingAgent, vehicle))
        for hospital in self.world.hospitals.values():
            society.admit(partial(BedBookingAgent, hospital))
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

        self._inform_resources(before)
        self._inform_patients(patient)

    def drop_crowded_out_pin(self) -> bool:
        """Once all has settled. Patients who are aboard must have a bed, even the one that a pin asks for."""
        holdings, patients = self.holdings(), self.world.patients
        for name, held in holdings.items():
            if (hospital := patients[name].pinned_hospital) and held.hospital is None:
                ward_of = self.world.hospitals[hospital].capacity.ward
                there = (patients[other] for other, each in holdings.items() if each.hospital == hospital)
                if any(each.loaded and ward_of(each.triage) == ward_of(patients[name].triage) for each in there):
                    cause = f"minute {self._minute:g}: patients who are aboard need the beds of {hospital}"
                    self.world = timeline.without_pin(self.world, name, Kind.HOSPITAL, cause)
                    self._inform_patients("")
                    return True
        return False

    def _inform_resources(self, before: World) -> None:
        world, society = self.world, self._society
        if world.travel is not before.travel:
            society.inform(MATCHMAKER, Matchmaking(world))
        for name in sorted(before.vehicles.keys() | world.vehicles.keys()):
            if (profile := world.vehicles.get(name)) and address(Kind.VEHICLE, name) not in society.agents:
                society.admit(partial(VehicleBookingAgent, profile))
            elif profile != before.vehicles.get(name):
                society.inform(address(Kind.VEHICLE, name), profile)
        for name, hospital in world.hospitals.items():
            if name not in before.hospitals:
                society.admit(partial(BedBookingAgent, hospital))
            elif hospital != before.hospitals[name]:
                society.inform(address(Kind.HOSPITAL, name), hospital)

    def _inform_patients(self, subject: str) -> None:
        now = self.world.patients
        held = ((name, self._agent(name).profile) for name in self._found if name in now)
        for name in sorted(name for name, profile in held if profile is not now[name] and profile != now[name]):
            self._society.inform(address("patient", name), now[name])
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
        agent = self._agent(patient)
        self._promised[delivered.sender, agent.profile.triage].add(patient)
        if kind is Kind.VEHICLE:
            room, colours = 1, list(Triage)
            if agent.holding.vehicle == resource and self._last_vehicle.get(patient) != resource:
                self._last_vehicle[patient], self.set_off[patient] = resource, self._minute
        elif agent.is_alive:
            # A grant is decided when it is quiet, and beds may be taken away while it travels.
            capacity = self._beds_when_quiet[resource].capacity
            ward = capacity.ward(agent.profile.triage)
            room, colours = capacity.wards[ward], [each for each in LIVING if capacity.ward(each) == ward]
        else:
            return
        promised = {colour: self._promised[delivered.sender, colour] for colour in colours}
        if sum(map(len, promised.values())) > room:
            for colour, names in promised.items():
                names -= {each for each in names if not self._holds(each, colour, kind, resource)}
            if len(holders := sorted(set().union(*promised.values()))) > room:
                raise UnsoundPlanError(f"{resource} is promised to more than it can take: {', '.join(holders)}")

    def _holds(self, patient: str, colour: Triage, kind: Kind, resource: str) -> bool:
        """A bed is held for one colour, and a vehicle for any."""
        agent = self._agent(patient)
        return agent.holding.of(kind) == resource and (kind is Kind.VEHICLE or agent.profile.triage is colour)

    def _agent(self, patient: str) -> PatientAgent:
        agent = self._society.agents[address("patient", patient)]
        assert isinstance(agent, PatientAgent)
        return agent
