"""Everything that can be reported or ordered. Each kind says what it is about, who may send it and what is personal.

Reports are stored as they are defined here, so a kind or a field may be added but never changed or removed.
"""

from enum import StrEnum
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import AwareDatetime, Field, model_validator

from larrey.ontology.chart import Decontamination, Dose, Sex, Text
from larrey.ontology.records import (
    Amount,
    Beds,
    Closure,
    Count,
    Depot,
    Hospital,
    Id,
    Latitude,
    Longitude,
    Place,
    Positive,
    Priority,
    Record,
    Request,
    Responder,
    Site,
    Terms,
    Vehicle,
    Vitals,
)
from larrey.ontology.triage import Triage

#: A kind of fact, and which one of that kind.
Subject: TypeAlias = tuple[str, str]
PartyKind = Literal["vehicle", "hospital"]


class Role(StrEnum):
    COMMANDER = "commander"
    RESPONDER = "responder"
    HOSPITAL = "hospital"
    VIEWER = "viewer"


_COMMAND = frozenset({Role.COMMANDER})
_FIELD = _COMMAND | {Role.RESPONDER}
_WARD = _COMMAND | {Role.HOSPITAL}


class Report(Record):
    kind: str
    #: Empty for what only Larrey itself writes.
    roles: ClassVar[frozenset[Role]] = _COMMAND
    #: The fields that are stored apart, so that they can be erased.
    personal: ClassVar[frozenset[str]] = frozenset()
    #: The field that names what the report is about. Of the reports of one kind about it, the latest holds.
    about: ClassVar[str | None] = None

    @property
    def subject(self) -> Subject:
        return self.kind, getattr(self, self.about) if self.about else ""


class Opening(Report):
    kind: Literal["opening"] = "opening"
    roles = frozenset()
    name: Text
    drill: bool
    start: AwareDatetime
    zone: str
    #: The scenario's tables and settings.
    frame: dict[str, Any]
    #: The digests of the stored files that extend the ontology.
    ontologies: tuple[str, ...] = ()


class Closing(Report):
    kind: Literal["closing"] = "closing"


class Erasure(Report):
    kind: Literal["erasure"] = "erasure"
    roles = frozenset()


class RoadMap(Report):
    kind: Literal["map"] = "map"
    roles = frozenset()
    file: str
    name: Text


class Hold(Report):
    """While transport is held, nobody is ordered to fetch a patient."""

    kind: Literal["hold"] = "hold"
    held: bool


class Vetting(Report):
    """Whether orders wait for a commander's approval."""

    kind: Literal["vetting"] = "vetting"
    required: bool


class Approval(Report):
    kind: Literal["approval"] = "approval"
    about = "proposal"
    proposal: Id


class Retraction(Report):
    """From now on, all is as if the report had never been made. Only a commander may retract another's."""

    kind: Literal["retraction"] = "retraction"
    roles = _FIELD | _WARD
    about = "report"
    report: Id


class Entry(Report):
    """Adds or replaces one of the incident's records."""

    record: Any

    @property
    def subject(self) -> Subject:
        return self.kind, self.record.id


class SiteEntry(Entry):
    kind: Literal["site"] = "site"
    record: Site


class HospitalEntry(Entry):
    kind: Literal["hospital"] = "hospital"
    record: Hospital
    beds_assumed: bool = False


class DepotEntry(Entry):
    kind: Literal["depot"] = "depot"
    record: Depot


class VehicleEntry(Entry):
    kind: Literal["vehicle"] = "vehicle"
    record: Vehicle


class ResponderEntry(Entry):
    kind: Literal["responder"] = "responder"
    record: Responder


class NamedClosure(Closure):
    id: Id


class ClosureEntry(Entry):
    kind: Literal["closure"] = "closure"
    record: NamedClosure


class Reader(Place):
    """A receiver of active tags, with its model of path loss."""

    dbm_at_1m: Annotated[float, Field(ge=-150, le=50)] = -45
    exponent: Annotated[float, Field(ge=1, le=8)] = 2.5
    noise_db: Annotated[float, Field(ge=0.5, le=30)] = 4


class ReaderEntry(Entry):
    kind: Literal["reader"] = "reader"
    roles = _FIELD
    record: Reader


class Removal(Report):
    kind: Literal["removal"] = "removal"
    of: Literal["site", "hospital", "depot", "vehicle", "responder", "closure", "reader"]
    id: Id

    @property
    def subject(self) -> Subject:
        return self.of, self.id


class RequestEntry(Entry):
    """All that a site needs of a resource at one priority, with what has been sent. 0 withdraws it."""

    kind: Literal["request"] = "request"
    record: Request

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.record.site}\n{self.record.resource}\n{self.record.priority}"


class SupplyPin(Report):
    """A depot is to send exactly so many units to a site. Without a quantity, the pin is lifted."""

    kind: Literal["supply_pin"] = "supply_pin"
    depot: Id
    site: Id
    resource: Id
    quantity: Count | None = None

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.depot}\n{self.site}\n{self.resource}"


class FreeBeds(Report):
    """The beds that are empty now, also those that are promised to patients on their way."""

    kind: Literal["beds"] = "beds"
    roles = _WARD
    about = "hospital"
    hospital: Id
    free: Beds


class Diversion(Report):
    kind: Literal["diversion"] = "diversion"
    roles = _WARD
    about = "hospital"
    hospital: Id
    diverting: bool


