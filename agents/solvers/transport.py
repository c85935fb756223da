"""The best transport plan: fewest left out, tier by tier, and then the least cost under either objective."""

import heapq
import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from larrey.agents.protocols.awards import Allotment
from larrey.agents.solvers.transport_model import Solution, TransportAim, TransportInstance, TransportModel
from larrey.environment.geometry import Floats, Ints
from larrey.matchmaking.objective import Objective, Published
from larrey.matchmaking.shortlist import NO_FLEET
from larrey.matchmaking.valuation import TIERS, Valuation, tiers_missed
from larrey.ontology.profiles import Capacity


@dataclass(frozen=True)
class TransportTask:
    objective: Objective
    patients: Mapping[str, Valuation]
    #: The number of vehicles in each fleet.
    fleets: Mapping[int, int]
    hospitals: Mapping[str, Capacity]
    #: What patients were last told. Each vehicle or bed that is changed costs `reorder_gain`.
    orders: Mapping[str, Allotment]
    reorder_gain: float = 0


class TransportSolution(NamedTuple):
    allotments: dict[str, Allotment]
    cost: float
    #: No plan that leaves out as few costs less. None if it is not proved that so few is the fewest.
    bound: float | None


def solve_transport(task: TransportTask, seconds: float | None = None) -> TransportSolution:
    """Proven optimal, unless the time runs out; even then the plan keeps every rule."""
    if not task.patients:
        return TransportSolution({}, 0, 0)
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    instance, groups = _instance(task)
    model = TransportModel(instance, deadline)
    best, is_fewest = _served_by_urgency(instance, Solution(np.empty(0, np.int64), np.empty(0, np.int64))), True
    for tier in range(TIERS):
        best, fewest = model.minimise(TransportAim(tier), best)
        model.limits[tier] = model.value(best, TransportAim(tier))
        is_fewest &= fewest == model.limits[tier]
    if isinstance(task.objective, Published):
        best, bound = _least_product(model, best)
    else:
        best, bound = model.minimise(TransportAim(rate=1), best)
    if not is_fewest:
        best = _served_by_urgency(instance, best)
    cost = task.objective.total(model.trips(best), model.crowding(best))
    return TransportSolution(_allotments(task, instance, groups, best), cost, min(bound, cost) if is_fewest else None)


class _Probe(NamedTuple):
    """The best plan at one rate, and a floor under every plan's trips + rate * crowding."""

    rate: float
    floor: float
    trips: float
    crowding: float


def _log_cost(trips: float, crowding: float) -> float:
    return math.log(trips) + crowding if trips > 0 else -math.inf


def _least_product(model: TransportModel, start: Solution) -> tuple[Solution, float]:
    """Minimises log T + G, the logarithm of the published objective, for trips T and crowding G.

    That is concave, so its minimum is a corner of the plans' convex hull in (T, G), and each corner
    minimises T + rate * G for some rate. Between two rates, the lines that support the hull meet in a
    point that no plan can beat; only where that point beats the best so far is the search refined.
    """

    best, least = start, _log_cost(model.trips(start), model.crowding(start))

    def probe(rate: float) -> _Probe:
        nonlocal best, least
        found, floor = model.minimise(TransportAim(rate=rate), best)
        point = _Probe(rate, floor, model.trips(found), model.crowding(found))
        if _log_cost(point.trips, point.crowding) < least:
            best, least = found, _log_cost(point.trips, point.crowding)
        return point

    def between(low: _Probe, high: _Probe) -> tuple[float, _Probe, _Probe]:
        crowding = max(0, (high.floor - low.floor) / (high.rate - low.rate))
        return _log_cost(low.floor - low.rate * crowding, crowding), low, high

    cheapest = probe(0)
    if not (cheapest.crowding and cheapest.trips) or model.is_out_of_time:
        return best, cheapest.floor
    # The best rate is the optimum's own T, which is at most its F and at most the dearest trips.
    stretches = [between(cheapest, probe(math.exp(min(least, math.log(model.dearest_trips)))))]
    while stretches and stretches[0][0] < least - 1e-9 and not model.is_out_of_time:
        _, low, high = heapq.heappop(stretches)
        rate = (high.trips - low.trips) / max(low.crowding - high.crowding, 1e-12)
        if low.rate < rate < high.rate:
            middle = probe(rate)
            if middle.floor < (low.trips + rate * low.crowding) * (1 - 1e-7):
                heapq.heappush(stretches, between(low, middle))
                heapq.heappush(stretches, between(middle, high))
    return best, math.exp(min([least, *(floor for floor, _, _ in stretches)]))


