"""What a policy may know, and what it may order."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from larrey.environment.agenda import Activity, Trip
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.journey import SimulatedJourney
from larrey.environment.world import World
from larrey.ontology.duties import Duty
from larrey.ontology.profiles import Position
from larrey.ontology.triage import Triage


class Go(NamedTuple):
    site: str
    #: Whether the responder travels at the speed of the listed vehicle that it belongs to.
    is_aboard: bool = False


class Help(NamedTuple):
    """Do the patient's next task."""

    patient: str


class Admission(NamedTuple):
    """One who has reached a hospital, which sees the true colour."""

    hospital: str
    colour: Triage
    arrived: float
    #: When care began, once it has.
    care: float | None = None
    is_in_care: bool = False


@dataclass
class FieldKnowledge:
    """What has been reported. A policy must not look at those of the world's patients who are not `found`."""

    world: World
    now: float = 0
    #: By site, for as long as it is being searched.
    first_counts: dict[str, Counter[Triage]] = field(default_factory=dict)
    #: Everybody who has been tagged on scene, in order.
    found: list[str] = field(default_factory=list)
    #: The living who have been found and not loaded, in the order found, each with the tasks not yet begun.
    waiting: dict[str, list[Duty]] = field(default_factory=dict)
    being_helped: set[str] = field(default_factory=set)
    #: Where each responder and vehicle is, or is bound for.
    whereabouts: dict[str, Position] = field(default_factory=dict)
    journeys: dict[str, SimulatedJourney] = field(default_factory=dict)
    begun: dict[str, list[Activity]] = field(default_factory=dict)
    busy: set[str] = field(default_factory=set)
    held_up: dict[str, float] = field(default_factory=dict)
    #: By vehicle, from the start of loading until it reaches the hospital.
    loads: dict[str, Trip] = field(default_factory=dict)
    #: Each order that its crew did not follow, with what it did and reported instead.
    deviations: list[tuple[VehicleOrder, VehicleOrder]] = field(default_factory=list)
    #: By patient, in order of arrival.
    admissions: dict[str, Admission] = field(default_factory=dict)
    closed: set[str] = field(default_factory=set)
    #: Whether anybody was found or became ready, or anything changed, since the policy was last updated.
    has_news: bool = False
    #: Whether anything is well off its time.
    has_drifted: bool = False

    def is_ready(self, patient: str) -> bool:
        return self.waiting.get(patient) == [] and patient not in self.being_helped

    @property
    def taken_unbidden(self) -> set[str]:
        """The patients whose crew chose them, or their hospital, by itself."""
        return {each for _, done in self.deviations for each in done.patients}

    def is_available(self, name: str) -> bool:
        return name not in self.world.absent and self.held_up.get(name, 0) <= self.now

    def site_of(self, patient: str) -> str:
        return self.world.pickups[patient].id

    def position_of(self, place: str) -> Position:
        return Position.of(self.world.pickup_places[place])

    def is_at(self, name: str, site: str) -> bool:
        """Or bound for it."""
        return self.whereabouts[name] == self.position_of(site)

    def minutes_to(self, name: str, place: str) -> float:
        return self.world.minutes_for(name, self.whereabouts[name], self.position_of(place), self.now)

    def missing(self) -> dict[str, Counter[Triage]]:
        """By site, how many more victims its first count leads one to expect."""
        missing = {site: counts.copy() for site, counts in self.first_counts.items()}
        for patient in self.found if missing else ():
            if (site := self.site_of(patient)) in missing:
                missing[site][self.world.patients[patient].triage] -= 1
        return {site: +counts for site, counts in missing.items()}

    def beds_taken(self) -> defaultdict[str, Counter[Triage]]:
        """By hospital, those who are there or on their way."""
        taken = defaultdict[str, Counter[Triage]](Counter)
        for admission in self.admissions.values():
            taken[admission.hospital][admission.colour] += 1
        for trip in self.loads.values():
            taken[trip.hospital].update(self.world.patients[each].triage for each in trip.patients)
        return taken


class Policy(Protocol):
    def update(self, picture: FieldKnowledge) -> None:
        """Called whenever something has happened, and once a minute, before any order is asked for."""

    def order_for(self, vehicle: str, picture: FieldKnowledge) -> VehicleOrder | None:
        """For a vehicle that is free, on its way or loaded. With None it carries on, and is asked again.

        It loads once it is at the site and all who are named are ready. A loaded one heeds only the hospital.
        """


class ResponderPolicy(Protocol):
    def task_for(self, responder: str, picture: FieldKnowledge) -> Go | Help | None:
        """For one who is free. With None it waits, and is asked again."""
