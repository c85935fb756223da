"""The depots as preparedness sees them, with their units of one resource, and the what-ifs that change them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

from pydantic import model_validator

from larrey.environment.stock import Stores
from larrey.environment.world import World
from larrey.ontology.errors import refusal, suggestion
from larrey.ontology.profiles import Position
from larrey.ontology.records import LARGEST, Count, Id, Latitude, Longitude, Record

_FIELDS = {
    "add_depot": {"lat", "lon", "units"},
    "move_depot": {"lat", "lon"},
    "remove_depot": set(),
    "add_units": {"units"},
    "move_units": {"to", "units"},
    "remove_units": {"units"},
}


class WhatIf(Record):
    change: Literal["add_depot", "move_depot", "remove_depot", "add_units", "move_units", "remove_units"]
    depot: Id
    to: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    units: Count | None = None

    @model_validator(mode="after")
    def _has_the_fields_of_its_change(self) -> Self:
        if self.model_fields_set - {"change", "depot"} != _FIELDS[self.change]:
            raise ValueError(f"'{self.change}' takes {', '.join(['depot', *sorted(_FIELDS[self.change])])}")
        return self


@dataclass(frozen=True)
class Station:
    title: str
    position: Position
    units: int
    #: The most that its carriers can bring to one call.
    most: int = int(LARGEST)


def stations_of(world: World, resource: str) -> dict[str, Station]:
    """Substitutes count, if they travel as the resource does."""
    resources, stations = world.resources, {}
    for depot, profile in zip(world.scenario.depots, Stores(world).advertised(), strict=True):
        fitting = (lot for lot in profile.lots if resources.fills(lot.resource, resource))
        units = sum(lot.units for lot in fitting if resources.flies(lot.resource) == resources.flies(resource))
        most = LARGEST if profile.carriers is None else min(LARGEST, profile.carriers * (profile.per_carrier or 1))
        stations[depot.id] = Station(depot.title, profile.position, units, int(most))
    return stations


def after_what_ifs(stations: Mapping[str, Station], what_ifs: Iterable[WhatIf]) -> dict[str, Station]:
    """A depot that is moved or new has no key, since the scenario's travel tables do not speak of its place."""
    changed = dict(stations)
    for each in what_ifs:
        flag, units = f"--{each.change.replace('_', '-')}", each.units or 0
        position = Position(each.lat or 0, each.lon or 0)
        if each.change == "add_depot":
            if each.depot in changed:
                raise refusal(flag, f"there is already a depot '{each.depot}'")
            changed[each.depot] = Station(each.depot, position, units)
            continue
        for name in (each.depot, each.to):
            if name is not None and name not in changed:
                raise refusal(flag, f"unknown depot '{name}'{suggestion(name, changed)}")
        station = changed[each.depot]
        if each.change == "move_depot":
            changed[each.depot] = replace(station, position=position)
        elif each.change == "remove_depot":
            del changed[each.depot]
        elif each.change != "add_units" and units > station.units:
            raise refusal(flag, f"{each.depot} has only {station.units} units, not {units}")
        else:
            changed[each.depot] = replace(
                station, units=station.units + (units if each.change == "add_units" else -units)
            )
        if each.to:
            changed[each.to] = replace(changed[each.to], units=changed[each.to].units + units)
    return changed
