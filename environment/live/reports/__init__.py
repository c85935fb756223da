"""Everything that can be reported or ordered.

Reports are stored as they are defined in this package, so a kind or a field may be added but never changed or removed.
"""

from typing import TypeAlias

from larrey.environment.live.reports.alerts import AlertMessage, MessageId
from larrey.environment.live.reports.entries import (
    ClosureEntry,
    DepotEntry,
    Entry,
    HospitalEntry,
    NamedClosure,
    Reader,
    ReaderEntry,
    Removal,
    RequestEntry,
    ResponderEntry,
    SiteEntry,
    VehicleEntry,
)
from larrey.environment.live.reports.incident import (
    Approval,
    Closing,
    Erasure,
    Grounding,
    Hold,
    Opening,
    Prioritisation,
    Reserve,
    Retraction,
    RoadMap,
    Vetting,
)
from larrey.environment.live.reports.orders import Acknowledgement, Channel, Contact, Heading, Notice, Order, PartyKind
from larrey.environment.live.reports.patients import OfPatient, Pin, StageReport, Tagging, TaskDone, Transfer
from larrey.environment.live.reports.report import LogReport, Role, Subject
from larrey.environment.live.reports.status import (
    Diversion,
    Estimate,
    FreeBeds,
    InService,
    Stock,
    TeamsOnDuty,
    Whereabouts,
)
from larrey.environment.live.reports.supply import Fill, Shipment, Supply, SupplyPin
from larrey.environment.live.reports.tags import Dismissal, Merger, Signal, Split, TagStock

__all__ = [
    "KINDS",
    "Acknowledgement",
    "AlertMessage",
    "Approval",
    "Channel",
    "Closing",
    "ClosureEntry",
    "Contact",
    "DepotEntry",
    "Dismissal",
    "Diversion",
    "Entry",
    "Erasure",
    "Estimate",
    "Fill",
    "FreeBeds",
    "Grounding",
    "Heading",
    "Hold",
    "HospitalEntry",
    "InService",
    "LogReport",
    "Merger",
    "MessageId",
    "NamedClosure",
    "Notice",
    "OfPatient",
    "Opening",
    "Order",
    "PartyKind",
    "Pin",
    "Prioritisation",
    "Reader",
    "ReaderEntry",
    "Removal",
    "RequestEntry",
    "Reserve",
    "ResponderEntry",
    "Retraction",
    "RoadMap",
    "Role",
    "Sendable",
    "Shipment",
    "Signal",
    "SiteEntry",
    "Split",
    "StageReport",
    "Stock",
    "Subject",
    "Supply",
    "SupplyPin",
    "TagStock",
    "Tagging",
    "TaskDone",
    "TeamsOnDuty",
    "Transfer",
    "VehicleEntry",
    "Vetting",
    "Whereabouts",
]

Sendable: TypeAlias = (
    Tagging
    | StageReport
    | Transfer
    | TaskDone
    | Acknowledgement
    | Whereabouts
    | Signal
    | Estimate
    | TeamsOnDuty
    | FreeBeds
    | Diversion
    | Stock
    | InService
    | Pin
    | SupplyPin
    | Hold
    | Reserve
    | Grounding
    | Vetting
    | Prioritisation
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
KINDS: dict[str, type[LogReport]] = {
    each.model_fields["kind"].default: each
    for each in (*Sendable.__args__, Opening, AlertMessage, Erasure, RoadMap, Order, Heading, Supply, Notice)
}
