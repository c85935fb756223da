"""A whole evacuation as it was carried out over many rounds of planning, and a check of it as a whole."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from larrey.environment.agenda import Move, Trip, span
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, Timetable

_TOLERANCE = 1e-4


class History(Timetable):
    """The trips are given with their times, and care follows from them as in any timetable.

    The problem is that of minute 0, with everybody who was ever found. `journeys` has each vehicle's in order.
    """

    def __init__(
        self, problem: EvacuationProblem, journeys: Mapping[str, Sequence[Move | Trip]], beds: Mapping[str, str]
    ) -> None:
        self._journeys = journeys
        super().__init__(problem, Decisions(beds=beds))

    @property
    def moves(self) -> list[Move]:
        moves = (each for journeys in self._journeys.values() for each in journeys if isinstance(each, Move))
        return sorted((each for each in moves if each.end > each.start), key=span)

    def violations(self, left: Collection[str]) -> list[str]:
        """What no single round's check can see. `left` are those for whom the last round had no trip."""
        return [*self._patients(left), *self._vehicles()]

    def _timed(self, name: str) -> list[Trip]:
        return [each for each in self._journeys.get(name, ()) if isinstance(each, Trip)]

    def _patients(self, left: Collection[str]) -> Iterator[str]:
        counts = Counter([*left, *(name for trips in self.trips.values() for trip in trips for name in trip.patients)])
        for name, patient in self.problem.patients.items():
            if counts[name] != 1:
                yield f"{name} is accounted for {counts[name]} times"
            elif (trip := self.trip_of.get(name)) and trip.site != patient.place:
                yield f"{name} is not at {trip.site}"
            elif trip and trip.loading < patient.ready - _TOLERANCE:
                yield f"{name} is loaded before being ready"

    def _vehicles(self) -> Iterator[str]:
        for name, journeys in self._journeys.items():
            for before, after in zip([None, *journeys], journeys, strict=False):
                if before and span(after)[0] < span(before)[1] - _TOLERANCE:
                    yield f"{name} does two things at minute {span(after)[0]:g}"
                if isinstance(after, Trip) and not (isinstance(before, Move) and before.site == after.site):
                    yield f"{name} loads at {after.site} without having gone there"
