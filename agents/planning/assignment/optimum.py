"""How far a negotiated plan is from the best there is."""

from collections import Counter

from larrey.agents.planning.assignment.negotiation import PlanOutcome
from larrey.agents.protocols.exact import SolvingCoordinator
from larrey.agents.solvers.transport import TransportSolution, TransportTask, solve_transport
from larrey.matchmaking.plan import Optimum, Plan
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.shortlist import NO_FLEET

_ROUNDING = 1e-6


def task_of(problem: TransportProblem) -> TransportTask:
    fleets = {number: len(fleet.vehicles) for number, fleet in problem.directory.fleets.items()}
    hospitals = {name: hospital.capacity for name, hospital in problem.world.hospitals.items()}
    return TransportTask(problem.objective, problem.valuations, fleets, hospitals, orders={})


def optimum_of(problem: TransportProblem, seconds: float | None) -> TransportSolution:
    return solve_transport(task_of(problem), seconds)


def known_optimum(outcome: PlanOutcome) -> TransportSolution | None:
    """What the coordinator found in the course of the negotiation, if it solved at all."""
    agents = outcome.society.agents.values()
    return next((agent.optimum for agent in agents if isinstance(agent, SolvingCoordinator)), None)


def with_gap(outcome: PlanOutcome, best: TransportSolution) -> Plan:
    plan, patients = outcome.plan, outcome.problem.patients
    ours = Counter((each.triage, each.vehicle is None) for each in plan.assignments if each.hospital)
    theirs = Counter(
        (patients[name].triage, fleet == NO_FLEET) for name, (fleet, bed) in best.allotments.items() if bed
    )
    proven = best.bound is not None and best.cost <= best.bound * (1 + _ROUNDING)
    bound = None if best.bound is None else round(best.bound, 6)
    optimum = Optimum(cost=round(best.cost, 6), bound=bound, proven=proven, same_left_out=ours == theirs)
    gap = None
    if optimum.same_left_out and bound is not None and (bound or not plan.cost):
        gap = max(0, round(plan.cost / bound - 1, 6)) if bound else 0
    return plan.model_copy(update={"optimum": optimum, "gap": gap})
