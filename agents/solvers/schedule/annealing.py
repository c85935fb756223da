"""Simulated annealing on one aim, under caps on the earlier ones. Only what a move touches is timed again."""

import math
from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import TICK, WEIGHTED, Dice, Job, ScheduleArrays, below, chance, copy
from larrey.agents.solvers.schedule.compiling import compiled, entry
from larrey.agents.solvers.schedule.moves import change_scene, change_trips
from larrey.agents.solvers.schedule.routes import time_route, time_routes
from larrey.agents.solvers.schedule.scene import Diary
from larrey.agents.solvers.schedule.undo import Undo, undo_scene, undo_trips
from larrey.environment.geometry import Floats

#: What a minute past a cap costs, and what a minute of any vehicle's work does, beside a minute of the latest's.
_PAST_A_CAP, _OF_ANY_WORK = 4.0, 0.25
#: Keeps a responder who is at a site from being sent to another for no gain.
_LEAVING_A_SITE = 0.3


class Walk(NamedTuple):
    """One thread's search."""

    draft: ScheduleArrays
    best: ScheduleArrays
    diary: Diary
    undo: Undo
    dice: Dice
    #: For the earlier aims what must be kept, and for the present one the best so far.
    caps: Floats
    #: The weight of all patients, by which the weighted arrivals are brought to the scale of minutes.
    scale: Floats


def walk_from(job: Job, draft: ScheduleArrays, caps: list[float], dice: Dice, diary: Diary, undo: Undo) -> Walk:
    scale = np.array([max(1e-9, job.weight.sum() / max(1, len(job.seats)))])
    return Walk(draft.twin(), draft.twin(), diary, undo, dice, np.array(caps), scale)


@entry
def anneal(job: Job, walk: Walk, aim: int, planned: int, steps: int, heat: float, scene_share: float) -> None:
    draft, dice, undo = walk.draft, walk.dice, walk.undo
    critical = _critical(walk, aim)
    for _ in range(steps):
        focus = critical if aim < WEIGHTED and chance(dice) < 0.4 else below(dice, len(job.seats))
        allowance = -heat * math.log(1 - chance(dice))
        if chance(dice) < scene_share:
            before = _total_energy(job, walk, aim)
            if not change_scene(job, draft, walk.diary, undo, dice, focus, planned):
                continue
            time_routes(job, draft)
            if _total_energy(job, walk, aim) - before > allowance:
                undo_scene(draft, undo)
                time_routes(job, draft)
                continue
        else:
            if not change_trips(job, draft, undo, dice, focus):
                undo_trips(job, draft, undo)
                continue
            if _retimed(job, walk, aim) > allowance:
                undo_trips(job, draft, undo)
                continue
        critical = _critical(walk, aim)
        _keep_if_best(walk, aim, critical)


@compiled
def _energy(walk: Walk, aim: int, vehicle: int) -> float:
    outcome, energy = walk.draft.outcome, 0.0
    for earlier in range(aim):
        past = outcome[vehicle, earlier] - walk.caps[earlier]
        if past > TICK:
            energy += _PAST_A_CAP * (past + 0.25)
    if aim == WEIGHTED:
        return float(energy + outcome[vehicle, WEIGHTED] / walk.scale[0])
    # The target lies a little below the best so far, so that all the vehicles near it are pressed on.
    return float(energy + max(0.0, outcome[vehicle, aim] - walk.caps[aim] + 0.1) + _OF_ANY_WORK * outcome[vehicle, aim])


@compiled
def _total_energy(job: Job, walk: Walk, aim: int) -> float:
    energy = 0.0
    for responder in range(len(job.crew)):
        place = job.responder_place[responder]
        energy += _LEAVING_A_SITE * (place < job.needs.shape[0] and place != walk.draft.crew_site[job.crew[responder]])
    for vehicle in range(len(walk.draft.length)):
        energy += _energy(walk, aim, vehicle)
    return energy


@compiled
def _retimed(job: Job, walk: Walk, aim: int) -> float:
    """Times the routes that the last move touched, and gives the change in energy."""
    change = 0.0
    for slot in range(walk.undo.counts[0]):
        vehicle = walk.undo.vehicles[slot]
        change -= _energy(walk, aim, vehicle)
        time_route(job, walk.draft, vehicle)
        change += _energy(walk, aim, vehicle)
    return change


@compiled
def _critical(walk: Walk, aim: int) -> int:
    outcome, critical = walk.draft.outcome, 0
    for vehicle in range(len(outcome)):
        if outcome[vehicle, aim] > outcome[critical, aim]:
            critical = vehicle
    return critical


@compiled
def _keep_if_best(walk: Walk, aim: int, critical: int) -> None:
    draft, best, outcome = walk.draft, walk.best, walk.draft.outcome
    value = outcome[critical, aim]
    if aim == WEIGHTED:
        value = 0.0
        for vehicle in range(len(outcome)):
            value += outcome[vehicle, WEIGHTED]
    if value > walk.caps[aim] - TICK:
        return
    for vehicle in range(len(outcome)):
        for earlier in range(aim):
            if outcome[vehicle, earlier] > walk.caps[earlier] + TICK:
                return
    walk.caps[aim] = value
    copy(draft.crew_site, best.crew_site, len(best.crew_site))
    copy(draft.order, best.order, len(best.order))
    copy(draft.hospital, best.hospital, len(best.order))
    copy(draft.vehicle, best.vehicle, len(best.order))
    copy(draft.joins, best.joins, len(best.order))
    copy(draft.beds_used, best.beds_used, len(best.beds_used))
    copy(draft.length, best.length, len(best.length))
    for vehicle in range(len(outcome)):
        for position in range(draft.length[vehicle]):
            best.route[vehicle, position] = draft.route[vehicle, position]
