"""From a world to an allocation: one round of requests and orders between the agents, checked and accounted for."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from larrey.agents.planning.supply.coordinator import Decision, DispatchCoordinator, order_sheets
from larrey.agents.protocols.supply import DISPATCHER
from larrey.agents.roles.depot import DepotAgent
from larrey.agents.roles.site import SiteAgent
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.messages import id_of
from larrey.agents.runtime.society import Society
from larrey.agents.solvers.dispatch import solve
from larrey.agents.solvers.dispatch_model import Solved
from larrey.agents.solvers.pin_conflicts import conflicts
from larrey.agents.transports.transport import Transport
from larrey.environment.stock import Stores
from larrey.environment.world import World
from larrey.matchmaking.supply.allocation import Allocation, Dispatch, PinCost, Refused
from larrey.matchmaking.supply.network import NONE, DispatchRules, Network
from larrey.matchmaking.supply.problem import DispatchProblem, SupplyBriefing
from larrey.matchmaking.supply.summary import AllocationSummary
from larrey.ontology.errors import InputError, Problem, UnsoundPlanError, listing
from larrey.ontology.profiles import Need, Position, SiteProfile

if TYPE_CHECKING:
    from larrey.agents.hosts.hosts import Hosts


def dispatch_problem(world: World, stores: Stores, minute: float = 0) -> DispatchProblem:
    briefing = SupplyBriefing(world.resources, world.travel, world.scenario.dispatch_pins, stores.under_way, minute)
    sites = (
        SiteProfile(
            name,
            Position.of(scene.site),
            scene.site.landing,
            tuple(Need(each.resource, each.quantity, each.priority) for each in scene.requests),
        )
        for name, scene in world.scenes.items()
    )
    return DispatchProblem(briefing, stores.advertised(), sites)


async def vehicles_sent(
    world: World, rules: DispatchRules, transport: Transport, counter: MessageCounter
) -> list[Dispatch]:
    """What a transport plan must reckon with: earlier rounds, and a new one if a commander has requested vehicles."""
    scenario, resources = world.scenario, world.resources
    if not (scenario.dispatched or (scenario.requests and scenario.depots)):
        return []
    stores = Stores(world)
    problem = dispatch_problem(world, stores)
    stocked = {source.lot.resource for source in problem.sources if resources.is_vehicle(source.lot.resource)}
    if any(resources.fills(each, request.resource) for each in stocked for request in scenario.requests):
        allocation = await dispatch_round(world, rules, transport, counter)
        return [*allocation.under_way, *allocation.dispatches]
    return AllocationSummary(world, problem, problem.network, np.zeros(len(problem.network.lot), np.int64)).under_way


async def dispatch_round(
    world: World,
    rules: DispatchRules,
    transport: Transport,
    counter: MessageCounter,
    minute: float = 0,
    hosts: "Hosts | None" = None,
) -> Allocation:
    stores = Stores(world)
    advertised = dispatch_problem(world, stores, minute)
    if advertised.briefing.pins and (problems := list(_pin_problems(world, advertised))):
        raise InputError(*problems)

    answers: dict[bytes, Solved] = {}

    def solve_once(network: Network) -> Solved:
        """A coordinator that is rebuilt after a crash must get the same answer, even if time cut it short."""
        if (stock := network.stock.tobytes()) not in answers:
            answers[stock] = solve(network, rules)
        return answers[stock]

    async with transport:
        spread = hosts.society("supply", transport, counter) if hosts else None
        society = spread or Society(transport, counter)
        society.admit(partial(DispatchCoordinator, advertised.briefing, solve_once))
        for depot in advertised.depots:
            if not (spread and spread.admit_depot(stores.really_there(depot))):
                society.admit(partial(DepotAgent, depot, stores.really_there(depot)))
        for site in advertised.sites:
            society.admit(partial(SiteAgent, site))
        await society.settle()
        commitments = {name: each.commitment for name, each in society.agents.items()}
        commitments |= await society.commitments_elsewhere()

    coordinator = society.agents[DISPATCHER]
    assert isinstance(coordinator, DispatchCoordinator)
    assert coordinator.decision is not None
    problem, network, solved = decision = coordinator.decision
    _check(decision, society, commitments)
    account = AllocationSummary(world, problem, network, solved.sent)
    refusals = sorted(coordinator.refusals, key=lambda each: each.depot)
    return Allocation(
        dispatches=account.dispatches,
        cost=round(network.cost(solved.sent, rules.cost), 6),
        risk=round(network.risk(solved.sent), 6),
        **dict(account.curves(range(len(problem.sites)))),
        shortage_rule=rules.shortage,
        cost_rule=rules.cost,
        proven=solved.proven,
        gap=_gap(decision, rules),
        minute=minute,
        under_way=account.under_way,
        convoys=account.convoys(),
        requests=account.requests(),
        sites=account.sites(),
        pins=_pin_cost(decision, rules) if problem.briefing.pins else None,
        refusals=refusals,
        transport=transport.name,
        messages=counter.counts(),
        warnings=[*_warnings(decision, rules, refusals), *account.warnings(), *world.notes],
    )


def _pin_problems(world: World, problem: DispatchProblem) -> Iterator[Problem]:
    for culprits, cause in conflicts(problem):
        pins = [(problem.briefing.pins[number], world.dispatch_pin_origins[number]) for number in culprits]
        named = [
            f"{pin.quantity} {pin.resource} from {pin.depot} to {pin.site} ({where.rpartition(', pins ')[2]})"
            for pin, where in pins
        ]
        verdict = "this pin cannot hold" if len(named) == 1 else "these pins cannot all hold"
        yield Problem(world.source, "pins", f"{verdict}: {listing(named)}: {cause}")


def _check(decision: Decision, society: Society, commitments: Mapping[str, Commitment]) -> None:
    agents = society.agents.values()
    left = {id_of(name): each.lines for name, each in commitments.items() if each.lines}
    awaited = {
        (line.place, line._replace(place=id_of(each.address)))
        for each in agents
        if isinstance(each, SiteAgent)
        for line in each.expected
    }
    faults = decision.network.violations(decision.solved.sent)
    if left != order_sheets(decision) or awaited != {(depot, line) for depot in left for line in left[depot]}:
        faults.append("other than the sites expect")
    if faults:
        raise UnsoundPlanError(f"the depots would send {listing(faults)}")


def _pin_cost(decision: Decision, rules: DispatchRules) -> PinCost:
    _, network, solved = decision
    free = solve(network.with_pins(np.full(len(network.pinned), NONE)), rules).sent
    cost, risk = network.cost(free, rules.cost), network.risk(free)
    return PinCost(
        cost_without=round(cost, 6),
        risk_without=round(risk, 6),
        extra_cost=round(network.cost(solved.sent, rules.cost) - cost, 6),
        extra_risk=round(network.risk(solved.sent) - risk, 6),
    )


def _gap(decision: Decision, rules: DispatchRules) -> float | None:
    """As a share of what was reached."""
    _, network, solved = decision
    if solved.gain_open:
        reached = float(network.worth(rules.shortage) @ solved.sent)
        return round(solved.gain_open / reached, 6) if reached else None
    return round(solved.cost_open / network.cost(solved.sent, rules.cost), 6) if solved.cost_open else 0


def _warnings(decision: Decision, rules: DispatchRules, refusals: list[Refused]) -> Iterator[str]:
    problem, network, solved = decision
    for each in refusals:
        yield f"{each.depot} refused an order for {each.ordered} {each.resource}: it can send {each.available}."
    for pin, short in zip(problem.briefing.pins, problem.network.pinned - network.pinned, strict=True):
        if short:
            order = f"{pin.quantity} {pin.resource} from {pin.depot} to {pin.site}"
            yield f"The pin of {order} is {short} short after the depot's refusal."
    if not solved.proven:
        gap = _gap(decision, rules)
        verb = "deliver" if solved.gain_open else "cost"
        margin = f"at most {gap:.2%} " if gap else ""
        better = f"{margin}{'more' if solved.gain_open else 'less'}"
        yield f"Time ran out after {rules.seconds:g} s; the best allocation may {verb} {better} (--seconds)."
