"""Says of a finished schedule how it scores, which team goes where, and what a commander should know."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property

from larrey.environment.agenda import Activity, Move, Task, Trip, span
from larrey.environment.geometry import point_of
from larrey.environment.world import World
from larrey.matchmaking.problem import TransportProblem
from larrey.matchmaking.scheduling.schedule import Last, LeftOut, Team
from larrey.matchmaking.warnings import (
    held_back,
    no_map_warning,
    off_map_warning,
    unconfirmed_warning,
    without_stretcher,
)
from larrey.ontology.duties import USUAL_MINUTES, Zone
from larrey.ontology.errors import some, suggestion
from larrey.ontology.profiles import Position
from larrey.ontology.triage import LIVING, Triage


class ScheduleSummary:
    """A patient counts under the colour that it had when it was loaded."""

    def __init__(
        self, worlds: Sequence[tuple[float, World]], done: Sequence[Activity], obstacles: Mapping[str, str]
    ) -> None:
        self._worlds, self._world = worlds, worlds[-1][1]
        self._done = sorted(done, key=span)
        self.trips = [each for each in self._done if isinstance(each, Trip)]
        self.moves = [each for each in self._done if isinstance(each, Move)]
        self._problem = cache(lambda era: TransportProblem(worlds[era][1]))
        self.left_out = [
            LeftOut(patient=name, triage=self._world.patients[name].triage, reason=reason)
            for name, reason in obstacles.items()
        ]

    def _problem_of(self, trip: Trip) -> TransportProblem:
        return self._problem_at(trip.loading)

    def _problem_at(self, minute: float) -> TransportProblem:
        return self._problem(bisect_right([since for since, _ in self._worlds], minute + 1e-9) - 1)

    @cached_property
    def last(self) -> Last:
        arrivals = defaultdict(list)
        for trip in self.trips:
            arrivals[self._problem_of(trip).patients[trip.patients[0]].triage].append(trip.end)
        red, yellow = (max(arrivals[colour], default=None) for colour in (Triage.RED, Triage.YELLOW))
        return Last(red=red, yellow=yellow, any=max((trip.end for trip in self.trips), default=None))

    @property
    def cost(self) -> float:
        total = 0.0
        for trip in self.trips:
            problem = self._problem_of(trip)
            for matching, patient in ((problem.matching(name), problem.patients[name]) for name in trip.patients):
                fits = matching.fleets[problem.directory.fleet_of[trip.vehicle]], matching.hospitals[trip.hospital]
                minutes = trip.start + (trip.end - trip.start) / (fits[0].score * fits[1].score)
                total += self._world.scenario.settings.weights[patient.triage] * minutes
        return round(total, 6)

    @property
    def tasks(self) -> list[Task]:
        """With responders, the work of the ambulances' crews is among them."""
        on_scene = [each for each in self._done if isinstance(each, Task)]
        aboard = [task for trip in self.trips for task in self._aboard(trip)] if self._world.responders else []
        return sorted([*on_scene, *aboard], key=span)

    def _aboard(self, trip: Trip) -> Iterator[Task]:
        treated = [name for name in trip.patients if name in self._treated_on_the_way]
        for kind, names, start, end, zone in (
            ("load", trip.patients, trip.loading, trip.start, Zone.LOADING.value),
            ("treat_on_the_way", treated, trip.start, trip.end, None),
            ("handover", trip.patients, trip.end, trip.free, None),
        ):
            for number, name in enumerate(names):
                begins, ends = (round(start + (end - start) * step / len(names), 6) for step in (number, number + 1))
                yield Task(name, kind, trip.vehicle, begins, ends, trip.site, zone)

    @cached_property
    def _treated_on_the_way(self) -> set[str]:
        return {each.id for each in self._world.scenario.patients if self._world.duties.is_treated_on_the_way(each)}

    @property
    def teams(self) -> list[Team]:
        world, crews = self._world, defaultdict(list)
        for each in world.scenario.responders:
            crews[each.vehicle, "" if each.vehicle else each.id].append(each)
        listed, teams = {each.id: each.type for each in world.scenario.vehicles}, []
        for (vehicle, _), members in crews.items():
            names = [each.id for each in members]
            kind = listed.get(vehicle or "") or next(iter(world.ontology.related(members[0].type, "travelsBy")), None)
            sites = dict.fromkeys(each.site for each in self._done if not isinstance(each, Trip) and each.by in names)
            teams.append(Team(vehicle=vehicle, vehicle_type=kind, responders=names, sites=list(sites)))
        return teams

    def warnings(self, roaming: Collection[str]) -> Iterator[str]:
        world, scenario, by_reason = self._world, self._world.scenario, defaultdict(list)
        for each in sorted(self.left_out, key=lambda each: LIVING.index(each.triage)):
            by_reason[each.reason].append(f"{each.patient} ({each.triage})")
        for reason, names in by_reason.items():
            yield f"Not carried, since {reason}: {some(names)}."
        carried = ((trip.hospital, world.patients[name].triage) for trip in self.trips for name in trip.patients)
        yield from unconfirmed_warning(world, carried)
        yield from held_back(world)
        for trip in self.trips:
            yield from without_stretcher(self._problem_at(trip.end), ((name, trip.vehicle) for name in trip.patients))
        if roaming:
            yield f"Some skills are too scarce for every site, so these may serve several: {some(sorted(roaming))}."
        if not scenario.responders:
            yield "There are no responders, so every patient was taken to be ready as soon as found."
        for kind in (kind for kind in scenario.durations if kind not in USUAL_MINUTES):
            yield f"'{kind}' in durations is no kind of task{suggestion(kind, USUAL_MINUTES) or '.'}"
        ends = [(world.pickup_places[trip.site], world.pickup_places[trip.hospital]) for trip in self.trips]
        if world.roads is None and not all(world.travel.is_stated(*map(Position.of, pair)) for pair in ends):
            yield no_map_warning(scenario)
        yield from off_map_warning(world, {place.title: point_of(place) for pair in ends for place in pair}.items())
        yield from world.notes
