"""What is said in the market. A value is a cost together with a large charge for going without."""

from dataclasses import dataclass
from typing import NamedTuple

from larrey.agents.protocols.awards import Allotment
from larrey.agents.runtime.messages import Content, Performative
from larrey.ontology.triage import Triage

#: The charge for the mildest way of going without: a green patient with no vehicle.
LEAST_CHARGE = 1e8
#: In each book, the node for having nothing of the kind.
OUTSIDE = 0


@dataclass(frozen=True, slots=True)
class Posting(Content):
    """What a patient's allotment is worth, and what it would be with one thing changed. None is not allowed."""

    performative = Performative.INFORM
    triage: Triage
    allotment: Allotment
    cost: float
    #: By fleet number, with the same bed. Empty for a patient with no bed.
    fleets: list[float | None]
    #: By hospital, with the same fleet.
    hospitals: dict[str, float]
    bedless: float


class Page(NamedTuple):
    """Asks in one book: for `asks[i]`, `holders[i]` would move from node `tails[i]` to `heads[i]`.

    A holder of -1 is nobody: a free place, a place left empty, or a hospital's queue.
    """

    prices: list[float]
    tails: list[int]
    heads: list[int]
    asks: list[float]
    holders: list[int]


@dataclass(frozen=True, slots=True)
class Look(Content):
    performative = Performative.CFP
    allotment: Allotment
    #: The order that stands, and what it must gain to change either part of it.
    order: Allotment
    reorder_gain: float
    #: The gain that one more partner in a chain must bring.
    friction: float
    vehicles: Page
    beds: Page
    #: The node of each hospital for this patient's colour, and the hospital of every node.
    wards: dict[str, int]
    hospitals: list[str | None]
    holders: dict[int, tuple[str, Allotment]]


class Step(NamedTuple):
    patient: str
    before: Allotment
    after: Allotment


@dataclass(frozen=True, slots=True)
class Trade(Content):
    """Passes from partner to partner, each adding its new posting, and last to the board. It binds only there."""

    performative = Performative.PROPOSE
    pending: tuple[Step, ...]
    agreed: dict[str, Posting]
    #: The prices that change, by node.
    vehicle_prices: dict[int, float]
    bed_prices: dict[int, float]


@dataclass(frozen=True, slots=True)
class Declined(Content):
    performative = Performative.REJECT_PROPOSAL
