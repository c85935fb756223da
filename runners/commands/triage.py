"""`larrey triage`."""

from json import dumps
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from larrey.ontology.triage_systems import SystemName
from larrey.runners.commands import options


def triage(
    file: Annotated[Path, Argument(help="A CSV table of id, age and vitals.")],
    system: Annotated[
        SystemName | None, Option(help="The rules to follow.  [default: start, and jumpstart for children]")
    ] = None,
    json: options.Json = False,
) -> None:
    """Give each patient of a table a triage category, with the reason."""
    from larrey.environment.reading.triage_list import triage_table
    from larrey.runners.console import warn
    from larrey.runners.report.terminal import print_triage

    rows, notes = triage_table(file, system)
    if json:
        print(dumps([row._asdict() for row in rows], indent=2))
    else:
        print_triage(rows)
    warn(notes)
