"""Aldossary and Coates's Neighbourhood Search Algorithm.

Each step makes one of ten moves at random, and keeps it only if the schedule is then better in the order of the aims.
The paper does not say when that has converged; here it is after so many fruitless steps for each task and patient.
"""

import time
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import (
    GREEN,
    NOBODY,
    TICK,
    WEIGHTED,
    Dice,
    Job,
    ScheduleArrays,
    below,
    copy,
    dice_for,
)
from larrey.agents.solvers.schedule.budget import Budget
from larrey.agents.solvers.schedule.compiling import compiled, entry
from larrey.agents.solvers.schedule.nsa_first_plans import FirstPlan, first_plan
from larrey.agents.solvers.schedule.nsa_lists import Lists, time_lists
from larrey.agents.solvers.schedule.routes import put_in, take_out, time_route, time_routes
from larrey.agents.solvers.schedule.scene import EVERYWHERE
from larrey.agents.solvers.schedule.undo import Undo, rehouse, touch, trade_beds, undo_for, undo_trips
from larrey.environment.geometry import Floats, Ints

_PATIENCE = 100
_STEPS_AT_ONCE = 1000


class Descent(NamedTuple):
    draft: ScheduleArrays
    #: Until the last improvement.
    seconds: float


def nsa(job: Job, budget: Budget, kind: FirstPlan = "genetic") -> Descent:
    began = time.perf_counter()
    deadline = began + (np.inf if budget.seconds is None else budget.seconds)
    draft, lists = first_plan(job, kind, np.random.default_rng(abs(budget.seed)), deadline)
    undo, dice, best = undo_for(job), dice_for(budget.seed), np.array(draft.score)
    saved = np.zeros((2, lists.tasks.shape[1]), np.int64)
    improved = time.perf_counter()
    left, fruitless = np.inf if budget.iterations is None else budget.iterations, 0
    patience = _PATIENCE * (len(job.colour) + len(job.task_skill) + 100) * bool(draft.length.any())
    while left and fruitless < patience and time.perf_counter() < deadline:
        steps = int(min(left, _STEPS_AT_ONCE))
        left, fruitless = left - steps, fruitless + steps
        if _descend(job, draft, lists, undo, saved, dice, best, steps):
            improved, fruitless = time.perf_counter(), 0
    time_lists(job, draft, lists, EVERYWHERE)
    time_routes(job, draft)
    return Descent(draft, improved - began)


@entry
def _descend(
    job: Job, draft: ScheduleArrays, lists: Lists, undo: Undo, saved: Ints, dice: Dice, best: Floats, steps: int
) -> bool:
    has_improved = False
    for _ in range(steps):
        move = 1 + below(dice, 10 if len(job.task_skill) else 7)
        if move > 7:
            has_improved |= _try_tasks(job, draft, lists, undo, saved, dice, best, move)
            continue
        undo.counts[0] = undo.counts[1] = 0
        if _change_trips(job, draft, undo, dice, move):
            for slot in range(undo.counts[0]):
                time_route(job, draft, undo.vehicles[slot])
            if _is_new_best(draft, best):
                has_improved = True
                continue
        undo_trips(job, draft, undo)
    return has_improved


@compiled
def _is_new_best(draft: ScheduleArrays, best: Floats) -> bool:
    red = yellow = last = weighted = 0.0
    for vehicle in range(len(draft.length)):
        red, yellow = max(red, draft.outcome[vehicle, 0]), max(yellow, draft.outcome[vehicle, 1])
        last, weighted = (
            max(last, red, yellow, draft.outcome[vehicle, GREEN]),
            weighted + draft.outcome[vehicle, WEIGHTED],
        )
    for aim, value in enumerate((red, yellow, last, weighted)):
        if abs(value - best[aim]) > 100 * TICK:
            if value > best[aim]:
                return False
            best[0], best[1], best[2], best[3] = red, yellow, last, weighted
            return True
    return False


@compiled
def _workload(draft: ScheduleArrays, vehicle: int) -> float:
    return float(max(draft.outcome[vehicle, 0], draft.outcome[vehicle, 1], draft.outcome[vehicle, GREEN]))


