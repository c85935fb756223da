"""What patients and resources say to book a vehicle or a bed. The resource alone decides who holds it."""

from dataclasses import dataclass

from larrey.agents.runtime.messages import Content, Performative
from larrey.ontology.triage import Triage


@dataclass(frozen=True, slots=True)
class Claim(Content):
    performative = Performative.REQUEST
    triage: Triage
    #: Lower comes first: pinned patients, then red, yellow and green.
    rank: int
    #: How much more the patient's next choice would cost; None if there is no other.
    loss: float | None = None


@dataclass(frozen=True, slots=True)
class Grant(Content):
    performative = Performative.AGREE


@dataclass(frozen=True, slots=True)
class Refusal(Content):
    """Answers a claim, or takes back a grant for someone more urgent."""

    performative = Performative.REFUSE


@dataclass(frozen=True, slots=True)
class Release(Content):
    performative = Performative.CANCEL


@dataclass(frozen=True, slots=True)
class HoldersQuery(Content):
    performative = Performative.QUERY_REF


@dataclass(frozen=True, slots=True)
class Holders(Content):
    performative = Performative.INFORM
    patients: dict[str, Triage]
