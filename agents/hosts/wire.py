"""What a host and the server say to each other: one JSON object in the body of each stanza. See docs/wire.md.

Every message states the whole of something, so a lost one is made good by the next and a repeat does no harm.
"""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Annotated, Literal, TypeAlias

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from larrey.agents.runtime.messages import id_of, role_of
from larrey.environment.live.reports import Diversion, FreeBeds, InService, Stock, Whereabouts
from larrey.ontology.triage import Triage

#: The account of `larrey serve`.
SERVER = "larrey"
HELLO_SECONDS = 1

OwnReport: TypeAlias = Annotated[FreeBeds | Diversion | InService | Whereabouts | Stock, Field(discriminator="kind")]
#: What the agent of each role may report, always of itself.
REPORTS_OF: Mapping[str, tuple[type, ...]] = {
    "hospital": (FreeBeds, Diversion),
    "vehicle": (InService, Whereabouts),
    "depot": (Stock,),
    "site": (),
}


class Wired(BaseModel):
    """Unknown fields are passed over, so that either side may be the newer."""

    model_config = ConfigDict(frozen=True)


class Booking(Wired):
    """A patient for a hospital or a vehicle, or a shipment for a depot."""

    incident: str
    drill: bool
    patient: str | None = None
    triage: Triage | None = None
    site: str | None = None
    resource: str | None = None
    quantity: int | None = None
    # Only orders have the rest.
    vehicle: str | None = None
    hospital: str | None = None
    lat: float | None = None
    lon: float | None = None
    due: AwareDatetime | None = None


class HostStatus(Wired):
    """The id changes only when the status does. `at` says since when it has held."""

    id: Annotated[str, Field(pattern=r"^[!-~]{1,64}$")]
    at: AwareDatetime | None = None
    report: OwnReport


class _Said(Wired):
    #: As in `hospital/H1`.
    agent: str


class Hello(_Said):
    type: Literal["hello"] = "hello"
    sent: AwareDatetime | None = None
    status: Annotated[tuple[HostStatus, ...], Field(max_length=100)] = ()
    #: The sheet of the last orders that the agent has.
    sheet: str | None = None
    #: The version of the negotiation in which it can take part itself.
    negotiates: int | None = None


class Proposal(_Said):
    type: Literal["proposal"] = "proposal"
    sheet: str
    bookings: tuple[Booking, ...]


class Acceptance(_Said):
    type: Literal["acceptance"] = "acceptance"
    sheet: str


class Objection(_Said):
    """The report says what the agent really has."""

    type: Literal["objection"] = "objection"
    sheet: str
    report: OwnReport


class Orders(_Said):
    type: Literal["orders"] = "orders"
    sheet: str
    bookings: tuple[Booking, ...]


Said: TypeAlias = Hello | Proposal | Acceptance | Objection | Orders


def written(said: Said) -> str:
    return said.model_dump_json(exclude_none=True, ensure_ascii=True)


def is_of_itself(agent: str, reports: Iterable[OwnReport]) -> bool:
    allowed = REPORTS_OF.get(role_of(agent), ())
    return all(isinstance(each, allowed) and each.subject[1] == id_of(agent) for each in reports)


def sheet_of(bookings: Iterable[Booking]) -> str:
    return hashlib.sha256("".join(sorted(each.model_dump_json() for each in bookings)).encode()).hexdigest()[:16]
