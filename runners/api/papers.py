"""The papers' models: matchmaking, the transport plan and the responders' schedule."""

from collections.abc import Callable, Mapping
from functools import partial

from larrey.agents.planning.assignment.negotiation import negotiate
from larrey.agents.planning.assignment.optimum import known_optimum, optimum_of, with_gap
from larrey.agents.planning.supply.round import vehicles_sent
from larrey.agents.protocols.catalogue import find_protocol
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.runtime.society import run_to_end
from larrey.environment.stock import mobilised
from larrey.environment.world import World
from larrey.matchmaking.objective import OBJECTIVES
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.ranking import Match, ranked_matches
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.matchmaking.supply.network import DispatchRules
from larrey.runners.arguments import File, chosen, chosen_transport, counter_for, one_of, within


def match(world: World) -> dict[str, list[Match]]:
    """For each patient, every vehicle and then every hospital, best first."""
    world.require("patients")
    return ranked_matches(TransportProblem(world))


def plan(
    world: World,
    *,
    protocol: str | Protocol = "market",
    objective: str = "time",
    transport: str = "xmpp",
    seed: int = 0,
    gap: bool = False,
    seconds: float | None = None,
    overlap: int | None = None,
    faults: Mapping[str, float | str] | None = None,
    xmpp_server: str | None = None,
    xmpp_ca: File | None = None,
    trace: File | None = None,
    progress: Callable[[str, int], None] | None = None,
) -> Plan:
    """Lets the agents negotiate a transport plan. Raises `InputError` or `TransportError`.

    `progress` is called now and then with the present stage and the number of messages so far.
    """
    world.require("patients", "hospitals")
    measure = chosen("objective", objective, OBJECTIVES)
    rules = find_protocol(protocol, seconds) if isinstance(protocol, str) else protocol
    carrier = partial(chosen_transport, transport, seed, faults, xmpp_server, xmpp_ca)
    with counter_for(trace, progress) as counter:
        dispatches = run_to_end(vehicles_sent(world, DispatchRules.within(seconds), carrier(), counter))
        problem = TransportProblem(mobilised(world, dispatches), measure)
        outcome = run_to_end(negotiate(problem, rules, carrier(), counter, overlap))
    best = known_optimum(outcome) or (optimum_of(outcome.problem, seconds) if gap else None)
    return (with_gap(outcome, best) if best else outcome.plan).model_copy(update={"dispatches": dispatches})


def schedule(
    world: World,
    *,
    method: str = "tuned",
    seconds: float | None = None,
    iterations: int | None = None,
    first_plan: str = "genetic",
    transport: str = "xmpp",
    seed: int = 0,
    faults: Mapping[str, float | str] | None = None,
    xmpp_server: str | None = None,
    xmpp_ca: File | None = None,
    trace: File | None = None,
) -> Schedule:
    """Plans all tasks and trips, and plans again at each later victim or change. The limits are for all of that."""
    from larrey.agents.planning.scheduling.planner import Method, Planner
    from larrey.agents.planning.scheduling.play import moments, scheduled
    from larrey.agents.solvers.schedule.budget import Budget
    from larrey.agents.solvers.schedule.nsa_first_plans import FirstPlan

    world.require("patients", "hospitals")
    budget = Budget(
        seconds and within("seconds", seconds, 0), iterations and int(within("iterations", iterations, 0)), seed
    )
    if method == "tuned" and seconds is iterations is None:
        budget = budget._replace(seconds=2)
    start = one_of("first-plan", first_plan, FirstPlan)
    planner = Planner(one_of("method", method, Method), budget.part(1 / len(moments(world))), first_plan=start)
    carrier = partial(chosen_transport, transport, seed, faults, xmpp_server, xmpp_ca)
    with counter_for(trace, None) as counter:
        world = mobilised(world, run_to_end(vehicles_sent(world, DispatchRules(), carrier(), counter)))
        world.require("vehicles")
        return run_to_end(scheduled(world, planner, carrier(), counter))
