"""The patient's side of the classic protocol."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from larrey.agents.protocols.awards import Departure
from larrey.agents.protocols.booking import Holders, HoldersQuery
from larrey.agents.protocols.classic.concession import choices
from larrey.agents.protocols.classic.contents import CallForOffers, Deal, Offers, Report, Turn
from larrey.agents.protocols.classic.exchange import Bargaining, offers_for
from larrey.agents.roles.assignment.patient import PatientAgent
from larrey.agents.roles.assignment.provider import COORDINATION
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.messages import Message, Topic, address, id_of
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import Triage


@dataclass
class _OwnTurn:
    bargaining: Bargaining
    topic: Topic
    partners: dict[str, Triage] = field(default_factory=dict)
    answers: dict[str, Offers] = field(default_factory=dict)


class ClassicPatient(PatientAgent):
    def __init__(self, profile: PatientProfile, objective: Objective) -> None:
        super().__init__(profile, objective)
        self._choices: dict[Kind, Iterator[tuple[str, float | None]]] = {}
        self._turn: _OwnTurn | None = None
        self._reported: Holding | None = None

    def on_matched(self) -> Iterable[Message]:
        """Gives back what no longer suits, and concedes for what is missing."""
        self._start_afresh()
        self._choices.clear()
        topic = Topic("concession")
        if not self.valuation.score(Holding(None, self.claimed.hospital)):
            yield from self.release(Kind.HOSPITAL, topic)
        if self.claimed.hospital is None:
            yield from self._claim_next(Kind.HOSPITAL)

    def on_granted(self, kind: Kind) -> Iterable[Message]:
        was_conceding = self._choices.pop(kind, None) is not None
        if was_conceding and kind is Kind.HOSPITAL and self.claimed.vehicle is None:
            yield from self._claim_next(Kind.VEHICLE)

    def on_refused(self, kind: Kind) -> Iterable[Message]:
        self._start_afresh()
        return self._claim_next(kind)

    def on_leaving(self) -> Iterable[Message]:
        self._turn = None
        yield self.tell(self.services[COORDINATION], Topic("coordination"), Departure())

    def _start_afresh(self) -> None:
        """Any turn under way rests on what was true before. Reporting earns a new one."""
        self._turn = self._reported = None

    def _claim_next(self, kind: Kind) -> Iterable[Message]:
        if kind not in self._choices:
            self._choices[kind] = choices(self.valuation, kind, self.claimed.hospital)
        if choice := next(self._choices[kind], None):
            resource, loss = choice
            yield from self.claim(kind, resource, Topic("concession", kind), loss)
        else:
            del self._choices[kind]

    @property
    def _can_bargain(self) -> bool:
        is_current = bool(self.services) and self.valuation.patient == self.profile
        return is_current and self.claimed == self.holding and self.valuation.score(self.holding) is not None

    def handle(self, message: Message) -> Iterable[Message]:
        turn = self._turn
        match message.content:
            case CallForOffers() as call:
                offers = (
                    offers_for(self.valuation, self.holding, call) if self._can_bargain else Offers(self.holding, ())
                )
                return [self.reply(message, offers)]
            case Holders(patients):
                return self._call_on(patients, id_of(message.sender), turn) if turn else ()
            case Offers() as offers:
                if turn:
                    turn.answers[message.sender] = offers
                return ()
            case Turn() as given:
                return self._ask_around(given, Topic("exchange", given.kind, message.topic.sweep))
            case Deal(held, holding):
                is_on = self._can_bargain and held == self.holding and self.valuation.score(holding)
                return self.move_to(holding, message.topic) if is_on else ()
        return super().handle(message)

    def _ask_around(self, turn: Turn, topic: Topic) -> Iterable[Message]:
        if self._can_bargain:
            self._turn = _OwnTurn(Bargaining(self.valuation, self.holding, turn), topic)
            for resource in self._turn.bargaining.coveted():
                yield self.tell(address(turn.kind, resource), topic, HoldersQuery())

    def _call_on(self, holders: dict[str, Triage], resource: str, turn: _OwnTurn) -> Iterable[Message]:
        for holder, triage in holders.items():
            if call := turn.bargaining.call_to(resource, triage):
                turn.partners[holder] = triage
                yield self.tell(holder, turn.topic, call)

    @property
    def patience(self) -> Patience | None:
        if self._turn:
            return Patience.BARGAINING
        return Patience.REPORTING if self.is_alive and self._reported != self.holding else None

    def on_quiet(self) -> Iterable[Message]:
        return self._close(self._turn) if self._turn else self._report()

    def _close(self, turn: _OwnTurn) -> Iterable[Message]:
        """Offers bind nobody, so those that are not taken up need no answer."""
        self._turn = None
        answers = ((partner, turn.partners[partner], turn.answers[partner]) for partner in sorted(turn.answers))
        if bargain := turn.bargaining.best(answers):
            topic = turn.topic._replace(stage="rebooking")
            if bargain.partner:
                yield self.tell(bargain.partner, topic, Deal(turn.answers[bargain.partner].holding, bargain.theirs))
            yield from self.move_to(bargain.mine, topic)

    def _report(self) -> Iterable[Message]:
        if (score := self.valuation.score(self.holding)) is None:
            # The vehicle cannot deliver to the bed that is left, or there is none. Only a loaded one stays.
            kind = Kind.HOSPITAL if self.profile.loaded else Kind.VEHICLE
            yield from self.release(kind, Topic("concession", kind))
            return
        self._reported = self.holding
        yield self.tell(
            self.services[COORDINATION], Topic("coordination"), Report(self.profile.triage, self.holding, score.cost)
        )
