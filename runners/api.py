"""Larrey from Python. The names in `__all__` are the public interface; all other modules may change."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from larrey.agents.dispatch.round import dispatch_round, vehicles_sent
from larrey.agents.ledger import Ledger
from larrey.agents.negotiation import negotiate
from larrey.agents.optimum import known_optimum, optimum_of, with_gap
from larrey.agents.placing import Placing
from larrey.agents.planning.engine import Engine, ProtocolName
from larrey.agents.planning.live import Live
from larrey.agents.planning.playback import played
from larrey.agents.preparedness import Survey, readiness
from larrey.agents.protocols.catalogue import find_protocol
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.society import run_to_end
from larrey.agents.transports.memory import MemoryTransport
from larrey.agents.transports.transport import TransportError
from larrey.environment.call_points import MOST_POINTS
from larrey.environment.reading.importing import Imported, imported
from larrey.environment.reading.loader import load_world
from larrey.environment.reading.shapes import read_call_points, read_spots
from larrey.environment.reading.source import Source
from larrey.environment.stations import WhatIf
from larrey.environment.stock import mobilised
from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.fallback.lists import Fallback
from larrey.matchmaking.objective import OBJECTIVES
from larrey.matchmaking.plan import Assignment, Plan
from larrey.matchmaking.problem import TransportProblem, refuse_shared_vehicles
from larrey.matchmaking.ranking import Match, ranked_matches
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.matchmaking.supply.allocation import Allocation, SiteSummary
from larrey.matchmaking.supply.network import CostRule, Rules, Shortage
from larrey.matchmaking.supply.readiness import Readiness
from larrey.matchmaking.supply.response import Measure
from larrey.matchmaking.warnings import held_back, no_map_warning
from larrey.ontology.capacities import are_teams_assumed
from larrey.ontology.errors import InputError, UnsoundPlanError, refusal
from larrey.ontology.profiles import Position
from larrey.runners.arguments import checked, chosen, chosen_transport, one_of, within
from larrey.runners.exports.snapshot import scenario_snapshot
from larrey.runners.output import replacing
from larrey.runners.simulation.summary import Simulation

if TYPE_CHECKING:
    import networkx as nx

    from larrey.runners.exports.sparql import Answer

__all__ = [
    "Allocation",
    "Assignment",
    "Evacuation",
    "Fallback",
    "Imported",
    "InputError",
    "Live",
    "Match",
    "Plan",
    "Readiness",
    "Schedule",
    "Simulation",
    "TransportError",
    "UnsoundPlanError",
    "World",
    "allocate",
    "evacuate",
    "export",
    "fallback",
    "import_table",
    "live",
    "load",
    "match",
    "plan",
    "prepare",
    "query",
    "schedule",
    "simulate",
    "sites",
    "trace_graph",
    "write_report",
]

_File = str | os.PathLike[str]


def load(
    scenario: _File | Mapping[str, Any] | None = None,
    *,
    roads: _File | None = None,
    patients: _File | None = None,
    hospitals: _File | None = None,
    vehicles: _File | None = None,
    depots: _File | Sequence[_File] = (),
    requests: _File | None = None,
    beds: _File | None = None,
    sent: _File | None = None,
    ontology: _File | Sequence[_File] = (),
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
) -> World:
    """Reads and validates a scenario file, or a mapping of the same form. Raises `InputError`.

    `roads` and the tables replace the scenario's own, and `beds` updates its hospitals; `ontology` files extend
    Larrey's. `sent` is the JSON of an earlier allocation, whose dispatches then count as under way. `columns` names
    the header of a field, and `crs` the grid of the tables' coordinates.
    """
    tables = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles, "requests": requests}
    return load_world(
        Path(scenario) if isinstance(scenario, str | os.PathLike) else scenario or {},
        roads=None if roads is None else Path(roads),
        tables={section: Path(file) for section, file in tables.items() if file is not None},
        depots=_paths(depots),
        sent=None if sent is None else Path(sent),
        extensions=_paths(ontology),
        settings=settings,
        beds=None if beds is None else Path(beds),
        columns=columns,
        crs=crs,
    )


def import_table(
    section: str,
    file: _File,
    *,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
    world: World | None = None,
) -> Imported:
    """One table's records, with an account of how it was read. Raises `InputError`.

    A `world` lends its ontology, settings, start and places, and the hospitals that a table of beds updates.
    """
    world = world or load()
    source = Source(Path(file), encoding=world.scenario.settings.encoding)
    return imported(source, section, columns, crs, world.ontology, world.scenario)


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
    xmpp_ca: _File | None = None,
    trace: _File | None = None,
    progress: Callable[[str, int], None] | None = None,
) -> Plan:
    """Lets the agents negotiate a transport plan. Raises `InputError` or `TransportError`.

    `progress` is called now and then with the present stage and the number of messages so far.
    """
    world.require("patients", "hospitals")
    measure = chosen("objective", objective, OBJECTIVES)
    rules = find_protocol(protocol, seconds) if isinstance(protocol, str) else protocol
    carrier = partial(chosen_transport, transport, seed, faults, xmpp_server, xmpp_ca)
    with _ledger(trace, progress) as ledger:
        dispatches = run_to_end(vehicles_sent(world, Rules.within(seconds), carrier(), ledger))
        problem = TransportProblem(mobilised(world, dispatches), measure)
        outcome = run_to_end(negotiate(problem, rules, carrier(), ledger, overlap))
    best = known_optimum(outcome) or (optimum_of(outcome.problem, seconds) if gap else None)
    return (with_gap(outcome, best) if best else outcome.plan).model_copy(update={"dispatches": dispatches})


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
    xmpp_ca: _File | None = None,
    trace: _File | None = None,
    progress: Callable[[str, int], None] | None = None,
) -> Evacuation:
    """Lets the agents agree on every trip until the scene is clear, so that most survive. Raises as `plan` does."""
    from larrey.agents.planning.playback_gap import with_optimum

    world.require("patients", "hospitals")
    name, limit = one_of("protocol", protocol, ProtocolName), seconds and within("seconds", seconds, 0)
    carrier = partial(chosen_transport, transport, seed, faults, xmpp_server, xmpp_ca)
    with _ledger(trace, progress) as ledger:
        dispatches = run_to_end(vehicles_sent(world, Rules.within(limit), carrier(), ledger))
        engine = Engine(ledger, name, limit, is_live=False, patients=len(world.patients))
        outcome = run_to_end(played(mobilised(world, dispatches), engine, name, carrier, seed))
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


def live(world: World) -> Live:
    """The server's planning with no server, disk or clock: give it reports, and ask it for orders."""
    return Live(world)


