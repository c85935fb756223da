"""A patient's agent, or that of a victim who is still expected. It owns its needs, and deals when it has a turn."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    UPDATE,
    BookingAnswer,
    BookingCancellation,
    BookingChange,
    Enrolment,
    Expected,
    FamilyPlan,
    Matched,
    PreAlert,
    Rider,
    RiderDetails,
    SeatTurn,
    SwapAnswer,
    SwapProposal,
    TripTurn,
    TurnOver,
)
from larrey.agents.protocols.peer.conversations import Conversation, Negotiator, TurnOutcome
from larrey.agents.protocols.peer.family import Family
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Withdrawal
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.commitment import NOTHING, Commitment
from larrey.agents.runtime.messages import Content, Message, Topic, address, id_of
from larrey.environment.planning_state import PatientState
from larrey.matchmaking.evacuation.ties import Ties

#: By how many minutes a found patient's readiness must move before the matchmaker is told.
_NOTICEABLE_READINESS = 3
_NO_TIES = Ties()


class PatientNews(NamedTuple):
    state: PatientState
    #: The vehicle that it is in, and the one whose order in force names it.
    carrier: str | None
    ordered: str | None
    ties: Ties = _NO_TIES


class _Talk:
    """A turn in progress."""

    def __init__(self, conversation: Conversation[TurnOutcome], topic: Topic, beds: Counter[str] | None) -> None:
        self.conversation, self.topic, self.messages = conversation, topic, 0
        #: Where a green patient had a bed before the turn.
        self.beds = beds
        self.awaited: set[str] = set()
        self.answers: dict[str, Content] = {}


class PeerPatientAgent(Agent):
    """It perceives `PatientNews`, or None when it needs nothing more."""

    def __init__(self, name: str, briefing: Briefing) -> None:
        super().__init__(address("patient", name))
        self._name, self._briefing = name, briefing
        self._news: PatientNews | None = None
        self._enrolment: Enrolment | None = None
        self._match: Matched | None = None
        #: The hospital, by each vehicle that has booked it. After a deal that half failed there may be two.
        self._holders: dict[str, str] = {}
        #: Where it has a bed, while no vehicle can take it.
        self.reservation: str | None = None
        self._details: RiderDetails | None = None
        self._talk: _Talk | None = None
        self._family = Family()

    def perceive(self, news: object) -> Iterator[Message]:
        assert isinstance(news, PatientNews | None)
        if self._news and self._news.carrier not in (None, news and news.carrier):
            self._holders.pop(self._news.carrier or "", None)
        self._news, self._family.ties = news, news.ties if news else _NO_TIES
        if news is None:
            self._enrolment = self._match = self._details = None
            yield from (*self._keep_only(None, UPDATE), *self._reserve(None, UPDATE))
            yield self.tell(MATCHMAKER, MATCHMAKING, Withdrawal())
            return
        if news.carrier:
            yield from self._keep_only(news.carrier, UPDATE)
        state, old = news.state, self._enrolment
        is_as_enrolled = old is not None and (old.profile, old.place) == (state.profile, state.place)
        has_moved = old is not None and state.likelihood == 1 and abs(old.ready - state.ready) > _NOTICEABLE_READINESS
        if has_moved or not is_as_enrolled:
            self._enrolment = Enrolment(state.profile, state.place, state.ready, state.likelihood, self._family.wish)
            yield self.tell(MATCHMAKER, MATCHMAKING, self._enrolment)
        if news.carrier or not is_as_enrolled:
            yield from self._reserve(None, UPDATE)
        if is_as_enrolled:
            yield from self._introduce_itself()

    def handle(self, message: Message) -> Iterator[Message]:
        sender, content = id_of(message.sender), message.content
        if isinstance(content, BookingChange | BookingAnswer):
            self._holders.pop(sender, None)
            self._holders |= {sender: content.hospital} if content.hospital else {}
        match content:
            case Matched():
                self._match = content
                yield from (*self._reserve(None, UPDATE), *self._introduce_itself())
            case TripTurn() | SeatTurn():
                yield from self._begin_turn(content, message.topic)
            case SwapProposal():
                yield self.reply(message, SwapAnswer(self._agrees_to(content)))
            case FamilyPlan():
                self._family.hear(sender, content)
            case BookingChange():
                yield from self._reserve(None if self._holders else self.reservation, message.topic)
            case _ if self._talk and message.sender in self._talk.awaited:
                self._talk.awaited.remove(message.sender)
                self._talk.answers[message.sender] = content
                yield from () if self._talk.awaited else self._go_on(self._talk)
            case _:
                self.not_understood(message)

    @property
    def patience(self) -> Patience | None:
        is_behind = (self._family.ties != _NO_TIES or self._family.hospital) and self._family.is_behind(self._booking)
        return Patience.REFUSING if self._is_booked_twice or is_behind else None

    def on_quiet(self) -> Iterator[Message]:
        """Family news waits until now, so that a patient stays the same throughout a turn."""
        if self._is_booked_twice:
            yield from self._keep_only(self._news and (self._news.carrier or max(self._holders)), UPDATE)
        followers = self._family.catch_up(self._booking)
        yield from (self.tell(address("patient", each), UPDATE, self._booking) for each in followers)
        if self._enrolment and self._enrolment.family != self._family.wish:
            self._enrolment = replace(self._enrolment, family=self._family.wish)
            yield self.tell(MATCHMAKER, MATCHMAKING, self._enrolment)
        if self._details:
            yield from self._introduce_itself(only_to_holders=True)

    @property
    def commitment(self) -> Commitment:
        return Commitment(self.reservation) if self.reservation else NOTHING

    @property
    def _is_booked_twice(self) -> bool:
        return len(self._holders) > (self._news is not None)

    @property
    def _booking(self) -> FamilyPlan:
        vehicle = max(self._holders, default=None)
        return FamilyPlan(self._holders[vehicle], vehicle) if vehicle else FamilyPlan(self.reservation)

    def _rider(self) -> Rider:
        assert self._news
        assert self._match
        state, profile = self._news.state, self._news.state.profile
        return Rider(
            self._name,
            state.triage,
            self._match.kind,
            self._match.terms.space,
            state.place,
            profile.landing,
            state.ready,
            state.likelihood,
            state.passed_over,
            state.promised,
            profile.pinned_vehicle,
            profile.pinned_hospital,
            self._family.hospital,
            self._family.escorted,
            state.goes_contaminated,
        )

    def _introduce_itself(self, only_to_holders: bool = False) -> Iterator[Message]:
        """To those that hold it, if anything has changed, and to one that should hold it and does not."""
        if not (self._news and self._match):
            return
        old, self._details = self._details, RiderDetails(self._rider(), self._match.terms)
        vehicles = list(self._holders) if old != self._details else []
        if not (self._holders or only_to_holders) and (expecting := self._news.carrier or self._news.ordered):
            vehicles.append(expecting)
        yield from (self.tell(address("vehicle", each), UPDATE, self._details) for each in vehicles)

    def _agrees_to(self, swap: SwapProposal) -> bool:
        if not (self._news and self._match) or self._news.carrier or swap.gives_up not in self._holders:
            return False
        terms, pin = self._match.terms, self._news.state.profile.pinned_hospital
        return swap.fleet in terms.vehicles and swap.hospital in terms.hospitals and pin in (None, swap.hospital)

    def _begin_turn(self, turn: TripTurn | SeatTurn, topic: Topic) -> Iterable[Message]:
        assert self._match
        negotiator = Negotiator(self._briefing, self._rider(), self._match.terms, self._holders)
        if isinstance(turn, TripTurn):
            self._talk = _Talk(negotiator.deal(turn), topic, None)
        else:
            self._talk = _Talk(negotiator.find_seat(turn, self.reservation), topic, self._beds())
        return self._go_on(self._talk)

    def _go_on(self, talk: _Talk) -> list[Message]:
        try:
            questions = talk.conversation.send(talk.answers) if talk.messages else next(talk.conversation)
        except StopIteration as stop:
            self._talk = None
            return self._end_turn(talk, stop.value)
        talk.awaited, talk.answers, talk.messages = set(questions), {}, talk.messages + 2 * len(questions)
        return [self.tell(receiver, talk.topic, each) for receiver, each in questions.items()]

    def _end_turn(self, talk: _Talk, outcome: TurnOutcome) -> list[Message]:
        said = [] if outcome.keeper is None else list(self._keep_only(outcome.keeper, talk.topic))
        said += self._reserve(None if self._holders else outcome.bed, talk.topic)
        freed = Counter[str]()
        if talk.beds is not None:
            freed.update(talk.beds)
            freed.subtract(self._beds())
        green_beds = {name: count for name, count in freed.items() if count}
        messages, has_reservation = talk.messages + len(said), self.reservation is not None
        over = TurnOver(outcome.has_dealt, has_reservation, messages, outcome.vacancies, green_beds)
        return [*said, self.tell(MATCHMAKER, talk.topic, over)]

    def _beds(self) -> Counter[str]:
        is_found = self._news is not None and self._news.state.likelihood == 1
        return Counter(filter(None, (*self._holders.values(), self.reservation)) if is_found else ())

    def _keep_only(self, keeper: str | None, topic: Topic) -> list[Message]:
        others = [each for each in self._holders if each != keeper]
        for each in others:
            del self._holders[each]
        return [self.tell(address("vehicle", each), topic, BookingCancellation()) for each in others]

    def _reserve(self, hospital: str | None, topic: Topic) -> list[Message]:
        old, self.reservation, said = self.reservation, hospital, []
        if old and old != hospital:
            said.append(self.tell(address("hospital", old), topic, PreAlert(())))
        if hospital and hospital != old and self._news:
            state = self._news.state
            expected = Expected(self._name, state.triage, is_pinned=state.profile.pinned_hospital is not None)
            said.append(self.tell(address("hospital", hospital), topic, PreAlert((expected,))))
        return said
