"""The scheduling problem and a draft of its answer as plain arrays, which compiled code can work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from larrey.agents.solvers.schedule.compiling import compiled
from larrey.environment.geometry import Flags, Floats, Ints

RED, YELLOW, GREEN = 0, 1, 2
#: The columns of `ScheduleArrays.outcome`: the last arrival of each colour, then this one.
WEIGHTED = 3
NOBODY = -1
#: The minutes of a journey that cannot be made. It is finite, so that differences stay numbers.
NEVER = 1e12
#: Times that differ by less than this are equal.
TICK = 1e-7
HOURS_IN_A_WEEK = 168


class Job(NamedTuple):
    """Places are numbered sites first, then hospitals, then wherever else somebody starts from."""

    # For each patient.
    colour: Ints
    site: Ints
    release: Floats
    weight: Floats
    #: Patient p has the tasks from first_task[p] up to first_task[p + 1].
    first_task: Ints
    #: One over the suitability of each vehicle and each hospital, or 0 where it is ruled out.
    vehicle_toll: Floats
    hospital_toll: Floats
    #: Its ward at each hospital, as an index into `beds`.
    ward: Ints
    is_pinned: Flags
    #: A hospital for as many as can have one, the more urgent first.
    first_hospital: Ints
    beds: Ints
    # For each task.
    task_minutes: Floats
    task_skill: Ints
    task_zone: Ints
    # For each responder, those with the fewest skills first.
    slowness: Floats
    crew: Ints
    responder_place: Ints
    responder_free: Floats
    responder_flies: Flags
    # For each crew: whether it may go from site to site, and the site that it must cover at first or NOBODY.
    roams: Flags
    first_site: Ints
    #: For each site, the skills that its patients need.
    needs: Flags
    # For each vehicle.
    vehicle_place: Ints
    vehicle_free: Floats
    flies: Flags
    seats: Ints
    #: The crew that it must bring to their site first, or NOBODY.
    carries: Ints
    #: minutes[table, from, to]. Table 0 is by air; the others are by road at some hours.
    minutes: Floats
    table_of_hour: Ints
    #: How far into its hour the incident starts.
    minute_of_start: float
    load: float
    handover: float
    #: What a minute until the scene is done with a patient adds to the weighted arrivals.
    readiness_counts: float = 0.0


class ScheduleArrays(NamedTuple):
    # What a search decides.
    crew_site: Ints
    #: The order in which patients get the responders' attention.
    order: Ints
    #: Vehicle v carries route[v, :length[v]] in turn.
    route: Ints
    length: Ints
    hospital: Ints
    #: Whether the patient rides with the one before, where the two can.
    joins: Flags
    # What follows from that.
    vehicle: Ints
    beds_used: Ints
    by: Ints
    task_start: Floats
    task_end: Floats
    ready: Floats
    #: For each patient: when the vehicle is there for it, when it leaves, and when it arrives.
    fetched: Floats
    leaves: Floats
    arrives: Floats
    #: For each patient, the first patient of its trip.
    leader: Ints
    outcome: Floats

    def twin(self) -> "ScheduleArrays":
        arrays: list[Any] = [each.copy() for each in self]
        return ScheduleArrays(*arrays)

    @property
    def score(self) -> tuple[float, float, float, float]:
        """Last red, last yellow, last of all, and the weighted arrivals. Less is better."""
        red, yellow, green = self.outcome[:, :WEIGHTED].max(axis=0, initial=0).round(6).tolist()
        return red, yellow, max(red, yellow, green), round(float(self.outcome[:, WEIGHTED].sum()), 6)


def empty_draft(job: Job) -> ScheduleArrays:
    patients, tasks, vehicles = len(job.colour), len(job.task_skill), len(job.seats)
    bedded = np.flatnonzero(job.first_hospital != NOBODY)
    return ScheduleArrays(
        crew_site=job.first_site.copy(),
        order=np.arange(patients),
        route=np.zeros((vehicles, patients + 1), np.int64),
        length=np.zeros(vehicles, np.int64),
        hospital=job.first_hospital.copy(),
        joins=np.ones(patients, bool),
        vehicle=np.full(patients, NOBODY),
        beds_used=np.bincount(job.ward[bedded, job.first_hospital[bedded]], minlength=len(job.beds)),
        by=np.full(tasks, NOBODY),
        task_start=np.zeros(tasks),
        task_end=np.zeros(tasks),
        ready=job.release.copy(),
        fetched=np.zeros(patients),
        leaves=np.zeros(patients),
        arrives=np.zeros(patients),
        leader=np.arange(patients),
        outcome=np.zeros((vehicles, WEIGHTED + 1)),
    )


Dice = NDArray[np.uint64]


def dice_for(*seed: int) -> Dice:
    return np.array(np.random.SeedSequence([abs(each) for each in seed]).generate_state(1, np.uint64), np.uint64)


@compiled
def chance(dice: Dice) -> float:
    """From 0 up to 1, by a linear congruential step whose high bits are mixed."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    mixed = (dice[0] ^ (dice[0] >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return float(mixed >> np.uint64(11)) / 2.0**53


@compiled
def below(dice: Dice, limit: int) -> int:
    return int(chance(dice) * limit)


@compiled
def copy(source: NDArray[Any], target: NDArray[Any], count: int) -> None:
    for index in range(count):
        target[index] = source[index]
