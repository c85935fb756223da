"""What the agents of an evacuation say to each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from pydantic import Field

from larrey.agents.runtime.messages import Content, Performative, Topic
from larrey.environment.planning_state import VehicleState
from larrey.matchmaking.evacuation.terms import Terms
from larrey.ontology.capacities import Space
from larrey.ontology.profiles import HospitalProfile, PatientProfile
from larrey.ontology.triage import LIVING, Triage

#: For what agents tell each other of their own accord, outside any turn.
UPDATE = Topic("update")


class Rider(NamedTuple):
    """What a patient tells a vehicle of itself."""

    id: str
    triage: Triage
    #: The matchmaker's number for its `Terms`.
    kind: int
    space: Space
    place: str
    landing: bool
    ready: float
    likelihood: float
    passed_over: float | None
    promised: str | None
    pinned_vehicle: str | None
    pinned_hospital: str | None
    #: The hospital that keeps it with its family, and the child with whom it may ride.
    family_at: str | None = None
    escorts: str | None = None
    is_contaminated: bool = False

    @property
    def rank(self) -> int:
        """The most urgent has the lowest."""
        return LIVING.index(self.triage)


def by_urgency(riders: Iterable[Rider]) -> tuple[Rider, ...]:
    return tuple(sorted(riders, key=lambda each: each.rank))


class BookedTrip(NamedTuple):
    """A trip as it is booked: without times, and with its most urgent rider first."""

    hospital: str
    riders: tuple[Rider, ...]
    not_before: float = 0
    is_loaded: bool = False

    @property
    def is_pinned(self) -> bool:
        return any(each.pinned_vehicle for each in self.riders)


@dataclass(frozen=True, slots=True)
class Crew:
    """What a vehicle tells of itself. Its load's patients are left out."""

    vehicle: VehicleState
    fleet: str
    #: For an aircraft, the hospitals at which it can land.
    helipads: tuple[str, ...] | None
    #: Whether it was turned round on the road, and has not got to the new site yet.
    was_turned: bool = False


class AdvertisedTrip(NamedTuple):
    """A trip as it is advertised: when it leaves a place, with whom, and for where."""

    patients: tuple[str, ...]
    #: These three are of its most urgent patients. `carriers` are the fleets that could take them instead.
    triage: Triage
    ready: float
    carriers: tuple[str, ...]
    place: str
    hospital: str
    fleet: str
    there: float
    #: For a red, it allows for a crew that was turned round and drives on regardless.
    start: float
    spare_seats: int
    likelihood: float
    is_pinned: bool
    #: Whether it waits for the more urgent to leave first.
    is_held: bool


class Bar(NamedTuple):
    """A time in which no vehicle of a fleet may leave a place with nobody more urgent than `triage`."""

    place: str
    fleet: str
    triage: Triage
    since: float
    until: float


class Arrival(NamedTuple):
    minute: float
    patient: str
    #: Added to the minute at which care begins, it gives the patient's clock.
    offset: float
    likelihood: float


class Backlog(NamedTuple):
    """The end of a long queue: those who arrive after a minute, and all find every team busy."""

    after: float
    patients: Annotated[int, Field(ge=0, le=1_000_000)]


class Rivals(NamedTuple):
    """How many more of a patient's colour a hospital is likely to get from turns that are not over, and when."""

    patients: int
    minute: float


class Expected(NamedTuple):
    """One who is to have a bed. `arrival` is given if it will queue for a team."""

    patient: str
    triage: Triage
    arrival: Arrival | None = None
    is_pinned: bool = False
    #: Whether it is aboard or pinned to its vehicle, so that others should make room first.
    is_committed: bool = False
    is_found: bool = True


class Vacancy(NamedTuple):
    #: For each colour that it has teams for, when one would be free if all who are booked were there now.
    waits: dict[Triage, float]
    beds: dict[Triage, int]
    is_diverting: bool
    #: For the same colours, by how many minutes each further patient makes the wait longer.
    paces: Mapping[Triage, float] = {}


class PeerContent(Content):
    """Its prefix leaves the plain names to other protocols."""

    __slots__ = ()
    wire_prefix = "peer."


@dataclass(frozen=True, slots=True)
class FamilyPlan(PeerContent):
    """From a patient to those of its family who follow it."""

    performative = Performative.INFORM
    hospital: str | None
    vehicle: str | None = None


# To and from the matchmaker


@dataclass(frozen=True, slots=True)
class Enrolment(PeerContent):
    performative = Performative.SUBSCRIBE
    profile: PatientProfile
    place: str
    ready: float
    likelihood: float
    #: Where the member goes whom it follows, and in which vehicle if it may ride along.
    family: FamilyPlan | None = None


@dataclass(frozen=True, slots=True)
class Matched(PeerContent):
    performative = Performative.INFORM
    kind: int
    terms: Terms


@dataclass(frozen=True, slots=True)
class VehicleAdvert(PeerContent):
    performative = Performative.INFORM
    crew: Crew
    aboard: tuple[str, ...]
    #: Whether those aboard need another hospital than the crew was told.
    needs_destination: bool
    departures: tuple[AdvertisedTrip, ...]
    #: Where and when it is free after its last trip, if it has any.
    end: tuple[str, float] | None


