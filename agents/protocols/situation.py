"""One round of an evacuation, as the agents of an outside protocol see it."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.rides import Ride, RideRules
from larrey.ontology.triage import LIVING, Triage


class Waiting(NamedTuple):
    triage: Triage
    site: str
    ready: float
    #: Below 1 for a victim who is expected and not yet found.
    likelihood: float


class Situation:
    """It never changes, so all agents may share it."""

    def __init__(self, problem: EvacuationProblem, rules: RideRules) -> None:
        self._rules = rules
        self.now, self.vehicles, self.hospitals = problem.now, tuple(problem.vehicles), tuple(problem.hospitals)
        free = (each for each in problem.patients.values() if not each.profile.pinned_vehicle)
        ranked = sorted(free, key=lambda each: (each.likelihood < 1, LIVING.index(each.triage), each.ready))
        #: The found before the expected, then by urgency, then by when they are ready.
        self.waiting: Mapping[str, Waiting] = MappingProxyType(
            {each.id: Waiting(each.triage, each.place, each.ready, each.likelihood) for each in ranked}
        )

    def rides(self, patient: str, vehicle: str, booked: Iterable[Ride] = ()) -> list[Ride]:
        """Those that go with `booked`: a seat on one of the vehicle's trips, or a further trip to each hospital."""
        return self._rules.rides(patient, vehicle, booked)
