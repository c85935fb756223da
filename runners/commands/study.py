"""`larrey study` and `larrey trace`."""

from collections.abc import Callable
from itertools import groupby, product
from json import dumps
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options

if TYPE_CHECKING:
    from larrey.runners.study.sweep import StudyRow

_Number = TypeVar("_Number", int, float)


def study(
    protocols: Annotated[str, Option(help="Names or Python files, with commas between.")] = "market,classic,exact",
    sizes: Annotated[str, Option(help="Numbers of patients.")] = "10,20,40",
    vehicles_per_patient: Annotated[str, Option(help="Below 1 they are scarce.")] = "1.2",
    short_form: Annotated[str | None, Option("--vehicles", hidden=True)] = None,
    variety: Annotated[
        Literal["alike", "different", "both"], Option(help="Whether patients and vehicles are all different.")
    ] = "alike",
    loss: Annotated[str, Option(help="Shares of packets that are lost.")] = "0",
    late: Annotated[int, Option(min=0, help="How many of the patients join one by one.")] = 0,
    seeds: Annotated[int, Option(min=1, help="How many seeds, from --seed on.")] = 2,
    seed: options.Seed = 0,
    objective: options.ObjectiveName = "time",
    seconds: options.Seconds = None,
    out: options.Out = None,
    workers: options.Workers = None,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Compare protocols by messages and distance from the optimum.

    --out is a folder for study.csv and the plots. Runs that are there already are kept.
    """
    from larrey.environment.generator import Case
    from larrey.runners.console import progress_display, warn
    from larrey.runners.study.sweep import grid, sweep

    axes = (
        _numbers("--sizes", sizes, int, max(1, late), 100_000),
        range(seed, seed + seeds),
        _numbers("--vehicles-per-patient", vehicles_per_patient if short_form is None else short_form, float, 0, 100),
        {"alike": [False], "different": [True], "both": [False, True]}[variety],
    )
    cases = [Case(size, each, share, different, late) for size, each, share, different in product(*axes)]
    wanted = grid(
        [name.strip() for name in protocols.split(",")], cases, _numbers("--loss", loss, float, 0, 0.9), objective
    )
    if out:
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise refusal(out, f"cannot be made a folder ({error.strerror})") from error
    with progress_display() as show:
        rows = sweep(wanted, out and out / "study.csv", seconds, workers, dask, show)
    if json:
        print(dumps([row.model_dump() for row in rows], indent=2))
    else:
        _print_summary(rows)
    if out:
        from larrey.runners.study.plots import save_plots

        warn([f"wrote {out / 'study.csv'} and {', '.join(file.name for file in save_plots(rows, out))}"])


def _numbers(flag: str, text: str, kind: Callable[[str], _Number], low: float, high: float) -> list[_Number]:
    try:
        numbers = [kind(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if not numbers or not all(low <= number <= high for number in numbers):
        raise refusal(flag, f"expected numbers from {low:g} to {high:g} with commas between, not '{text}'")
    return list(dict.fromkeys(numbers))


def _print_summary(rows: "list[StudyRow]") -> None:
    from larrey.runners.console import console, table

    def over(summary: Callable[[list[float]], float], values: list[float | None], form: str) -> str:
        known = [value for value in values if value is not None]
        return format(summary(known), form) if known else "-"

    case, traffic = ("Vehicles", "Loss", "Size"), ("Messages each", "Most", "kB each", "Rounds", "Per join")
    figures = (*case, *traffic, "Gap", "Worst", "Failed")
    shown = table("Protocol", "Variety", *figures, numbers=figures)
    for _, group in groupby(rows, lambda row: row.key[:-1]):
        first = (runs := list(group))[0]
        each: list[float | None] = [row.messages / row.size for row in runs]
        gaps = [row.gap for row in runs]
        shown.add_row(
            first.protocol,
            "different" if first.all_different else "alike",
            *(f"{value:g}" for value in (first.vehicles_per_patient, first.loss, first.size)),
            over(fmean, each, ".1f"),
            over(max, each, ".1f"),
            over(fmean, [row.bytes / row.size / 1000 for row in runs], ".1f"),
            over(fmean, [row.rounds for row in runs], ".0f"),
            over(fmean, [row.join_messages for row in runs], ".1f"),
            over(fmean, gaps, ".2%"),
            over(max, gaps, ".2%"),
            str(sum(not row.same_left_out for row in runs)),
        )
    console().print(shown)
    console().print("Means over seeds. A run has failed if it broke a rule or left out more than the optimum.")


def trace(
    file: Annotated[Path, Argument(help="A trace written by --trace.")],
    diagram: Annotated[Path | None, Option(help="Draw a sequence diagram: .svg, .png or .pdf.")] = None,
    graph: Annotated[Path | None, Option(help="Write who wrote to whom as GraphML.")] = None,
    agent: Annotated[str | None, Option(help="Keep only the messages of this agent, as in patient/P1.")] = None,
    first: Annotated[int, Option(min=1, help="Start at this message number.")] = 1,
    count: Annotated[int, Option(min=1, max=1000, help="The most messages to draw.")] = 80,
    json: options.Json = False,
) -> None:
    """Draw a trace, or turn it into a graph."""
    import networkx as nx

    from larrey.runners.output import replacing
    from larrey.runners.study.traces import draw_sequence, message_graph, read_trace

    options.spare_inputs([diagram, graph], file)
    messages = [
        each for each in read_trace(file) if each["n"] >= first and agent in {None, each["sender"], each["receiver"]}
    ]
    if not messages:
        raise refusal(file, "no message matches --agent and --first")
    network = message_graph(messages)
    if diagram:
        draw_sequence(messages[:count], diagram)
    if graph:
        with replacing(graph) as out:
            out.write("\n".join(nx.generate_graphml(network)))
    totals = {"messages": len(messages), "agents": len(network)}
    print(dumps(totals) if json else f"{len(messages):,} messages between {len(network):,} agents.")
