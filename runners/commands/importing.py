"""`larrey import`."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from larrey.runners.commands import options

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
    hospitals: Annotated[Path | None, Option(help="A table of the hospitals that a table of beds updates.")] = None,
    stock: options.Stock = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    out: Annotated[Path | None, Option(help="Write the result as JSON in scenario form.")] = None,
    json: options.Json = False,
) -> None:
    """Read a file, and show how each column was read, what was assumed and what was left out."""
    from larrey.environment.reading.alert import read_alert
    from larrey.runners import api
    from larrey.runners.output import replacing
    from larrey.runners.report.imports import print_alert, print_import

    options.spare_inputs([out], file, scenario, hospitals, *(ontology or ()))
    result: object
    if kind == "alert":
        alert = read_alert(file)
        result = document = alert.scenario
        print_alert(alert, stderr=json)
    else:
        settings = options.settings_from(set_, stock, surge=surge)
        world = api.load(scenario, hospitals=hospitals, ontology=ontology or (), settings=settings)
        table = api.import_table(kind, file, world=world, **options.table_hints(column, crs))
        result, document = table.records, {kind: table.records}
        print_import(kind, table, stderr=json)
    if out:
        with replacing(out) as written:
            written.write(dumps(document, indent=1, ensure_ascii=False))
    if json:
        print(dumps(result, indent=1))
