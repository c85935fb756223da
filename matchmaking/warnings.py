"""What a commander should know about a plan: first what needs a decision, then what was assumed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from larrey.environment.geometry import point_of
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.suitability import Fit, listing

_MOST_NAMED = 6


def plan_warnings(problem: TransportProblem, holdings: Holdings) -> list[str]:
    unkept = (f"{cause}." for cause in problem.pinned_without_bed(holdings).values())
    return [*unkept, *matching_warnings(problem), *_estimates(problem, holdings), *problem.world.notes]


def matching_warnings(problem: TransportProblem) -> Iterator[str]:
    matchings = problem.matchings
    if cut_off := [patient for patient, matching in matchings.items() if matching.cut_off]:
        yield f"Cut off, with no open road to any hospital: {_some(cut_off)}."
    if by_air := [patient for patient, matching in matchings.items() if matching.needs_air]:
        yield f"Flagged for air transport, since no road vehicle can meet the time limit: {_some(by_air)}."
    lacking = defaultdict(list)
    for patient, matching in matchings.items():
        for service in matching.unmet:
            lacking[service].append(patient)
    for service, patients in lacking.items():
        yield f"No hospital within reach offers {service}; the next best must do for {_some(patients)}."
    for hospital in problem.world.scenario.hospitals:
        if matchings and all(hospital.id in matching.roadless for matching in matchings.values()):
            yield f"{hospital.title} is cut off: no open road leads there from the scene."
    for name, fleet in problem.directory.fleets.items():
        if obstacle := _shared_obstacle(matching.fleets[name] for matching in matchings.values()):
            yield f"Not usable: {_some(fleet.vehicles)}, which {obstacle}."


def _estimates(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    world, scenario = problem.world, problem.world.scenario
    if (router := world.travel.router) is None:
        closures = " Closures cut off only the places inside them." if scenario.closures else ""
        yield (
            "No road map: travel that the scenario does not state is estimated from straight lines with a detour "
            f"factor of {scenario.settings.detour:g} at {scenario.settings.estimate_kmh:g} km/h.{closures}"
        )
        return
    vehicles, hospitals = ({held[index] for held in holdings.values()} for index in (0, 1))
    places = [
        *((each.title, point_of(each)) for each in scenario.hospitals if each.id in hospitals),
        *((each.id, point_of(each.position)) for each in world.vehicles.values() if each.id in vehicles),
        *((each.id, point_of(each.position)) for each in problem.patients.values()),
    ]
    if off_map := [name for name, point in places if router.is_off_map(point)]:
        yield f"Off the map, so the stretch beyond the roads is estimated from a straight line: {_some(off_map)}."


def _shared_obstacle(fits: Iterable[Fit]) -> str | None:
    phrases = set()
    for fit in fits:
        if fit.score:
            return None
        phrases.add(fit.phrase)
    return " or ".join(sorted(phrases))


def _some(names: Iterable[str]) -> str:
    names = list(names)
    more = len(names) - _MOST_NAMED
    return listing([*names[:_MOST_NAMED], f"{more} more"] if more > 0 else names)
