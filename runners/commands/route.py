"""`larrey route`."""

from datetime import datetime
from json import dumps
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.named_values import named_values

#: Farther from the roads than this, an answer would be more guess than route.
_FARTHEST_OFF_MAP_M = 2000


def route(
    roads: Annotated[Path, Argument(help=options.MAP_HELP)],
    pairs: Annotated[Path, Option(help="A table with from_lat, from_lon, to_lat and to_lon.")],
    blue_lights: Annotated[bool, Option("--blue-lights", help="Drive as an emergency vehicle, as plans do.")] = False,
    at: Annotated[
        str | None, Option(metavar="TIME", help="Use the traffic of this local ISO time, not free flow.")
    ] = None,
    geometry: Annotated[bool, Option("--geometry", help="With --json, add each route's [lat, lon] points.")] = False,
    column: options.Columns = None,
    set_: options.Set = None,
    json: options.Json = False,
) -> None:
    """Find driving times and distances between pairs of points."""
    from larrey.environment.reading.context import Context
    from larrey.environment.reading.loader import read_settings
    from larrey.environment.reading.pairs import read_pairs
    from larrey.environment.roads.network import read_roads
    from larrey.environment.roads.router import Router
    from larrey.environment.roads.rules import Driver
    from larrey.runners.console import console, table, warn

    settings = read_settings({}, named_values("--set", set_), "--set")
    pace = settings.traffic(_moment(at)) * (settings.blue_lights if blue_lights else 1)
    network = read_roads(roads, Driver.of(settings, emergency=blue_lights))
    context = Context(settings=settings, columns=named_values("--column", column))
    journeys, notes = read_pairs(pairs, network.centre, context)
    router = Router(network, settings)

    answers: list[dict[str, object] | None] = []
    shown = table("Pair", "Minutes", "km", "", numbers=("Pair", "Minutes", "km"))
    for number, ends in enumerate(journeys, start=1):
        is_far_off = any(router.gates(end)[0].gap > _FARTHEST_OFF_MAP_M for end in ends)
        if is_far_off or (found := router.route(*ends)) is None:
            answers.append(None)
            shown.add_row(str(number), "-", "-", "off the map" if is_far_off else "no way")
            continue
        minutes, km = round(found.seconds / 60 / pace, 3), round(found.metres / 1000, 3)
        estimated = found.off_map_metres > 0
        line = {"geometry": [[round(lat, 7), round(lon, 7)] for lat, lon in router.line(*ends)]} if geometry else {}
        answers.append({"minutes": minutes, "km": km, **({"estimated": True} if estimated else {}), **line})
        shown.add_row(str(number), f"{minutes:.1f}", f"{km:.2f}", "estimated in part" if estimated else "")
    if json:
        print(dumps(answers, indent=None if geometry else 2))
    else:
        console().print(shown)
    warn([*network.notes, *notes])


def _moment(text: str | None) -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text)
    except ValueError:
        raise refusal("--at", f"'{text}' is not an ISO time such as 2026-05-04T08:30") from None
