"""Plays many runs, here or spread out, and sums them up."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from statistics import fmean, stdev

from scipy.special import stdtrit

from larrey.agents.planning.scheduling.play import schedulable
from larrey.environment.simulation.order_log import Cause
from larrey.matchmaking.scheduling.schedule import Last
from larrey.matchmaking.warnings import held_back, no_map_warning, unconfirmed_warning
from larrey.ontology.triage import LIVING, Triage
from larrey.runners.simulation.runs import Experiment, HospitalIntake, SimulationRun, run_batch
from larrey.runners.simulation.summary import (
    Fortunes,
    MeanWithInterval,
    OrderChanges,
    Overload,
    RivalSummary,
    Simulation,
)
from larrey.runners.spreading import spreading

#: Fewer runs than this are over before other processes would have started.
_FEW_RUNS = 6
_MOST_IN_A_BATCH = 10


def simulated(
    experiment: Experiment, count: int, workers: int | None, dask: str | None, progress: Callable[[int], None]
) -> Simulation:
    world, done = experiment.world, dict[int, list[SimulationRun]]()
    living = len(schedulable(world).patients)
    for batch in _batches(experiment, count, workers, dask):
        done |= batch
        progress(len(done))
    by_policy = zip(*(done[number] for number in range(count)), strict=True)
    main, *others = (_fortunes(name, runs) for name, runs in zip(experiment.policies, by_policy, strict=True))
    rivals = [
        RivalSummary(
            **dict(each),
            advantage=estimate(a - b for a, b in zip(main.survivors_by_run, each.survivors_by_run, strict=True)),
        )
        for each in others
    ]
    warnings = ["Survivors are a model's estimate, from curves and conditions that are assumptions."]
    if main.left_behind.mean:
        warnings.append(f"On average {main.left_behind.mean:.1f} living patients found no bed or vehicle.")
    used = (each.hospital for each in main.overload if each.patients.mean)
    warnings += unconfirmed_warning(world, ((name, Triage.RED) for name in used))
    warnings += [no_map_warning(world.scenario)] if world.roads is None and not world.scenario.minutes else []
    return Simulation(
        **dict(main), against=rivals, runs=count, living=living, warnings=[*warnings, *held_back(world), *world.notes]
    )


def _batches(
    experiment: Experiment, count: int, workers: int | None, dask: str | None
) -> Iterator[dict[int, list[SimulationRun]]]:
    cores = workers or os.cpu_count() or 1
    size = min(_MOST_IN_A_BATCH, math.ceil(count / cores))
    batches = [range(first, min(count, first + size)) for first in range(0, count, size)]
    if not dask and (cores == 1 or (workers is None and count < _FEW_RUNS)):
        yield from map(partial(run_batch, experiment), batches)
        return
    with spreading(min(cores, len(batches)), dask) as spread:
        yield from spread(partial(run_batch, experiment), batches)


def estimate(values: Iterable[float]) -> MeanWithInterval:
    """By Student's t."""
    sample = list(values)
    margin = stdtrit(len(sample) - 1, 0.975) * stdev(sample) / math.sqrt(len(sample)) if len(sample) > 1 else 0
    mean = fmean(sample)
    return MeanWithInterval(mean=round(mean, 6), low=round(mean - margin, 6), high=round(mean + margin, 6))


def _fortunes(policy: str, runs: Sequence[SimulationRun]) -> Fortunes:
    def last(*colours: Triage) -> float | None:
        arrivals = ([minute for colour in colours for minute in run.arrivals.get(colour, ())] for run in runs)
        lasts = [max(each) for each in arrivals if each]
        return round(fmean(lasts), 6) if lasts else None

    times = {colour: [run.to_hospital[colour] for run in runs if colour in run.to_hospital] for colour in LIVING}
    overload = []
    for hospital in runs[0].hospitals:
        figures = map(estimate, zip(*(run.hospitals[hospital] for run in runs), strict=True))
        overload.append(Overload(hospital=hospital, **dict(zip(HospitalIntake._fields, figures, strict=True))))
    return Fortunes(
        policy=policy,
        survivors=estimate(run.survivors for run in runs),
        survivors_by_run=[round(run.survivors, 6) for run in runs],
        last=Last(red=last(Triage.RED), yellow=last(Triage.YELLOW), any=last(*LIVING)),
        to_hospital={colour: estimate(minutes) for colour, minutes in times.items() if minutes},
        left_behind=estimate(run.left_behind for run in runs),
        walk_ins=estimate(run.walk_ins for run in runs),
        door_wait=estimate(run.door_wait for run in runs),
        overload=overload,
        orders=order_changes(runs),
    )


def order_changes(runs: Sequence[SimulationRun]) -> OrderChanges:
    begun, causes = sum(run.orders for run in runs), sum((run.changes for run in runs), Counter[Cause]())
    share = round(causes.total() / begun, 6) if begun else 0
    return OrderChanges(begun=begun, changed=causes.total(), share=share, by_cause=dict(causes.most_common()))
