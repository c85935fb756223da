"""Our search. It takes the aims in turn: last red, last yellow, last of all, and then the weighted arrivals.

Patients of a colour enter only when their aim's turn comes, and cannot then undo what the earlier aims reached.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from larrey.agents.solvers.schedule.annealing import Walk, anneal, walk_from
from larrey.agents.solvers.schedule.arrays import GREEN, NOBODY, WEIGHTED, Draft, Job, dice_for
from larrey.agents.solvers.schedule.budget import Budget
from larrey.agents.solvers.schedule.construction import posted, with_colour
from larrey.agents.solvers.schedule.routes import time_routes
from larrey.agents.solvers.schedule.scene import EVERYWHERE, diary_for, plan_scene

#: Fixed, so that a seed and a number of iterations give the same schedule on any machine.
_THREADS = 2
_SHARE_OF_AIM = (0.5, 0.2, 0.15, 0.15)
#: As shares of a typical trip's minutes.
_HOTTEST, _COLDEST = 0.03, 0.001
_COOLINGS = 60


def tuned(job: Job, budget: Budget) -> Draft:
    began, diary = time.perf_counter(), diary_for(job)
    draft = posted(job)
    first = draft.twin()
    for colour in range(GREEN + 1):
        with_colour(job, first, diary, colour)
    carried = first.vehicle != NOBODY
    if not carried.any() or 0 in (budget.seconds, budget.iterations):
        return first

    trip = max(1e-3, float(np.mean((first.arrives - first.leaves)[carried])) + job.load + job.handover)
    shares = [
        share * (aim == WEIGHTED or (job.colour[carried] == aim).any()) for aim, share in enumerate(_SHARE_OF_AIM)
    ]
    caps = [0.0] * (WEIGHTED + 1)
    with ThreadPoolExecutor(_THREADS) as threads:
        for aim, share in enumerate(shares):
            planned = with_colour(job, draft, diary, aim) if aim < WEIGHTED else len(job.colour)
            caps[aim] = _value(draft, aim)
            allowed = budget.part(share / sum(shares))
            if budget.seconds is not None:
                left = budget.seconds - (time.perf_counter() - began)
                allowed = allowed._replace(seconds=max(0, left) * share / sum(shares[aim:]))
            if share:
                walks = [walk_from(job, draft, caps, dice_for(budget.seed, aim, number)) for number in range(_THREADS)]
                list(threads.map(partial(_cool, job, aim, planned, allowed, trip), walks))
                draft = min(walks, key=lambda walk: walk.caps[aim]).best
                plan_scene(job, draft, diary, EVERYWHERE, planned)
                time_routes(job, draft)
            # The third aim is the last of all, so a green patient may come as late as any other.
            caps[aim] = draft.score[GREEN] if aim == GREEN else _value(draft, aim)
    return min(draft, first, key=lambda each: (-(each.vehicle != NOBODY).sum(), each.score))


def _value(draft: Draft, aim: int) -> float:
    column = draft.outcome[:, aim]
    return float(column.sum() if aim == WEIGHTED else column.max())


def _cool(job: Job, aim: int, planned: int, budget: Budget, trip: float, walk: Walk) -> None:
    tasks = int(np.diff(job.first_task)[walk.draft.order[:planned]].sum())
    # A move on the scene plans a site's tasks again, so these are made as much rarer as they are slower.
    scene_share = min(0.3, 3 / tasks) if tasks else 0.0
    for progress, steps in _rounds(budget):
        anneal(job, walk, aim, planned, steps, trip * _HOTTEST * (_COLDEST / _HOTTEST) ** progress, scene_share)


def _rounds(budget: Budget) -> Iterator[tuple[float, int]]:
    """How far the search has come, and how many steps to take before looking again."""
    began, done, steps = time.perf_counter(), 0, 50
    while True:
        spent = time.perf_counter() - began
        if budget.seconds is not None and spent >= budget.seconds:
            return
        if budget.iterations is not None:
            if done >= budget.iterations:
                return
            steps = min(budget.iterations - done, budget.iterations // _COOLINGS + 1, 10_000)
            yield done / budget.iterations, steps
        else:
            assert budget.seconds is not None
            steps = max(50, min(4 * steps, round(done / max(spent, 1e-6) * min(0.05, budget.seconds / _COOLINGS))))
            yield spent / budget.seconds, steps
        done += steps
