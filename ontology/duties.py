"""What must be done for a patient on scene, and who can do it how fast, as the ontology says."""

from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from larrey.ontology.capacities import cabin_of
from larrey.ontology.knowledge import Ontology
from larrey.ontology.records import Patient, Vehicle
from larrey.ontology.triage import Triage

#: Planning assumptions, in minutes for each patient. The scenario's `durations` replace them.
USUAL_MINUTES = {
    "locate": 2,
    "free": 10,
    "decontaminate": 15,
    "sieve": 1,
    "treat": 6,
    "move": 3,
    "sort": 2,
    "move_to_loading": 2,
    "load": 2,
    "handover": 5,
}
WILL, MAY = 1, 2


class Zone(StrEnum):
    WARM = "warm zone"
    CLEARING = "casualty clearing station"
    SAFETY = "place of safety"
    LOADING = "ambulance loading point"


class Duty(NamedTuple):
    kind: str
    zone: Zone
    skill: str


_LOCATE = Duty("locate", Zone.WARM, "Search")
_FREE = Duty("free", Zone.WARM, "Extrication")
_SIEVE = Duty("sieve", Zone.WARM, "PrimaryTriage")
_TREAT_WHERE_FOUND = Duty("treat", Zone.WARM, "Treatment")
_MOVE = Duty("move", Zone.WARM, "Carrying")


class Duties:
    def __init__(self, ontology: Ontology, durations: Mapping[str, float]) -> None:
        self._ontology = ontology
        self.minutes: dict[str, float] = {**USUAL_MINUTES, **durations}
        self.slowness = cache(self._slowness)
        self._stages = cache(lambda injury: ontology.related(injury, "treatedAt") if ontology.find(injury) else ())

    def chain(self, patient: Patient) -> list[Duty]:
        """The tasks before loading, in order. One that takes no time is dropped."""
        stages = {stage for injury in patient.injuries for stage in self._stages(injury)}
        chain = [_LOCATE, *([_FREE] if patient.trapped else []), _SIEVE]
        if "WarmZone" in stages:
            zone = Zone.WARM
            chain.append(_TREAT_WHERE_FOUND)
        else:
            zone, grade = (Zone.SAFETY, "Minor") if patient.colour is Triage.GREEN else (Zone.CLEARING, "")
            chain += [_MOVE, Duty("sort", zone, f"{grade}SecondaryTriage")]
            chain += [Duty("treat", zone, f"{grade}Treatment")] if "TreatmentArea" in stages else []
        return [duty for duty in (*chain, Duty("move_to_loading", zone, "Evacuation")) if self.minutes[duty.kind]]

    def is_treated_on_the_way(self, patient: Patient) -> bool:
        return any("Journey" in self._stages(injury) for injury in patient.injuries)

    def seats(self, vehicle: Vehicle) -> int:
        return cabin_of(self._ontology, vehicle).seats

    def able(self, skill: str) -> list[str]:
        """The kinds of responder that have a skill."""
        return [each for each in self._ontology.subclasses("HumanResource") if self.slowness(each, skill)]

    def _slowness(self, responder_type: str, skill: str) -> int:
        """How many times the usual duration a task takes: `WILL`, `MAY`, or 0 for one who cannot do it."""
        for relation, factor in (("offers", WILL), ("mayOffer", MAY)):
            if any(self._ontology.is_a(each, skill) for each in self._ontology.related(responder_type, relation)):
                return factor
        return 0
