"""What a commander should know about an evacuation: first what needs a decision, then what was assumed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from larrey.environment.geometry import point_of
from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import CareAssignment, CareLoad
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.warnings import held_back, no_map_warning, off_map_warning, unconfirmed_warning
from larrey.ontology.errors import listing, some
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: Minutes of waiting for a team beyond which a commander is told.
_LONG_WAIT = 30


def evacuation_warnings(
    timetable: Timetable, world: World, assignments: Sequence[CareAssignment], loads: Sequence[CareLoad]
) -> Iterator[str]:
    titles = {each.hospital: each.hospital for each in loads} | {
        each.id: each.title for each in world.scenario.hospitals
    }
    used = {titles[each.hospital]: each for each in loads if any(map(each.patients.get, SERIOUS))}
    yield from _patients([each for each in assignments if each.triage in LIVING])
    yield from (f"The pin of {name} has lapsed: {cause}." for name, cause in timetable.problem.lapsed.items())
    yield from unconfirmed_warning(world, ((each.hospital, each.triage) for each in assignments))
    yield from _beds([(titles[each.hospital], each) for each in loads])
    yield from _unmet(timetable)
    yield from _over_budget(timetable)
    yield from held_back(world)
    if assumed := [f"{title} {_teams(each)}" for title, each in used.items() if each.teams_assumed]:
        yield f"Teams (red/yellow) are assumed from the services, since none are stated: {some(assumed)}."
    yield from _model(timetable)
    yield from _estimates(timetable, world, titles)
    yield from world.notes


def _teams(load: CareLoad) -> str:
    return "/".join(str(load.teams[colour]) for colour in SERIOUS)


def _patients(living: Sequence[CareAssignment]) -> Iterator[str]:
    living, left = sorted(living, key=lambda each: LIVING.index(each.triage)), defaultdict(list)
    for each in living:
        if each.vehicle is None:
            left[each.reason].append(f"{each.patient} ({each.triage})")
    for reason, names in left.items():
        yield f"{reason.removesuffix('.')}: {some(names)}."
    if untreated := [each.patient for each in living if each.vehicle and each.care is None]:
        yield f"Taken to a hospital that has no team for their colour: {some(untreated)}."
    for colour in LIVING:
        if late := sorted((-each.late, each.patient) for each in living if each.late and each.triage is colour):
            who, most = some(name for _, name in late), max(1, -late[0][0])
            yield f"{len(late)} {colour} will arrive after the time limit, by up to {most:.0f} min: {who}."
    for colour in SERIOUS:
        waits = (
            (each.care - each.eta, each.patient) for each in living if each.triage is colour and each.care and each.eta
        )
        if long := sorted((each for each in waits if each[0] > _LONG_WAIT), reverse=True):
            who, most = some(name for _, name in long), long[0][0]
            yield f"{len(long)} {colour} will wait over {_LONG_WAIT} min for a team, up to {most:.0f} min: {who}."
    if by_air := [each.patient for each in living if each.needs_air]:
        yield f"Flagged for air transport, since no road vehicle can meet the time limit: {some(by_air)}."


def _beds(loads: Sequence[tuple[str, CareLoad]]) -> Iterator[str]:
    if over := [f"{title} by {each.over_capacity}" for title, each in loads if each.over_capacity]:
        yield f"Over capacity: {listing(over)}."
    lower = []
    for title, load in loads:
        if SHARED_WARD not in load.beds:
            red, yellow, green = (load.beds[colour] for colour in LIVING)
            reds = min(max(0, load.patients[Triage.RED] - red), yellow + green)
            # A yellow whose bed a red has taken moves down too.
            yellows = max(0, load.patients[Triage.YELLOW] - max(0, yellow - reds))
            if count := reds + min(yellows, green - max(0, reds - yellow)):
                lower.append(f"{count} at {title}")
    if lower:
        yield f"Red or yellow patients in beds of a lower colour: {listing(lower)}."


def _unmet(timetable: Timetable) -> Iterator[str]:
    problem, judge, lacking = timetable.problem, timetable.problem.rules.judge, defaultdict(list)
    offers = frozenset(judge.offer(each.profile) for each in problem.hospitals.values())
    for name in timetable.trip_of:
        if name not in problem.state.world.scenario.suitability:
            for service in judge.unmet(judge.demand(problem.everybody[name].profile), offers):
                lacking[service].append(name)
    for service, names in lacking.items():
        yield (
            f"No hospital has {service} among its offers, so lesser care must do for {some(sorted(names))}. "
            "If one has it, add it to that hospital's offers."
        )


def _over_budget(timetable: Timetable) -> Iterator[str]:
    problem, over = timetable.problem, []
    for name, trip in timetable.trip_of.items():
        if (profile := problem.everybody[name].profile).max_cost:
            leg = problem.times.leg(
                profile.position, problem.state.places[trip.hospital], trip.vehicle in problem.aircraft
            )
            if leg and (cost := leg.km * problem.vehicles[trip.vehicle].profile.rate) > profile.max_cost:
                over.append(f"{name} ({cost:.1f} against {profile.max_cost:g})")
    if over:
        yield f"The ride costs more than max_cost, which an evacuation does not weigh: {some(over)}."


def _model(timetable: Timetable) -> Iterator[str]:
    settings, times = timetable.problem.settings, timetable.problem.times
    care, curves = settings.care_minutes, settings.simulation.survival
    yield (
        f"A team is taken to be busy for {care.red:g} min with a red patient and {care.yellow:g} min with a yellow "
        f"one. Loading takes {times.load:g} min a trip, and handover {times.handover:g} min."
    )
    red, yellow = (f"{curves.chance(colour, 0):.0%} to {curves.chance(colour, 60):.0%}" for colour in SERIOUS)
    yield (
        f"Survivors come from assumed curves, and are for comparing plans, not a prognosis: in the first hour without "
        f"care a red patient's chance falls from {red}, and a yellow one's from {yellow}."
    )
    if settings.priority == "survival":
        yield "The priority is survival, so a yellow patient may leave before a red one."


def _estimates(timetable: Timetable, world: World, titles: dict[str, str]) -> Iterator[str]:
    places = timetable.problem.state.places
    ways = dict.fromkeys((trip.site, trip.hospital) for trip in timetable.trip_of.values())
    if world.roads is None and not all(world.travel.is_stated(places[start], places[end]) for start, end in ways):
        yield no_map_warning(world.scenario)
    yield from off_map_warning(
        world, {titles.get(name, name): point_of(places[name]) for way in ways for name in way}.items()
    )
