"""From a world to a plan: gives each agent its own record, lets them negotiate, and checks what they agreed."""

from larrey.agents.ledger import Ledger
from larrey.agents.matchmaker import Matchmaker
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.resource import HospitalAgent, VehicleAgent
from larrey.agents.society import Society
from larrey.agents.transports.transport import Transport
from larrey.matchmaking.checker import violations
from larrey.matchmaking.explanation import Explanation
from larrey.matchmaking.plan import Join, Plan
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import Kind
from larrey.matchmaking.warnings import plan_warnings


class UnsoundPlanError(RuntimeError):
    """A protocol ended on a plan that breaks the rules. That is a fault in the protocol, never in the input."""


async def negotiate(problem: TransportProblem, protocol: Protocol, transport: Transport, ledger: Ledger) -> Plan:
    """Patients who are found after the start join one by one, in the order in which they were found."""
    problem.refuse_impossible_pins()
    world, objective = problem.world, problem.objective
    patients = [protocol.patient(profile, objective) for profile in problem.patients.values()]
    joins = []
    async with transport:
        society = Society(transport, ledger)
        await society.admit(
            [
                Matchmaker(problem.matchmaking),
                *map(VehicleAgent, world.vehicles.values()),
                *map(HospitalAgent, world.hospitals.values()),
                *protocol.staff(objective),
            ]
        )
        await society.admit(patient for patient in patients if not patient.profile.found)
        for patient in sorted((each for each in patients if each.profile.found), key=lambda each: each.profile.found):
            before = ledger.total
            await society.admit([patient])
            joins.append(Join(patient=patient.profile.id, messages=ledger.total - before))

    holdings = {patient.profile.id: patient.holding for patient in patients}
    problem.refuse_impossible_pins(holdings)
    if broken := violations(problem, holdings):
        raise UnsoundPlanError(f"the {protocol.name} protocol broke the rules: {'; '.join(broken[:5])}")
    explanation = Explanation(problem, holdings)
    return Plan(
        assignments=explanation.assignments(),
        cost=round(problem.cost(holdings), 6),
        objective=objective.name,
        protocol=protocol.name,
        transport=transport.name,
        without_bed=explanation.left_without(Kind.HOSPITAL),
        without_vehicle=explanation.left_without(Kind.VEHICLE),
        hospitals=explanation.loads(),
        messages=ledger.counts(),
        joins=joins,
        warnings=plan_warnings(problem, holdings),
    )
