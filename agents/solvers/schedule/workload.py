"""Turns what is left to do at some minute into the arrays of a `Job`."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.admission import admission
from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY, Job
from larrey.agents.solvers.schedule.cover import cover
from larrey.agents.solvers.schedule.geography import geography
from larrey.environment.agenda import ScheduleSituation, Task, Trip, by_actor, span
from larrey.environment.geometry import Floats, Ints
from larrey.matchmaking.problem import TransportProblem
from larrey.ontology.duties import Duty, Zone
from larrey.ontology.profiles import Position
from larrey.ontology.records import Responder
from larrey.ontology.triage import LIVING


class _Start(NamedTuple):
    position: Position
    free: float


class Workload:
    """`problem` is that of the situation's world, and may serve for many situations.

    With `foresight`, those who are found later count too, as they must in a bound.
    """

    def __init__(self, situation: ScheduleSituation, problem: TransportProblem, foresight: bool = False) -> None:
        world = self._world = situation.world
        self._situation, self._done = situation, by_actor(situation.begun)
        helped = defaultdict(list)
        for task in (each for each in situation.begun if isinstance(each, Task)):
            helped[task.patient].append(task.end)
        gone = {name for each in situation.begun if isinstance(each, Trip) for name in each.patients}
        horizon = np.inf if foresight else situation.now
        known = (each for each in world.scenario.patients if each.colour in LIVING and each.found <= horizon)
        self.chains: dict[str, list[Duty]] = {
            each.id: world.duties.chain(each)[len(helped[each.id]) :] if world.responders else []
            for each in known
            if each.id not in gone
        }
        self._skills = sorted({duty.skill for chain in self.chains.values() for duty in chain})
        self.responders = sorted(world.scenario.responders, key=lambda each: np.count_nonzero(self._slowness(each)))
        self.vehicles = [each for each in world.scenario.vehicles if each.id in world.vehicles]
        self.sites = list({world.pickups[each].id: world.pickups[each] for each in self.chains}.values())
        self._site_numbers = {site.id: number for number, site in enumerate(self.sites)}
        self._starts = {name: self._start(name, home, 0) for name, home in world.responders.items()}
        self._starts |= {name: self._start(name, each.position, each.due) for name, each in world.vehicles.items()}
        self._map = geography(problem, self.sites, (each.position for each in self._starts.values()))

        staff = self._staff()
        #: Why each patient who cannot be carried cannot.
        self.obstacles = dict.fromkeys(self._out_of_reach(staff), "no responder with the skills can get there")
        self.chains = {name: chain for name, chain in self.chains.items() if name not in self.obstacles}
        self.patients = [world.patients[name] for name in self.chains]
        site = _ints(self._site_numbers[world.pickups[name].id] for name in self.chains)
        onward = self._map.at(situation.now)[:, site, len(self.sites) :]
        admitted = admission(problem, self.patients, onward, situation)
        self.obstacles |= {each.id: admitted.obstacle(number) for number, each in enumerate(self.patients)}
        stranded = (name for name in self.chains if problem.matching(name).finds_no_stretcher)
        self.obstacles |= dict.fromkeys(stranded, "no vehicle has a stretcher")
        tasks = self._tasks(site)
        crews = self._crews(staff, tasks["needs"])
        self.job = Job(
            colour=_ints(LIVING.index(each.triage) for each in self.patients),
            site=site,
            release=_floats(max(situation.now, each.found, *helped[each.id]) for each in self.patients),
            weight=_floats(world.scenario.settings.weights[each.triage] for each in self.patients),
            **admitted._asdict(),
            **tasks,
            **(staff | crews),
            vehicle_place=self._places(each.id for each in self.vehicles),
            vehicle_free=_floats(self._starts[each.id].free for each in self.vehicles),
            flies=np.array([world.flies(each.id) for each in self.vehicles], bool),
            seats=_ints(map(world.duties.seats, self.vehicles)),
            minutes=self._map.minutes,
            table_of_hour=self._map.table_of_hour,
            minute_of_start=self._map.minute_of_start,
            load=float(world.duties.minutes["load"]),
            handover=float(world.duties.minutes["handover"]),
        )

    def _slowness(self, responder: Responder) -> list[int]:
        return [self._world.duties.slowness(responder.type, skill) for skill in self._skills]

    def _start(self, name: str, home: Position, due: float) -> _Start:
        free = max(self._situation.now, due, self._situation.held_up.get(name, 0))
        if name not in self._done:
            return _Start(home, free)
        last, world = self._done[name][-1], self._world
        if isinstance(last, Trip):
            return _Start(world.hospitals[last.hospital].position, max(free, last.free))
        return _Start(Position.of(world.pickup_places[last.site]), max(free, span(last)[1]))

    def _places(self, names: Iterable[str]) -> Ints:
        return _ints(self._map.numbers[self._starts[name].position] for name in names)

    def _ride(self, responder: Responder) -> str | None:
        """The listed vehicle that is still to take the responder to the scene."""
        vehicle, world = responder.vehicle, self._world
        is_at_home = vehicle in world.vehicles and vehicle not in world.posted and vehicle not in self._done
        return vehicle if is_at_home and responder.id not in self._done else None

    def _staff(self) -> dict[str, Any]:
        responders, crews = self.responders, dict[tuple[str | None, str], int]()
        keys = ((each.vehicle, "" if each.vehicle else each.id) for each in responders)
        riders = ((each.id, self._ride(each) or each.id) for each in responders)
        return {
            "slowness": np.array([*map(self._slowness, responders)], float).reshape(len(responders), len(self._skills)),
            "crew": _ints(crews.setdefault(key, len(crews)) for key in keys),
            "responder_place": self._places(each.id for each in responders),
            "responder_free": _floats(max(self._starts[name].free for name in pair) for pair in riders),
            "responder_flies": np.array([self._world.flies(self._ride(each)) for each in responders], bool),
        }

    def _journeys(self, staff: dict[str, Any]) -> Floats:
        tables = self._map.at(self._situation.now)
        return np.asarray(tables[staff["responder_flies"].astype(int), staff["responder_place"], : len(self.sites)])

    def _out_of_reach(self, staff: dict[str, Any]) -> list[str]:
        world, able = self._world, staff["slowness"] > 0
        gets_there = (self._journeys(staff) < NEVER).T @ able
        return [
            name
            for name, chain in self.chains.items()
            if not all(
                gets_there[self._site_numbers[world.pickups[name].id], self._skills.index(each.skill)] for each in chain
            )
        ]

    def _tasks(self, site: Ints) -> dict[str, Any]:
        duties = [duty for chain in self.chains.values() for duty in chain]
        lengths, skills = (
            _ints(map(len, self.chains.values())),
            _ints(self._skills.index(each.skill) for each in duties),
        )
        needs = np.zeros((len(self.sites), len(self._skills)), bool)
        needs[site.repeat(lengths), skills] = True
        return {
            "first_task": np.append(0, lengths.cumsum()),
            "task_minutes": _floats(self._world.duties.minutes[each.kind] for each in duties),
            "task_skill": skills,
            "task_zone": _ints(list(Zone).index(each.zone) for each in duties),
            "needs": needs,
        }

    def _crews(self, staff: dict[str, Any], needs: Any) -> dict[str, Any]:
        """A crew that must roam goes by road, and ties up no ambulance."""
        crew = staff["crew"]
        count = crew.max(initial=-1) + 1
        skills, journeys = np.zeros((count, len(self._skills)), bool), np.zeros((count, len(self.sites)))
        np.logical_or.at(skills, crew, staff["slowness"] > 0)
        np.maximum.at(journeys, crew, self._journeys(staff))
        first_site, roams = cover(needs, skills, journeys)
        carried = {
            self._ride(each): number for each, number in zip(self.responders, crew, strict=True) if not roams[number]
        }
        return {
            "roams": roams,
            "first_site": first_site,
            "responder_flies": staff["responder_flies"] & ~roams[crew],
            "carries": _ints(carried.get(each.id, NOBODY) for each in self.vehicles),
        }


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)
