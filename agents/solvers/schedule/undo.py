"""Edits to a draft that can be taken back."""

from typing import NamedTuple

import numpy as np

from larrey.agents.solvers.schedule.arrays import NOBODY, WEIGHTED, Job, ScheduleArrays, copy
from larrey.agents.solvers.schedule.compiling import compiled
from larrey.agents.solvers.schedule.routes import has_its_bed, set_hospital
from larrey.environment.geometry import Floats, Ints


class Undo(NamedTuple):
    """What the last move changed."""

    #: How many vehicles it touched, and how many patients.
    counts: Ints
    vehicles: Ints
    routes: Ints
    lengths: Ints
    outcomes: Floats
    #: For each patient touched: which, its hospital, its vehicle, and whether it joined.
    patients: Ints
    order: Ints
    crew_site: Ints
    ready: Floats


def undo_for(job: Job) -> Undo:
    patients = len(job.colour)
    return Undo(
        counts=np.zeros(2, np.int64),
        vehicles=np.zeros(2, np.int64),
        routes=np.zeros((2, patients + 1), np.int64),
        lengths=np.zeros(2, np.int64),
        outcomes=np.zeros((2, WEIGHTED + 1)),
        patients=np.zeros((patients + 2, 4), np.int64),
        order=np.zeros(patients, np.int64),
        crew_site=np.zeros(len(job.roams), np.int64),
        ready=np.zeros(patients),
    )


@compiled
def touch(draft: ScheduleArrays, undo: Undo, vehicle: int) -> None:
    """Saves a route that is about to change. One move may touch two."""
    slot = undo.counts[0]
    if vehicle != NOBODY and (slot == 0 or undo.vehicles[0] != vehicle):
        undo.vehicles[slot], undo.lengths[slot], undo.counts[0] = vehicle, draft.length[vehicle], slot + 1
        for position in range(draft.length[vehicle]):
            undo.routes[slot, position] = draft.route[vehicle, position]
        for column in range(WEIGHTED + 1):
            undo.outcomes[slot, column] = draft.outcome[vehicle, column]


@compiled
def rehouse(job: Job, draft: ScheduleArrays, undo: Undo, patient: int, hospital: int) -> bool:
    """Says whether the patient has a bed there."""
    row, undo.counts[1] = undo.counts[1], undo.counts[1] + 1
    undo.patients[row, 0], undo.patients[row, 1] = patient, draft.hospital[patient]
    undo.patients[row, 2], undo.patients[row, 3] = draft.vehicle[patient], draft.joins[patient]
    set_hospital(job, draft, patient, hospital)
    return has_its_bed(job, draft, patient)


@compiled
def trade_beds(job: Job, draft: ScheduleArrays, undo: Undo, one: int, other: int) -> bool:
    ones = draft.hospital[one]
    rehouse(job, draft, undo, one, draft.hospital[other])
    return rehouse(job, draft, undo, other, ones) and has_its_bed(job, draft, one)


@compiled
def undo_trips(job: Job, draft: ScheduleArrays, undo: Undo) -> None:
    for row in range(undo.counts[1] - 1, -1, -1):
        patient = undo.patients[row, 0]
        set_hospital(job, draft, patient, undo.patients[row, 1])
        draft.vehicle[patient], draft.joins[patient] = undo.patients[row, 2], undo.patients[row, 3] != 0
    for slot in range(undo.counts[0]):
        vehicle = undo.vehicles[slot]
        draft.length[vehicle] = undo.lengths[slot]
        for position in range(undo.lengths[slot]):
            draft.route[vehicle, position] = undo.routes[slot, position]
            draft.vehicle[undo.routes[slot, position]] = vehicle
        for column in range(WEIGHTED + 1):
            draft.outcome[vehicle, column] = undo.outcomes[slot, column]


@compiled
def undo_scene(draft: ScheduleArrays, undo: Undo) -> None:
    copy(undo.order, draft.order, len(draft.order))
    copy(undo.crew_site, draft.crew_site, len(draft.crew_site))
    copy(undo.ready, draft.ready, len(draft.ready))
