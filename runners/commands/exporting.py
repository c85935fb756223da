"""`larrey export` and `larrey query`."""

import sys
from contextlib import nullcontext
from dataclasses import replace
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.running import Negotiation

if TYPE_CHECKING:
    from larrey.environment.world import World
    from larrey.runners.exports.snapshot import Snapshot

FormatName = Literal["kml", "geojson", "csv", "xlsx", "cot", "have", "rdf", "fhir"]
Impersonal = Annotated[bool, Option("--no-personal", help="Leave out names and all that is medical but the colour.")]
Unplanned = Annotated[bool, Option("--no-plan", help="Take the scenario as it starts, and negotiate no plan.")]
Whole = Annotated[bool, Option("--evacuate", help="Plan every trip, as `evacuate` does, and not only the next ones.")]


def export(
    inputs: Inputs,
    negotiation: Negotiation,
    format_: Annotated[FormatName | None, Option("--format", help="[default: by the ending of --out]")] = None,
    out: options.Out = None,
    feed: options.Tak = None,
    patient: Annotated[str | None, Option(metavar="ID", help="Narrow a FHIR bundle to one handover.")] = None,
    section: Annotated[str | None, Option(help="The table that a CSV holds.  [default: patients]")] = None,
    no_personal: Impersonal = False,
    no_plan: Unplanned = False,
    evacuate: Whole = False,
    drill: options.Drill = False,
    transport: options.TransportName = "memory",
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Write the plan for a map, a spreadsheet, TAK or a hospital.

    Without --out or --tak, it is printed.
    """
    from larrey.runners.console import printable
    from larrey.runners.exports import catalogue, cot
    from larrey.runners.exports.tak import Feed
    from larrey.runners.output import replacing_bytes

    name = _format(format_, out, feed, json)
    catalogue.check_request(name, patient, section)
    target = Feed(feed) if feed else None
    inputs.spare(out)
    # The file is opened first, so that a bad path is refused before long work and not after.
    with replacing_bytes(out) if out else nullcontext(None if feed else sys.stdout.buffer) as file:
        snapshot = _snapshot(inputs.load(), no_plan, evacuate, drill, negotiation, transport=transport, seed=seed)
        if file:
            file.write(catalogue.export(snapshot, name, personal=not no_personal, patient=patient, section=section))
    events = [each.event for each in cot.markers(snapshot, not no_personal, cot.FRESH_IN_A_FILE)] if target else []
    if target:
        target.send(events)
    if json and (out or feed):
        print(dumps({"format": name, "out": out and str(out), "feed": feed, "events": len(events) if feed else None}))
        return
    if out:
        print(printable(f"Written: {out}"), file=sys.stderr)
    if feed:
        print(printable(f"Sent {len(events)} events to {feed}"), file=sys.stderr)


def query(
    inputs: Inputs,
    negotiation: Negotiation,
    sparql: Annotated[str | None, Argument(help="The query, or a file that holds it.", show_default=False)] = None,
    no_personal: Impersonal = False,
    no_plan: Unplanned = False,
    evacuate: Whole = False,
    transport: options.TransportName = "memory",
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Ask about the incident and its plan in SPARQL."""
    from larrey.environment.reading.text import read_text
    from larrey.runners.console import console, printable, table
    from larrey.runners.exports import sparql as asking

    if sparql is None:
        if inputs.scenario is None or not inputs.tables:
            raise refusal("query", "give a scenario or tables, and then the query")
        # With tables in place of a scenario, the one argument is the query.
        sparql = inputs.scenario
        inputs = replace(inputs, scenario=None)
    is_file = "{" not in sparql and not sparql.lstrip().upper().startswith(("DESCRIBE ", "PREFIX ", "SELECT ", "LOAD "))
    text = read_text(Path(sparql), []) if is_file else sparql
    snapshot = _snapshot(inputs.load(), no_plan, evacuate, False, negotiation, transport=transport, seed=seed)
    columns, rows = asking.query(snapshot, text, not no_personal)
    if json:
        print(dumps([dict(zip(columns, row, strict=True)) for row in rows], indent=2))
        return
    shown = table(*columns)
    for row in rows:
        shown.add_row(*("" if value is None else printable(str(value)) for value in row))
    console().print(shown)


def _format(given: str | None, out: Path | None, feed: str | None, json: bool) -> str:
    from larrey.runners.exports.catalogue import FORMATS

    # Too many formats end in .json or .xml for those to tell.
    by_suffix = {each.suffix: name for name, each in FORMATS.items() if each.suffix not in (".json", ".xml")}
    name = given or ("cot" if feed else by_suffix.get(out.suffix.lower()) if out else None)
    if name is None:
        raise refusal("--format", f"give one of {', '.join(FORMATS)}")
    if feed and name != "cot":
        raise refusal("--tak", "it goes only with the format cot")
    if not (out or feed) and ((json and name not in ("geojson", "fhir")) or (name == "xlsx" and sys.stdout.isatty())):
        raise refusal("--out", f"give a file, since {name} cannot be printed here")
    return name


def _snapshot(
    world: "World", no_plan: bool, evacuate: bool, is_drill: bool, negotiation: Negotiation, **run: Any
) -> "Snapshot":
    """There is nothing to plan without both patients and hospitals."""
    from larrey.matchmaking.warnings import held_back
    from larrey.runners import api
    from larrey.runners.console import warn
    from larrey.runners.exports.snapshot import scenario_snapshot

    if evacuate and (no_plan or negotiation.objective != Negotiation.objective):
        raise refusal("--evacuate", "it plans for the most survivors, so it takes no --no-plan or --objective")
    plan: api.Plan | None = None
    if world.scenario.patients and world.scenario.hospitals and not no_plan:
        if evacuate:
            protocol = "peer" if negotiation.protocol == Negotiation.protocol else negotiation.protocol
            plan = api.evacuate(world, protocol=protocol, seconds=negotiation.seconds, **run)
        else:
            plan = api.plan(world, **negotiation.arguments(), **run)
    warn(plan.warnings if plan else [*held_back(world), *world.notes])
    return scenario_snapshot(world, plan, is_drill)
