"""Vehicle and hospital agents. Each keeps its own bookings, so nothing is ever promised twice."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from larrey.agents.protocols.booking import Claim, Grant, Holders, HoldersQuery, Refusal, Release
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Advert, Withdrawal
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Message, Topic, address
from larrey.matchmaking.shortlist import Kind
from larrey.ontology.profiles import Capacity, HospitalProfile, ServiceProfile, VehicleProfile
from larrey.ontology.records import SHARED_WARD


@dataclass
class _Booking:
    patient: str
    claim: Claim
    topic: Topic
    #: Whether this claim has been granted, and whether it or an earlier one of the patient has.
    granted: bool = False
    stands: bool = False

    @property
    def precedence(self) -> tuple[int, bool, float, str]:
        """Urgency first. Among equals, a grant stands; otherwise whoever would lose least concedes."""
        loss = math.inf if self.claim.loss is None else self.claim.loss
        return self.claim.rank, not self.stands, -loss, self.patient


class Resource(Agent):
    """Collects claims. Once it is quiet it refuses those it has no room for, and grants when nobody has to."""

    def __init__(self, kind: Kind, profile: ServiceProfile, capacity: Capacity) -> None:
        super().__init__(address(kind, profile.id))
        self._profile, self._capacity = profile, capacity
        self._bookings: dict[str, _Booking] = {}
        self._claimed = Counter[str]()
        self._undecided = 0
        self._latest_topic = MATCHMAKING

    def start(self) -> Iterable[Message]:
        yield self.tell(MATCHMAKER, MATCHMAKING, Advert(self._profile))

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Claim() as claim:
                # A holder who claims again only updates its urgency, and keeps its standing.
                was_granted = message.sender in self._bookings and self._bookings[message.sender].stands
                self._drop(message.sender)
                self._bookings[message.sender] = _Booking(message.sender, claim, message.topic, stands=was_granted)
                self._claimed[self._capacity.ward(claim.triage)] += 1
                self._undecided += 1
                self._latest_topic = message.topic
            case Release():
                self._drop(message.sender)
            case HoldersQuery():
                held = {
                    patient: booking.claim.triage
                    for patient, booking in sorted(self._bookings.items())
                    if booking.granted
                }
                yield self.reply(message, Holders(held))
            case _:
                self.not_understood(message)

    @property
    def patience(self) -> Patience | None:
        if self._overclaimed():
            return Patience.REFUSING
        return Patience.GRANTING if self._undecided else None

    def on_quiet(self) -> Iterable[Message]:
        if wards := self._overclaimed():
            for ward in wards:
                rivals = [each for each in self._bookings.values() if self._capacity.ward(each.claim.triage) == ward]
                for booking in sorted(rivals, key=lambda booking: booking.precedence)[self._capacity.wards[ward] :]:
                    self._drop(booking.patient)
                    yield self.tell(booking.patient, self._latest_topic, Refusal())
            return
        for booking in self._bookings.values():
            if not booking.granted:
                booking.granted = booking.stands = True
                yield self.tell(booking.patient, booking.topic, Grant())
        self._undecided = 0

    def _become(self, profile: ServiceProfile | None, capacity: Capacity) -> Iterable[Message]:
        """Those for whom there is no longer room are refused like any other surplus."""
        self._capacity, self._latest_topic = capacity, Topic("change")
        self._claimed = Counter(capacity.ward(booking.claim.triage) for booking in self._bookings.values())
        yield self.tell(MATCHMAKER, MATCHMAKING, Advert(profile) if profile else Withdrawal())

    def _overclaimed(self) -> list[str]:
        return [ward for ward, places in self._capacity.wards.items() if self._claimed[ward] > places]

    def _drop(self, patient: str) -> None:
        if booking := self._bookings.pop(patient, None):
            self._claimed[self._capacity.ward(booking.claim.triage)] -= 1
            self._undecided -= not booking.granted


def _seats(count: int) -> Capacity:
    return Capacity({SHARED_WARD: count}, comfortable=count)


class VehicleBookingAgent(Resource):
    def __init__(self, profile: VehicleProfile) -> None:
        super().__init__(Kind.VEHICLE, profile, _seats(1))

    def perceive(self, news: object) -> Iterable[Message]:
        """A new profile, or None for a breakdown."""
        assert isinstance(news, VehicleProfile | None)
        return self._become(news, _seats(1 if news else 0))


class BedBookingAgent(Resource):
    def __init__(self, profile: HospitalProfile) -> None:
        super().__init__(Kind.HOSPITAL, profile, profile.capacity)

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, HospitalProfile)
        return self._become(news, news.capacity)
