"""`larrey import`."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal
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
    hospital_words: options.HospitalWords = None,
    take: Annotated[
        list[str] | None,
        Option(metavar="COLUMN:VALUE=HOW", help="Take a hospital list's value as fit, unfit or unknown. Repeatable."),
    ] = None,
    save_words: Annotated[
        Path | None, Option(help="Keep these choices, with those of --hospital-words, in this file.")
    ] = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    out: options.Out = None,
    json: options.Json = False,
) -> None:
    """Show how a file is read: columns, assumptions and omissions.

    --out writes the records in scenario form. A table of beds updates the hospitals of --scenario or --hospitals.
    """
    from larrey.environment.reading.alert import read_alert
    from larrey.environment.reading.own_words import as_yaml, read_words, words_taken
    from larrey.runners import api
    from larrey.runners.output import replacing
    from larrey.runners.report.imports import print_alert, print_import

    stated = str(scenario) if scenario else None
    incident = Inputs(stated, hospitals=hospitals, stock=stock, surge=surge, ontology=ontology, set_=set_)
    options.spare_inputs([save_words], file, out, *incident.files)
    options.spare_inputs([out], file, hospital_words, *incident.files)
    if (take or save_words) and kind != "hospitals":
        raise refusal("--take" if take else "--save-words", "this is for a list of hospitals")
    words = read_words(hospital_words, "--hospital-words") | words_taken("--take", take or ())
    # What a file holds already is added to, and never lost.
    kept = read_words(save_words if save_words and save_words.exists() else None, "--save-words") | words
    result: object
    if kind == "alert":
        alert = read_alert(file)
        result = document = alert.scenario
        print_alert(alert, stderr=json)
    else:
        world = incident.load(hospital_words=kept.model_dump())
        table = api.import_table(kind, file, world=world, columns=named_values("--column", column), crs=crs)
        result, document = table.records, {kind: table.records}
        print_import(kind, table, stderr=json)
    if out:
        with replacing(out) as written:
            written.write(dumps(document, indent=1, ensure_ascii=False))
    if save_words:
        with replacing(save_words) as written:
            written.write(as_yaml(kept))
    if json:
        print(dumps(result, indent=1))
