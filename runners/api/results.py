"""Results in other forms: exports, queries, graphs and reports."""

from pathlib import Path
from typing import TYPE_CHECKING

from larrey.environment.world import World
from larrey.matchmaking.fallback.lists import Fallback
from larrey.matchmaking.plan import Plan
from larrey.matchmaking.scheduling.schedule import Schedule
from larrey.matchmaking.supply.allocation import Allocation
from larrey.matchmaking.supply.readiness import Readiness
from larrey.runners.arguments import File
from larrey.runners.exports.snapshot import scenario_snapshot
from larrey.runners.output import replacing
from larrey.runners.simulation.summary import Simulation

if TYPE_CHECKING:
    import networkx as nx

    from larrey.runners.exports.sparql import Answer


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


def trace_graph(file: File) -> "nx.MultiDiGraph[str]":
    """A trace with a node for each agent and an edge for each message."""
    from larrey.runners.study.traces import message_graph, read_trace

    return message_graph(read_trace(Path(file)))


def write_report(
    world: World, plan: Plan | Allocation | Readiness | Schedule | Simulation | Fallback, file: File
) -> None:
    """Writes a result as one HTML page with a map, which needs no network."""
    from larrey.runners.report.pages import render_page

    with replacing(Path(file)) as page:
        page.write(render_page(world, plan))
