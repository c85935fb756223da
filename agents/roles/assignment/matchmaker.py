"""The matchmaker: keeps the profiles that agents advertise, and keeps each patient told of who suits it."""

from collections.abc import Iterable
from dataclasses import dataclass

from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Content, Message, Performative, Topic
from larrey.matchmaking.directory import Directory
from larrey.matchmaking.matcher import Matchmaking, under_pins
from larrey.matchmaking.shortlist import Shortlist
from larrey.ontology.profiles import Capacity, HospitalProfile, PatientProfile, ServiceProfile, VehicleProfile

#: The one address that every agent knows from the start.
MATCHMAKER = "matchmaker/1"
MATCHMAKING = Topic("matchmaking")


@dataclass(frozen=True, slots=True)
class Advert(Content):
    performative = Performative.INFORM
    profile: VehicleProfile | HospitalProfile | ServiceProfile


@dataclass(frozen=True, slots=True)
class Withdrawal(Content):
    """A vehicle is out of service, or a patient needs nothing more."""

    performative = Performative.CANCEL


@dataclass(frozen=True, slots=True)
class MatchRequest(Content):
    performative = Performative.SUBSCRIBE
    profile: PatientProfile
    lists_vehicles: bool


@dataclass(frozen=True, slots=True)
class Matches(Content):
    performative = Performative.INFORM
    profile: PatientProfile
    shortlist: Shortlist
    #: If asked for, the vehicles of each fleet on the shortlist.
    vehicles: dict[int, tuple[str, ...]]
    #: Who provides each virtual service, by its ontology class.
    services: dict[str, str]


@dataclass(frozen=True, slots=True)
class Subscription(Content):
    """Asks for the listing, now and whenever it changes."""

    performative = Performative.SUBSCRIBE


@dataclass(frozen=True, slots=True)
class Listing(Content):
    performative = Performative.INFORM
    fleets: dict[int, tuple[str, ...]]
    hospitals: dict[str, Capacity]


class Matchmaker(Agent):
    """Answers a newcomer at once. Changes wait until it is quiet, so that related ones go out together."""

    def __init__(self, knowledge: Matchmaking) -> None:
        super().__init__(MATCHMAKER)
        self._knowledge = knowledge
        self._resources: dict[str, VehicleProfile | HospitalProfile] = {}
        self._services = {"MatchmakingService": self.address}
        self._directory = Directory(knowledge.judge, (), (), {})
        self._is_outdated = False
        self._requests: dict[str, MatchRequest | Subscription] = {}
        self._answers: dict[str, Matches | Listing] = {}
        self._unanswered: set[str] = set()

    def handle(self, message: Message) -> Iterable[Message]:
        sender = message.sender
        match message.content:
            case Advert(VehicleProfile() | HospitalProfile() as profile):
                self._resources[sender], self._is_outdated = profile, True
            case Advert(profile):
                self._services[profile.type] = sender
            case Withdrawal():
                self._is_outdated |= self._resources.pop(sender, None) is not None
                self._requests.pop(sender, None)
                self._unanswered.discard(sender)
            case MatchRequest() | Subscription() as request:
                is_newcomer = isinstance(request, MatchRequest) and sender not in self._answers
                self._requests[sender] = request
                self._unanswered.add(sender)
                if is_newcomer and not self._is_outdated:
                    return self._tell_any_news(sender)
            case _:
                self.not_understood(message)
        return ()

    def perceive(self, news: object) -> Iterable[Message]:
        """New knowledge of the roads."""
        assert isinstance(news, Matchmaking)
        self._knowledge, self._is_outdated = news, True
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.UPDATING if self._is_outdated or self._unanswered else None

    def on_quiet(self) -> Iterable[Message]:
        concerned = set(self._unanswered)
        if self._is_outdated:
            vehicles = (each for each in self._resources.values() if isinstance(each, VehicleProfile))
            hospitals = (each for each in self._resources.values() if isinstance(each, HospitalProfile))
            knowledge, earlier, self._is_outdated = self._knowledge, self._directory, False
            self._directory = Directory(knowledge.judge, vehicles, hospitals, knowledge.stated, earlier)
            shortlists_stand = self._directory.matchings is earlier.matchings
            concerned |= {
                asker
                for asker, request in self._requests.items()
                if not shortlists_stand or isinstance(request, Subscription) or request.lists_vehicles
            }
        return [message for asker in sorted(concerned) for message in self._tell_any_news(asker)]

    def _tell_any_news(self, asker: str) -> list[Message]:
        request = self._requests[asker]
        answer = self._matches(request) if isinstance(request, MatchRequest) else self._listing()
        is_news = asker in self._unanswered or answer != self._answers[asker]
        self._answers[asker] = answer
        self._unanswered.discard(asker)
        return [self.tell(asker, MATCHMAKING, answer)] if is_news else []

    def _listing(self) -> Listing:
        fleets = {number: fleet.vehicles for number, fleet in self._directory.fleets.items()}
        return Listing(fleets, {name: hospital.capacity for name, (hospital, _) in self._directory.hospitals.items()})

    def _matches(self, request: MatchRequest) -> Matches:
        patient, directory = request.profile, self._directory
        shortlist = under_pins(self._knowledge.match(patient, directory).shortlist, patient, directory)
        listed = shortlist.fleets if request.lists_vehicles else ()
        vehicles = {fleet.id: directory.fleets[fleet.id].vehicles for fleet in listed}
        return Matches(patient, shortlist, vehicles, dict(self._services))
