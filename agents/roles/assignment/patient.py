"""The patient agent as every protocol has it: it asks who suits it, and books through claims and grants."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar

from larrey.agents.protocols.booking import Claim, Grant, Refusal, Release
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Matches, MatchRequest, Withdrawal
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.messages import Message, Topic, address, id_of, role_of
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Holding, Kind, Shortlist
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING

_CHANGE = Topic("change")


class PatientAgent(Agent, ABC):
    """A protocol's patient says what to do once matched, granted and refused.

    It is matched again whenever its profile or its shortlist changes, and may by then have lost its bed.
    """

    #: Whether it needs the vehicles of each fleet by id, in `valuation.fleet_of`.
    lists_vehicles: ClassVar[bool] = True
    shortlist: Shortlist
    valuation: Valuation

    def __init__(self, profile: PatientProfile, objective: Objective) -> None:
        super().__init__(address("patient", profile.id))
        self.profile, self.objective = profile, objective
        #: What has been granted and not given back.
        self.holding = Holding()
        #: What has been claimed and neither refused nor given back.
        self.claimed = Holding()
        #: The agent that provides each virtual service, by its ontology class. Empty until matched.
        self.services: dict[str, str] = {}

    @abstractmethod
    def on_matched(self) -> Iterable[Message]: ...

    def on_granted(self, kind: Kind) -> Iterable[Message]:
        return ()

    @abstractmethod
    def on_refused(self, kind: Kind) -> Iterable[Message]: ...

    def on_leaving(self) -> Iterable[Message]:
        """The patient has died, and has given back what it held."""
        return ()

    @property
    def is_alive(self) -> bool:
        return self.profile.triage in LIVING

    def start(self) -> Iterable[Message]:
        yield self.tell(MATCHMAKER, MATCHMAKING, MatchRequest(self.profile, self.lists_vehicles))

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Matches() as matches:
                return self._adopt(matches)
            case Grant() | Refusal() as answer:
                return self._answered(message, isinstance(answer, Grant))
        return super().handle(message)

    def perceive(self, news: object) -> Iterable[Message]:
        """A new profile: the patient was triaged again, was loaded or unloaded, lost a pin, or died."""
        assert isinstance(news, PatientProfile)
        before, self.profile = self.profile, news
        if not self.is_alive:
            yield from self.move_to(Holding(), _CHANGE)
            yield self.tell(MATCHMAKER, MATCHMAKING, Withdrawal())
            yield from self.on_leaving() if self.services else ()
            return
        if news.triage is not before.triage:
            # A bed may be for one colour only, so it has to be claimed anew.
            yield from self.release(Kind.HOSPITAL, _CHANGE)
        if news.loaded:
            # The crew that loaded the patient need not be the one that was sent.
            yield from self.release(Kind.VEHICLE, _CHANGE)
        for kind in Kind:
            if resource := self.claimed.of(kind):
                yield self.tell(address(kind, resource), _CHANGE, self._claim(kind))
        yield from self.start()

    def claim(self, kind: Kind, resource: str, topic: Topic, loss: float | None = None) -> Iterable[Message]:
        """Gives back any other resource of the kind first. A loaded patient claims no other vehicle."""
        yield from self.release(kind, topic)
        if self.is_alive and self.claimed.of(kind) is None:
            self.claimed = self.claimed.having(kind, resource)
            yield self.tell(address(kind, resource), topic, self._claim(kind, loss))

    def release(self, kind: Kind, topic: Topic) -> Iterable[Message]:
        """A loaded patient keeps its vehicle."""
        resource = self.claimed.of(kind)
        if resource is not None and not self._is_aboard(kind, resource):
            self._forget(kind)
            yield self.tell(address(kind, resource), topic, Release())

    def move_to(self, wanted: Holding, topic: Topic) -> Iterable[Message]:
        for kind in Kind:
            if (resource := wanted.of(kind)) != self.claimed.of(kind):
                yield from self.release(kind, topic) if resource is None else self.claim(kind, resource, topic)

    def _adopt(self, matches: Matches) -> Iterable[Message]:
        """Matches for an outdated profile are passed over; those for the present one are on their way."""
        if matches.profile != self.profile:
            return ()
        fleet_of = {vehicle: fleet for fleet, vehicles in matches.vehicles.items() for vehicle in vehicles}
        self.shortlist, self.services = matches.shortlist, matches.services
        self.valuation = Valuation(self.profile, self.shortlist, fleet_of, self.objective)
        return self.on_matched()

    def _answered(self, message: Message, is_granted: bool) -> Iterable[Message]:
        kind, resource = Kind(role_of(message.sender)), id_of(message.sender)
        if resource != self.claimed.of(kind):
            # The answer crossed a change of mind.
            return [self.reply(message, Release())] if is_granted else ()
        if is_granted:
            self.holding = self.holding.having(kind, resource)
            return self.on_granted(kind)
        if self._is_aboard(kind, resource):
            # Sent before the vehicle had the claim that the patient made on being loaded, which outranks all others.
            return ()
        self._forget(kind)
        return self.on_refused(kind)

    def _is_aboard(self, kind: Kind, resource: str) -> bool:
        return kind is Kind.VEHICLE and self.profile.loaded and resource == self.profile.pinned_vehicle

    def _forget(self, kind: Kind) -> None:
        self.holding, self.claimed = self.holding.having(kind, None), self.claimed.having(kind, None)

    def _claim(self, kind: Kind, loss: float | None = None) -> Claim:
        profile = self.profile
        # A pinned vehicle is of no use without a bed, so it brings precedence for beds as well.
        is_pinned_to_it = profile.pinned_hospital if kind is Kind.HOSPITAL else profile.pinned_vehicle
        rank = 0 if is_pinned_to_it else 1 if profile.pinned_vehicle else 2 + LIVING.index(profile.triage)
        return Claim(profile.triage, rank, loss)
