"""A bound that needs no solver: every patient has the chance that it would have with nobody in its way."""

import math
from collections import defaultdict

from larrey.agents.solvers.evacuation.instance import EvacuationInstance, VehicleGroup
from larrey.environment.wards import NEVER
from larrey.ontology.triage import SERIOUS, Triage


def lone_bound(instance: EvacuationInstance) -> float:
    problem, total = instance.problem, 0.0

    def chance(colour: Triage, hospital: str, arrival: float, offset: float) -> float:
        team = min(problem.hospitals[hospital].teams_free[colour], default=NEVER)
        return instance.chance(colour, (max(arrival, team) if team < NEVER else NEVER) + offset)

    for name, hospitals in instance.destinations.items():
        load, arrivals = problem.vehicles[name].load, {each: instance.unloads(name, each) for each in hospitals}
        assert load
        for patient in (each for each in load.patients if each.triage in SERIOUS):
            terms, fleet = problem.terms(patient), instance.fleet_of[name]
            total += max(
                chance(patient.triage, each, end, instance.offset(terms, fleet, each, end - load.left))
                for each, end in arrivals.items()
            )
    soonest = _soonest(instance)
    for group in (each for each in instance.groups if each.colour in SERIOUS):
        ways = [
            (soonest[fleet.unpinned, group.place], each, ride, instance.offset(group.terms, fleet, each, ride))
            for fleet, hospitals in group.rides.items()
            for each in hospitals
            if (ride := instance.ride(group.place, each, fleet.flies)) < math.inf
        ]
        for patient in group.patients:
            arrivals_by_way = (
                (max(there, patient.ready) + instance.times.load + ride, each, offset)
                for there, each, ride, offset in ways
            )
            total += max((chance(group.colour, each, end, offset) for end, each, offset in arrivals_by_way), default=0)
    return total


def _soonest(instance: EvacuationInstance) -> dict[tuple[VehicleGroup, str], float]:
    """When each fleet can be at each place: straight away, or after some trip of no length."""
    soonest = defaultdict[tuple[VehicleGroup, str], float](lambda: math.inf)
    times = instance.times
    for name, own in instance.fleet_of.items():
        if name in instance.destinations:
            minutes = dict.fromkeys(
                instance.places,
                min(instance.unloads(name, each) for each in instance.destinations[name]) + times.handover,
            )
        else:
            minutes = instance.soonest_from_start(name)
            after_a_trip = min(minutes.values()) + times.load + times.handover
            minutes = {place: min(minute, after_a_trip) for place, minute in minutes.items()}
        for place, minute in minutes.items():
            soonest[own.unpinned, place] = min(soonest[own.unpinned, place], minute)
    return soonest
