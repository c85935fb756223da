"""Each patient's ways to hospital, and the trips that they add up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import Evacuation
from larrey.matchmaking.plan import Plan

#: A scenario's are `planned`. One that has no vehicle is `waiting`.
Progress = Literal["waiting", "planned", "ordered", "loaded", "arrived"]


@dataclass(frozen=True)
class Journey:
    """One patient's way to one hospital. Times are minutes from the incident's start, where they are known."""

    patient: str
    progress: Progress
    vehicle: str | None
    #: Which of that vehicle's trips it is, from 1.
    number: int
    #: The place that it leaves from.
    site: str | None
    hospital: str | None
    start: float | None = None
    end: float | None = None
    #: Whether that place is a hospital, and when the transfer was asked for.
    is_transfer: bool = False
    asked: float | None = None

    @property
    def trip(self) -> str | None:
        return self.vehicle and f"{self.vehicle}/{self.number}"


def by_trip(journeys: Iterable[Journey]) -> list[list[Journey]]:
    """Those who ride together, by vehicle and then in order."""
    trips = defaultdict(list)
    for each in journeys:
        if each.vehicle:
            trips[each.vehicle, each.number].append(each)
    return [trips[key] for key in sorted(trips)]


def planned_journeys(world: World, plan: Plan) -> Sequence[Journey]:
    """An evacuation has every trip. A transport plan has each vehicle's next one, without the minute of leaving."""
    sites = {each.id: each.site for each in world.scenario.patients}
    journeys = list(_of_trips(world, plan, sites)) if isinstance(plan, Evacuation) else []
    carried = {each.patient for each in journeys}
    for each in plan.assignments:
        if each.hospital and each.patient not in carried:
            progress: Progress = "planned" if each.vehicle else "waiting"
            is_transfer = _is_transfer(world, site := sites.get(each.patient), each.hospital)
            journeys.append(
                Journey(each.patient, progress, each.vehicle, 1, site, each.hospital, None, each.eta, is_transfer)
            )
    return journeys


def _of_trips(world: World, plan: Evacuation, sites: dict[str, str | None]) -> Iterator[Journey]:
    """A trip's own `site` may be one that was found from the victims, and named after one of them."""
    numbers = Counter[str]()
    for trip in plan.trips:
        numbers[trip.vehicle] += 1
        number, minutes = numbers[trip.vehicle], (round(trip.start, 2), round(trip.end, 2))
        for patient in trip.patients:
            is_transfer = _is_transfer(world, site := sites.get(patient), trip.hospital)
            yield Journey(patient, "planned", trip.vehicle, number, site, trip.hospital, *minutes, is_transfer)


def _is_transfer(world: World, site: str | None, hospital: str) -> bool:
    return site in world.hospitals and site != hospital
