"""`larrey plan` and `larrey demo`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from larrey.runners.commands import options
from larrey.runners.commands.showing import show_result

if TYPE_CHECKING:
    from larrey.environment.world import World


def plan(
    scenario: options.ScenarioFile = None,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    beds: options.Beds = None,
    column: options.Columns = None,
    crs: options.Crs = None,
    sent: options.Sent = None,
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

    options.spare_inputs((report, trace), scenario, roads, patients, hospitals, vehicles, beds, sent, *(ontology or ()))

    def load() -> "World":
        tables: dict[str, Any] = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles, "sent": sent}
        tables |= {"beds": beds, **options.table_hints(column, crs)}
        return api.load(
            scenario, roads=roads, ontology=ontology or (), settings=options.settings_from(set_, surge=surge), **tables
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

    def work(world: "World", progress: Callable[[str], None]) -> api.Plan:
        return api.plan(world, progress=lambda stage, count: progress(f"{stage}: {count:,} messages"), **run)

    show_result(load, work, json, report)
