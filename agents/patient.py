"""The patient agent as every protocol has it: it asks who suits it, and books through claims and grants."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from larrey.agents.agent import Agent
from larrey.agents.booking import Claim, Grant, Refusal, Release
from larrey.agents.matchmaker import MATCHMAKER, MATCHMAKING, Matches, MatchRequest
from larrey.agents.messages import Message, Topic, address, id_of, role_of
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING


class PatientAgent(Agent, ABC):
    """A protocol's patient says what to do once matched, granted and refused."""

    valuation: Valuation
    matches: Matches

    def __init__(self, profile: PatientProfile, objective: Objective) -> None:
        super().__init__(address("patient", profile.id))
        self.profile, self.objective = profile, objective
        #: What has been granted and not given back.
        self.holding = Holding()

    def start(self) -> Iterable[Message]:
        yield self.tell(MATCHMAKER, MATCHMAKING, MatchRequest(self.profile))

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Matches() as matches:
                fleet_of = {vehicle: fleet for fleet, vehicles in matches.vehicles.items() for vehicle in vehicles}
                self.matches = matches
                self.valuation = Valuation(self.profile, matches.shortlist, fleet_of, self.objective)
                return self.on_matched()
            case Grant():
                kind = Kind(role_of(message.sender))
                self.holding = self.holding.having(kind, id_of(message.sender))
                return self.on_granted(kind)
            case Refusal():
                kind = Kind(role_of(message.sender))
                self.holding = self.holding.having(kind, None)
                return self.on_refused(kind)
        return super().handle(message)

    @abstractmethod
    def on_matched(self) -> Iterable[Message]: ...

    @abstractmethod
    def on_granted(self, kind: Kind) -> Iterable[Message]: ...

    @abstractmethod
    def on_refused(self, kind: Kind) -> Iterable[Message]: ...

    def claim(self, kind: Kind, resource: str, topic: Topic, loss: float | None = None) -> Message:
        profile = self.profile
        # A pinned vehicle is of no use without a bed, so it brings precedence for beds as well.
        is_pinned_to_it = profile.pinned_hospital if kind is Kind.HOSPITAL else profile.pinned_vehicle
        rank = 0 if is_pinned_to_it else 1 if profile.pinned_vehicle else 2 + LIVING.index(profile.triage)
        return self.tell(address(kind, resource), topic, Claim(profile.triage, rank, loss))

    def release(self, kind: Kind, topic: Topic) -> Iterable[Message]:
        if (resource := self.holding.of(kind)) is not None:
            self.holding = self.holding.having(kind, None)
            yield self.tell(address(kind, resource), topic, Release())

    def move_to(self, wanted: Holding, topic: Topic) -> Iterable[Message]:
        for kind in Kind:
            if (resource := wanted.of(kind)) != self.holding.of(kind):
                yield from self.release(kind, topic)
                if resource is not None:
                    yield self.claim(kind, resource, topic)
