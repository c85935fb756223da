"""`larrey allocate` and `larrey sites`."""

from json import dumps
from typing import Annotated, Any, Literal

from typer import Option

from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.running import Messaging
from larrey.runners.commands.showing import show_result


def allocate(
    inputs: Inputs,
    messaging: Messaging,
    minute: Annotated[float, Option(min=0, help="The minute at which this round sets off.")] = 0,
    shortage: Annotated[
        Literal["priority", "risk"], Option(help="Who gets how much when stock is short.")
    ] = "priority",
    cost: Annotated[Literal["units", "minutes", "routes"], Option(help="What a dispatch's cost measures.")] = "units",
    seconds: options.Seconds = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Decide which depot sends what to which site."""
    from larrey.runners import api

    inputs.spare(report, messaging.trace)
    run: dict[str, Any] = {"shortage": shortage, "cost": cost, "minute": minute, "seconds": seconds}
    show_result(inputs.load, lambda world, _: api.allocate(world, **run, **messaging.arguments()), json, report)


def sites(inputs: Inputs, json: options.Json = False) -> None:
    """Group victims into sites, and suggest what each should request."""
    from larrey.matchmaking.warnings import held_back
    from larrey.runners import api
    from larrey.runners.console import warn
    from larrey.runners.report.allocation import sites_document
    from larrey.runners.report.terminal import print_document

    world = inputs.load()
    world.require("patients")
    if json:
        print(dumps([site.model_dump() for site in api.sites(world)], indent=2))
        warn([*held_back(world), *world.notes])
    else:
        print_document(sites_document(world, api.sites(world)))