class Stock(Report):
    """What is in the depot now."""

    kind: Literal["stock"] = "stock"
    about = "depot"
    depot: Id
    stock: dict[Id, Count]


class Service(Report):
    kind: Literal["service"] = "service"
    roles = _FIELD
    about = "vehicle"
    vehicle: Id
    in_service: bool


class Whereabouts(Report):
    kind: Literal["position"] = "position"
    roles = _FIELD
    about = "of"
    #: A responder or vehicle.
    of: Id
    lat: Latitude
    lon: Longitude
    #: Silence after this raises no alarm.
    signing_off: bool = False


class Signal(Report):
    kind: Literal["signal"] = "signal"
    roles = _FIELD
    about = "tag"
    tag: Id
    reader: Id
    dbm: Annotated[float, Field(ge=-150, le=50)]


class TagStock(Report):
    """A list of tags that are all of one colour."""

    kind: Literal["tag_stock"] = "tag_stock"
    about = "name"
    name: Id
    triage: Triage
    tags: tuple[Id, ...]


class Channel(Record):
    #: An information service of the ontology: XMPPService, EmailService or SMSService.
    service: Id
    address: Id


class Contact(Report):
    """How a crew or a hospital is told of its orders, in the order to be tried."""

    kind: Literal["contact"] = "contact"
    party: PartyKind
    id: Id
    channels: Annotated[tuple[Channel, ...], Field(max_length=10)]

    @property
    def subject(self) -> Subject:
        return self.kind, f"{self.party}/{self.id}"


class OfPatient(Report):
    """These do not replace each other: all of them together tell the patient's story."""

    patient: Id

    @property
    def subject(self) -> Subject:
        return "patient", self.patient


class Tagging(OfPatient):
    """Any part of what is on a tag. Vitals and drugs add to those before; any other field replaces its own."""

    kind: Literal["tag"] = "tag"
    roles = _FIELD | _WARD
    personal = frozenset({"name", "age", "sex", "address", "note", "injuries", "needs", "prefers", "vitals", "drugs"})
    #: 1 where the victim was found, 2 in the treatment area.
    phase: Literal[1, 2] = 1
    triage: Triage | None = None
    site: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    accuracy_m: Amount | None = None
    name: Text | None = None
    age: Annotated[float, Field(ge=0, le=130)] | None = None
    sex: Sex | None = None
    address: Text | None = None
    note: Text | None = None
    injuries: Terms | None = None
    trapped: bool | None = None
    needs: Terms | None = None
    prefers: dict[str, Amount] | None = None
    max_minutes: Positive | None = None
    max_cost: Positive | None = None
    vitals: Vitals | None = None
    drugs: tuple[Dose, ...] = ()
    decontamination: Decontamination | None = None
    #: The fields of a scenario's patient that are not given are cleared.
    whole: bool = False
    #: The sender knows what the tag said before, so a different name or age is no sign of a second person.
    corrects: bool = False

    @model_validator(mode="after")
    def _has_both_coordinates(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon")
        return self


class Progress(OfPatient):
    """`found` puts a patient back on scene. The vehicle and hospital are those ordered, unless others are named."""

    kind: Literal["progress"] = "progress"
    roles = _FIELD | _WARD
    stage: Literal["found", "treated", "loaded", "arrived", "handed_over", "left"]
    vehicle: Id | None = None
    hospital: Id | None = None


class TaskDone(OfPatient):
    kind: Literal["task_done"] = "task_done"
    roles = _FIELD
    task: Id


class Pin(OfPatient):
    """With neither a vehicle nor a hospital, the pin is lifted."""

    kind: Literal["pin"] = "pin"
    vehicle: Id | None = None
    hospital: Id | None = None


class Acknowledgement(OfPatient):
    kind: Literal["acknowledgement"] = "acknowledgement"
    roles = _FIELD | _WARD
    order: Id
    party: PartyKind
    id: Id


class Merger(Report):
    """Two tags are on one person. All that is reported of `tag` counts for `into`."""

    kind: Literal["merger"] = "merger"
    about = "tag"
    tag: Id
    into: Id


class Split(Report):
    """These reports were about another person, who from now on has the tag `to`."""

    kind: Literal["split"] = "split"
    about = "to"
    reports: Annotated[tuple[Id, ...], Field(min_length=1)]
    to: Id


class Dismissal(Report):
    """A suspected conflict of tags is none."""

    kind: Literal["dismissal"] = "dismissal"
    about = "conflict"
    conflict: Id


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


class Supply(Report):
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


class Notice(Report):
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


Sendable: TypeAlias = (
    Tagging
    | Progress
    | TaskDone
    | Acknowledgement
    | Whereabouts
    | Signal
    | FreeBeds
    | Diversion
    | Stock
    | Service
    | Pin
    | SupplyPin
    | Hold
    | Vetting
    | Approval
    | Retraction
    | Merger
    | Split
    | Dismissal
    | SiteEntry
    | HospitalEntry
    | DepotEntry
    | VehicleEntry
    | ResponderEntry
    | ClosureEntry
    | ReaderEntry
    | RequestEntry
    | Removal
    | TagStock
    | Contact
    | Closing
)
KINDS: dict[str, type[Report]] = {
    each.model_fields["kind"].default: each
    for each in (*Sendable.__args__, Opening, Erasure, RoadMap, Order, Supply, Notice)
}
