"""`larrey schedule` and `larrey generate`."""

import os
from json import dumps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.running import Messaging
from larrey.runners.commands.showing import show_result


def schedule(
    inputs: Inputs,
    messaging: Messaging,
    method: Annotated[Literal["tuned", "nsa"], Option(help="Our search, or the published one.")] = "tuned",
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    first_plan: Annotated[
        Literal["random", "everyone", "equal", "genetic"], Option(help="What nsa starts from.")
    ] = "genetic",
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Plan all tasks and trips, until the last patient is in hospital.

    Without --seconds or --iterations, tuned searches for 2 seconds, and nsa until it converges.
    """
    from larrey.runners import api

    inputs.spare(report, messaging.trace)
    run: dict[str, Any] = {"method": method, "seconds": seconds, "iterations": iterations, "first_plan": first_plan}
    show_result(inputs.load, lambda world, _: api.schedule(world, **run, **messaging.arguments()), json, report)


def generate(
    casualties: Annotated[int, Option(help="70, 100 or 200.")] = 70,
    roads: options.Roads = None,
    seed: options.Seed = 0,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Make one of the scheduling paper's scenarios, on any map.

    Without --out, it is printed.
    """
    from larrey.environment.exercise import SIZES, exercise
    from larrey.environment.roads.network import read_roads
    from larrey.environment.roads.rules import Driver
    from larrey.runners.output import replacing

    if casualties not in SIZES:
        raise refusal("--casualties", f"should be one of {', '.join(map(str, SIZES))}, but is {casualties}")
    options.spare_inputs([out], roads)
    document = exercise(casualties, seed, read_roads(roads, Driver(emergency=True)) if roads else None)
    if roads:
        document["roads"] = _as_seen_from(out, roads.resolve())
    if out:
        with replacing(out) as file:
            file.write(dumps(document, indent=1))
    if json or not out:
        print(dumps(document, indent=1))


def _as_seen_from(scenario: Path | None, roads: Path) -> str:
    """No relative path leads from one drive to another."""
    if scenario and scenario.resolve().anchor == roads.anchor:
        return os.path.relpath(roads, scenario.resolve().parent)
    return str(roads)
