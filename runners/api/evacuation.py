"""The evacuation model: planned from files, live and simulated."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from larrey.agents.planning.supply.round import vehicles_sent
from larrey.agents.protocols.catalogue import find_evacuation_protocol, name_of
from larrey.agents.runtime.counting import MessageCounter
from larrey.agents.runtime.society import run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.stock import mobilised
from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.fallback.lists import Fallback
from larrey.matchmaking.problem import refuse_shared_vehicles
from larrey.matchmaking.supply.network import DispatchRules
from larrey.matchmaking.warnings import no_map_warning
from larrey.ontology.capacities import are_teams_assumed
from larrey.runners.arguments import File, chosen_transport, counter_for, within
from larrey.runners.simulation.summary import Simulation


def evacuate(
    world: World,
    *,
    protocol: str = "peer",
    transport: str = "xmpp",
    seed: int = 0,
    gap: bool = False,
    seconds: float | None = None,
    faults: Mapping[str, float | str] | None = None,
    xmpp_server: str | None = None,
    xmpp_ca: File | None = None,
    trace: File | None = None,
    progress: Callable[[str, int], None] | None = None,
) -> Evacuation:
    """Lets the agents agree on every trip until the scene is clear, so that most survive. Raises as `plan` does."""
    from larrey.agents.planning.engine import Engine
    from larrey.agents.planning.playback.gap import with_optimum
    from larrey.agents.planning.playback.rounds import played

    world.require("patients", "hospitals")
    rules, limit = find_evacuation_protocol(protocol), seconds and within("seconds", seconds, 0)
    carrier = partial(chosen_transport, transport, seed, faults, xmpp_server, xmpp_ca)
    with counter_for(trace, progress) as counter:
        dispatches = run_to_end(vehicles_sent(world, DispatchRules.within(limit), carrier(), counter))
        engine = Engine(counter, rules, limit, is_live=False, patients=len(world.patients))
        outcome = run_to_end(played(mobilised(world, dispatches), engine, name_of(rules), carrier, seed))
    is_proved = engine.proof and outcome.only_round
    evacuation = with_optimum(outcome, engine.proof, limit) if gap or is_proved else outcome.evacuation
    return evacuation.model_copy(update={"dispatches": dispatches})


def fallback(world: World) -> Fallback:
    """Each site's next destinations for when the link is down, from its expected counts. Raises `InputError`."""
    from larrey.matchmaking.fallback.drafting import lists_beforehand

    world.require("hospitals")
    lists = lists_beforehand(world)
    assumed = [no_map_warning(world.scenario)] if world.roads is None and not world.scenario.minutes else []
    if any(map(are_teams_assumed, world.scenario.hospitals)):
        assumed.append("Where a hospital states no teams, they are assumed from its services.")
    return lists.model_copy(update={"warnings": [*lists.warnings, *assumed, *world.notes]})


class Live:
    """An incident that opens at minute 0, with the world's patients tagged. Its `changes` are not played.

    Time never goes back: a report of an earlier minute is a late one, and lands at its own time.
    """

    def __init__(self, world: World) -> None:
        from larrey.agents.planning.live import in_memory as live

        self._incident = live.InMemoryIncident(world)

    def report(self, minute: float, report: Mapping[str, Any]) -> str:
        """Takes a report as a commander's, and gives the id by which it can be retracted. Raises `InputError`."""
        return self._incident.report(minute, report)

    def orders(self, minute: float) -> list[VehicleOrder]:
        """Plans for all that has been reported, and gives the order of each vehicle that is in service and empty."""
        return self._incident.orders(minute)

    def destinations(self, minute: float) -> dict[str, str]:
        """Plans likewise, and gives the hospital that each loaded vehicle is to go to."""
        return self._incident.destinations(minute)


def live(world: World) -> Live:
    """The server's planning with no server, disk or clock: give it reports, and ask it for orders."""
    return Live(world)


def simulate(
    world: World,
    *,
    policy: str = "larrey",
    against: Sequence[str] = (),
    runs: int = 20,
    noise: float = 1,
    iterations: int = 20_000,
    seed: int = 0,
    workers: int | None = 1,
    dask: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Simulation:
    """Plays the response many times under one policy, and with the same luck under those of `against`.

    With `workers` other than 1 (None for all cores) it starts processes, so a script needs the usual `__main__` guard.
    `progress` is called with the number of runs that are done.
    """
    from larrey.runners.simulation.runs import Experiment, known_policy
    from larrey.runners.simulation.series import simulated

    world.require("patients", "hospitals")
    refuse_shared_vehicles(world)
    others = [against] if isinstance(against, str) else against
    policies = tuple(dict.fromkeys(map(known_policy, (policy, *others))))
    world = mobilised(world, run_to_end(vehicles_sent(world, DispatchRules(), MemoryTransport(), MessageCounter())))
    world.require("vehicles")
    conditions = world.scenario.settings.simulation
    conditions = conditions.model_copy(update={"noise": conditions.noise.scaled(within("noise", noise, 0, 3))})
    experiment = Experiment(world, conditions, policies, int(within("iterations", iterations, 0)), seed)
    return simulated(experiment, int(within("runs", runs, 1)), workers, dask, progress or (lambda _: None))
