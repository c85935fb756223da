"""What a policy may know, and what it may order."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from larrey.environment.agenda import Activity
from larrey.environment.changes import Change
from larrey.environment.world import World
from larrey.ontology.duties import Duty
from larrey.ontology.profiles import Position


class Go(NamedTuple):
    site: str
    #: Whether a responder rides in the listed vehicle that it belongs to.
    is_aboard: bool = False


class Help(NamedTuple):
    """Do the patient's next task."""

    patient: str


class Carry(NamedTuple):
    patients: tuple[str, ...]
    hospital: str


Order: TypeAlias = Go | Help | Carry


@dataclass
class Picture:
    """What has been reported. A policy must not look at those of the world's patients who are not `waiting`."""

    world: World
    now: float = 0
    #: The living who have been found and not loaded, in the order found, each with the tasks not yet begun.
    waiting: dict[str, list[Duty]] = field(default_factory=dict)
    being_helped: set[str] = field(default_factory=set)
    #: By site, how many more victims the first report leads one to expect.
    rumoured: Counter[str] = field(default_factory=Counter)
    #: Where each responder and vehicle is, or is bound for.
    whereabouts: dict[str, Position] = field(default_factory=dict)
    begun: dict[str, list[Activity]] = field(default_factory=dict)
    held_up: dict[str, float] = field(default_factory=dict)
    #: By hospital and ward.
    beds_taken: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: Since the policy was last updated: patients found, changes, and whether anything is well off its time.
    news: list[str | Change] = field(default_factory=list)
    has_drifted: bool = False

    def is_ready(self, patient: str) -> bool:
        return self.waiting.get(patient) == [] and patient not in self.being_helped

    def site_of(self, patient: str) -> str:
        return self.world.pickups[patient].id

    def is_at(self, name: str, site: str) -> bool:
        return self.whereabouts[name] == Position.of(self.world.pickup_places[site])

    def has_bed(self, hospital: str, patients: list[str]) -> bool:
        capacity, colour = self.world.hospitals[hospital].capacity, self.world.patients[patients[0]].triage
        return self.beds_taken[hospital, capacity.ward(colour)] + len(patients) <= capacity.beds(colour)


class Policy(Protocol):
    def update(self, picture: Picture) -> None:
        """Called whenever something has happened, before any order is asked for."""

    def order_for(self, name: str, picture: Picture) -> Order | None:
        """For a responder or vehicle that is free. With None it waits, and is asked again."""
