"""The matchmaker of an evacuation. It tells each patient who suits it, and invites patients to deal in turn."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from larrey.agents.protocols.peer.agenda import Agenda, Wave
from larrey.agents.protocols.peer.batch import TurnBatch
from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    Enrolment,
    HospitalAdvert,
    Precedence,
    SeatTurn,
    TripTurn,
    TurnOver,
    VehicleAdvert,
)
from larrey.agents.protocols.peer.directory import AdvertDirectory
from larrey.agents.protocols.peer.invitations import Invitation
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Withdrawal
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Message, Topic, address, id_of, role_of
from larrey.matchmaking.evacuation.terms import CareRules

#: A vehicle that sends an advert is taken to have sent so many messages in all: pre-alerts and changes too.
_MESSAGES_WITH_AN_ADVERT = 3.5


class NewRound(NamedTuple):
    now: float
    #: How many messages it may use, or None if it is live.
    credit: float | None
    keeps_orders: bool


class MatchmakerAgent(Agent):
    """It perceives `NewRound`."""

    def __init__(self, briefing: Briefing, rules: CareRules) -> None:
        super().__init__(MATCHMAKER)
        self._directory = AdvertDirectory(briefing, rules)
        self._agenda = Agenda(self._directory)
        self._waves: Iterator[Wave] | None = None
        self._topic, self._invitations = MATCHMAKING, iter(list[Invitation]())
        #: Those that are drawn up in advance may run side by side.
        self._is_drawn_up = False
        #: Those that had to wait for turns that were running.
        self._put_off = deque[Invitation]()
        self._running: set[str] = set()

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, NewRound)
        self._directory.set_clock(news.now)
        self._waves = self._agenda.begin_round(news.credit, news.keeps_orders)
        return ()

    def handle(self, message: Message) -> Iterable[Message]:
        directory, name = self._directory, id_of(message.sender)
        self._agenda.spend(_MESSAGES_WITH_AN_ADVERT if isinstance(message.content, VehicleAdvert) else 1)
        match role_of(message.sender), message.content:
            case "patient", Enrolment() as enrolment:
                directory.enrol(enrolment)
            case "patient", Withdrawal():
                directory.remove_patient(name)
            case "vehicle", (VehicleAdvert() | Withdrawal()) as advert:
                directory.list_vehicle(name, advert if isinstance(advert, VehicleAdvert) else None)
            case "hospital", (HospitalAdvert() | Withdrawal()) as advert:
                directory.list_hospital(name, advert if isinstance(advert, HospitalAdvert) else None)
            case "patient", TurnOver() as over:
                directory.hear(name, over)
                self._agenda.spend(over.messages)
                if over.has_dealt:
                    self._agenda.deal_made()
                self._running.remove(name)
                return () if self._running else self._spending(self._invite())
            case _:
                self.not_understood(message)
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._waves or self._directory.has_matches_to_make else None

    def on_quiet(self) -> Iterable[Message]:
        if self._directory.has_matches_to_make:
            matched = self._directory.new_matches()
            return self._spending(
                self.tell(address("patient", each.id), MATCHMAKING, each.match) for each in matched if each.match
            )
        for stage, invitations, bars in self._waves or ():
            self._topic, self._invitations = Topic(stage), iter(invitations)
            self._is_drawn_up = isinstance(invitations, list)
            said = [self.tell(address("vehicle", name), self._topic, Precedence(each)) for name, each in bars]
            if said := self._spending((*said, *self._invite())):
                return said
        self._waves = None
        return ()

    def _invite(self) -> Iterator[Message]:
        for invitation, turn in self._batch() if self._directory.is_large else self._independent_turns():
            self._running.add(invitation.patient)
            self._agenda.turn_begins(invitation, turn.vehicles)
            yield self.tell(address("patient", invitation.patient), self._topic, turn)

    def _independent_turns(self) -> Iterator[tuple[Invitation, TripTurn | SeatTurn]]:
        """The next ones, as far as they share no vehicle, no hospital and no last green bed."""
        taken: set[str] = set()
        while invitation := self._next_invitation():
            turn = self._agenda.invitations.turn(invitation, TurnBatch())
            assert turn
            concerned = self._concerned(turn)
            if not taken.isdisjoint(concerned) or self._is_short_of_beds(turn):
                self._put_off.append(invitation)
                return
            taken |= concerned
            yield invitation, turn
            if not self._is_drawn_up:
                return

    def _batch(self) -> Iterator[tuple[Invitation, TripTurn | SeatTurn]]:
        size, waiting = self._agenda.batch_size, list[Invitation]()
        batch = self._directory.batch = TurnBatch(size)
        while len(batch.patients) < size and len(waiting) < size and (invitation := self._next_invitation()):
            if turn := self._agenda.invitations.turn(invitation, batch):
                yield invitation, turn
            else:
                waiting.append(invitation)
        self._put_off.extendleft(reversed(waiting))
        self._directory.batch = TurnBatch()

    def _next_invitation(self) -> Invitation | None:
        return self._put_off.popleft() if self._put_off else next(self._invitations, None)

    def _is_short_of_beds(self, turn: TripTurn | SeatTurn) -> bool:
        return isinstance(turn, SeatTurn) and any(left <= len(self._running) for left in turn.beds.values())

    def _concerned(self, turn: TripTurn | SeatTurn) -> set[str]:
        hospitals = turn.hospitals if isinstance(turn, TripTurn) else ()
        return {address("vehicle", each) for each in turn.vehicles} | {address("hospital", each) for each in hospitals}

    def _spending(self, messages: Iterable[Message]) -> list[Message]:
        said = list(messages)
        self._agenda.spend(len(said))
        return said
