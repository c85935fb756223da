"""What is to come, read from a plan for all who are counted: when the scene is clear, and what each hospital faces."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from larrey.agents.planning.foresight import clear_at, departures
from larrey.environment.wards import NEVER, overbooked
from larrey.matchmaking.evacuation.expected import is_untagged
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.results import Part
from larrey.ontology.triage import LIVING, SERIOUS, Triage
from larrey.runners.report.ward_load import ward_load

_HORIZONS, _CHART_MINUTES = (15, 30, 60), 120
#: A hospital is overrun when a red or yellow patient arrives who waits longer than this for a team.
_TOLERABLE_WAIT = 10


class ArrivalForecast(Part):
    """From now until so many minutes from now."""

    within: int
    red: int
    yellow: int
    green: int
    #: Of all these, how many are only counted so far.
    untagged: int


class Overrun(Part):
    minute: float
    colour: Triage
    cause: Literal["teams", "beds"]
    #: Of any patient of that colour. None if the hospital has no team for it.
    longest_wait: float | None


class LoadStep(Part):
    """It holds until the next."""

    minute: float
    in_care: int
    waiting: int


class HospitalForecast(Part):
    hospital: str
    teams: dict[Triage, int]
    expected: list[ArrivalForecast]
    overrun: Overrun | None
    load: dict[Triage, list[LoadStep]]


class Forecast(Part):
    """A hospital is told only `minute` and its own entry."""

    minute: float
    untagged: dict[Triage, int]
    #: The red and yellow patients who have not arrived, tagged or not, and the expected survivors among them.
    serious: int
    survivors: float
    #: For each colour and for `all`, when the last leaves the scene. None if nobody waits, or somebody never leaves.
    clear: dict[str, float | None]
    #: Those for whom there is no vehicle, or no bed.
    stranded: dict[Triage, int]
    #: So many, tagged or only counted, are held by colour or site. They are left out, and so is `all` of `clear`.
    held: int
    hospitals: list[HospitalForecast]


class _Visit(NamedTuple):
    arrival: float
    #: None if no team treats the colour.
    care: float | None


def forecast(plan: Timetable) -> Forecast:
    problem = plan.problem
    untagged = Counter(each.triage for name, each in problem.patients.items() if is_untagged(name))
    clear = {colour.value: clear_at(plan, colour) for colour in LIVING}
    clear["all"] = None if problem.state.held else clear_at(plan, *LIVING)
    return Forecast(
        minute=problem.now,
        untagged={colour: untagged[colour] for colour in LIVING},
        serious=sum(each.triage in SERIOUS for each in problem.everybody.values()),
        survivors=round(plan.survivors, 2),
        clear={name: minute and round(minute, 2) for name, minute in clear.items()},
        stranded={colour: departures(plan, colour).count(None) for colour in LIVING},
        held=len(problem.state.held),
        hospitals=[_of_hospital(plan, name) for name in problem.hospitals],
    )


def _of_hospital(plan: Timetable, hospital: str) -> HospitalForecast:
    problem, teams = plan.problem, plan.problem.hospitals[hospital].teams_free
    coming = sorted((trip.end, name) for name, trip in plan.trip_of.items() if trip.hospital == hospital)
    visits = {colour: [*_under_way(plan, hospital, colour), *_to_come(plan, hospital, colour)] for colour in SERIOUS}

    def arrivals(within: int) -> ArrivalForecast:
        names = [name for minute, name in coming if minute <= problem.now + within]
        red, yellow, green = ([problem.everybody[name].triage for name in names].count(each) for each in LIVING)
        return ArrivalForecast(
            within=within, red=red, yellow=yellow, green=green, untagged=sum(map(is_untagged, names))
        )

    def load(colour: Triage) -> list[LoadStep]:
        steps = ward_load(len(teams[colour]), visits[colour], problem.settings.care_minutes[colour]).steps
        first = [each for each in steps if each.minute <= round(problem.now, 2)][-1]._replace(minute=problem.now)
        later = (each for each in steps if round(problem.now, 2) < each.minute <= problem.now + _CHART_MINUTES)
        return [LoadStep(**each._asdict()) for each in (first, *later)]

    return HospitalForecast(
        hospital=hospital,
        teams={colour: len(teams[colour]) for colour in SERIOUS},
        expected=[arrivals(each) for each in _HORIZONS],
        overrun=min(_overruns(plan, hospital, coming, visits), key=lambda each: each.minute, default=None),
        load={colour: load(colour) for colour in SERIOUS},
    )


def _under_way(plan: Timetable, hospital: str, colour: Triage) -> Iterator[_Visit]:
    """Of those who have arrived. A team works without a break until it is free, so its patients follow from that."""
    now, minutes = plan.problem.now, plan.problem.settings.care_minutes[colour]
    for free in plan.problem.hospitals[hospital].teams_free[colour]:
        for number in range(math.ceil(round((free - now) / minutes, 6))):
            care = round(free - (number + 1) * minutes, 2)
            yield _Visit(min(round(now, 2), care), care)


def _to_come(plan: Timetable, hospital: str, colour: Triage) -> Iterator[_Visit]:
    for name in plan.queues.get((hospital, colour), ()):
        yield _Visit(round(plan.trip_of[name].end, 2), round(plan.care[name], 2) if plan.care[name] < NEVER else None)


def _overruns(
    plan: Timetable, hospital: str, coming: list[tuple[float, str]], visits: dict[Triage, list[_Visit]]
) -> Iterator[Overrun]:
    longest = {}
    for colour, own in visits.items():
        waits = [(arrival, math.inf if care is None else care - arrival) for arrival, care in own]
        most = max((wait for _, wait in waits), default=0)
        longest[colour] = None if most == math.inf else round(most)
        if too_long := [arrival for arrival, wait in waits if wait > _TOLERABLE_WAIT]:
            yield Overrun(minute=min(too_long), colour=colour, cause="teams", longest_wait=longest[colour])
    wards, counts = plan.problem.hospitals[hospital].profile.capacity.wards, Counter[Triage]()
    for minute, name in coming:
        counts[colour := plan.problem.everybody[name].triage] += 1
        if overbooked(wards, counts):
            yield Overrun(minute=round(minute, 2), colour=colour, cause="beds", longest_wait=longest[colour])
            return