def _instance(task: TransportTask) -> tuple[TransportInstance, list[list[str]]]:
    """The task in arrays, and the patients of each group. The most urgent groups come first."""
    hospitals = {name: index for index, name in enumerate(task.hospitals)}
    wards = {(name, ward): beds for name, capacity in task.hospitals.items() for ward, beds in capacity.wards.items()}
    ward_numbers = {ward: index for index, ward in enumerate(wards)}
    vehicles = np.array([task.fleets.get(fleet, 0) for fleet in range(max(task.fleets, default=NO_FLEET) + 1)])
    members: defaultdict[object, list[str]] = defaultdict(list)
    costs, ward_rows, tiers = [], [], []
    for missed, names in sorted(_kinds(task), key=lambda kind: (sorted(kind[0][1]), kind[1][0])):
        valuation = task.patients[names[0]]
        cost = np.full((len(vehicles), len(hospitals)), np.inf)
        table = valuation.table[: len(vehicles)]
        cost[: len(table), [hospitals[hospital] for hospital in valuation.hospitals]] = table
        if names[0] in task.orders and task.reorder_gain:
            cost += task.reorder_gain * _changes(task.orders[names[0]], len(vehicles), hospitals)
        likeness = cost.tobytes(), str(missed)
        if likeness not in members:
            costs.append(cost)
            ward_rows.append(
                [ward_numbers[each, task.hospitals[each].ward(valuation.patient.triage)] for each in hospitals]
            )
            tiers.append([[state.count(tier) for tier in range(TIERS)] for state in missed])
        members[likeness] += names
    waiting, bedless = np.array(tiers, dtype=float).transpose(1, 2, 0)
    instance = TransportInstance(
        cost=np.array(costs),
        patients=np.array([len(group) for group in members.values()]),
        vehicles=vehicles,
        ward=np.array(ward_rows),
        beds=np.array(list(wards.values())),
        comfortable=np.array([capacity.comfortable for capacity in task.hospitals.values()]),
        steps=[_steps(task, capacity) for capacity in task.hospitals.values()],
        waiting=waiting,
        bedless=bedless,
    )
    return instance, [sorted(group) for group in members.values()]


def _kinds(task: TransportTask) -> Iterator[tuple[list[list[int]], list[str]]]:
    """Patients who are alike at a glance, with the tiers that they count in when waiting and when without a bed."""
    kinds = defaultdict(list)
    for name, valuation in sorted(task.patients.items()):
        patient, order = valuation.patient, task.reorder_gain and task.orders.get(name)
        kinds[id(valuation.table), patient.triage, patient.pinned_vehicle, patient.pinned_hospital, order].append(name)
    for names in kinds.values():
        yield [tiers_missed(task.patients[names[0]].patient, False, has_bed) for has_bed in (True, False)], names


def _changes(order: Allotment, fleets: int, hospitals: Mapping[str, int]) -> Floats:
    other_fleet = (np.arange(fleets) != order.fleet) * float(order.fleet != NO_FLEET)
    other_hospital = np.array([order.hospital not in {None, hospital} for hospital in hospitals])
    changes: Floats = other_fleet[:, None] + other_hospital
    return changes


def _steps(task: TransportTask, capacity: Capacity) -> Floats:
    loads = range(capacity.comfortable, min(len(task.patients), sum(capacity.wards.values())) + 1)
    return np.diff([task.objective.crowding(load, capacity.comfortable) for load in loads] or [0.0])


def _served_by_urgency(instance: TransportInstance, beds_from: Solution) -> Solution:
    """Keeps a solution's beds, gives out those still free, and then all vehicles, most urgent first."""
    beds, vehicles = instance.beds.copy(), instance.vehicles.copy()
    groups, _, hospitals = np.unravel_index(beds_from.columns, instance.cost.shape)
    placed, counts = Counter[tuple[int, int]](), Counter[int]()
    for group, hospital, count in zip(groups.tolist(), hospitals.tolist(), beds_from.counts.tolist(), strict=True):
        placed[group, hospital] += count
    np.subtract.at(beds, instance.ward[groups, hospitals], beds_from.counts)
    unplaced = instance.patients - np.bincount(groups, beds_from.counts, len(instance.patients)).astype(int)
    for group, count in enumerate(unplaced.tolist()):
        for hospital, taken in _cheapest(count, instance.cost[group, NO_FLEET], beds, instance.ward[group]):
            placed[group, hospital] += taken
    fleets = np.arange(len(vehicles))
    for (group, hospital), count in sorted(placed.items()):
        rides = dict(_cheapest(count, instance.cost[group, :, hospital], vehicles, fleets))
        for fleet, taken in (*rides.items(), (NO_FLEET, count - sum(rides.values()))):
            counts[(group * len(vehicles) + fleet) * len(instance.steps) + hospital] += taken
    columns = sorted(+counts)
    return Solution(np.array(columns, dtype=np.int64), np.array([counts[each] for each in columns], dtype=np.int64))


def _cheapest(count: int, costs: Floats, left: Ints, pools: Ints) -> Iterator[tuple[int, int]]:
    """Takes up to `count` places out of `left`. Gives each choice, whose places are in its pool, with the number."""
    while count and np.isfinite((open_ := np.where(left[pools] > 0, costs, np.inf))[choice := int(open_.argmin())]):
        taken = min(count, int(left[pools[choice]]))
        left[pools[choice]] -= taken
        count -= taken
        yield choice, taken


def _allotments(
    task: TransportTask, instance: TransportInstance, groups: list[list[str]], solution: Solution
) -> dict[str, Allotment]:
    """Shares each group's trips among its patients; whoever can keep an order does."""
    names = list(task.hospitals)
    trips: defaultdict[int, Counter[Allotment]] = defaultdict(Counter)
    for group, fleet, hospital, count in zip(
        *np.unravel_index(solution.columns, instance.cost.shape), solution.counts, strict=True
    ):
        trips[int(group)][Allotment(int(fleet), names[hospital])] = int(count)
    allotments = {}
    for group, patients in enumerate(groups):
        for patient in patients:
            if (order := task.orders.get(patient)) and trips[group][order]:
                allotments[patient] = order
                trips[group][order] -= 1
        spare = trips[group].elements()
        allotments |= {patient: next(spare, Allotment()) for patient in patients if patient not in allotments}
    return allotments
