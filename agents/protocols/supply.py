"""What depots, sites and their coordinator say to each other."""

from dataclasses import dataclass
from typing import NamedTuple

from larrey.agents.runtime.messages import Content, Performative, Topic, address
from larrey.ontology.profiles import DepotProfile, SiteProfile

DISPATCHER = address("coordinator", "depots")
ADVERTISING = Topic("stock and requests")


def ordering(round_: int) -> Topic:
    return Topic("dispatch", sweep=round_)


class Line(NamedTuple):
    """`place` is the other end: the site in a depot's order, and the depot in a site's notice."""

    place: str
    resource: str
    quantity: int
    eta: float


@dataclass(frozen=True, slots=True)
class StockList(Content):
    performative = Performative.INFORM
    profile: DepotProfile


@dataclass(frozen=True, slots=True)
class RequestList(Content):
    performative = Performative.REQUEST
    profile: SiteProfile


@dataclass(frozen=True, slots=True)
class OrderSheet(Content):
    """Replaces any earlier one. Nothing leaves until the word is given."""

    performative = Performative.PROPOSE
    lines: tuple[Line, ...]


@dataclass(frozen=True, slots=True)
class SheetAccepted(Content):
    performative = Performative.ACCEPT_PROPOSAL


@dataclass(frozen=True, slots=True)
class SheetRefused(Content):
    """Gives the stock as it really is."""

    performative = Performative.REFUSE
    profile: DepotProfile


@dataclass(frozen=True, slots=True)
class SetOff(Content):
    performative = Performative.CONFIRM


@dataclass(frozen=True, slots=True)
class Arrivals(Content):
    performative = Performative.INFORM
    lines: tuple[Line, ...]
