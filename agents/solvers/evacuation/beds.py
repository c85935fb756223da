"""Overbooking as constraints, and the least that can be had with the hospitals within reach."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.evacuation.instance import EvacuationInstance, Group, within_reach
from larrey.agents.solvers.programme import Aim, Programme, Term
from larrey.environment.geometry import Ints
from larrey.environment.wards import beds_left, overbooked
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.triage import SERIOUS, Triage


class BedVariables(NamedTuple):
    """Variables that count patients of one colour who get a bed in one hospital."""

    hospital: str
    colour: Triage
    columns: Ints


class BedAssignment(NamedTuple):
    overbooked: int
    #: For each waiting red or yellow patient, and for each loaded vehicle.
    hospitals: Mapping[str, str]
    destinations: Mapping[str, str]


def overbooked_in(plan: Timetable) -> int:
    hospitals = plan.problem.hospitals
    return sum(overbooked(hospitals[name].profile.capacity.wards, each) for name, each in plan.bound_for.items())


def overbooking(programme: Programme, problem: EvacuationProblem, admissions: Sequence[BedVariables]) -> Ints:
    """For each hospital, a variable that is at least `wards.overbooked`."""
    rows = {name: row for row, name in enumerate(problem.hospitals)}
    over = programme.variables(np.full(len(rows), np.inf), whole=False)
    empty = [beds_left(each.profile.capacity.wards, {}) for each in problem.hospitals.values()]
    for rank, colour in enumerate(SERIOUS):
        sharing = (Term(rows[each.hospital], each.columns) for each in admissions if each.colour in SERIOUS[rank:])
        beds = [each[colour] for each in empty]
        programme.constrain(len(rows), Term(np.arange(len(rows)), over, -1), *sharing, upper=beds)
    return over


def allocate(instance: EvacuationInstance) -> BedAssignment:
    """The least overbooking, and then the shortest rides."""
    programme, admissions, choices = Programme(), [], []
    for members, is_load, colours, minutes in _parties(instance):
        near = within_reach(minutes)
        columns = programme.variables(np.full(len(near), len(members)))
        programme.constrain(1, Term(0, columns), lower=len(members), upper=len(members))
        admissions += [BedVariables(name, each, columns[[at]]) for at, name in enumerate(near) for each in colours]
        choices.append((members, is_load, near, columns))
    if not choices:
        return BedAssignment(0, {}, {})
    over = overbooking(programme, instance.problem, admissions)
    values = programme.minimise(Aim(over, np.ones(len(over))), keep=True).values
    rides = np.array([ride for _, _, near, _ in choices for ride in near.values()])
    values = programme.minimise(Aim(np.arange(len(rides)), rides), start=values).values
    assert values is not None
    chosen = defaultdict[bool, dict[str, str]](dict)
    for members, is_load, near, columns in choices:
        counts = Counter(dict(zip(near, map(round, values[columns]), strict=True)))
        chosen[is_load] |= zip(members, counts.elements(), strict=True)
    return BedAssignment(round(values[over].sum()), chosen[False], chosen[True])


def _parties(instance: EvacuationInstance) -> Iterator[tuple[list[str], bool, list[Triage], dict[str, float]]]:
    """Like patients or a loaded vehicle, the colours that each brings, and the minutes to each hospital."""
    for group in instance.everybody:
        if group.colour in SERIOUS and (minutes := _minutes(instance, group)):
            yield [each.id for each in group.patients], False, [group.colour], minutes
    for name, hospitals in instance.destinations.items():
        load = instance.problem.vehicles[name].load
        assert load
        colours = [each.triage for each in load.patients]
        yield [name], True, colours, {each: instance.unloads(name, each) for each in hospitals}


def _minutes(instance: EvacuationInstance, group: Group) -> dict[str, float]:
    """Reach is measured by road, unless only aircraft can take them."""
    for flies in (False, True):
        if hospitals := next((each for fleet, each in group.rides.items() if fleet.flies == flies), None):
            return {each: instance.ride(group.place, each, flies) for each in hospitals}
    return {each: 0 if len(group.beds) == 1 else instance.ride(group.place, each, False) for each in group.beds}
