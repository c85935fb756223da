"""The scenario file as one typed value."""

from typing import Annotated

from pydantic import AwareDatetime, Discriminator, Field, Tag

from larrey.environment.changes import Change
from larrey.environment.settings import Settings
from larrey.ontology.records import (
    Amount,
    Closure,
    Consignment,
    Depot,
    DispatchPin,
    Hospital,
    Id,
    Named,
    Patient,
    Place,
    Request,
    Responder,
    Share,
    Site,
    TransportPin,
    Vehicle,
)


def pin_type(pin: object) -> type[DispatchPin | TransportPin]:
    is_dispatch = isinstance(pin, DispatchPin) or (isinstance(pin, dict) and "depot" in pin)
    return DispatchPin if is_dispatch else TransportPin


# Blank tags keep the kind of pin out of the field named in an error.
Pin = Annotated[
    Annotated[TransportPin, Tag("")] | Annotated[DispatchPin, Tag(" ")],
    Discriminator(lambda pin: " " if pin_type(pin) is DispatchPin else ""),
]


def ids_in(*tables: dict[str, dict[str, float]]) -> set[str]:
    return {key for table in tables for start, row in table.items() for key in (start, *row)}


class Scenario(Named):
    start: AwareDatetime | None = None
    roads: str | None = None
    sites: tuple[Site, ...] = ()
    hospitals: tuple[Hospital, ...] = ()
    depots: tuple[Depot, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    responders: tuple[Responder, ...] = ()
    patients: tuple[Patient, ...] = ()
    requests: tuple[Request, ...] = ()
    pins: tuple[Pin, ...] = ()
    dispatched: tuple[Consignment, ...] = ()
    closures: tuple[Closure, ...] = ()
    changes: tuple[Change, ...] = ()
    minutes: dict[Id, dict[Id, Amount]] = Field(default_factory=dict)
    km: dict[Id, dict[Id, Amount]] = Field(default_factory=dict)
    suitability: dict[Id, dict[Id, Share]] = Field(default_factory=dict)
    durations: dict[str, Amount] = Field(default_factory=dict)
    settings: Settings = Settings()

    @property
    def places(self) -> dict[str, Place]:
        return {place.id: place for place in (*self.hospitals, *self.depots, *self.sites)}

    @property
    def transport_pins(self) -> list[TransportPin]:
        return [pin for pin in self.pins if isinstance(pin, TransportPin)]

    @property
    def dispatch_pins(self) -> list[DispatchPin]:
        return [pin for pin in self.pins if isinstance(pin, DispatchPin)]
