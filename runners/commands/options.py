"""The flags that commands share, so that each means the same everywhere."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal

ScenarioFile = Annotated[Path | None, Argument(help="A scenario in JSON or YAML, or a CAP alert.", show_default=False)]
Roads = Annotated[Path | None, Option(help="A map: OpenStreetMap (.pbf, .osm) or OSMnx GraphML.")]
Patients = Annotated[Path | None, Option(help="A table of patients, in place of the scenario's.")]
Hospitals = Annotated[Path | None, Option(help="A table of hospitals, in place of the scenario's.")]
Vehicles = Annotated[Path | None, Option(help="A table of vehicles, in place of the scenario's.")]
Depots = Annotated[list[Path] | None, Option(help="A table of depots, in place of the scenario's. Repeatable.")]
Beds = Annotated[Path | None, Option(help="A table or EDXL-HAVE document that updates the hospitals' free beds.")]
Requests = Annotated[Path | None, Option(help="A table of requests, in place of the scenario's.")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="FIELD=HEADER", help="Read a table's column as this field. Repeatable."),
]
Crs = Annotated[str | None, Option(metavar="CODE", help="The grid of a table's coordinates, such as EPSG:25832.")]
Stock = Annotated[
    list[str] | None, Option(metavar="RESOURCE=UNITS", help="The stock of each table row that states none. Repeatable.")
]
Sent = Annotated[Path | None, Option(help="The JSON of an earlier allocation, whose dispatches are under way.")]
SiteCount = Annotated[
    int | None, Option("--sites", min=1, help="Group the victims without a site into so many.  [default: by distance]")
]
Ontologies = Annotated[
    list[Path] | None, Option("--ontology", help="An OWL file that extends the ontology. Repeatable.")
]
Surge = Annotated[float | None, Option(help="The share of licensed beds taken as free, 0 to 1.  [default: 0.05]")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Change a setting, as in weights.red=20. Repeatable.")
]

ProtocolName = Annotated[str, Option(help="How the agents negotiate: market, classic, exact, or a Python file.")]
Gap = Annotated[bool, Option("--gap", help="Also find the optimum, and show the plan's distance from it.")]
Seconds = Annotated[float | None, Option("--seconds", "--time-limit", min=0, help="A time limit for each exact solve.")]
Overlap = Annotated[
    int | None, Option(min=0, help="Let each late victim or change come at most this many messages after the last.")
]
Fault = Annotated[
    list[str] | None,
    Option(
        metavar="NAME=RATE", help="Disturb the memory transport: loss, repeat, delay, partition or crash. Repeatable."
    ),
]
ObjectiveName = Annotated[Literal["time", "published"], Option(help="What a plan's cost measures.")]
TransportName = Annotated[Literal["xmpp", "memory"], Option(help="What carries the messages.")]
XmppServer = Annotated[
    str | None,
    Option(metavar="[USER@]HOST[:PORT]", help="Use this server, not the embedded one. Password: LARREY_XMPP_PASSWORD."),
]
XmppCa = Annotated[Path | None, Option(help="The certificate, or authority, by which to trust that server.")]
Seed = Annotated[int, Option(help="Decides all that is left to chance.")]
Workers = Annotated[int | None, Option(min=1, help="Processes to use.  [default: all cores]")]
Dask = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the Dask scheduler at this address.")]

Impersonal = Annotated[bool, Option("--no-personal", help="Leave out names and all that is medical but the colour.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document; all else goes to stderr.")]
Report = Annotated[Path | None, Option(help="Write a self-contained HTML report with a map.")]
Trace = Annotated[Path | None, Option(help="Write every message as a line of JSON.")]


def settings_from(assignments: list[str] | None, stock: list[str] | None = None, **flags: object) -> dict[str, Any]:
    """`flags` are the settings that have a flag of their own, with None for one that was not given."""
    given = flags | {"usual_stock": named_values("--stock", stock) or None}
    return {name: value for name, value in given.items() if value is not None} | named_values("--set", assignments)


def table_hints(columns: list[str] | None, crs: str | None) -> dict[str, Any]:
    return {"columns": named_values("--column", columns), "crs": crs}


def spare_inputs(outputs: Iterable[Path | None], *inputs: Path | str | None) -> None:
    for output in outputs:
        if output and output.resolve() in {Path(file).resolve() for file in inputs if file}:
            raise refusal(output, "is an input, and would be overwritten")


def named_values(flag: str, assignments: list[str] | None) -> dict[str, Any]:
    values = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise refusal(flag, f"expected NAME=VALUE, not '{assignment}'")
        values[name.strip()] = value.strip()
    return values
