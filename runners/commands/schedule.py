"""`larrey schedule` and `larrey generate`."""

import os
from functools import partial
from json import dumps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.showing import show_result


def schedule(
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
    method: Annotated[Literal["tuned", "nsa"], Option(help="Our search, or the published one.")] = "tuned",
    seconds: Annotated[
        float | None,
        Option("--seconds", "--time-limit", min=0, help="Time for the search.  [default: 2; nsa: until it converges]"),
    ] = None,
    iterations: Annotated[
        int | None, Option(min=0, help="Steps for the search. With a seed, this repeats exactly.")
    ] = None,
    first_plan: Annotated[
        Literal["random", "everyone", "equal", "genetic"], Option(help="What nsa starts from.")
    ] = "genetic",
    transport: options.TransportName = "xmpp",
    xmpp_server: options.XmppServer = None,
    xmpp_ca: options.XmppCa = None,
    seed: options.Seed = 0,
    fault: options.Fault = None,
    json: options.Json = False,
    report: options.Report = None,
    trace: options.Trace = None,
) -> None:
    """Plan every responder's tasks and every ambulance's trips, until the last patient is in hospital."""
    from larrey.runners import api

    files: dict[str, Any] = {
        "roads": roads,
        "patients": patients,
        "hospitals": hospitals,
        "vehicles": vehicles,
        "beds": beds,
        "sent": sent,
    }
    options.spare_inputs((report, trace), scenario, *files.values(), *(ontology or ()))
    files |= options.table_hints(column, crs)
    load = partial(
        api.load, scenario, ontology=ontology or (), settings=options.settings_from(set_, surge=surge), **files
    )
    run: dict[str, Any] = {"method": method, "seconds": seconds, "iterations": iterations, "first_plan": first_plan}
    run |= {"transport": transport, "xmpp_server": xmpp_server, "xmpp_ca": xmpp_ca, "seed": seed, "trace": trace}
    run |= {"faults": options.named_values("--fault", fault)}
    show_result(load, lambda world, _: api.schedule(world, **run), json, report)


def generate(
    casualties: Annotated[int, Option(help="70, 100 or 200.")] = 70,
    roads: options.Roads = None,
    seed: options.Seed = 0,
    out: Annotated[Path | None, Option(help="The scenario file to write.  [default: print it]")] = None,
    json: options.Json = False,
) -> None:
    """Make one of the scheduling paper's three scenarios, with health profiles, on any road map."""
    from larrey.environment.exercise import SIZES, exercise
    from larrey.environment.roads.network import read_roads
    from larrey.environment.roads.rules import Driver
    from larrey.runners.output import replacing

    if casualties not in SIZES:
        raise refusal("--casualties", f"should be one of {', '.join(map(str, SIZES))}, but is {casualties}")
    options.spare_inputs([out], roads)
    document = exercise(casualties, seed, read_roads(roads, Driver(emergency=True)) if roads else None)
    if roads:
        is_near = out is not None and out.resolve().anchor == roads.resolve().anchor
        document["roads"] = (
            os.path.relpath(roads.resolve(), out.resolve().parent) if out and is_near else str(roads.resolve())
        )
    if out:
        with replacing(out) as file:
            file.write(dumps(document, indent=1))
    if json or not out:
        print(dumps(document, indent=1))
