"""Tiny random evacuations, and their best plan by trying every one."""

import random
from itertools import combinations, product

from cases import hospital, patient, scenario, vehicle
from planning_states import planning_state

from larrey.environment.wards import overbooked
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, PlannedTrip, Timetable


def tiny_problem(seed, most=4):
    """Every hospital is within reach, and the travel times need not obey the triangle inequality."""
    rng = random.Random(seed)

    def now_and_then(chance, value, otherwise):
        return value if rng.random() < chance else otherwise

    sites = ["S", "T"][: rng.randint(1, 2)]
    patients = [
        patient(f"P{n}", rng.choice(["red", "yellow"]), site=rng.choice(sites), found=now_and_then(0.3, 20.5, 0))
        for n in range(rng.randint(2, most))
    ]
    patients[-1]["triage"] = now_and_then(0.25, "green", patients[-1]["triage"])
    hospitals = [
        hospital(
            name,
            rng.choice([9, 9, 1, 2, {"red": 1, "yellow": 0, "green": 1}]),
            teams={"red": rng.choice([0, 1, 1, 1, 2]), "yellow": 1},
            offers=rng.choice([[], ["TraumaCentre"]]),
        )
        for name in "HK"
    ]
    vehicles = [
        vehicle(name, rng.choice(["ALSAmbulance", "BLSAmbulance"]), at=rng.choice([*sites, "H"]))
        | {"stretchers": rng.choice([1, 1, 2])}
        for name in "VW"[: rng.randint(1, 2)]
    ]
    pinned = patients[-1]["id"]
    document = scenario(
        sites=[{"id": name, "lat": 50 + n / 20, "lon": 10} for n, name in enumerate(sites)],
        patients=patients,
        hospitals=hospitals,
        vehicles=vehicles,
        minutes={site: {name: round(rng.uniform(1, 35), 2) for name in "HK"} for site in sites},
        suitability=now_and_then(0.3, {"P0": {rng.choice(["H", "V"]): rng.choice([0, 0.5])}}, {}),
        pins=now_and_then(0.3, [{"patient": pinned} | rng.choice([{"vehicle": "V"}, {"hospital": "K"}])], []),
        settings={"priority": rng.choice(["urgency", "urgency", "survival"])},
    )
    state = planning_state(
        document,
        now=now_and_then(0.3, 12, 0),
        loads={} if document["suitability"] else now_and_then(0.3, {"V": ["P0"]}, {}),
        diverting=[] if document["pins"] else now_and_then(0.15, ["K"], []),
        busy=now_and_then(0.3, {"H": 50}, {}),
    )
    return EvacuationProblem(state)


def overbooking(timetable):
    hospitals = timetable.problem.hospitals
    return sum(overbooked(hospitals[name].profile.capacity.wards, each) for name, each in timetable.bound_for.items())


def best_by_enumeration(problem):
    """Of the plans that the checker accepts and in which no vehicle is held back."""
    plans = [Timetable(problem, each) for each in _all_decisions(problem)]
    plans.sort(key=lambda each: (overbooking(each), -each.survivors))
    return next(each for each in plans if not violations(each))


def _all_decisions(problem):
    loads = {name: each.load.patients for name, each in problem.vehicles.items() if each.load}
    greens = [name for name, each in problem.patients.items() if each.triage == "green"]
    stranded = {
        name: [each]
        for name, each in problem.patients.items()
        if not any(problem.may_carry(vehicle, each) for vehicle in problem.vehicles)
    }
    for left_out in ([], greens) if greens else ([],):
        waiting = [name for name in problem.patients if name not in {*left_out, *stranded}]
        for trips, destinations, beds in product(
            _all_lists(problem, list(problem.vehicles), waiting),
            product(*(_hospitals(problem, each) for each in loads.values())),
            product(*(_hospitals(problem, each) for each in stranded.values())),
        ):
            yield Decisions(trips, dict(zip(loads, destinations, strict=True)), dict(zip(stranded, beds, strict=True)))


def _hospitals(problem, patients):
    """What the checker leaves to the protocols: a hospital should have a team, and then should not be diverting."""

    def drawbacks(name):
        state = problem.hospitals[name]
        return (
            any(each.profile.pinned_hospital not in {None, name} for each in patients),
            any(name not in problem.terms(each).hospitals for each in patients),
            any(state.teams_free.get(each.triage) == () for each in patients),
            state.is_diverting,
        )

    fewest = min(map(drawbacks, problem.hospitals))
    return [name for name in problem.hospitals if drawbacks(name) == fewest]


def _all_lists(problem, vehicles, waiting):
    if not waiting:
        yield {}
    elif vehicles:
        yield from _all_lists(problem, vehicles[1:], waiting)
        for party in (*combinations(waiting, 1), *combinations(waiting, 2)):
            patients, rest = [problem.patients[each] for each in party], [each for each in waiting if each not in party]
            if len({each.place for each in patients}) == 1:
                for later, name in product(_all_lists(problem, vehicles, rest), _hospitals(problem, patients)):
                    trip = PlannedTrip(patients[0].place, name, party)
                    yield later | {vehicles[0]: [trip, *later.get(vehicles[0], ())]}
