"""The flags that commands share, so that each means the same everywhere."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from larrey.ontology.errors import refusal

MAP_HELP = "A map: OpenStreetMap (.pbf, .osm) or OSMnx GraphML."

Roads = Annotated[Path | None, Option(help=MAP_HELP)]
Hospitals = Annotated[Path | None, Option(help="A table of hospitals, in place of the scenario's.")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="FIELD=HEADER", help="Read a table's column as this field. Repeatable."),
]
Crs = Annotated[str | None, Option(metavar="CODE", help="The grid of a table's coordinates, such as EPSG:25832.")]
Stock = Annotated[
    list[str] | None, Option(metavar="RESOURCE=UNITS", help="The stock of each depot that states none. Repeatable.")
]
Surge = Annotated[float | None, Option(help="The share of licensed beds taken as free, 0 to 1.  [default: 0.05]")]
Ontologies = Annotated[
    list[Path] | None, Option("--ontology", metavar="<path>", help="An OWL file that extends the ontology. Repeatable.")
]
HospitalWords = Annotated[
    Path | None, Option(help="Your own choices and words for lists of hospitals, in YAML or JSON.")
]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Change a setting, as in weights.red=20. Repeatable.")
]

ObjectiveName = Annotated[Literal["time", "published"], Option(help="What a plan's cost measures.")]
TransportName = Annotated[Literal["xmpp", "memory"], Option(help="What carries the agents' messages.")]
Seconds = Annotated[
    float | None,
    Option("--seconds", "--time-limit", min=0, help="A time limit for each exact solve, or for a schedule's search."),
]
Gap = Annotated[bool, Option("--gap", help="Also find the optimum, and show the plan's distance from it.")]
Iterations = Annotated[
    int | None, Option(min=0, help="Steps of search for a schedule. Unlike a time limit, this repeats exactly.")
]
Seed = Annotated[int, Option(help="Decides all that is left to chance.")]
Workers = Annotated[int | None, Option(min=1, help="Processes to use.  [default: all cores]")]
Dask = Annotated[str | None, Option(metavar="ADDRESS", help="Run on the Dask scheduler at this address.")]

Listen = Annotated[
    str, Option("--host", "--listen", metavar="ADDRESS", help="The address to listen on; 0.0.0.0 for all.")
]
PORT_HELP = "The port to listen on."
Drill = Annotated[bool, Option("--drill", help="Mark the incident as an exercise.")]
Tak = Annotated[
    str | None, Option("--tak", "--feed", metavar="URL", help="Feed TAK at tcp://HOST:PORT or udp://HOST:PORT.")
]

Json = Annotated[bool, Option("--json", help="Print JSON; all else goes to stderr.")]
Out = Annotated[Path | None, Option(help="Where to write the result.")]
Report = Annotated[Path | None, Option(help="Write a self-contained HTML report with a map.")]


def spare_inputs(outputs: Iterable[Path | None], *inputs: Path | str | None) -> None:
    for output in outputs:
        if output and output.resolve() in {Path(file).resolve() for file in inputs if file}:
            raise refusal(output, "is an input, and would be overwritten")
