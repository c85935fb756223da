"""The published search's four kinds of first plan. Each is the best of fifty."""

import time
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY, Job, ScheduleArrays, empty_draft
from larrey.agents.solvers.schedule.construction import crew_journeys
from larrey.agents.solvers.schedule.nsa_lists import Lists, empty_lists, lay_out
from larrey.environment.geometry import Flags, Floats, Ints

#: All at random; every responder with a task; every responder with as many; bred from random ones.
FirstPlan = Literal["random", "everyone", "equal", "genetic"]
_POPULATION, _GENERATIONS, _TOURNAMENT, _ELITE = 50, 100, 3, 2


class _Genes(NamedTuple):
    crew_site: Ints
    by: Ints
    hospital: Ints
    vehicle: Ints
    #: Orders the patients of one colour.
    lots: Floats


def first_plan(job: Job, kind: FirstPlan, chance: Generator, deadline: float) -> tuple[ScheduleArrays, Lists]:
    nursery = _Nursery(job, chance)
    population = [nursery.random(kind)]
    while len(population) < _POPULATION and time.perf_counter() < deadline:
        population.append(nursery.random(kind))
    ranked = sorted(((nursery.score(each), each) for each in population), key=lambda pair: pair[0])
    for _ in range(_GENERATIONS if kind == "genetic" else 0):
        if time.perf_counter() >= deadline:
            break
        winners = chance.integers(len(ranked), size=(_POPULATION - _ELITE, 2, _TOURNAMENT)).min(axis=2)
        children = (nursery.crossed(ranked[one][1], ranked[other][1]) for one, other in winners.tolist())
        ranked = sorted(
            [*ranked[:_ELITE], *((nursery.score(each), each) for each in children)], key=lambda pair: pair[0]
        )
    nursery.score(ranked[0][1])
    draft = nursery.draft
    bedded = np.flatnonzero(draft.hospital != NOBODY)
    draft.beds_used[:] = np.bincount(job.ward[bedded, draft.hospital[bedded]], minlength=len(job.beds))
    return draft, nursery.lists


class _Nursery:
    def __init__(self, job: Job, chance: Generator) -> None:
        self._job, self._chance = job, chance
        self.draft, self.lists = empty_draft(job), empty_lists(job)
        self._task_site, self._reaches = job.site[self.lists.patient], crew_journeys(job) < NEVER
        legs = job.minutes[np.where(job.flies, 0, job.table_of_hour[0]), : len(job.needs), len(job.needs) :]
        #: For each patient, hospital and vehicle.
        self._may_carry = (legs < NEVER)[:, job.site].transpose(1, 2, 0) & (job.vehicle_toll > 0)[:, None]

    def score(self, genes: _Genes) -> tuple[float, ...]:
        draft = self.draft
        draft.crew_site[:], draft.by[:], draft.hospital[:], draft.vehicle[:], lots = genes
        draft.order[:] = np.lexsort((lots, self._job.colour))
        lay_out(self._job, draft, self.lists)
        return draft.score

    def random(self, kind: FirstPlan) -> _Genes:
        job, chance = self._job, self._chance
        sites = np.where(job.first_site == NOBODY, self._any(self._reaches), job.first_site)
        able = (job.slowness[:, job.task_skill] > 0).T & self._is_at(
            sites, self._task_site[:, None], np.arange(len(job.crew))
        )
        able &= self._reaches[job.crew][:, self._task_site].T
        by = self._equally(able) if kind == "equal" else self._any(able)
        for responder in chance.permutation(len(job.crew)).tolist() if kind == "everyone" else ():
            spare = np.flatnonzero(able[:, responder] & (np.bincount(by, minlength=len(job.crew))[by] > 1))
            if responder not in by and len(spare):
                by[chance.choice(spare)] = responder
        hospital = self._random_beds()
        vehicle = np.where(hospital == NOBODY, NOBODY, self._any(self._may_carry[np.arange(len(hospital)), hospital]))
        return _Genes(sites, by, hospital, vehicle, chance.random(len(hospital)))

    def crossed(self, one: _Genes, other: _Genes) -> _Genes:
        """Each patient's care comes from either parent, as far as the first one's crews and beds allow."""
        swapped = self._chance.random(len(one.lots)) < 0.5
        takes_task = swapped[self.lists.patient] & self._is_at(one.crew_site, self._task_site, other.by)
        patients = np.flatnonzero(swapped & (one.vehicle != NOBODY))
        patients = patients[self._may_carry[patients, one.hospital[patients], other.vehicle[patients]]]
        vehicle = one.vehicle.copy()
        vehicle[patients] = other.vehicle[patients]
        by, lots = np.where(takes_task, other.by, one.by), np.where(swapped, other.lots, one.lots)
        return _Genes(one.crew_site, by, one.hospital, vehicle, lots)

    def _is_at(self, crew_site: Ints, sites: Ints, responders: Ints) -> Flags:
        crews = self._job.crew[responders]
        return np.asarray(self._job.roams[crews] | (crew_site[crews] == sites))

    def _any(self, allowed: Flags) -> Ints:
        """One of each row's allowed columns."""
        if not allowed.size:
            return np.zeros(len(allowed), np.int64)
        return np.asarray((allowed * (1 + self._chance.random(allowed.shape))).argmax(axis=1))

    def _equally(self, able: Flags) -> Ints:
        by, loads = np.zeros(len(able), np.int64), self._chance.random((able.shape[1],))
        for task in self._chance.permutation(len(able)).tolist():
            by[task] = np.where(able[task], loads, np.inf).argmin()
            loads[by[task]] += 1
        return by

    def _random_beds(self) -> Ints:
        job, hospital = self._job, self._job.first_hospital.copy()
        bedded = np.flatnonzero(hospital != NOBODY)
        free = job.beds - np.bincount(job.ward[bedded, hospital[bedded]], minlength=len(job.beds))
        wishes = self._any(job.hospital_toll > 0)
        for patient in self._chance.permutation(bedded).tolist():
            if free[job.ward[patient, wishes[patient]]]:
                free[job.ward[patient, hospital[patient]]] += 1
                free[job.ward[patient, wishes[patient]]] -= 1
                hospital[patient] = wishes[patient]
        return hospital
