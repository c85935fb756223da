"""The matchmaker: keeps the profiles that agents advertise, and tells each patient who suits it."""

from collections.abc import Iterable
from dataclasses import dataclass

from larrey.agents.agent import Agent
from larrey.agents.messages import Content, Message, Performative, Topic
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
class MatchRequest(Content):
    performative = Performative.REQUEST
    profile: PatientProfile


@dataclass(frozen=True, slots=True)
class Matches(Content):
    performative = Performative.INFORM
    shortlist: Shortlist
    #: The vehicles of each fleet on the shortlist.
    vehicles: dict[str, tuple[str, ...]]
    #: Who provides each virtual service, by its ontology class.
    services: dict[str, str]


@dataclass(frozen=True, slots=True)
class DirectoryQuery(Content):
    performative = Performative.QUERY_REF


@dataclass(frozen=True, slots=True)
class Listing(Content):
    performative = Performative.INFORM
    fleets: dict[str, tuple[str, ...]]
    hospitals: dict[str, Capacity]


class Matchmaker(Agent):
    def __init__(self, knowledge: Matchmaking) -> None:
        super().__init__(MATCHMAKER)
        self._knowledge = knowledge
        self._vehicles: dict[str, VehicleProfile] = {}
        self._hospitals: dict[str, HospitalProfile] = {}
        self._services = {"MatchmakingService": self.address}
        self._grouped: Directory | None = None

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Advert(profile):
                self._enter(message.sender, profile)
            case MatchRequest(patient):
                yield self.reply(message, self._matches(patient))
            case DirectoryQuery():
                fleets = {name: fleet.vehicles for name, fleet in self._directory.fleets.items()}
                capacities = {name: hospital.capacity for name, (hospital, _) in self._directory.hospitals.items()}
                yield self.reply(message, Listing(fleets, capacities))
            case _:
                self.not_understood(message)

    def _enter(self, sender: str, profile: ServiceProfile) -> None:
        if isinstance(profile, VehicleProfile):
            self._vehicles[profile.id] = profile
        elif isinstance(profile, HospitalProfile):
            self._hospitals[profile.id] = profile
        else:
            self._services[profile.type] = sender
        self._grouped = None

    @property
    def _directory(self) -> Directory:
        if self._grouped is None:
            judge, stated = self._knowledge.judge, self._knowledge.stated
            self._grouped = Directory(judge, self._vehicles.values(), self._hospitals.values(), stated)
        return self._grouped

    def _matches(self, patient: PatientProfile) -> Matches:
        directory = self._directory
        shortlist = under_pins(self._knowledge.match(patient, directory).shortlist, patient, directory)
        vehicles = {fleet.id: directory.fleets[fleet.id].vehicles for fleet in shortlist.fleets}
        return Matches(shortlist, vehicles, dict(self._services))
