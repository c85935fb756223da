"""Our search. It takes the aims in turn: last red, last yellow, last of all, and then the weighted arrivals.

Patients of a colour enter only when their aim's turn comes, and cannot then undo what the earlier aims reached.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from larrey.agents.solvers.schedule.annealing import Walk, anneal, walk_from
from larrey.agents.solvers.schedule.arrays import GREEN, NOBODY, RED, WEIGHTED, YELLOW, Job, ScheduleArrays, dice_for
from larrey.agents.solvers.schedule.budget import Budget
from larrey.agents.solvers.schedule.construction import posted, with_colour
from larrey.agents.solvers.schedule.routes import time_routes
from larrey.agents.solvers.schedule.scene import EVERYWHERE, Diary, diary_for, plan_scene
from larrey.agents.solvers.schedule.undo import undo_for

#: Fixed, so that a seed and a number of iterations give the same schedule on any machine.
_THREADS = 2
#: Below these, a second thread costs more than it brings.
_SHORT_SECONDS, _SHORT_ITERATIONS = 0.05, 50_000
_COLOURS = (RED, YELLOW, GREEN)
#: With no more patients than this, there is time to take the aims again with everybody in the schedule.
_FEW_PATIENTS = 20
_SHARE_OF_AIM = (0.5, 0.2, 0.15, 0.15)
#: As shares of a typical trip's minutes.
_HOTTEST, _COLDEST = 0.025, 0.002
#: With few patients every move is a large one, and the search must get out of deeper hollows.
_HOTTEST_FOR_FEW, _DESCENTS_FOR_FEW = 1.5, 4
_COOLINGS, _FEWEST_STEPS = 60, 150


def tuned(job: Job, budget: Budget, weighted_only: bool = False) -> ScheduleArrays:
    """With `weighted_only`, the last arrivals play no part, and early care on scene counts as an early arrival does."""
    job = job._replace(readiness_counts=1.0) if weighted_only else job
    began, diary = time.perf_counter(), diary_for(job)
    draft = posted(job)
    first = draft.twin()
    for colour in _COLOURS:
        with_colour(job, first, diary, colour)
    carried = first.vehicle != NOBODY
    if not carried.any() or 0 in (budget.seconds, budget.iterations):
        return first
    annealer = _Annealer(job, budget, first, diary)
    if weighted_only:
        return annealer.improved(
            first, WEIGHTED, len(job.colour), [np.inf] * WEIGHTED, budget.after(time.perf_counter() - began)
        )

    aims = [*_COLOURS, *(_COLOURS * 2 if len(job.colour) <= _FEW_PATIENTS else ()), WEIGHTED]
    shares = [_SHARE_OF_AIM[aim] * (aim == WEIGHTED or (job.colour[carried] == aim).any()) for aim in aims]
    for turn, (aim, share) in enumerate(zip(aims, shares, strict=True)):
        planned = with_colour(job, draft, diary, aim) if turn in _COLOURS else len(job.colour)
        if share:
            seconds = budget.after(time.perf_counter() - began).part(share / sum(shares[turn:])).seconds
            # The third aim is the last of all, so a green patient may come as late as any other.
            caps = [_value(draft, earlier) for earlier in range(aim)]
            if aim == WEIGHTED:
                caps[GREEN] = max(caps)
            draft = annealer.improved(
                draft, aim, planned, caps, budget.part(share / sum(shares))._replace(seconds=seconds)
            )
    return min(draft, first, key=lambda each: (-(each.vehicle != NOBODY).sum(), each.score))


class _Annealer:
    def __init__(self, job: Job, budget: Budget, example: ScheduleArrays, diary: Diary) -> None:
        self._job, rides = job, (example.arrives - example.leaves)[example.vehicle != NOBODY]
        self._trip = max(1e-3, float(rides.mean()) + job.load + job.handover)
        is_short = (budget.seconds or 0) < _SHORT_SECONDS
        if budget.iterations is not None:
            is_short = budget.iterations < _SHORT_ITERATIONS
        diaries = [diary, *(diary_for(job) for _ in range(0 if is_short else _THREADS - 1))]
        self._rooms = [(each, undo_for(job)) for each in diaries]

    def improved(
        self, draft: ScheduleArrays, aim: int, planned: int, caps: list[float], budget: Budget
    ) -> ScheduleArrays:
        job, limits = self._job, [*caps, _value(draft, aim)]
        first, *others = (
            walk_from(job, draft, limits, dice_for(budget.seed, aim, number), *room)
            for number, room in enumerate(self._rooms)
        )
        cool = partial(_cool, job, aim, planned, budget, self._trip)
        with ThreadPoolExecutor() as threads:
            helping = threads.map(cool, others)
            cool(first)
            list(helping)
        best = min((first, *others), key=lambda walk: walk.caps[aim]).best
        plan_scene(job, best, first.diary, EVERYWHERE, planned)
        time_routes(job, best)
        return best


def _value(draft: ScheduleArrays, aim: int) -> float:
    column = draft.outcome[:, aim]
    return float(column.sum() if aim == WEIGHTED else column.max())


def _cool(job: Job, aim: int, planned: int, budget: Budget, trip: float, walk: Walk) -> None:
    tasks = int(np.diff(job.first_task)[walk.draft.order[:planned]].sum())
    # A move on the scene plans a site's tasks again, so these are made as much rarer as they are slower.
    scene_share = min(0.3, 3 / tasks) if tasks else 0.0
    hottest, descents = (_HOTTEST_FOR_FEW, _DESCENTS_FOR_FEW) if len(job.colour) <= _FEW_PATIENTS else (_HOTTEST, 1)
    for progress, steps in _rounds(budget):
        heat = trip * hottest * (_COLDEST / hottest) ** (progress * descents % 1)
        anneal(job, walk, aim, planned, steps, heat, scene_share)


def _rounds(budget: Budget) -> Iterator[tuple[float, int]]:
    """How far the search has come, and how many steps to take before looking again."""
    began, done, steps = time.perf_counter(), 0, _FEWEST_STEPS
    while True:
        spent = time.perf_counter() - began
        if budget.seconds is not None and spent >= budget.seconds:
            return
        if budget.iterations is not None:
            if done >= budget.iterations:
                return
            steps = min(budget.iterations - done, max(_FEWEST_STEPS, budget.iterations // _COOLINGS), 10_000)
            yield done / budget.iterations, steps
        else:
            assert budget.seconds is not None
            steps = max(
                _FEWEST_STEPS, min(4 * steps, round(done / max(spent, 1e-6) * min(0.05, budget.seconds / _COOLINGS)))
            )
            yield spent / budget.seconds, steps
        done += steps
