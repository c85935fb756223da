"""The patient's side of the classic protocol."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from larrey.agents.agent import Patience
from larrey.agents.booking import Holders, HoldersQuery
from larrey.agents.messages import Message, Topic, address, id_of
from larrey.agents.patient import PatientAgent
from larrey.agents.protocols.classic.concession import choices
from larrey.agents.protocols.classic.contents import CallForOffers, Deal, Offers, Report, Turn
from larrey.agents.protocols.classic.exchange import Bargaining, offers_for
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
        return self._claim_next(Kind.HOSPITAL)

    def on_granted(self, kind: Kind) -> Iterable[Message]:
        was_conceding = self._choices.pop(kind, None) is not None
        return self._claim_next(Kind.VEHICLE) if was_conceding and kind is Kind.HOSPITAL else ()

    def on_refused(self, kind: Kind) -> Iterable[Message]:
        if kind is Kind.HOSPITAL:
            yield from self.release(Kind.VEHICLE, Topic("concession", Kind.VEHICLE))
        yield from self._claim_next(kind)

    def _claim_next(self, kind: Kind) -> Iterable[Message]:
        if kind not in self._choices:
            self._choices[kind] = choices(self.valuation, kind, self.holding.hospital)
        if choice := next(self._choices[kind], None):
            resource, loss = choice
            yield self.claim(kind, resource, Topic("concession", kind), loss)
        else:
            del self._choices[kind]

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case CallForOffers() as call:
                return [self.reply(message, offers_for(self.valuation, self.holding, call))]
            case Holders(patients) if self._turn:
                return self._call_on(patients, id_of(message.sender), self._turn)
            case Offers() as offers if self._turn:
                self._turn.answers[message.sender] = offers
                return ()
            case Turn() as turn:
                topic = Topic("exchange", turn.kind, message.topic.sweep)
                self._turn = _OwnTurn(Bargaining(self.valuation, self.holding, turn), topic)
                return [
                    self.tell(address(turn.kind, each), topic, HoldersQuery())
                    for each in self._turn.bargaining.coveted()
                ]
            case Deal(holding):
                return self.move_to(holding, message.topic._replace(stage="rebooking"))
        return super().handle(message)

    def _call_on(self, holders: dict[str, Triage], resource: str, turn: _OwnTurn) -> Iterable[Message]:
        for holder, triage in holders.items():
            if call := turn.bargaining.call_to(resource, triage):
                turn.partners[holder] = triage
                yield self.tell(holder, turn.topic, call)

    @property
    def patience(self) -> Patience | None:
        if self._turn:
            return Patience.BARGAINING
        return Patience.REPORTING if self._reported != self.holding else None

    def on_quiet(self) -> Iterable[Message]:
        return self._close(self._turn) if self._turn else self._report()

    def _close(self, turn: _OwnTurn) -> Iterable[Message]:
        """Offers bind nobody, so those that are not taken up need no answer."""
        self._turn = None
        answers = ((partner, turn.partners[partner], turn.answers[partner]) for partner in sorted(turn.answers))
        if bargain := turn.bargaining.best(answers):
            topic = turn.topic._replace(stage="rebooking")
            if bargain.partner:
                yield self.tell(bargain.partner, topic, Deal(bargain.theirs))
            yield from self.move_to(bargain.mine, topic)

    def _report(self) -> Iterable[Message]:
        self._reported = self.holding
        score = self.valuation.score(self.holding)
        assert score is not None
        coordinator = self.matches.services["CoordinationService"]
        yield self.tell(coordinator, Topic("coordination"), Report(self.profile.triage, self.holding, score.cost))
