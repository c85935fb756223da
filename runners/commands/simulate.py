"""`larrey simulate`."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from larrey.runners.commands import options
from larrey.runners.commands.showing import show_result

if TYPE_CHECKING:
    from larrey.environment.world import World


def simulate(
    scenario: options.ScenarioFile = None,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    beds: options.Beds = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    policy: Annotated[Literal["larrey", "schedule", "nearest", "round-robin"], Option(help="Who decides.")] = "larrey",
    against: Annotated[str, Option(help="Other policies to run with the same luck, with commas between.")] = "",
    runs: Annotated[int, Option(min=1, help="How many times to play the response.")] = 20,
    noise: Annotated[float, Option(min=0, max=3, help="Scales all that is left to chance; 0 turns it off.")] = 1,
    iterations: Annotated[int, Option(min=0, help="Steps of search for each schedule that the agents make.")] = 20_000,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    dask: options.Dask = None,
    json: options.Json = False,
    report: options.Report = None,
) -> None:
    """Play the whole response many times, with all that can go wrong, and estimate how many survive."""
    from larrey.runners import api

    files: dict[str, Any] = {"roads": roads, "patients": patients, "hospitals": hospitals, "vehicles": vehicles}
    options.spare_inputs([report], scenario, beds, *files.values(), *(ontology or ()))
    files |= {"beds": beds, **options.table_hints(column, crs)}
    load = partial(
        api.load, scenario, ontology=ontology or (), settings=options.settings_from(set_, surge=surge), **files
    )
    run: dict[str, Any] = {"policy": policy, "against": against.replace(",", " ").split(), "runs": runs, "noise": noise}
    run |= {"iterations": iterations, "seed": seed, "workers": workers, "dask": dask}

    def work(world: "World", show: Callable[[str], None]) -> api.Simulation:
        return api.simulate(world, progress=lambda done: show(f"{done} of {runs} runs"), **run)

    show_result(load, work, json, report)
