"""Larrey from Python. The names in `__all__` are the public interface; all other modules may change."""

import asyncio
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeVar

from larrey.agents.ledger import Ledger
from larrey.agents.negotiation import negotiate
from larrey.agents.protocols.classic import CLASSIC
from larrey.agents.transports.memory import MemoryTransport
from larrey.agents.transports.transport import Transport, TransportError
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_server import Server
from larrey.environment.reading.loader import load_world
from larrey.environment.world import World
from larrey.matchmaking.objective import OBJECTIVES
from larrey.matchmaking.plan import Assignment, Plan
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.ranking import Match, ranked_matches
from larrey.ontology.errors import InputError, refusal
from larrey.runners.output import replacing

__all__ = [
    "Assignment",
    "InputError",
    "Match",
    "Plan",
    "TransportError",
    "World",
    "load",
    "match",
    "plan",
    "write_report",
]

_File = str | os.PathLike[str]
_Choice = TypeVar("_Choice")
_PROTOCOLS = {CLASSIC.name: CLASSIC}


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
    protocol: str = "classic",
    objective: str = "time",
    transport: str = "xmpp",
    seed: int = 0,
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
    rules = _chosen("protocol", protocol, _PROTOCOLS)
    carrier = _transport(transport, seed, xmpp_server, xmpp_ca)
    with replacing(Path(trace)) if trace else nullcontext() as trace_file:
        negotiation = negotiate(problem, rules, carrier, Ledger(trace_file, progress))
        if not _is_in_event_loop():
            return asyncio.run(negotiation)
        # A notebook already runs an event loop in this thread.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, negotiation).result()


def write_report(world: World, plan: Plan, file: _File) -> None:
    """Writes the plan as one HTML page with a map, which needs no network."""
    from larrey.runners.report.page import render_page

    with replacing(Path(file)) as page:
        page.write(render_page(world, plan))


def _chosen(option: str, name: str, choices: Mapping[str, _Choice]) -> _Choice:
    if name not in choices:
        raise refusal(option, f"'{name}' is not one of {', '.join(choices)}")
    return choices[name]


def _transport(name: str, seed: int, server: str | None, certificate: _File | None) -> Transport:
    if not _chosen("transport", name, {XmppTransport.name: True, MemoryTransport.name: False}):
        if server:
            raise refusal("--xmpp-server", "cannot be used with the memory transport")
        return MemoryTransport(seed)
    password = os.environ.get("LARREY_XMPP_PASSWORD")
    return XmppTransport(Server.parse(server, password, Path(certificate) if certificate else None) if server else None)


def _is_in_event_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
