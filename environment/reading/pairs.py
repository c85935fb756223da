"""Reads a table of journeys to be routed."""

from pathlib import Path

from larrey.environment.geometry import Point
from larrey.environment.reading.consistency import swap_suspicion
from larrey.environment.reading.context import Context
from larrey.environment.reading.table import read_table
from larrey.environment.reading.validation import validated_draft
from larrey.ontology.records import Latitude, Longitude, Record


class RouteEnds(Record):
    from_lat: Latitude
    from_lon: Longitude
    to_lat: Latitude
    to_lon: Longitude


def read_pairs(path: Path, map_centre: Point, context: Context) -> tuple[list[tuple[Point, Point]], list[str]]:
    """The journeys in the table's order, and notes on how it was read."""
    findings, journeys = context.findings, []
    table = read_table(path, "pairs", context)
    context.object_to_unused_columns()
    findings.notes += table.summary()
    for draft in table.drafts:
        if pair := validated_draft(RouteEnds, draft, findings):
            ends = (pair.from_lat, pair.from_lon), (pair.to_lat, pair.to_lon)
            journeys.append(ends)
            for name, end in zip(("from", "to"), ends, strict=True):
                if cause := swap_suspicion(end, map_centre, "the map"):
                    findings.object_to(draft.where, f"{name}_lat, {name}_lon", cause)
    findings.stop_if_wrong()
    return journeys, findings.notes
