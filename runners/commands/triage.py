"""`larrey triage`."""

from json import dumps
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from larrey.ontology.triage_systems import SystemName
from larrey.runners.commands import options
from larrey.runners.named_values import named_values


def triage(
    file: Annotated[Path, Argument(help="A table of id, age and vitals.")],
    system: Annotated[
        SystemName | None, Option(help="The rules to follow.  [default: start, and jumpstart for children]")
    ] = None,
    column: options.Columns = None,
    set_: options.Set = None,
    json: options.Json = False,
) -> None:
    """Triage each patient of a table, with the reason."""
    from larrey.environment.reading.context import Context
    from larrey.environment.reading.loader import read_settings
    from larrey.environment.reading.triage_list import triage_table
    from larrey.runners.console import warn
    from larrey.runners.report.terminal import print_triage

    settings = read_settings({}, named_values("--set", set_), "--set")
    context = Context(settings=settings, columns=named_values("--column", column))
    rows, notes = triage_table(file, system, context)
    if json:
        print(dumps([row._asdict() for row in rows], indent=2))
    else:
        print_triage(rows)
    warn(notes)
