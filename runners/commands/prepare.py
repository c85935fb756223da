"""`larrey prepare`."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.showing import show_result
from larrey.runners.named_values import named_values

if TYPE_CHECKING:
    from larrey.environment.world import World

#: The what-ifs in the order in which they are applied, each with the form of its flag and the fields after the "=".
_WHAT_IFS = {
    "add_depot": ("ID=LAT,LON,UNITS", ("lat", "lon", "units")),
    "move_depot": ("ID=LAT,LON", ("lat", "lon")),
    "add_units": ("ID=UNITS", ("units",)),
    "move_units": ("FROM,TO=UNITS", ("units",)),
    "remove_units": ("ID=UNITS", ("units",)),
    "remove_depot": ("ID", ()),
}


def _what_if(change: str, text: str) -> Any:
    return Option(metavar=_WHAT_IFS[change][0], help=f"What if {text}? Repeatable.")


def prepare(
    resource: Annotated[str, Option(help="What is called for.", show_default=False)],
    demand: Annotated[int, Option(min=1, help="How many units a call needs.", show_default=False)],
    inputs: Inputs,
    region: Annotated[
        str | None, Option(help="Calls come from a box LAT,LON,LAT,LON, a GeoJSON polygon, or the whole 'map'.")
    ] = None,
    road: Annotated[
        str | None, Option(help="Calls come from a road: waypoints LAT,LON,LAT,LON,... or a GeoJSON line.")
    ] = None,
    calls: Annotated[Path | None, Option(help="Calls come from where they have: a table with positions.")] = None,
    points: Annotated[
        int | None, Option(min=1, help="About how many points.  [default: 500 in a region, 50 on a road]")
    ] = None,
    spacing: Annotated[float | None, Option(min=1, help="Metres between points, in place of --points.")] = None,
    add_depot: Annotated[list[str] | None, _what_if("add_depot", "there were a depot here")] = None,
    move_depot: Annotated[list[str] | None, _what_if("move_depot", "this depot stood here")] = None,
    remove_depot: Annotated[list[str] | None, _what_if("remove_depot", "this depot closed")] = None,
    add_units: Annotated[list[str] | None, _what_if("add_units", "this depot had more")] = None,
    move_units: Annotated[list[str] | None, _what_if("move_units", "units moved between depots")] = None,
    remove_units: Annotated[list[str] | None, _what_if("remove_units", "this depot had fewer")] = None,
    add: Annotated[int, Option(min=0, help="Find the best depots for so many new units.")] = 0,
    new_depots: Annotated[int, Option(min=0, help="Find the best places for so many new depots.")] = 0,
    candidates: Annotated[Path | None, Option(help="A table of the places where a new depot may stand.")] = None,
    redistribute: Annotated[bool, Option("--redistribute", help="Find the best depots for today's units.")] = False,
    measure: Annotated[
        Literal["mean", "unmet"], Option(help="What is best: the mean response time, or unmet demand over time.")
    ] = "mean",
    worst: Annotated[float | None, Option(min=0, help="The minutes within which every point must be served.")] = None,
    seconds: options.Seconds = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Find how soon help comes, and where depots do most good."""
    from larrey.runners import api

    options.spare_inputs([report], *inputs.files, region, road, calls, candidates)
    columns = inputs.column or []
    of_calls = [each for each in columns if calls and (each.lstrip().startswith("calls.") or not inputs.tables)]
    load = partial(replace(inputs, column=[each for each in columns if each not in of_calls]).load, units_are=resource)
    given = (add_depot, move_depot, add_units, move_units, remove_units, remove_depot)
    asked: dict[str, Any] = {"region": region, "road": road, "calls": calls, "points": points, "spacing": spacing}
    asked |= {"add": add, "new_depots": new_depots, "candidates": candidates, "redistribute": redistribute}
    asked |= {"measure": measure, "worst": worst, "seconds": seconds}
    asked |= {"columns": named_values("--column", of_calls), "crs": inputs.crs}

    def work(world: "World", _: object) -> api.Readiness:
        what_ifs = _what_ifs(dict(zip(_WHAT_IFS, given, strict=True)), [depot.id for depot in world.scenario.depots])
        return api.prepare(world, resource, demand, what_if=list(what_ifs), **asked)

    show_result(load, work, json, report)


def _what_ifs(flags: dict[str, list[str] | None], depots: list[str]) -> Iterator[dict[str, str]]:
    for change, (form, fields) in _WHAT_IFS.items():
        for text in flags[change] or ():
            subject, _, rest = text.rpartition("=") if fields else (text, "", "")
            values = rest.split(",") if fields else []
            if not subject or len(values) != len(fields) or (change == "move_units" and "," not in subject):
                raise refusal(f"--{change.replace('_', '-')}", f"expected {form}, not '{text}'")
            ends = _two_depots(subject, depots) if change == "move_units" else {"depot": subject}
            depots += [subject.strip()] if change == "add_depot" else []
            yield {"change": change, **ends, **dict(zip(fields, values, strict=True))}


def _two_depots(text: str, depots: Collection[str]) -> dict[str, str]:
    """An id may hold a comma itself."""
    splits = [(text[:at].strip(), text[at + 1 :].strip()) for at, char in enumerate(text) if char == ","]
    source, target = max(splits, key=lambda pair: sum(each in depots for each in pair))
    return {"depot": source, "to": target}