@dataclass(frozen=True, slots=True)
class HospitalAdvert(PeerContent):
    performative = Performative.INFORM
    profile: HospitalProfile
    vacancy: Vacancy
    #: Those who should go elsewhere, because it is diverting or has no bed for them.
    unwelcome: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class TripTurn(PeerContent):
    """Invites a red, yellow, pinned or loaded patient to deal with a short list of vehicles and hospitals."""

    performative = Performative.REQUEST
    now: float
    vehicles: tuple[str, ...]
    #: The best first. It asks at most `most_hospitals`, of these and of those that the vehicles' trips go to.
    hospitals: tuple[str, ...]
    most_hospitals: int
    #: Those of other vehicles that decide who would be passed over.
    departures: tuple[AdvertisedTrip, ...] = ()
    #: What a vehicle's minute is worth to those who have no trip yet, in survivors.
    minute_price: float = 0
    #: Whether orders in force are to be changed only where they break a rule.
    keeps_orders: bool = False
    #: How many deals that lose a little it is to try together with another patient's.
    looks_ahead: int = 0
    #: By hospital.
    rivals: dict[str, Rivals] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class SeatTurn(PeerContent):
    """Invites a green patient to ask for seats."""

    performative = Performative.REQUEST
    vehicles: tuple[str, ...]
    #: The green beds that are left, by hospital.
    beds: dict[str, int]
    #: How many greens at its place have no seat yet.
    crowd: int
    bars: tuple[Bar, ...]
    must_leave: bool
    keeps_orders: bool


@dataclass(frozen=True, slots=True)
class TurnOver(PeerContent):
    performative = Performative.INFORM
    has_dealt: bool
    #: Whether it holds a bed without a trip.
    has_reservation: bool
    #: How many messages it sent and received in its turn.
    messages: int
    #: What it heard from hospitals, and the green beds that it took (-1) or gave up. This spares them an advert.
    vacancies: dict[str, Vacancy]
    green_beds: dict[str, int]


@dataclass(frozen=True, slots=True)
class Precedence(PeerContent):
    performative = Performative.REQUEST
    bars: tuple[Bar, ...]


# Between patients and vehicles


@dataclass(frozen=True, slots=True)
class RiderDetails(PeerContent):
    """To a vehicle that has booked the patient, carries it, or is ordered to fetch it."""

    performative = Performative.INFORM
    rider: Rider
    terms: Terms


@dataclass(frozen=True, slots=True)
class TripCall(PeerContent):
    performative = Performative.CFP


@dataclass(frozen=True, slots=True)
class TripOffer(PeerContent):
    """It lapses with the vehicle's next booking or news, and so with the planning minute at the latest."""

    performative = Performative.PROPOSE
    version: int
    crew: Crew
    #: Without greens who are neither pinned nor aboard, since they never delay anybody.
    rides: tuple[BookedTrip, ...]
    terms: dict[int, Terms]
    is_fetching_greens: bool


@dataclass(frozen=True, slots=True)
class TripBooking(PeerContent):
    performative = Performative.ACCEPT_PROPOSAL
    version: int
    rides: tuple[BookedTrip, ...]
    #: Of those who are new to the vehicle.
    terms: dict[int, Terms]


@dataclass(frozen=True, slots=True)
class SeatCall(PeerContent):
    performative = Performative.CFP
    rider: Rider
    terms: Terms
    beds: dict[str, int]
    crowd: int
    bars: tuple[Bar, ...]
    keeps_orders: bool


@dataclass(frozen=True, slots=True)
class SeatOffer(PeerContent):
    """With no hospital, it has no seat to offer."""

    performative = Performative.PROPOSE
    version: int
    hospital: str | None = None
    #: The patient's minute of arrival, plus the minutes that the vehicle's other greens would lose.
    minutes: float = 0


@dataclass(frozen=True, slots=True)
class SeatBooking(PeerContent):
    performative = Performative.ACCEPT_PROPOSAL
    version: int
    rider: Rider
    terms: Terms
    hospital: str


@dataclass(frozen=True, slots=True)
class BookingAnswer(PeerContent):
    performative = Performative.CONFIRM
    #: False if the offer's version had gone.
    is_accepted: bool
    #: Where the vehicle now takes the patient who booked, if anywhere.
    hospital: str | None


@dataclass(frozen=True, slots=True)
class BookingChange(PeerContent):
    """Where the vehicle now takes the patient, if anywhere."""

    performative = Performative.INFORM
    hospital: str | None


@dataclass(frozen=True, slots=True)
class BookingCancellation(PeerContent):
    performative = Performative.CANCEL


# Between two patients


@dataclass(frozen=True, slots=True)
class SwapProposal(PeerContent):
    performative = Performative.PROPOSE
    #: The vehicle that the receiver is thought to hold, and what it would have instead.
    gives_up: str
    fleet: str
    hospital: str
    gain: float


@dataclass(frozen=True, slots=True)
class SwapAnswer(PeerContent):
    performative = Performative.AGREE
    agrees: bool


# To and from hospitals


@dataclass(frozen=True, slots=True)
class QueueCall(PeerContent):
    performative = Performative.CFP


@dataclass(frozen=True, slots=True)
class QueueOffer(PeerContent):
    performative = Performative.PROPOSE
    teams_free: dict[Triage, tuple[float, ...]]
    #: By colour, in order of time.
    arrivals: dict[Triage, tuple[Arrival, ...]]
    wards: dict[str, int]
    booked: dict[Triage, int]
    vacancy: Vacancy
    #: By colour, those who are not among the arrivals.
    backlogs: dict[Triage, Backlog] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class PreAlert(PeerContent):
    """All whom a vehicle brings, in place of what it said before. A patient with no trip sends its own."""

    performative = Performative.INFORM
    patients: tuple[Expected, ...]
