"""`larrey export` and `larrey query`."""

import sys
from contextlib import nullcontext
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options

if TYPE_CHECKING:
    from larrey.environment.world import World
    from larrey.runners.exports.snapshot import Snapshot

FormatName = Literal["kml", "geojson", "csv", "xlsx", "cot", "have", "rdf", "fhir"]
Unplanned = Annotated[bool, Option("--no-plan", help="Take the scenario as it starts, and negotiate no plan.")]


def export(
    scenario: options.ScenarioFile = None,
    format_: Annotated[FormatName | None, Option("--format", help="[default: by the ending of --out]")] = None,
    out: Annotated[Path | None, Option(help="The file to write.  [default: print it]")] = None,
    feed: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the CoT events to TAK at tcp://HOST:PORT or udp://HOST:PORT.")
    ] = None,
    patient: Annotated[str | None, Option(metavar="ID", help="Narrow a FHIR bundle to one handover.")] = None,
    section: Annotated[str | None, Option(help="The table that a CSV holds.  [default: patients]")] = None,
    no_personal: options.Impersonal = False,
    no_plan: Unplanned = False,
    drill: Annotated[bool, Option("--drill", help="Mark it as an exercise.")] = False,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    depots: options.Depots = None,
    beds: options.Beds = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    protocol: options.ProtocolName = "market",
    objective: options.ObjectiveName = "time",
    transport: options.TransportName = "memory",
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Write the incident and its plan for Google Earth, a GIS, a spreadsheet, TAK or a hospital's system."""
    from larrey.runners import api
    from larrey.runners.console import printable
    from larrey.runners.exports import catalogue, cot
    from larrey.runners.exports.tak import Feed
    from larrey.runners.output import replacing_bytes

    name = _format(format_, out, feed, json)
    catalogue.check_request(name, patient, section)
    target = Feed(feed) if feed else None
    files = {"roads": roads, "patients": patients, "hospitals": hospitals, "vehicles": vehicles, "beds": beds}
    options.spare_inputs([out], scenario, *files.values(), *(depots or ()), *(ontology or ()))
    inputs: dict[str, Any] = files | {"depots": depots or (), "ontology": ontology or ()}
    # The file is opened first, so that a bad path is refused before long work and not after.
    with replacing_bytes(out) if out else nullcontext(None if feed else sys.stdout.buffer) as file:
        settings = options.settings_from(set_, surge=surge)
        world = api.load(scenario, settings=settings, **inputs, **options.table_hints(column, crs))
        snapshot = _snapshot(
            world, no_plan, drill, protocol=protocol, objective=objective, transport=transport, seed=seed
        )
        if file:
            file.write(catalogue.export(snapshot, name, personal=not no_personal, patient=patient, section=section))
    events = cot.events(snapshot, not no_personal, cot.FRESH_IN_A_FILE) if target else []
    if target:
        target.send(events)
    if json and (out or feed):
        print(dumps({"format": name, "out": out and str(out), "feed": feed, "events": len(events) if feed else None}))
    else:
        done = [*([f"Written: {out}"] if out else []), *([f"Sent {len(events)} events to {feed}"] if feed else [])]
        for line in done:
            print(printable(line), file=sys.stderr)


def query(
    scenario: Annotated[Path, Argument(help="A scenario in JSON or YAML, or a CAP alert.", show_default=False)],
    sparql: Annotated[str, Argument(help="The query, or a file that holds it.", show_default=False)],
    no_personal: options.Impersonal = False,
    no_plan: Unplanned = False,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    ontology: options.Ontologies = None,
    set_: options.Set = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Ask about the incident and its plan in SPARQL, in the ontology's terms."""
    from larrey.environment.reading.text import read_text
    from larrey.runners import api
    from larrey.runners.console import console, printable, table
    from larrey.runners.exports import sparql as asking

    is_file = "{" not in sparql and not sparql.lstrip().upper().startswith(("DESCRIBE ", "PREFIX ", "SELECT ", "LOAD "))
    text = read_text(Path(sparql), []) if is_file else sparql
    files: dict[str, Any] = {"roads": roads, "patients": patients, "hospitals": hospitals, "vehicles": vehicles}
    files |= options.table_hints(column, crs)
    world = api.load(scenario, ontology=ontology or (), settings=options.settings_from(set_), **files)
    columns, rows = asking.query(_snapshot(world, no_plan, False, transport="memory", seed=seed), text, not no_personal)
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
        raise refusal("--feed", "it goes only with the format cot")
    if not (out or feed) and ((json and name not in ("geojson", "fhir")) or (name == "xlsx" and sys.stdout.isatty())):
        raise refusal("--out", f"give a file, since {name} cannot be printed here")
    return name


def _snapshot(world: "World", no_plan: bool, is_drill: bool, **run: Any) -> "Snapshot":
    """There is nothing to plan without both patients and hospitals."""
    from larrey.matchmaking.warnings import held_back
    from larrey.runners import api
    from larrey.runners.console import warn
    from larrey.runners.exports.snapshot import scenario_snapshot

    plan = api.plan(world, **run) if world.scenario.patients and world.scenario.hospitals and not no_plan else None
    warn(plan.warnings if plan else [*held_back(world), *world.notes])
    return scenario_snapshot(world, plan, is_drill)