def sites(world: World) -> list[SiteSummary]:
    """The scenario's sites and those found from its victims, each with its counts and suggested requests."""
    return [SiteSummary.of(scene) for scene in world.scenes.values()]


def allocate(
    world: World,
    *,
    shortage: str = "priority",
    cost: str = "units",
    minute: float = 0,
    transport: str = "xmpp",
    seed: int = 0,
    seconds: float | None = None,
    faults: Mapping[str, float | str] | None = None,
    xmpp_server: str | None = None,
    xmpp_ca: _File | None = None,
    trace: _File | None = None,
) -> Allocation:
    """Lets depots, sites and their coordinator agree on who sends what where, setting off at `minute`."""
    world.require("depots")
    if not any(scene.requests for scene in world.scenes.values()):
        raise refusal(world.source, "there are none; list them, or list patients to have some suggested", "requests")
    shortage_rule, cost_rule = one_of("shortage", shortage, Shortage), one_of("cost", cost, CostRule)
    rules = replace(Rules.within(seconds), shortage=shortage_rule, cost=cost_rule)
    carrier = chosen_transport(transport, seed, faults, xmpp_server, xmpp_ca)
    with _ledger(trace, None) as ledger:
        allocation = run_to_end(dispatch_round(world, rules, carrier, ledger, within("minute", minute, 0)))
    return allocation.model_copy(update={"warnings": [*held_back(world), *allocation.warnings]})


