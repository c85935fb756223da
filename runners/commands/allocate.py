"""`larrey allocate` and `larrey sites`."""

from functools import partial
from json import dumps
from typing import Annotated, Any, Literal

from typer import Option

from larrey.runners.commands import options
from larrey.runners.commands.showing import show_result


def allocate(
    scenario: options.ScenarioFile = None,
    roads: options.Roads = None,
    depots: options.Depots = None,
    stock: options.Stock = None,
    patients: options.Patients = None,
    vehicles: options.Vehicles = None,
    requests: options.Requests = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    site_count: options.SiteCount = None,
    sent: options.Sent = None,
    minute: Annotated[float, Option(min=0, help="The minute at which this round sets off.")] = 0,
    ontology: options.Ontologies = None,
    set_: options.Set = None,
    shortage: Annotated[
        Literal["priority", "risk"], Option(help="Who gets how much when stock is short.")
    ] = "priority",
    cost: Annotated[Literal["units", "minutes", "routes"], Option(help="What a dispatch's cost measures.")] = "units",
    transport: options.TransportName = "xmpp",
    xmpp_server: options.XmppServer = None,
    xmpp_ca: options.XmppCa = None,
    seed: options.Seed = 0,
    seconds: options.Seconds = None,
    fault: options.Fault = None,
    json: options.Json = False,
    report: options.Report = None,
    trace: options.Trace = None,
) -> None:
    """Decide which depot sends what to which site."""
    from larrey.runners import api

    files: dict[str, Any] = {
        "roads": roads,
        "patients": patients,
        "vehicles": vehicles,
        "requests": requests,
        "sent": sent,
    }
    options.spare_inputs((report, trace), scenario, *files.values(), *(depots or ()), *(ontology or ()))
    settings = options.settings_from(set_, stock, site_count=site_count)
    files |= options.table_hints(column, crs)
    load = partial(api.load, scenario, depots=depots or (), ontology=ontology or (), settings=settings, **files)
    run: dict[str, Any] = {"transport": transport, "xmpp_server": xmpp_server, "xmpp_ca": xmpp_ca, "seed": seed}
    run |= {"seconds": seconds, "faults": options.named_values("--fault", fault), "trace": trace}
    show_result(
        load, lambda world, _: api.allocate(world, shortage=shortage, cost=cost, minute=minute, **run), json, report
    )


def sites(
    scenario: options.ScenarioFile = None,
    patients: options.Patients = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    site_count: options.SiteCount = None,
    sent: options.Sent = None,
    set_: options.Set = None,
    json: options.Json = False,
) -> None:
    """Group victims into sites, and suggest what each should request."""
    from larrey.matchmaking.warnings import held_back
    from larrey.runners import api
    from larrey.runners.console import warn
    from larrey.runners.report.allocation import sites_document
    from larrey.runners.report.terminal import print_document

    settings = options.settings_from(set_, site_count=site_count)
    world = api.load(scenario, patients=patients, sent=sent, settings=settings, **options.table_hints(column, crs))
    world.require("patients")
    if json:
        print(dumps([site.model_dump() for site in api.sites(world)], indent=2))
        warn([*held_back(world), *world.notes])
    else:
        print_document(sites_document(world, api.sites(world)))
