"""`larrey plan` and `larrey demo`."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from larrey.ontology.errors import refusal
from larrey.runners.commands import options

if TYPE_CHECKING:
    from larrey.environment.world import World


def plan(
    scenario: options.ScenarioFile = None,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    protocol: options.ProtocolName = "market",
    objective: options.ObjectiveName = "time",
    transport: options.TransportName = "xmpp",
    xmpp_server: options.XmppServer = None,
    xmpp_ca: options.XmppCa = None,
    seed: options.Seed = 0,
    gap: options.Gap = False,
    seconds: options.Seconds = None,
    overlap: options.Overlap = None,
    fault: options.Fault = None,
    json: options.Json = False,
    report: options.Report = None,
    trace: options.Trace = None,
) -> None:
    """Negotiate who goes in which vehicle to which hospital."""
    from larrey.runners import api

    inputs = {file.resolve() for file in (scenario, roads, patients, hospitals, vehicles, *(ontology or ())) if file}
    for output in (report, trace):
        if output and output.resolve() in inputs:
            raise refusal(output, "is an input, and would be overwritten")

    def load() -> "World":
        tables = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles}
        return api.load(
            scenario, roads=roads, ontology=ontology or (), settings=options.settings_from(set_, surge), **tables
        )

    run: dict[str, Any] = {"xmpp_server": xmpp_server, "xmpp_ca": xmpp_ca, "seed": seed, "trace": trace}
    run |= {"gap": gap, "seconds": seconds, "overlap": overlap, "faults": options.named_values("--fault", fault)}
    _plan_and_show(load, json, report, protocol=protocol, objective=objective, transport=transport, **run)


def demo(
    protocol: options.ProtocolName = "market",
    objective: options.ObjectiveName = "time",
    transport: options.TransportName = "xmpp",
    xmpp_server: options.XmppServer = None,
    xmpp_ca: options.XmppCa = None,
    seed: options.Seed = 0,
    gap: options.Gap = False,
    json: options.Json = False,
    report: options.Report = None,
    trace: options.Trace = None,
) -> None:
    """Plan for a train crash and a fire in a generated river town."""
    from larrey.environment.town import town

    run = {"xmpp_server": xmpp_server, "xmpp_ca": xmpp_ca, "seed": seed, "trace": trace, "gap": gap}
    _plan_and_show(lambda: town(seed), json, report, protocol=protocol, objective=objective, transport=transport, **run)


def _plan_and_show(load: Callable[[], "World"], json: bool, report: Path | None, **run: Any) -> None:
    from larrey.runners import api
    from larrey.runners.console import console, printable, progress_display, warn
    from larrey.runners.output import replacing
    from larrey.runners.report.page import render_page
    from larrey.runners.report.terminal import print_plan

    # The report is opened first, so that a bad path is refused before a long negotiation and not after.
    with replacing(report) if report else nullcontext() as page, progress_display() as show:
        show("reading")
        world = load()
        result = api.plan(world, progress=lambda stage, count: show(f"{stage}: {count:,} messages"), **run)
        if page:
            page.write(render_page(world, result))
    if json:
        print(result.model_dump_json(indent=2, ensure_ascii=True))
        warn(result.warnings)
    else:
        print_plan(world, result)
    if report:
        console(stderr=json).print(f"Report with map: {printable(str(report))}", soft_wrap=True)
