"""One round of `exact`: everybody reports to a coordinator, who solves the whole evacuation and gives out the plan."""

from dataclasses import replace
from functools import partial

from larrey.agents.roles.coordinator import (
    COORDINATOR,
    Coordinator,
    HospitalSituation,
    PatientAward,
    PatientSituation,
    Reporter,
    VehicleAward,
    VehicleSituation,
    decisions_of,
    part_of,
)
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import Content, address
from larrey.agents.runtime.society import Society
from larrey.agents.solvers.evacuation.search import Proof, optimum_of
from larrey.agents.transports.transport import Transport
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions

__all__ = ["Proof", "optimum_of", "solve_exactly"]


async def solve_exactly(
    problem: EvacuationProblem,
    transport: Transport,
    counter: MessageCounter,
    seconds: float | None,
    start: Decisions | None = None,
) -> tuple[Decisions, Proof]:
    """As `optimum_of`, by messages. The decisions are those that the vehicles and patients were told."""
    society, situations = Society(transport, counter), _situations(problem, start or Decisions())
    surroundings = EvacuationProblem(replace(problem.state, patients={}, vehicles={}, hospitals={}), problem)
    society.admit(partial(Coordinator, surroundings, seconds))
    for (role, name), situation in situations.items():
        society.admit(partial(Reporter, role, name, situation))
    await society.settle()
    vehicles, beds = {}, {}
    for role, name in situations:
        match society.agents[address(role, name)]:
            case Reporter(award=VehicleAward() as award):
                vehicles[name] = award
            case Reporter(award=PatientAward(None, str(hospital))):
                beds[name] = hospital
    coordinator = society.agents[COORDINATOR]
    assert isinstance(coordinator, Coordinator)
    assert coordinator.proof
    return decisions_of(vehicles, beds), coordinator.proof


def _situations(problem: EvacuationProblem, start: Decisions) -> dict[tuple[str, str], Content]:
    """By role and id. Only the pins that hold are reported."""
    situations: dict[tuple[str, str], Content] = {}
    for name in problem.state.patients:
        situations["patient", name] = PatientSituation(problem.patients[name], start.beds.get(name))
    for name, vehicle in problem.vehicles.items():
        situations["vehicle", name] = VehicleSituation(vehicle, part_of(name, start))
    for name, hospital in problem.hospitals.items():
        situations["hospital", name] = HospitalSituation(hospital)
    return situations
