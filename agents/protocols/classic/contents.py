"""What is said in the exchange stage."""

from dataclasses import dataclass
from typing import NamedTuple

from larrey.agents.runtime.messages import Content, Performative
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.ontology.profiles import Capacity
from larrey.ontology.triage import Triage


@dataclass(frozen=True, slots=True)
class Report(Content):
    """A patient tells the coordinator what it now holds."""

    performative = Performative.INFORM
    triage: Triage
    holding: Holding
    cost: float


@dataclass(frozen=True, slots=True)
class Turn(Content):
    """The coordinator gives a patient the floor, with what is free and what the plan costs so far."""

    performative = Performative.REQUEST
    kind: Kind
    free_vehicles: tuple[str, ...]
    capacities: dict[str, Capacity]
    #: For each hospital, the patients in each ward.
    occupancy: dict[str, dict[str, int]]
    trips: float
    #: What a deal must gain, once orders have been given.
    least_gain: float


@dataclass(frozen=True, slots=True)
class CallForOffers(Content):
    """The sender would like the receiver's vehicle or bed, and says what could be had in return."""

    performative = Performative.CFP
    kind: Kind
    holding: Holding
    free_vehicles: tuple[str, ...]
    free_hospitals: tuple[str, ...]


class Offer(NamedTuple):
    """What the holder could make do with, and how its own score would change."""

    holding: Holding
    shortfall: int
    cost: float


@dataclass(frozen=True, slots=True)
class Offers(Content):
    performative = Performative.PROPOSE
    holding: Holding
    offers: tuple[Offer, ...]


@dataclass(frozen=True, slots=True)
class Deal(Content):
    performative = Performative.ACCEPT_PROPOSAL
    #: What the receiver held when it made the offer. The deal is off if that has changed.
    held: Holding
    holding: Holding
