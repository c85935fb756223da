"""`larrey import`."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from larrey.runners.commands import options
from larrey.runners.commands.inputs import Inputs
from larrey.runners.named_values import named_values

Kind = Literal["patients", "hospitals", "depots", "vehicles", "requests", "calls", "alert"]


def import_(
    kind: Annotated[Kind, Argument(help="What the file holds.", show_default=False)],
    file: Annotated[
        Path, Argument(help="CSV, xlsx, xls, ods, JSON, YAML, GeoJSON, KML, OpenStreetMap, EDXL-HAVE, or CAP.")
    ],
    column: options.Columns = None,
    crs: options.Crs = None,
    scenario: Annotated[
        Path | None, Option(help="Read it for this scenario: with its settings, its start and its hospitals.")
    ] = None,
    hospitals: options.Hospitals = None,
    stock: options.Stock = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Show how a file is read: columns, assumptions and omissions.

    --out writes the records in scenario form. A table of beds updates the hospitals of --scenario or --hospitals.
    """
    from larrey.environment.reading.alert import read_alert
    from larrey.runners import api
    from larrey.runners.output import replacing
    from larrey.runners.report.imports import print_alert, print_import

    stated = str(scenario) if scenario else None
    incident = Inputs(stated, hospitals=hospitals, stock=stock, surge=surge, ontology=ontology, set_=set_)
    options.spare_inputs([out], file, *incident.files)
    result: object
    if kind == "alert":
        alert = read_alert(file)
        result = document = alert.scenario
        print_alert(alert, stderr=json)
    else:
        table = api.import_table(kind, file, world=incident.load(), columns=named_values("--column", column), crs=crs)
        result, document = table.records, {kind: table.records}
        print_import(kind, table, stderr=json)
    if out:
        with replacing(out) as written:
            written.write(dumps(document, indent=1, ensure_ascii=False))
    if json:
        print(dumps(result, indent=1))
