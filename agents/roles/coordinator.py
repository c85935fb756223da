"""The coordinator of `exact`, and those who report to it: each tells its state, and is told its part of the plan."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Content, Message, Performative, Topic, address
from larrey.agents.solvers.evacuation.search import Proof, optimum_of
from larrey.environment.planning_state import HospitalState, PatientState, VehicleState
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable

COORDINATOR = address("coordinator", "evacuation")
_COLLECTION, _AWARD = Topic("collection"), Topic("award")


class _ExactContent(Content):
    """Its prefix leaves the plain names to other protocols."""

    __slots__ = ()
    wire_prefix = "exact."


@dataclass(frozen=True, slots=True)
class PatientSituation(_ExactContent):
    performative = Performative.INFORM
    state: PatientState
    #: Where it has a bed so far, if no vehicle can take it.
    bed: str | None


@dataclass(frozen=True, slots=True)
class VehicleAward(_ExactContent):
    performative = Performative.REQUEST
    destination: str | None
    trips: tuple[PlannedTrip, ...]


@dataclass(frozen=True, slots=True)
class VehicleSituation(_ExactContent):
    performative = Performative.INFORM
    state: VehicleState
    #: What it means to do so far.
    plan: VehicleAward


@dataclass(frozen=True, slots=True)
class HospitalSituation(_ExactContent):
    performative = Performative.INFORM
    state: HospitalState


@dataclass(frozen=True, slots=True)
class PatientAward(_ExactContent):
    performative = Performative.INFORM
    vehicle: str | None
    hospital: str | None


@dataclass(frozen=True, slots=True)
class HospitalAward(_ExactContent):
    performative = Performative.INFORM
    patients: tuple[str, ...]


class Reporter(Agent):
    """A patient, vehicle or hospital that leaves the deciding to the coordinator."""

    def __init__(self, role: str, name: str, situation: Content) -> None:
        super().__init__(address(role, name))
        self._situation = situation
        self.award: Content | None = None

    def start(self) -> Iterable[Message]:
        yield self.tell(COORDINATOR, _COLLECTION, self._situation)

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(message.content, PatientAward | VehicleAward | HospitalAward):
            self.not_understood(message)
        self.award = message.content
        return ()


class Coordinator(Agent):
    def __init__(self, surroundings: EvacuationProblem, seconds: float | None) -> None:
        """`surroundings` has the map, the time and the first counts, and no patient, vehicle or hospital."""
        super().__init__(COORDINATOR)
        self._surroundings, self._seconds = surroundings, seconds
        self._patients: dict[str, PatientSituation] = {}
        self._vehicles: dict[str, VehicleSituation] = {}
        self._hospitals: dict[str, HospitalSituation] = {}
        self.proof: Proof | None = None

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case PatientSituation(patient) as situation:
                self._patients[patient.id] = situation
            case VehicleSituation(vehicle) as situation:
                self._vehicles[vehicle.profile.id] = situation
            case HospitalSituation(hospital) as situation:
                self._hospitals[hospital.profile.id] = situation
            case _:
                self.not_understood(message)
        return ()

    @property
    def patience(self) -> Patience | None:
        return None if self.proof else Patience.COORDINATING

    def on_quiet(self) -> Iterable[Message]:
        # Sorted, so that the plan does not depend on the order in which the messages came.
        state = replace(
            self._surroundings.state,
            patients={name: each.state for name, each in sorted(self._patients.items())},
            vehicles={name: each.state for name, each in sorted(self._vehicles.items())},
            hospitals={name: each.state for name, each in sorted(self._hospitals.items())},
        )
        problem = EvacuationProblem(state, self._surroundings)
        beds = {name: each.bed for name, each in self._patients.items() if each.bed}
        start = decisions_of({name: each.plan for name, each in sorted(self._vehicles.items())}, beds)
        decisions, self.proof = optimum_of(problem, self._seconds, start)
        return list(self._awards(Timetable(problem, decisions)))

    def _awards(self, timetable: Timetable) -> Iterable[Message]:
        problem, expected = timetable.problem, {name: list[str]() for name in timetable.problem.hospitals}
        for name in problem.vehicles:
            yield self.tell(address("vehicle", name), _AWARD, part_of(name, timetable.decisions))
        for name in problem.everybody:
            trip, hospital = timetable.trip_of.get(name), timetable.hospital_of(name)
            if hospital:
                expected[hospital].append(name)
            if name in self._patients:
                yield self.tell(
                    address("patient", name), _AWARD, PatientAward(trip.vehicle if trip else None, hospital)
                )
        for name, patients in expected.items():
            yield self.tell(address("hospital", name), _AWARD, HospitalAward(tuple(patients)))


def part_of(vehicle: str, decisions: Decisions) -> VehicleAward:
    return VehicleAward(decisions.destinations.get(vehicle), tuple(decisions.trips.get(vehicle, ())))


def decisions_of(vehicles: dict[str, VehicleAward], beds: dict[str, str]) -> Decisions:
    trips = {name: each.trips for name, each in vehicles.items() if each.trips}
    return Decisions(trips, {name: each.destination for name, each in vehicles.items() if each.destination}, beds)
