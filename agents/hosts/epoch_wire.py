"""What the server and a host say while the host's agents take part in a negotiation. See docs/wire.md.

An epoch is one set of agents. Either side numbers its stanzas in it, and nothing is repeated: any loss ends the epoch.
"""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field, TypeAdapter

from larrey.agents.hosts import wire
from larrey.agents.hosts.travel_table import TravelTable
from larrey.agents.protocols.peer.briefing import Margins
from larrey.agents.roles.hospital import HospitalNews
from larrey.agents.roles.patient import PatientNews
from larrey.agents.roles.vehicle import VehicleNews
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.commitment import Commitment
from larrey.environment.settings import Settings
from larrey.ontology.profiles import DepotProfile
from larrey.ontology.triage import Triage

#: What a hello gives as `negotiates`.
VERSION = 1


@dataclass(frozen=True)
class Basis:
    """What a hospital or a depot needs to know to lay its status over its news."""

    #: The id of the status of beds or stock that the server has allowed for, and the beds taken since it held.
    status: str | None = None
    arrived: dict[Triage, int] = field(default_factory=dict)
    #: To other incidents.
    promised: dict[Triage, int] = field(default_factory=dict)


class Stanza(wire.Wired):
    epoch: Annotated[str, Field(max_length=64)] = ""
    n: int = 0


class Begin(Stanza):
    type: Literal["begin"] = "begin"
    #: It ends any earlier epoch of the same scope.
    scope: str


class Brief(Stanza):
    type: Literal["briefing"] = "briefing"
    settings: Settings
    margins: Margins
    load: float
    handover: float


class TravelUpdate(Stanza):
    type: Literal["travel"] = "travel"
    changes: TravelTable


class News(Stanza):
    """The first for an agent creates it. The field of its role is left out once it takes no more part."""

    type: Literal["news"] = "news"
    agent: str
    hospital: HospitalNews | None = None
    vehicle: VehicleNews | None = None
    patient: PatientNews | None = None
    depot: DepotProfile | None = None
    basis: Basis | None = None


class Enclosed(wire.Wired):
    """An agent's message, as `messages.encode` writes it."""

    performative: str = ""
    sender: str
    receiver: str
    stage: Annotated[str, Field(pattern=r"^[a-z ]{1,40}$")]
    sweep: Annotated[int, Field(ge=0, le=10_000)] | None = None
    type: str
    content: dict[str, Any]


class Letter(Stanza):
    type: Literal["message"] = "message"
    message: Enclosed


class Ack(Stanza):
    """All that follows from the server's stanzas up to `handled` has been sent."""

    type: Literal["ack"] = "ack"
    handled: int
    #: The least patience of its agents who wait for quiet.
    waiting: Patience | None = None


class Quiet(Stanza):
    type: Literal["quiet"] = "quiet"


class Settled(Stanza):
    type: Literal["settled"] = "settled"


class Agreement(Stanza):
    type: Literal["agreement"] = "agreement"
    commitments: dict[str, Commitment] = Field(default_factory=dict)
    #: By agent, what it really has, where that is less than its news said.
    objections: dict[str, tuple[wire.OwnReport, ...]] = Field(default_factory=dict)


class Lost(Stanza):
    """The host does not know the epoch, or cannot go on with it."""

    type: Literal["lost"] = "lost"


_InEpoch: TypeAlias = Begin | Brief | TravelUpdate | News | Letter | Ack | Quiet | Settled | Agreement | Lost
_ANY = TypeAdapter[wire.Said | _InEpoch](Annotated[wire.Said | _InEpoch, Field(discriminator="type")])


def read(body: str) -> wire.Said | _InEpoch:
    """Anything that a host or the server may say. Raises ValueError."""
    return _ANY.validate_json(body)


def written(stanza: Stanza, epoch: str, n: int) -> str:
    unset = {name for name, value in stanza if value is None}
    return stanza.model_copy(update={"epoch": epoch, "n": n}).model_dump_json(exclude=unset, ensure_ascii=True)
