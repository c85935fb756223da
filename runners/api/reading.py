"""Reading a scenario and its tables."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from larrey.environment.reading.importing import Imported, imported
from larrey.environment.reading.loader import load_world
from larrey.environment.reading.source import Source
from larrey.environment.world import World
from larrey.runners.arguments import File


def load(
    scenario: File | Mapping[str, Any] | None = None,
    *,
    roads: File | None = None,
    patients: File | None = None,
    hospitals: File | None = None,
    vehicles: File | None = None,
    depots: File | Sequence[File] = (),
    requests: File | None = None,
    beds: File | None = None,
    sent: File | None = None,
    ontology: File | Sequence[File] = (),
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
) -> World:
    """Reads and validates a scenario file, or a mapping of the same form. Raises `InputError`.

    `roads` and the tables replace the scenario's own, and `beds` updates its hospitals; `ontology` files extend
    Larrey's. `sent` is the JSON of an earlier allocation, whose dispatches then count as under way. `columns` names
    the header of a field, and `crs` the grid of the tables' coordinates.
    """
    tables = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles, "requests": requests}
    return load_world(
        Path(scenario) if isinstance(scenario, str | os.PathLike) else scenario or {},
        roads=None if roads is None else Path(roads),
        tables={section: Path(file) for section, file in tables.items() if file is not None},
        depots=_paths(depots),
        sent=None if sent is None else Path(sent),
        extensions=_paths(ontology),
        settings=settings,
        beds=None if beds is None else Path(beds),
        columns=columns,
        crs=crs,
    )


def import_table(
    section: str,
    file: File,
    *,
    columns: Mapping[str, str] = {},
    crs: str | None = None,
    world: World | None = None,
) -> Imported:
    """One table's records, with an account of how it was read. Raises `InputError`.

    A `world` lends its ontology, settings, start and places, and the hospitals that a table of beds updates.
    """
    world = world or load()
    source = Source(Path(file), encoding=world.scenario.settings.encoding)
    return imported(source, section, columns, crs, world.ontology, world.scenario)


def _paths(files: File | Sequence[File]) -> list[Path]:
    return [Path(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
