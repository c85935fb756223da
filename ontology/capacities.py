"""What may ride in what, and how many patients a hospital treats at once, as the ontology says."""

from collections.abc import Collection, Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from larrey.ontology.expressions import Some, all_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Hospital, Teams, Vehicle
from larrey.ontology.triage import Triage

_FEWEST_YELLOW_TEAMS = 3


class Space(IntEnum):
    """What a patient takes up in a vehicle."""

    SEAT = 0
    STRETCHER = 1
    #: A stretcher, with no other patient aboard.
    WHOLE = 2


class Cabin(NamedTuple):
    stretchers: int
    #: Counts every patient aboard, also those on stretchers.
    seats: int

    def holds(self, spaces: Collection[Space], escorts: int = 0) -> bool:
        """So many of those who sit are with their child, and may ride with it whatever it takes up."""
        most = min(1 + escorts, self.seats) if Space.WHOLE in spaces else self.seats
        return len(spaces) <= most and sum(map(bool, spaces)) <= self.stretchers


def space_for(patient_types: Iterable[str]) -> Space:
    types = set(patient_types)
    return Space.WHOLE if "SolePatient" in types else Space.STRETCHER if "StretcherPatient" in types else Space.SEAT


def cabin_of(ontology: Ontology, vehicle: Vehicle) -> Cabin:
    usual = _usual_cabin(ontology, vehicle.type)
    stretchers = usual.stretchers if vehicle.stretchers is None else vehicle.stretchers
    return Cabin(stretchers, vehicle.seats or max(usual.seats, stretchers))


def teams_of(ontology: Ontology, hospital: Hospital) -> dict[Triage, int]:
    """Where a figure is not stated, the red teams follow from the services, and the yellow ones from the red."""
    stated = hospital.teams or Teams()
    red = _usual_red_teams(ontology, hospital.type, hospital.offers) if stated.red is None else stated.red
    yellow = max(_FEWEST_YELLOW_TEAMS, 2 * red) if stated.yellow is None else stated.yellow
    return {Triage.RED: red, Triage.YELLOW: yellow}


def are_teams_assumed(hospital: Hospital) -> bool:
    return bool(assumed_teams(hospital))


def assumed_teams(hospital: Hospital) -> list[str]:
    """The colours whose teams are not stated."""
    return [colour for colour, count in hospital.teams or Teams() if count is None]


@lru_cache(256)
def _usual_cabin(ontology: Ontology, kind: str) -> Cabin:
    return Cabin(*(int(max(ontology.values(kind, each), default=1)) for each in ("stretchers", "seats")))


@lru_cache(1024)
def _usual_red_teams(ontology: Ontology, kind: str, offers: tuple[str, ...]) -> int:
    services = ontology.related(all_of(kind, *(Some("offers", each) for each in offers)), "offers")
    return int(max((teams for each in services for teams in ontology.values(each, "redTeams")), default=1))
