"""Checks a schedule against the scenario, rule by rule. It shares no code with the searches."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from larrey.environment.agenda import Activity, Move, Task, Trip, by_actor, span
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem
from larrey.ontology.profiles import Position
from larrey.ontology.triage import LIVING, Triage

_SLACK = 1e-5


class Checker:
    """`worlds` gives each minute at which the world changed, with the world from then on.

    An activity is judged by the world in which it began. It may take longer than it must, as after a delay.
    """

    def __init__(self, worlds: Sequence[tuple[float, World]], activities: Sequence[Activity]) -> None:
        self._minutes, self._worlds = [minute for minute, _ in worlds], [world for _, world in worlds]
        self._activities, self._problems = activities, dict[int, TransportProblem]()
        self._sites = {key: place for world in self._worlds for key, place in world.pickup_places.items()}
        self._tasks = defaultdict(list)
        for task in sorted((each for each in activities if isinstance(each, Task)), key=span):
            self._tasks[task.patient].append(task)
        self._trips = sorted((each for each in activities if isinstance(each, Trip)), key=span)

    def violations(self) -> list[str]:
        return [
            *(
                fault
                for name, doings in by_actor(self._activities).items()
                for fault in self._whereabouts(name, doings)
            ),
            *(fault for tasks in self._tasks.values() for fault in self._task_faults(tasks)),
            *(fault for trip in self._trips for fault in self._trip_faults(trip)),
            *self._bed_faults(),
        ]

    def _era(self, minute: float) -> int:
        return bisect_right(self._minutes, minute + 1e-9) - 1

    def _world(self, minute: float) -> World:
        return self._worlds[self._era(minute)]

    def _whereabouts(self, name: str, doings: list[Activity]) -> Iterator[str]:
        """One thing at a time, each where its doer is, with the time that every journey takes."""
        world = self._world(span(doings[0])[0])
        vehicle = world.vehicles.get(name)
        here, free = (vehicle.position, vehicle.due) if vehicle else (world.responders.get(name), 0.0)
        if here is None:
            yield f"{name} is no responder or vehicle that is there"
            return
        rider = next((each.vehicle for each in world.scenario.responders if each.id == name), None)
        for number, doing in enumerate(doings):
            start, end = span(doing)
            world, site = self._world(start), Position.of(self._sites[doing.site])
            if start < free - _SLACK:
                yield f"{name} is still busy at minute {start:g}"
            if isinstance(doing, Move):
                carrier = name if vehicle else rider if number == 0 and rider in world.vehicles else None
                needed = min(self._travel(world, each, here, site, start, number == 0) for each in {carrier, name})
                if end - start < needed - _SLACK:
                    yield f"{name} cannot reach {doing.site} in {end - start:g} min"
            elif doing.site not in here.keys:
                yield f"{name} is not at {doing.site} at minute {start:g}"
            here, free = world.hospitals[doing.hospital].position if isinstance(doing, Trip) else site, end

    def _travel(
        self, world: World, by: str | None, start: Position, end: Position, minute: float, is_first: bool
    ) -> float:
        vehicle = world.vehicles.get(by or "")
        if vehicle and world.ontology.is_a(vehicle.type, "Aircraft"):
            return (world.travel.fly_to_scene(vehicle, end) if is_first else world.travel.fly(start, end)).minutes
        leg = world.travel.drive(start, end, minute)
        return leg.minutes if leg else float("inf")

    def _task_faults(self, tasks: list[Task]) -> Iterator[str]:
        for earlier, later in pairwise(tasks):
            if later.start < earlier.end - _SLACK:
                yield f"{later.patient}'s {later.kind} begins before the {earlier.kind} ends"
        for number, task in enumerate(tasks):
            world = self._world(task.start)
            patient = next((each for each in world.scenario.patients if each.id == task.patient), None)
            if patient is None or patient.colour not in LIVING or task.start < patient.found - _SLACK:
                yield f"{task.patient} is not to be helped at minute {task.start:g}"
                continue
            chain = world.duties.chain(patient)
            if number >= len(chain) or (task.kind, task.zone) != chain[number][:2]:
                yield f"{task.patient}'s {task.kind} is out of turn"
                continue
            kind = next((each.type for each in world.scenario.responders if each.id == task.by), "")
            slowness = world.duties.slowness(kind, chain[number].skill) if kind else 0
            if not slowness:
                yield f"{task.by} cannot {task.kind}"
            if task.end - task.start < slowness * world.duties.minutes[task.kind] - _SLACK:
                yield f"{task.by} cannot {task.kind} in {task.end - task.start:g} min"
            if world.pickups[task.patient].id != task.site:
                yield f"{task.patient} is not at {task.site}"

    def _trip_faults(self, trip: Trip) -> Iterator[str]:
        world, count = self._world(trip.loading), len(trip.patients)
        vehicle = next(each for each in world.scenario.vehicles if each.id == trip.vehicle)
        if trip.vehicle not in world.vehicles or not all(each in world.patients for each in trip.patients):
            yield f"{trip.vehicle} or its patient is not there at minute {trip.loading:g}"
            return
        colours = {world.patients[each].triage for each in trip.patients}
        seats = world.duties.seats(vehicle) if colours == {Triage.GREEN} else 1
        if not (0 < count <= seats and colours <= set(LIVING)):
            yield f"{trip.vehicle} cannot carry {', '.join(trip.patients)} at once"
            return
        ends = Position.of(self._sites[trip.site]), world.hospitals[trip.hospital].position
        # One that was held up in loading keeps the traffic of the minute at which it was to leave.
        departures = trip.start, trip.loading + count * world.duties.minutes["load"]
        if (
            trip.end - trip.start
            < min(self._travel(world, trip.vehicle, *ends, each, False) for each in departures) - _SLACK
        ):
            yield f"{trip.vehicle} cannot reach {trip.hospital} in {trip.end - trip.start:g} min"
        if trip.free - trip.end < count * world.duties.minutes["handover"] - _SLACK:
            yield f"{trip.vehicle} leaves {trip.hospital} before the handover is over"
        loaded = trip.loading
        for name in trip.patients:
            loaded = max(loaded, self._ready(world, name)) + world.duties.minutes["load"]
            yield from self._rider_faults(trip, name)
        if trip.start < loaded - _SLACK or trip.loading < self._ready(world, trip.patients[0]) - _SLACK:
            yield f"{trip.vehicle} leaves before {', '.join(trip.patients)} can be ready and loaded"

    def _ready(self, world: World, name: str) -> float:
        patient = next(each for each in world.scenario.patients if each.id == name)
        if world.scenario.responders and len(self._tasks.get(name, ())) < len(world.duties.chain(patient)):
            return float("inf")
        return max([patient.found, *(task.end for task in self._tasks.get(name, ()))])

    def _rider_faults(self, trip: Trip, name: str) -> Iterator[str]:
        era = self._era(trip.loading)
        if era not in self._problems:
            self._problems[era] = TransportProblem(self._worlds[era])
        problem, world = self._problems[era], self._worlds[era]
        patient = world.patients[name]
        matching = problem.matching(name)
        if not matching.fleets[problem.directory.fleet_of[trip.vehicle]].score:
            yield f"{trip.vehicle} does not suit {name}"
        if not matching.hospitals[trip.hospital].score:
            yield f"{trip.hospital} does not suit {name}"
        flies = world.ontology.is_a(world.vehicles[trip.vehicle].type, "Aircraft")
        if flies and not problem.directory.hospitals[trip.hospital][1].has_helipad:
            yield f"{trip.vehicle} cannot land at {trip.hospital}"
        if patient.pinned_vehicle not in (None, trip.vehicle) or patient.pinned_hospital not in (None, trip.hospital):
            yield f"{name}'s pin is broken"
        if world.pickups[name].id != trip.site:
            yield f"{name} is not at {trip.site}"

    def _bed_faults(self) -> Iterator[str]:
        admitted = defaultdict[str, list[Triage]](list)
        for trip in self._trips:
            world = self._world(trip.loading)
            capacity = world.hospitals[trip.hospital].capacity
            colours = [world.patients[each].triage for each in trip.patients if each in world.patients]
            admitted[trip.hospital] += [colour for colour in colours if colour in LIVING]
            taken = Counter(map(capacity.ward, admitted[trip.hospital]))
            if any(taken[capacity.ward(colour)] > capacity.beds(colour) for colour in colours if colour in LIVING):
                yield f"{trip.hospital} has no bed for {', '.join(trip.patients)}"
        carried = Counter(each for trip in self._trips for each in trip.patients)
        yield from (f"{name} is carried {count} times" for name, count in carried.items() if count > 1)
