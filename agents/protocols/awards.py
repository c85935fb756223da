"""For protocols that settle who gets which fleet and hospital first, and book afterwards."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from larrey.agents.roles.assignment.patient import PatientAgent
from larrey.agents.roles.assignment.provider import Provider
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.messages import Content, Message, Performative, Topic
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import NO_FLEET, Holding, Kind

BOOKING = Topic("booking")


class Allotment(NamedTuple):
    fleet: int = NO_FLEET
    hospital: str | None = None


@dataclass(frozen=True, slots=True)
class Award(Content):
    """What the patient should now claim."""

    performative = Performative.REQUEST
    holding: Holding
    fleet: int


@dataclass(frozen=True, slots=True)
class Unbooked(Content):
    """The patient does not hold its award, because a resource refused it or took it back."""

    performative = Performative.INFORM


@dataclass(frozen=True, slots=True)
class Departure(Content):
    performative = Performative.CANCEL


class AwardedPatient(PatientAgent):
    """Claims what it is awarded by the agent that provides `service`."""

    lists_vehicles = False
    service: str
    #: The last award, by fleet.
    allotment = Allotment()

    @property
    def provider(self) -> str:
        return self.services[self.service]

    def handle(self, message: Message) -> Iterable[Message]:
        if isinstance(award := message.content, Award):
            self.allotment = Allotment(award.fleet, award.holding.hospital)
            return self.move_to(award.holding, BOOKING)
        return super().handle(message)

    def on_refused(self, kind: Kind) -> Iterable[Message]:
        yield self.tell(self.provider, BOOKING, Unbooked())

    def on_leaving(self) -> Iterable[Message]:
        self.allotment = Allotment()
        yield self.tell(self.provider, BOOKING, Departure())


class Awarder(Provider):
    """Turns allotments into awards of particular vehicles."""

    def __init__(self, role: str, service: str, objective: Objective) -> None:
        super().__init__(role, service, objective)
        #: What each patient was last awarded.
        self.awards: dict[str, Award] = {}
        #: The patients who must be told again even if nothing changes for them.
        self.unbooked: set[str] = set()

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(message.content, Unbooked):
            self.not_understood(message)
        self.unbooked.add(message.sender)
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self.unbooked else None

    @property
    def orders(self) -> dict[str, Allotment]:
        """The standing orders. One for a vehicle that has gone binds nobody to its fleet."""
        fleet_of = {vehicle: fleet for fleet, vehicles in self.listing.fleets.items() for vehicle in vehicles}
        allotments = {
            holding: Allotment(fleet_of.get(holding.vehicle or "", NO_FLEET), holding.hospital)
            for holding in {award.holding for award in self.awards.values()}
        }
        return {patient: allotments[award.holding] for patient, award in self.awards.items()}

    def award(self, allotments: Mapping[str, Allotment]) -> Iterator[Message]:
        """Tells those for whom something changes. Whoever stays in a fleet keeps the same vehicle."""
        orders = self.orders
        kept = {
            patient: self.awards[patient].holding.vehicle
            for patient, (fleet, _) in allotments.items()
            if fleet != NO_FLEET and patient in orders and orders[patient].fleet == fleet
        }
        in_use = set(kept.values())
        spare = {
            fleet: iter([each for each in vehicles if each not in in_use])
            for fleet, vehicles in self.listing.fleets.items()
        }
        awards = {}
        for patient, (fleet, hospital) in sorted(allotments.items()):
            vehicle = None if fleet == NO_FLEET else kept.get(patient) or next(spare[fleet])
            last = self.awards.get(patient)
            if last and last.fleet == fleet and last.holding == (vehicle, hospital) and patient not in self.unbooked:
                awards[patient] = last
            else:
                awards[patient] = Award(Holding(vehicle, hospital), fleet)
                yield self.tell(patient, BOOKING, awards[patient])
        self.awards, self.unbooked = awards, set()
