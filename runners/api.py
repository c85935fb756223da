"""Larrey from Python. The names in `__all__` are the public interface; all other modules may change."""

import asyncio
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from larrey.agents.ledger import Ledger
from larrey.agents.negotiation import negotiate
from larrey.agents.optimum import known_optimum, optimum_of, with_gap
from larrey.agents.protocols.catalogue import find_protocol
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.transports.faulty import Faults, FaultyTransport
from larrey.agents.transports.memory import MemoryTransport
from larrey.agents.transports.transport import Transport, TransportError
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_server import Server
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.loader import load_world
from larrey.environment.reading.validation import validated
from larrey.environment.world import World
from larrey.matchmaking.objective import OBJECTIVES
from larrey.matchmaking.plan import Assignment, Plan
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.ranking import Match, ranked_matches
from larrey.ontology.errors import InputError, UnsoundPlanError, refusal
from larrey.runners.output import replacing

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "Assignment",
    "InputError",
    "Match",
    "Plan",
    "TransportError",
    "UnsoundPlanError",
    "World",
    "load",
    "match",
    "plan",
    "trace_graph",
    "write_report",
]

_File = str | os.PathLike[str]
_Choice = TypeVar("_Choice")


def load(
    scenario: _File | Mapping[str, Any] | None = None,
    *,
    roads: _File | None = None,
    patients: _File | None = None,
    hospitals: _File | None = None,
    vehicles: _File | None = None,
    ontology: _File | Sequence[_File] = (),
    settings: Mapping[str, Any] | None = None,
) -> World:
    """Reads and validates a scenario file, or a mapping of the same form. Raises `InputError`.

    `roads` and the three CSV tables replace the scenario's own; `ontology` files extend Larrey's.
    """
    tables = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles}
    return load_world(
        Path(scenario) if isinstance(scenario, str | os.PathLike) else scenario or {},
        roads=None if roads is None else Path(roads),
        tables={section: Path(file) for section, file in tables.items() if file is not None},
        extensions=[Path(file) for file in ([ontology] if isinstance(ontology, str | os.PathLike) else ontology)],
        settings=settings,
    )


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
    problem = TransportProblem(world, _chosen("objective", objective, OBJECTIVES))
    rules = find_protocol(protocol, seconds) if isinstance(protocol, str) else protocol
    carrier = _transport(transport, seed, faults, xmpp_server, xmpp_ca)
    with replacing(Path(trace)) if trace else nullcontext() as trace_file:
        negotiation = negotiate(problem, rules, carrier, Ledger(trace_file, progress), overlap)
        if _is_in_event_loop():
            # A notebook already runs an event loop in this thread.
            with ThreadPoolExecutor(1) as thread:
                outcome = thread.submit(asyncio.run, negotiation).result()
        else:
            outcome = asyncio.run(negotiation)
    best = known_optimum(outcome) or (optimum_of(outcome.problem, seconds) if gap else None)
    return with_gap(outcome, best) if best else outcome.plan


def trace_graph(file: _File) -> "nx.MultiDiGraph[str]":
    """A trace with a node for each agent and an edge for each message."""
    from larrey.runners.study.traces import message_graph, read_trace

    return message_graph(read_trace(Path(file)))


def write_report(world: World, plan: Plan, file: _File) -> None:
    """Writes the plan as one HTML page with a map, which needs no network."""
    from larrey.runners.report.page import render_page

    with replacing(Path(file)) as page:
        page.write(render_page(world, plan))


def _chosen(option: str, name: str, choices: Mapping[str, _Choice]) -> _Choice:
    if name not in choices:
        raise refusal(option, f"'{name}' is not one of {', '.join(choices)}")
    return choices[name]


def _transport(
    name: str, seed: int, faults: Mapping[str, float | str] | None, server: str | None, certificate: _File | None
) -> Transport:
    if not _chosen("transport", name, {XmppTransport.name: True, MemoryTransport.name: False}):
        if server:
            raise refusal("--xmpp-server", "cannot be used with the memory transport")
        return FaultyTransport(_faults(faults), seed) if faults else MemoryTransport(seed)
    if faults:
        raise refusal("--fault", "needs --transport memory")
    password = os.environ.get("LARREY_XMPP_PASSWORD")
    return XmppTransport(Server.parse(server, password, Path(certificate) if certificate else None) if server else None)


def _faults(rates: Mapping[str, float | str]) -> Faults:
    for name in rates:
        _chosen("--fault", name, Faults.model_fields)
    findings = Findings()
    if (faults := validated(Faults, rates, "--fault", findings)) is None:
        raise InputError(*findings.problems)
    return faults


def _is_in_event_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
