"""`larrey simulate`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.commands.showing import show_result

if TYPE_CHECKING:
    from larrey.environment.world import World


def simulate(
    inputs: Inputs,
    policy: Annotated[
        str, Option(help="Who decides: larrey, schedule, nearest, round-robin, quota, myopic, or a protocol's file.")
    ] = "larrey",
    against: Annotated[str, Option(help="Other policies to run with the same luck, with commas between.")] = "",
    runs: Annotated[int, Option(min=1, help="How many times to play the response.")] = 20,
    noise: Annotated[float, Option(min=0, max=3, help="Scales all that is left to chance; 0 turns it off.")] = 1,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    dask: options.Dask = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Play the response many times, and estimate how many survive.

    --iterations concerns only the policy `schedule`. Without it, each of its schedules gets 20,000 steps.
    """
    from larrey.runners import api

    inputs.spare(report)
    run: dict[str, Any] = {"policy": policy, "against": against.replace(",", " ").split(), "runs": runs, "noise": noise}
    run |= {"seed": seed, "workers": workers, "dask": dask}
    if iterations is not None:
        run["iterations"] = iterations

    def work(world: "World", show: Callable[[str], None]) -> api.Simulation:
        return api.simulate(world, progress=lambda done: show(f"{done} of {runs} runs"), **run)

    show_result(inputs.load, work, json, report)