def prepare(
    world: World,
    resource: str,
    demand: int,
    *,
    region: _File | None = None,
    road: _File | None = None,
    calls: _File | None = None,
    points: int | None = None,
    spacing: float | None = None,
    what_if: Sequence[Mapping[str, Any]] = (),
    add: int = 0,
    new_depots: int = 0,
    candidates: _File | None = None,
    redistribute: bool = False,
    measure: str = "mean",
    worst: float | None = None,
    seconds: float | None = None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
) -> Readiness:
    """How soon `demand` units can be at each point, before and after the what-ifs and the solver's placings.

    `region` and `road` are text as on the command line, or the path of a GeoJSON file. `columns` are those of
    `calls`, and `crs` holds for `candidates` too.
    """
    if not (what_if or new_depots):
        world.require("depots")
    notes = list(world.notes)
    count = None if points is None else int(within("points", points, 1, MOST_POINTS))
    metres = None if spacing is None else within("spacing", spacing, 1)
    surveyed = read_call_points(world, notes, region, road, calls, count, metres, columns, crs)
    placing = Placing(
        int(within("add", add, 0)),
        int(within("new-depots", new_depots, 0)),
        redistribute,
        one_of("measure", measure, Measure),
        math.inf if worst is None else within("worst", worst, 0),
        [Position(*spot) for spot in read_spots(Path(candidates), world, notes, crs=crs)] if candidates else (),
        Rules.within(seconds).seconds,
    )
    if worst is not None and not placing.is_asked:
        raise refusal("--worst", "needs --add, --new-depots or --redistribute")
    if candidates and not new_depots:
        raise refusal("--candidates", "needs --new-depots")
    changes = [checked(WhatIf, each, f"--{each.get('change', 'what-if')}".replace("_", "-")) for each in what_if]
    return readiness(Survey(world, resource, int(within("demand", demand, 1)), surveyed), changes, placing, notes)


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
    xmpp_ca: _File | None = None,
    trace: _File | None = None,
) -> Schedule:
    """Plans all tasks and trips, and plans again at each later victim or change. The limits are for all of that."""
    from larrey.agents.scheduling.planner import Method, Planner
    from larrey.agents.scheduling.play import moments, scheduled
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
    with _ledger(trace, None) as ledger:
        world = mobilised(world, run_to_end(vehicles_sent(world, Rules(), carrier(), ledger)))
        world.require("vehicles")
        return run_to_end(scheduled(world, planner, carrier(), ledger))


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
    from larrey.runners.simulation.runs import Experiment, PolicyName
    from larrey.runners.simulation.series import simulated

    world.require("patients", "hospitals")
    refuse_shared_vehicles(world)
    others = [against] if isinstance(against, str) else against
    policies = tuple(dict.fromkeys(one_of("policy", each, PolicyName) for each in (policy, *others)))
    world = mobilised(world, run_to_end(vehicles_sent(world, Rules(), MemoryTransport(), Ledger())))
    world.require("vehicles")
    conditions = world.scenario.settings.simulation
    conditions = conditions.model_copy(update={"noise": conditions.noise.scaled(within("noise", noise, 0, 3))})
    experiment = Experiment(world, conditions, policies, int(within("iterations", iterations, 0)), seed)
    return simulated(experiment, int(within("runs", runs, 1)), workers, dask, progress or (lambda _: None))


def export(
    world: World,
    format: str,
    plan: Plan | None = None,
    *,
    personal: bool = True,
    patient: str | None = None,
    section: str | None = None,
    drill: bool = False,
) -> bytes:
    """The incident, with its plan if one is given, as kml, geojson, csv, xlsx, cot, have, rdf or fhir."""
    from larrey.runners.exports import catalogue

    snapshot = scenario_snapshot(world, plan, drill)
    return catalogue.export(snapshot, format, personal=personal, patient=patient, section=section)


def query(world: World, sparql: str, plan: Plan | None = None, *, personal: bool = True) -> "Answer":
    """The `columns` and `rows` of a SPARQL query about the incident and its plan."""
    from larrey.runners.exports.sparql import query

    return query(scenario_snapshot(world, plan), sparql, personal)


def trace_graph(file: _File) -> "nx.MultiDiGraph[str]":
    """A trace with a node for each agent and an edge for each message."""
    from larrey.runners.study.traces import message_graph, read_trace

    return message_graph(read_trace(Path(file)))


def write_report(
    world: World, plan: Plan | Allocation | Readiness | Schedule | Simulation | Fallback, file: _File
) -> None:
    """Writes a result as one HTML page with a map, which needs no network."""
    from larrey.runners.report.pages import render_page

    with replacing(Path(file)) as page:
        page.write(render_page(world, plan))


def _paths(files: _File | Sequence[_File]) -> list[Path]:
    return [Path(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]


@contextmanager
def _ledger(trace: _File | None, progress: Callable[[str, int], None] | None) -> Iterator[Ledger]:
    with replacing(Path(trace)) if trace else nullcontext() as file:
        yield Ledger(file, progress)