@compiled
def _change_trips(job: Job, draft: ScheduleArrays, undo: Undo, dice: Dice, move: int) -> bool:
    """1: another turn in its ambulance. 2: another ambulance. 3, 4: swap within one, and between two.

    5: from the busiest ambulance to the idlest. 6: another hospital. 7: swap hospitals.
    """
    one, other = below(dice, len(draft.length)), below(dice, len(draft.length))
    for vehicle in range(len(draft.length) if move == 5 else 0):
        one = vehicle if _workload(draft, vehicle) > _workload(draft, one) else one
        other = vehicle if _workload(draft, vehicle) < _workload(draft, other) else other
    other = one if move == 1 or move == 3 or move == 6 else other
    is_shift = move == 1 or move == 2 or move == 5
    if draft.length[one] == 0 or (draft.length[other] == 0 and not is_shift):
        return False
    touch(draft, undo, one)
    touch(draft, undo, other)
    here, there = below(dice, draft.length[one]), below(dice, draft.length[other])
    patient, partner = draft.route[one, here], draft.route[other, there]
    if is_shift:
        take_out(draft, one, here)
        put_in(draft, other, below(dice, draft.length[other] + 1), patient)
    elif move == 6:
        return rehouse(job, draft, undo, patient, below(dice, job.ward.shape[1]))
    elif move == 7:
        return trade_beds(job, draft, undo, patient, partner)
    else:
        draft.route[one, here], draft.route[other, there] = partner, patient
    return True


@compiled
def _try_tasks(
    job: Job, draft: ScheduleArrays, lists: Lists, undo: Undo, saved: Ints, dice: Dice, best: Floats, move: int
) -> bool:
    """8: a task to another responder. 9: swap two tasks of one zone. 10: from the busiest of a kind to the idlest."""
    task = below(dice, len(job.task_skill))
    site, one = job.site[lists.patient[task]], draft.by[task]
    other = lists.staff[site, below(dice, lists.staff_count[site])]
    if move == 10:
        one, other = _busiest_and_idlest(job, lists, site, one)
        task = lists.tasks[one, below(dice, lists.length[one])]
    if one == other or job.slowness[other, job.task_skill[task]] == 0:
        return False
    here, there = 0, below(dice, lists.length[other])
    while lists.tasks[one, here] != task:
        here += 1
    partner = lists.tasks[other, there] if move == 9 and lists.length[other] else NOBODY
    if move == 9 and (
        partner == NOBODY
        or job.task_zone[partner] != job.task_zone[task]
        or job.site[lists.patient[partner]] != site
        or job.slowness[one, job.task_skill[partner]] == 0
    ):
        return False

    counts = lists.length[one], lists.length[other]
    for slot, responder in enumerate((one, other)):
        for position in range(counts[slot]):
            saved[slot, position] = lists.tasks[responder, position]
    copy(draft.ready, undo.ready, len(draft.ready))
    if move == 9:
        lists.tasks[one, here], lists.tasks[other, there], draft.by[partner] = partner, task, one
    else:
        _hand_over(lists, one, here, other)
    draft.by[task] = other
    if time_lists(job, draft, lists, job.site[lists.patient[task]]):
        time_routes(job, draft)
        if _is_new_best(draft, best):
            return True
    for slot, responder in enumerate((one, other)):
        lists.length[responder] = counts[slot]
        for position in range(counts[slot]):
            lists.tasks[responder, position], draft.by[saved[slot, position]] = saved[slot, position], responder
    copy(undo.ready, draft.ready, len(draft.ready))
    time_routes(job, draft)
    return False


@compiled
def _busiest_and_idlest(job: Job, lists: Lists, site: int, example: int) -> tuple[int, int]:
    busiest, idlest, most, least = example, example, -1.0, np.inf
    for number in range(lists.staff_count[site]):
        responder, minutes = lists.staff[site, number], 0.0
        if lists.kind[responder] == lists.kind[example]:
            for position in range(lists.length[responder]):
                task = lists.tasks[responder, position]
                minutes += job.task_minutes[task] * job.slowness[responder, job.task_skill[task]]
            if minutes > most:
                busiest, most = responder, minutes
            if minutes < least:
                idlest, least = responder, minutes
    return busiest, idlest


@compiled
def _hand_over(lists: Lists, giver: int, position: int, taker: int) -> None:
    """The task takes its place in the other list by its patient's priority."""
    task = lists.tasks[giver, position]
    lists.length[giver] -= 1
    for later in range(position, lists.length[giver]):
        lists.tasks[giver, later] = lists.tasks[giver, later + 1]
    position = lists.length[taker]
    while position and lists.priority[lists.tasks[taker, position - 1]] > lists.priority[task]:
        lists.tasks[taker, position] = lists.tasks[taker, position - 1]
        position -= 1
    lists.tasks[taker, position] = task
    lists.length[taker] += 1
