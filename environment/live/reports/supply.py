"""What depots are to send."""

from typing import Literal

from larrey.environment.live.reports.report import LogReport, Subject
from larrey.ontology.records import (
    Count,
    Id,
    Priority,
    Record,
)


class SupplyPin(LogReport):
    """A depot is to send exactly so many units to a site. Without a quantity, the pin is lifted."""

    kind: Literal["supply_pin"] = "supply_pin"
    depot: Id
    site: Id
    resource: Id
    quantity: Count | None = None

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.depot}\n{self.site}\n{self.resource}"


class Fill(Record):
    resource: Id
    quantity: Count
    priority: Priority


class Shipment(Record):
    depot: Id
    site: Id
    resource: Id
    quantity: Count
    #: When it was ordered, and when it is due, in minutes from the incident's start.
    minute: float
    eta: float
    via: tuple[str, ...] = ()
    fills: tuple[Fill, ...] = ()
    #: For vehicles, their class in the ontology and their ids.
    vehicle_type: str | None = None
    vehicles: tuple[str, ...] = ()
    #: The sites that it was on its way to, before this more urgent request took it over.
    taken_from: tuple[str, ...] = ()


class Supply(LogReport):
    """All that the depots have been ordered to send or, until it is issued, would be."""

    kind: Literal["supply"] = "supply"
    roles = frozenset()
    issued: bool
    shipments: tuple[Shipment, ...]
    #: The pins that it was made under.
    pins: tuple[SupplyPin, ...] = ()

    @property
    def subject(self) -> Subject:
        return self.kind, "issued" if self.issued else "proposed"
