"""`larrey evacuate`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

from typer import Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.running import Messaging
from larrey.runners.commands.showing import show_result

if TYPE_CHECKING:
    from larrey.environment.world import World


def evacuate(
    inputs: Inputs,
    messaging: Messaging,
    protocol: Annotated[
        str, Option(help="peer: the agents negotiate. exact: a coordinator solves. Or a Python file.")
    ] = "peer",
    seconds: options.Seconds = None,
    gap: options.Gap = False,
    demo: Annotated[bool, Option("--demo", help="Take a train crash and a fire in a generated town as input.")] = False,
    fallback: Annotated[
        bool, Option("--fallback", help="Give each site's lists for when the link is down, from expected counts.")
    ] = False,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Plan every trip until the scene is clear, so that most survive."""
    from larrey.environment.town import town
    from larrey.runners import api

    if demo and inputs != Inputs():
        raise refusal("--demo", "brings its own incident, so it takes no scenario, table or setting")
    if fallback and (gap or seconds is not None or protocol != "peer" or messaging.trace):
        raise refusal("--fallback", "needs no negotiation, so it takes no --protocol, --gap, --seconds or --trace")
    inputs.spare(report, messaging.trace)

    def work(world: "World", progress: Callable[[str], None]) -> api.Evacuation | api.Fallback:
        if fallback:
            return api.fallback(world)
        return api.evacuate(
            world,
            protocol=protocol,
            seconds=seconds,
            gap=gap,
            progress=lambda stage, count: progress(f"{stage}, at message {count:,}"),
            **messaging.arguments(),
        )

    show_result((lambda: town(messaging.seed, few_vehicles=True)) if demo else inputs.load, work, json, report)
