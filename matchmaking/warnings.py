"""What a commander should know about a plan: first what needs a decision, then what was assumed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from larrey.environment.geometry import Point, point_of
from larrey.environment.reading.triage_list import untriaged_warning
from larrey.environment.scenario import Scenario
from larrey.environment.stock import Stores
from larrey.environment.world import World
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.suitability import Fit
from larrey.ontology.errors import some
from larrey.ontology.triage import SERIOUS, Triage


def plan_warnings(problem: TransportProblem, holdings: Holdings) -> list[str]:
    unkept = (f"{cause}." for cause in problem.pinned_without_bed(holdings).values())
    colours = {name: each.triage for name, each in problem.world.patients.items()}
    return [
        *unkept,
        *unconfirmed_warning(problem.world, ((each, colours[name]) for name, (_, each) in holdings.items())),
        *held_back(problem.world),
        *without_stretcher(problem, ((name, held.vehicle) for name, held in holdings.items() if held.vehicle)),
        *_idle_stock(problem, holdings),
        *matching_warnings(problem),
        *_estimates(problem, holdings),
        *problem.world.notes,
    ]


def matching_warnings(problem: TransportProblem) -> Iterator[str]:
    matchings = problem.matchings
    if cut_off := [patient for patient, matching in matchings.items() if matching.cut_off]:
        yield f"Cut off, with no open road to any hospital: {some(cut_off)}."
    if by_air := [patient for patient, matching in matchings.items() if matching.needs_air]:
        yield f"Flagged for air transport, since no road vehicle can meet the time limit: {some(by_air)}."
    lacking = defaultdict(list)
    for patient, matching in matchings.items():
        for service in matching.unmet:
            lacking[service].append(patient)
    for service, patients in lacking.items():
        yield f"No hospital within reach offers {service}; the next best must do for {some(patients)}."
    for hospital in problem.world.scenario.hospitals:
        if matchings and all(hospital.id in matching.roadless for matching in matchings.values()):
            yield f"{hospital.title} is cut off: no open road leads there from the scene."
    for name, fleet in problem.directory.fleets.items():
        if obstacle := _shared_obstacle(matching.fleets[name] for matching in matchings.values()):
            yield f"Not usable: {some(fleet.vehicles)}, which {obstacle}."


def unconfirmed_warning(world: World, destinations: Iterable[tuple[str | None, Triage]]) -> Iterator[str]:
    """Given the hospital and the colour of each patient."""
    used = {hospital for hospital, colour in destinations if colour in SERIOUS}
    hospitals = (each for each in world.scenario.hospitals if each.id in used)
    if titles := [each.title for each in hospitals if world.ontology.is_a(each.type, "UnconfirmedHospital")]:
        yield f"Not known to take emergencies, and a last resort for red or yellow patients: {some(titles)}. Ask them."


def held_back(world: World) -> Iterator[str]:
    yield from untriaged_warning(world.scenario.patients)
    for category in (Triage.EXPECTANT, Triage.NOT_BREATHING):
        if patients := [each.id for each in world.scenario.patients if each.colour is category]:
            yield f"Triaged {category}, so not planned for; reassess when you can: {some(patients)}."


def without_stretcher(problem: TransportProblem, rides: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Given patients with their vehicles. Only a triage after loading has begun can bring this about."""
    judge, world = problem.matchmaking.judge, problem.world
    for name, vehicle in rides:
        patient, profile = problem.patients.get(name), world.vehicles.get(vehicle)
        if patient and profile and judge.veto(judge.demand(patient), judge.offer(profile)):
            yield f"{name} was triaged {patient.triage} after {vehicle} began loading, and has no stretcher in it."


def _idle_stock(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    world = problem.world
    is_stocked = any(depot.stock for depot in world.scenario.depots)
    if is_stocked and any(held.hospital and not held.vehicle for held in holdings.values()):
        stores = Stores(world)
        for depot in map(stores.really_there, stores.advertised()):
            lots = (lot for lot in depot.lots if world.resources.is_vehicle(lot.resource))
            if idle := [f"{spare} {lot.resource}" for lot in lots if (spare := lot.units - len(lot.vehicles)) > 0]:
                yield f"Patients wait, and {depot.id} has {some(idle)} that no site has requested."


def _estimates(problem: TransportProblem, holdings: Holdings) -> Iterator[str]:
    world, scenario = problem.world, problem.world.scenario
    if world.roads is None:
        yield no_map_warning(scenario)
    vehicles, hospitals = ({held[index] for held in holdings.values()} for index in (0, 1))
    places = [
        *((each.title, point_of(each)) for each in scenario.hospitals if each.id in hospitals),
        *((each.id, point_of(each.position)) for each in world.vehicles.values() if each.id in vehicles),
        *((each.id, point_of(each.position)) for each in problem.patients.values()),
    ]
    yield from off_map_warning(world, places)


def no_map_warning(scenario: Scenario) -> str:
    closures = " Closures cut off only the places inside them." if scenario.closures else ""
    return (
        "No road map: travel that the scenario does not state is estimated from straight lines with a detour "
        f"factor of {scenario.settings.detour:g} at {scenario.settings.estimate_kmh:g} km/h.{closures}"
    )


def off_map_warning(world: World, places: Iterable[tuple[str, Point]]) -> Iterator[str]:
    router = world.travel.router
    if router and (off_map := [name for name, point in places if router.is_off_map(point)]):
        yield f"Off the map, so the stretch beyond the roads is estimated from a straight line: {some(off_map)}."


def _shared_obstacle(fits: Iterable[Fit]) -> str | None:
    phrases = set()
    for fit in fits:
        if fit.score:
            return None
        phrases.add(fit.phrase)
    return " or ".join(sorted(phrases))
