"""What a patient says in its turn: a contract net, with bookings that are refused if their offer has gone stale.

Each conversation is a generator. It yields questions by address, and is sent the answers once all are in.
"""

import math
from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar, cast

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    BookedTrip,
    BookingAnswer,
    QueueCall,
    QueueOffer,
    Rider,
    SeatBooking,
    SeatCall,
    SeatOffer,
    SeatTurn,
    SwapAnswer,
    SwapProposal,
    TripBooking,
    TripCall,
    TripOffer,
    TripTurn,
    Vacancy,
)
from larrey.agents.protocols.peer.deals import DealProposal, best_proposal
from larrey.agents.protocols.peer.neighbourhood import Neighbourhood
from larrey.agents.protocols.peer.queues import with_rivals
from larrey.agents.runtime.messages import Content, address, id_of
from larrey.matchmaking.evacuation.problem import REACH_MINUTES
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.triage import SERIOUS

_Result = TypeVar("_Result")
_Answer = TypeVar("_Answer", bound=Content)
Conversation: TypeAlias = Generator[dict[str, Content], dict[str, Content], _Result]
#: How often a patient asks anew in one turn, after a booking was refused.
_ATTEMPTS = 3


@dataclass
class TurnOutcome:
    has_dealt: bool = False
    #: The only vehicle that is to keep the patient's booking, if the turn has decided that. Empty for none.
    keeper: str | None = None
    #: Where it is to have a bed if no vehicle takes it.
    bed: str | None = None
    vacancies: dict[str, Vacancy] = field(default_factory=dict)


class Negotiator:
    def __init__(self, briefing: Briefing, me: Rider, terms: Terms, holders: Mapping[str, str]) -> None:
        """`holders` has the hospital by each vehicle that has booked the patient. The agent keeps it up to date."""
        self._briefing, self._me, self._terms, self._holders = briefing, me, terms, holders

    def deal(self, turn: TripTurn) -> Conversation[TurnOutcome]:
        outcome = TurnOutcome()
        for _ in range(_ATTEMPTS):
            calls = dict.fromkeys((*self._holders, *turn.vehicles), TripCall())
            vehicles = yield from _ask("vehicle", calls, TripOffer)
            names = self._hospitals_to_ask(turn, vehicles.values())
            hospitals = yield from _ask("hospital", dict.fromkeys(names, QueueCall()), QueueOffer)
            outcome.vacancies = {name: each.vacancy for name, each in hospitals.items()}
            likely = {
                name: with_rivals(each, self._me.triage, turn.rivals.get(name)) for name, each in hospitals.items()
            }
            near = Neighbourhood(self._briefing, turn, vehicles, likely, {self._me.kind: self._terms})
            if not (proposal := best_proposal(near, self._me)):
                break
            if (yield from self._has_consent(proposal, near)) and (yield from self._book(proposal, near)):
                outcome.has_dealt = True
                break
        outcome.bed = None if self._holders else self._best_bed(outcome.vacancies)
        return outcome

    def find_seat(self, turn: SeatTurn, reserved: str | None) -> Conversation[TurnOutcome]:
        me, beds = self._me, dict(turn.beds)
        if not turn.must_leave:
            beds |= {each: beds.get(each, 0) + 1 for each in (*self._holders.values(), reserved) if each}
        call = SeatCall(me, self._terms, beds, turn.crowd, turn.bars, turn.keeps_orders)
        for _ in range(_ATTEMPTS):
            offers = yield from _ask("vehicle", dict.fromkeys((*self._holders, *turn.vehicles), call), SeatOffer)
            seats = [(each.minutes, name, each.hospital) for name, each in offers.items() if each.hospital]
            if not seats:
                break
            _, vehicle, hospital = min(seats)
            if self._holders.get(vehicle) == hospital:
                return TurnOutcome(keeper=vehicle)
            booking = SeatBooking(offers[vehicle].version, me, self._terms, hospital)
            if (yield from _ask("vehicle", {vehicle: booking}, BookingAnswer))[vehicle].is_accepted:
                return TurnOutcome(has_dealt=True, keeper=vehicle)
        open_to_me = {name: Vacancy({}, {me.triage: left}, False) for name, left in beds.items() if left > 0}
        return TurnOutcome(keeper="" if turn.must_leave else None, bed=self._best_bed(open_to_me))

    def _hospitals_to_ask(self, turn: TripTurn, offers: Iterable[TripOffer]) -> list[str]:
        visited = Counter(ride.hospital for each in offers for ride in each.rides if not ride.is_loaded)
        family = [each for each in [self._me.family_at] if each and each in self._terms.hospitals]
        named = dict.fromkeys((*self._holders.values(), *turn.hospitals, *family))
        others = [name for name, _ in visited.most_common() if name not in named]
        return [*named, *others[: max(0, turn.most_hospitals - len(named))]]

    def _has_consent(self, proposal: DealProposal, near: Neighbourhood) -> Conversation[bool]:
        swaps = {}
        for partner in proposal.partners:
            old, _ = _booking_of(partner, {name: near.offers[name].rides for name in proposal.deal})
            new, hospital = _booking_of(partner, proposal.deal)
            swaps[partner.id] = SwapProposal(old, near.offers[new].crew.fleet, hospital, round(proposal.gain, 6))
        answers = yield from _ask("patient", swaps, SwapAnswer)
        return all(each.agrees for each in answers.values())

    def _book(self, proposal: DealProposal, near: Neighbourhood) -> Conversation[bool]:
        bookings = {}
        for name, rides in proposal.deal.items():
            offer, kinds = near.offers[name], (each.kind for ride in rides for each in ride.riders)
            new_terms = {each: near.terms[each] for each in kinds if each not in offer.terms}
            bookings[name] = TripBooking(offer.version, rides, new_terms)
        answers = yield from _ask("vehicle", bookings, BookingAnswer)
        return all(each.is_accepted for each in answers.values())

    def _best_bed(self, vacancies: Mapping[str, Vacancy]) -> str | None:
        me, lacks = self._me, self._terms.hospitals
        if me.likelihood < 1 or me.pinned_hospital:
            return me.pinned_hospital
        rides = {name: self._briefing.times.between(me.place, name, False) for name in vacancies if name in lacks}
        reach = min(rides.values(), default=0) + REACH_MINUTES

        def rank(name: str) -> tuple[bool, bool, bool, float, str]:
            waits, beds, is_diverting, _ = vacancies[name]
            has_bed = beds[me.triage] > 0 and rides[name] <= reach
            minutes = max(rides[name], waits.get(me.triage, 0)) + lacks[name] + rides[name] / 100
            return me.triage in SERIOUS and me.triage not in waits, is_diverting, not has_bed, minutes, name

        return min((name for name, minutes in rides.items() if minutes < math.inf), key=rank, default=None)


def _ask(role: str, questions: Mapping[str, Content], _: type[_Answer]) -> Conversation[dict[str, _Answer]]:
    """The answers are in the order of the questions, however they came."""
    addressed = {address(role, name): each for name, each in questions.items()}
    answers = (yield addressed) if addressed else {}
    return {id_of(each): cast(_Answer, answers[each]) for each in addressed}


def _booking_of(rider: Rider, lists: Mapping[str, Iterable[BookedTrip]]) -> tuple[str, str]:
    return next(
        (name, ride.hospital)
        for name, rides in lists.items()
        for ride in rides
        if any(each.id == rider.id for each in ride.riders)
    )
