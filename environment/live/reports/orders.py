"""The orders for patients and vehicles, and how crews and hospitals are told of them and answer."""

from typing import Annotated, Literal

from pydantic import Field

from larrey.environment.live.reports.patients import OfPatient
from larrey.environment.live.reports.report import FIELD, WARD, LogReport, Subject
from larrey.ontology.records import (
    Id,
    Latitude,
    Longitude,
    Record,
)

PartyKind = Literal["vehicle", "hospital"]


class Order(OfPatient):
    """What the agents have agreed for a patient. Until it is issued, it is a proposal."""

    kind: Literal["order"] = "order"
    roles = frozenset()
    personal = frozenset({"reason"})
    issued: bool
    vehicle: Id | None = None
    hospital: Id | None = None
    #: In minutes from the incident's start.
    eta: float | None = None
    reason: str = ""
    estimated: bool = False
    needs_air: bool = False
    #: The report of the patient's pin that it was made under.
    pin: Id | None = None
    #: The place in the log up to which it takes account of the reports.
    seen: int | None = None


class Heading(LogReport):
    """Where an empty vehicle is to go. If no patient's order names it, it stands by there. With no site, it stays."""

    kind: Literal["heading"] = "heading"
    roles = frozenset()
    about = "vehicle"
    vehicle: Id
    site: str | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    #: The place that it was taken to be at when it was told.
    origin: str | None = None


class Channel(Record):
    #: An information service of the ontology: XMPPService, EmailService or SMSService.
    service: Id
    address: Id


class Contact(LogReport):
    """How a crew or a hospital is told of its orders, in the order to be tried."""

    kind: Literal["contact"] = "contact"
    party: PartyKind
    id: Id
    channels: Annotated[tuple[Channel, ...], Field(max_length=10)]

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.party}/{self.id}"


class Notice(LogReport):
    """An attempt to tell a crew or hospital of an order. `service` is the one that took it, if any did."""

    kind: Literal["notice"] = "notice"
    roles = frozenset()
    order: Id
    #: As in `vehicle/A1`.
    party: str
    service: str | None = None
    failures: tuple[str, ...] = ()

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.order}\n{self.party}"


class Acknowledgement(OfPatient):
    kind: Literal["acknowledgement"] = "acknowledgement"
    roles = FIELD | WARD
    order: Id
    party: PartyKind
    id: Id
