"""The evacuation as flows in a time-expanded network. Every time is rounded down, so its optimum bounds every plan.

For a fleet f, a group g of like patients at place p, a hospital h and a time t of the grid:

    x[f,p,h,t]  trips that begin loading at t          y[g,f,h,t]  patients in them
    e[f,h,p,t]  empty runs back to a place             d[v,h]      the loaded vehicle v goes to h
    s[h,o,t]    patients whose care begins at t, and whose clock is then t + o
    u[p,t]      a yellow patient has left p by t, in a vehicle that could have taken a red one

    maximise    the sum of chance(t + o) * s[h,o,t]
    loads       each loaded vehicle has one d
    cabins      the y of a trip fit its x, and all pinned patients are in the vehicle's first x
    patients    each is in one y, no earlier than it is ready; or has only a bed, if every vehicle may be cut off
    vehicles    flow from their starts and from d through x and e, and may wait anywhere
    teams       patients flow from y and d to s, and may wait; each s takes a team for `care_minutes`
    order       nobody is seen before one who came earlier (stated only where a solution has broken it)
    urgency     if u[p,t], the reds who were ready at t have left by 10 minutes after the next time of the grid
    beds        no more are overbooked than must be

A real plan becomes a solution when each of its times is rounded down, and is worth no less as one.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.evacuation.beds import BedVariables, overbooking
from larrey.agents.solvers.evacuation.grid import INSTANT, Spot, TimeGrid, Timeline
from larrey.agents.solvers.evacuation.instance import EvacuationInstance, Group, VehicleGroup
from larrey.agents.solvers.evacuation.wards import UNUSED, ArrivalVariables, Overtaking, Ward
from larrey.agents.solvers.programme import Aim, Programme, Term
from larrey.environment.geometry import Floats, Ints
from larrey.matchmaking.evacuation.checker import TOLERANCE
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.ontology.capacities import Space
from larrey.ontology.triage import SERIOUS, Triage


class RouteKey(NamedTuple):
    fleet: VehicleGroup
    place: str
    hospital: str


class _Rounding(NamedTuple):
    """Times at a place that are rounded down. Each matters if both its variables are in use."""

    place: str
    minutes: Floats
    columns: Ints
    others: Ints


class EvacuationModel:
    def __init__(
        self,
        programme: Programme,
        instance: EvacuationInstance,
        grid: TimeGrid,
        overbooked: int,
        overtakings: Mapping[tuple[str, Triage], Collection[Overtaking]],
        whole: bool,
    ) -> None:
        self.programme, self.instance, self.grid, self._whole = programme, instance, grid, whole
        self.trips: dict[RouteKey, Ints] = {}
        self.riders = defaultdict[RouteKey, dict[Group, ArrivalVariables]](dict)
        self.destinations: dict[str, dict[str, int]] = {}
        self.beds: dict[Group, dict[str, int]] = {}
        self.wards: dict[tuple[str, Triage], Ward] = {}
        self._scenes: dict[Group, Timeline] = {}
        self._unloadings = defaultdict[tuple[VehicleGroup, str], list[tuple[Floats, Ints]]](list)
        self._admissions: list[BedVariables] = []
        self._roundings: list[_Rounding] = []

        self._loads()
        self._cabins()
        self._patients()
        self._vehicles()
        self._teams()
        self._order(overtakings)
        self._urgency()
        self._beds(overbooked)

    @property
    def aim(self) -> Aim:
        parts = [each for ward in self.wards.values() for each in ward.chances]
        columns, chances = (np.concatenate([[], *(part[at] for part in parts)]) for at in (0, 1))
        return Aim(columns.astype(int), -chances.astype(float))

    def unrounded(self, values: Floats) -> Iterator[tuple[Spot, float]]:
        """The times that the solution gains from having rounded."""
        for place, minutes, columns, others in self._roundings:
            yield from (
                (place, each) for each in minutes[np.minimum(values[columns], values[others]) > UNUSED].tolist()
            )
        for ward in self.wards.values():
            yield from ward.unrounded(values)
        for group in self._scenes:
            yield from ((group.place, each.ready) for each in group.patients)

    def _loads(self) -> None:
        instance, problem = self.instance, self.instance.problem
        for name, hospitals in instance.destinations.items():
            columns, load = self._counts(len(hospitals), 1), problem.vehicles[name].load
            assert load
            self.programme.constrain(1, Term(0, columns), lower=1, upper=1)
            self.destinations[name] = dict(zip(hospitals, columns.tolist(), strict=True))
            for hospital, column in self.destinations[name].items():
                fleet, arrival = instance.fleet_of[name], np.array([instance.unloads(name, hospital)])
                for patient in (each for each in load.patients if each.triage in SERIOUS):
                    offset = instance.offset(problem.terms(patient), fleet, hospital, arrival[0] - load.left)
                    seen = self._admit(hospital, patient.triage, offset, arrival, arrival + 2 * INSTANT, 1)
                    self.programme.constrain(1, Term(0, seen.columns), Term(0, column, -1), lower=0, upper=0)
                pinned = problem.patients[fleet.pinned[0]] if fleet.pinned else None
                if pinned and instance.times.between(hospital, pinned.place, fleet.flies) == math.inf:
                    fleet = fleet.unpinned
                self._unloadings[fleet, hospital].append((arrival + instance.times.handover, np.array([column])))

    def _cabins(self) -> None:
        instance = self.instance
        for group in instance.groups:
            for fleet, hospitals in group.rides.items():
                for hospital in hospitals:
                    ride = instance.ride(group.place, hospital, fleet.flies)
                    offset = instance.offset(group.terms, fleet, hospital, ride)
                    earliest = self.grid[group.place] + instance.times.load + ride
                    self.riders[RouteKey(fleet, group.place, hospital)][group] = self._admit(
                        hospital, group.colour, offset, earliest, np.append(earliest[1:], np.inf), len(group.patients)
                    )
        for route, riders in self.riders.items():
            count, (stretchers, seats) = len(self.grid[route.place]), route.fleet.cabin
            self.trips[route] = self._counts(count, len(instance.problem.patients))
            trips, room = Term(np.arange(count), self.trips[route], -1), min(stretchers, seats)
            aboard = {group: Term(each.steps, each.columns) for group, each in riders.items()}
            if route.fleet.pinned:
                party = [instance.group_of[each] for each in route.fleet.pinned]
                for pinned in dict.fromkeys(party):
                    own = [aboard.pop(pinned)] if pinned in aboard else []
                    self.programme.constrain(
                        count, trips._replace(factors=-len(pinned.patients)), *own, lower=0, upper=0
                    )
                room = min(stretchers - sum(bool(each.terms.space) for each in party), seats - len(party))
            else:
                self.programme.constrain(count, trips, *aboard.values(), lower=0, upper=0 if room == 1 else np.inf)
            if route.fleet.pinned or room > 1:
                taken = (
                    term._replace(factors=room if group.terms.space is Space.WHOLE else 1)
                    for group, term in aboard.items()
                )
                self.programme.constrain(count, trips._replace(factors=-room), *taken, upper=0)

    def _patients(self) -> None:
        for group in self.instance.groups:
            may_vanish = not (group.is_sure_of_a_ride or group.beds)
            scene = self._scenes[group] = Timeline(self.programme, self.grid[group.place], ends_empty=not may_vanish)
            scene.provide(each.ready for each in group.patients)
            if group.beds and not group.is_sure_of_a_ride:
                columns = self._counts(len(group.beds), len(group.patients))
                scene.leave(scene.steps[-1:], columns)
                self.beds[group] = dict(zip(group.beds, columns.tolist(), strict=True))
                self._admissions += [
                    BedVariables(each, group.colour, columns[[at]]) for at, each in enumerate(group.beds)
                ]
        for riders in self.riders.values():
            for group, each in riders.items():
                self._scenes[group].leave(each.steps, each.columns)
        for scene in self._scenes.values():
            scene.balance()

    def _vehicles(self) -> None:
        instance, times = self.instance, self.instance.times
        stands = defaultdict[VehicleGroup, dict[str, Timeline]](dict)
        for (fleet, place, hospital), trips in self.trips.items():
            if place not in stands[fleet]:
                stands[fleet][place] = Timeline(self.programme, self.grid[place])
            stand = stands[fleet][place]
            stand.leave(stand.steps, trips)
            free = stand.times + times.load + instance.ride(place, hospital, fleet.flies) + times.handover
            self._unloadings[fleet.unpinned, hospital].append((free, trips))
        starts = defaultdict[tuple[VehicleGroup, tuple[tuple[str, float], ...]], int](int)
        for name, fleet in instance.fleet_of.items():
            if name not in instance.destinations:
                soonest = instance.soonest_from_start(name)
                starts[fleet, tuple((each, soonest[each]) for each in stands[fleet] if soonest[each] < math.inf)] += 1
        for (fleet, arrivals), count in starts.items():
            columns = self._counts(len(arrivals), count)
            self.programme.constrain(1, Term(0, columns), upper=count)
            for (place, minute), column in zip(arrivals, columns[:, None], strict=True):
                stands[fleet][place].enter(stands[fleet][place].step(np.array([minute])), column)
                self._roundings.append(_Rounding(place, np.array([minute]), column, column))
        for (fleet, hospital), unloadings in self._unloadings.items():
            free, columns = (np.concatenate(each) for each in zip(*unloadings, strict=True))
            self._return(free, columns, instance.least_from(hospital, fleet.flies), stands[fleet])
        for stand in (each for of_fleet in stands.values() for each in of_fleet.values()):
            stand.balance()

    def _return(self, free: Floats, columns: Ints, back: Mapping[str, float], stands: Mapping[str, Timeline]) -> None:
        """Of the runs from a hospital that reach a place in the same step, only the last is needed."""
        yard = Timeline(self.programme, np.unique(free))
        yard.enter(np.searchsorted(yard.times, free), columns)
        for place, stand in stands.items():
            if back[place] < math.inf:
                steps = stand.step(yard.times + back[place])
                last = np.flatnonzero(np.diff(steps, append=-1))
                runs = self.programme.variables(np.full(len(last), np.inf), whole=False)
                yard.leave(last, runs)
                stand.enter(steps[last], runs)
                next_run = runs[np.searchsorted(yard.times[last], free)]
                self._roundings.append(_Rounding(place, free + back[place], columns, next_run))
        yard.balance()

    def _teams(self) -> None:
        for ward in self.wards.values():
            ward.balance()

    def _order(self, overtakings: Mapping[tuple[str, Triage], Collection[Overtaking]]) -> None:
        for spot, each in overtakings.items():
            self.wards[spot].forbid(each)

    def _urgency(self) -> None:
        if self.instance.problem.settings.priority == "survival":
            return
        reds = defaultdict[tuple[str, tuple[VehicleGroup, ...]], list[Group]](list)
        for group in self.instance.groups:
            if group.colour is Triage.RED and group.is_sure_of_a_ride and not group.is_pinned_to_a_vehicle:
                reds[group.place, tuple(each for each in group.rides if not each.pinned)].append(group)
        for (place, fleets), groups in reds.items():
            yellows = [
                (group, each)
                for route, riders in self.riders.items()
                if route.place == place and route.fleet in fleets
                for group, each in riders.items()
                if group.colour is Triage.YELLOW
            ]
            if yellows:
                self._reds_first(place, groups, yellows)

    def _reds_first(self, place: str, reds: list[Group], yellows: list[tuple[Group, ArrivalVariables]]) -> None:
        """Each time that another red is ready, the yellows who have left are counted afresh."""
        programme, times = self.programme, self.grid[place]
        count, steps = len(times), np.arange(len(times))
        due = {
            group: np.array([each.ready for each in group.patients]) - self.instance.times.load + TOLERANCE
            for group in reds
        }
        ready = {group: np.searchsorted(minutes, times + INSTANT, "right") for group, minutes in due.items()}
        goes_on = steps[1:][np.diff(np.sum(list(ready.values()), axis=0)) == 0]
        gone, any_gone = programme.variables(np.full(count, np.inf), whole=False), programme.variables(np.ones(count))
        leaving = (Term(each.steps, each.columns, -1) for _, each in yellows)
        programme.constrain(count, Term(steps, gone), Term(goes_on, gone[goes_on - 1], -1), *leaving, lower=0, upper=0)
        most = sum(len(group.patients) for group in dict(yellows))
        programme.constrain(count, Term(steps, gone), Term(steps, any_gone, -most), upper=0)
        programme.constrain(count, Term(goes_on, any_gone[goes_on]), Term(goes_on, any_gone[goes_on - 1], -1), lower=0)
        last = np.searchsorted(times, np.append(times[1:], np.inf) + LONGEST_PASSED_OVER - 2 * INSTANT) - 1
        for group in reds:
            scene = self._scenes[group]
            waiting = Term(steps, scene.stock[last]), Term(steps, any_gone, ready[group])
            programme.constrain(count, *waiting, upper=scene.supply.cumsum()[last])
            self._roundings.append(_Rounding(place, due[group], *[gone[scene.step(due[group])]] * 2))
            for each in (riders[group] for riders in self.riders.values() if group in riders):
                minutes = times[each.steps] - LONGEST_PASSED_OVER
                self._roundings.append(_Rounding(place, minutes, each.columns, gone[scene.step(minutes)]))

    def _beds(self, overbooked: int) -> None:
        over = overbooking(self.programme, self.instance.problem, self._admissions)
        self.programme.constrain(1, Term(0, over), upper=overbooked)

    def _admit(
        self, hospital: str, colour: Triage, offset: float, earliest: Floats, latest: Floats, most: int
    ) -> ArrivalVariables:
        if (hospital, colour) not in self.wards:
            self.wards[hospital, colour] = Ward(self.programme, self.instance, self.grid, hospital, colour, self._whole)
        arrivals = self.wards[hospital, colour].admit(offset, earliest, latest, most)
        self._admissions.append(BedVariables(hospital, colour, arrivals.columns))
        return arrivals

    def _counts(self, count: int, most: int) -> Ints:
        return self.programme.variables(np.full(count, most), whole=self._whole)
