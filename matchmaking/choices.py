"""Every hospital and vehicle as one patient weighs it, for a commander who asks why, and what came second."""

import math

from larrey.matchmaking.checker import free_beds
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.results import Part
from larrey.matchmaking.shortlist import NO_FLEET
from larrey.matchmaking.valuation import Valuation


class Choice(Part):
    id: str
    chosen: bool
    suitability: float
    why: str
    #: From the scene to the hospital, or for the vehicle to the scene.
    minutes: float | None
    #: The patient's term of the plan's cost, with the other half of its holding as it is. None if it is ruled out.
    cost: float | None
    #: Whether there is a bed left for this colour, or the vehicle has nobody.
    free: bool


class Choices(Part):
    """The cheapest first."""

    hospitals: list[Choice]
    vehicles: list[Choice]


def choices(problem: TransportProblem, holdings: Holdings, patient: str) -> Choices:
    profile, matching, fleet_of = problem.patients[patient], problem.matching(patient), problem.directory.fleet_of
    valuation = Valuation(profile, matching.shortlist, fleet_of, problem.objective)
    (vehicle, hospital), free = holdings[patient], free_beds(problem, holdings)
    fleet, taken = fleet_of.get(vehicle or "", NO_FLEET), {each.vehicle for each in holdings.values()}
    hospitals, vehicles = [], []
    for name, fit in matching.hospitals.items():
        leg = valuation.hospitals[name].leg(valuation.fleets.get(fleet)) if name in valuation.hospitals else None
        is_free = free[name, problem.world.hospitals[name].capacity.ward(profile.triage)] > 0
        minutes, cost = leg.minutes if leg else None, valuation.cost(fleet, name)
        hospitals.append(
            Choice(
                id=name,
                chosen=name == hospital,
                suitability=fit.score,
                why=fit.phrase,
                minutes=minutes,
                cost=cost,
                free=is_free,
            )
        )
    for name, number in fleet_of.items():
        fit, match = matching.fleets[number], valuation.fleets.get(number)
        minutes, cost = match.minutes if match else None, valuation.cost(number, hospital or "")
        vehicles.append(
            Choice(
                id=name,
                chosen=name == vehicle,
                suitability=fit.score,
                why=fit.phrase,
                minutes=minutes,
                cost=cost,
                free=name not in taken,
            )
        )
    return Choices(hospitals=sorted(hospitals, key=_merit), vehicles=sorted(vehicles, key=_merit))


def _merit(choice: Choice) -> tuple[float, bool, float]:
    return math.inf if choice.cost is None else choice.cost, not choice.chosen, -choice.suitability
