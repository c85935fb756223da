"""`larrey plan` and `larrey demo`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.running import Messaging, Negotiation
from larrey.runners.commands.showing import show_result

if TYPE_CHECKING:
    from larrey.environment.world import World

Overlap = Annotated[
    int | None, Option(min=0, help="Let each late victim or change come at most this many messages after the last.")
]


def plan(
    inputs: Inputs,
    negotiation: Negotiation,
    messaging: Messaging,
    gap: options.Gap = False,
    overlap: Overlap = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Negotiate who goes in which vehicle to which hospital."""
    inputs.spare(report, messaging.trace)
    run = negotiation.arguments() | messaging.arguments()
    _plan_and_show(inputs.load, json, report, gap=gap, overlap=overlap, **run)


def demo(
    negotiation: Negotiation,
    messaging: Messaging,
    gap: options.Gap = False,
    overlap: Overlap = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Plan for a train crash and a fire in a generated town."""
    from larrey.environment.town import town

    run = negotiation.arguments() | messaging.arguments()
    _plan_and_show(lambda: town(messaging.seed), json, report, gap=gap, overlap=overlap, **run)


def _plan_and_show(load: Callable[[], "World"], json: bool, report: Path | None, **run: Any) -> None:
    from larrey.runners import api

    def work(world: "World", progress: Callable[[str], None]) -> api.Plan:
        return api.plan(world, progress=lambda stage, count: progress(f"{stage}, at message {count:,}"), **run)

    show_result(load, work, json, report)
